//! References and rename. A declared name may occur in the file that declares it, and in each that
//! uses that one. Every such file is analysed as a root, since only then do its tests count.

use std::sync::Arc;

use revasm_engine::ir::Definition;
use revasm_ide::{navigation, rename};
use revasm_loader::identity;
use revasm_syntax::{TextEdit, apply_edits};
use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::{Location, Position, Url, WorkspaceEdit};

use super::Answer;
use crate::document::{Document, OpenTexts, may_use_files, path_of};
use crate::protocol::failure;
use crate::view::View;
use crate::workers::StopFlag;
use crate::workspace::{self, Workspace};

/// Where to look for other files.
pub(crate) struct Surroundings<'a> {
    pub open: Vec<Arc<Document>>,
    pub texts: Arc<OpenTexts>,
    pub workspace: &'a Workspace,
    pub stop: &'a StopFlag,
}

pub(crate) fn references(
    view: &View,
    around: &Surroundings,
    (position, with_declaration): (Position, bool),
) -> Answer<Vec<Location>> {
    let files = around.sharing_name(view, position);
    let found = files.iter().flat_map(|(view, definition)| {
        let ranges = navigation::occurrences(view.file(), *definition, with_declaration);
        ranges.into_iter().map(|range| view.location(range))
    });
    Ok(Some(found.collect()))
}

pub(crate) fn rename(
    view: &View,
    around: &Surroundings,
    (position, name): (Position, String),
) -> Answer<WorkspaceEdit> {
    let files = around.sharing_name(view, position);
    let edits = match files.len() {
        0 | 1 => rename::rename(view.file(), view.offset(position), &name)
            .map(|it| view.workspace_edit(&it)),
        _ => rename_in_all(&files, around, &name).map(|edits| {
            let each = files.iter().zip(&edits).map(|((view, _), edits)| (view, &edits[..]));
            view.edit_of_files(each.filter(|(_, edits)| !edits.is_empty()))
        }),
    };
    edits.map(Some).map_err(|why| failure(format!("Cannot rename: {why}.")))
}

/// The edits for each file, once each has been analysed with all of them applied.
fn rename_in_all(
    files: &[(View, Definition)],
    around: &Surroundings,
    name: &str,
) -> Result<Vec<Vec<TextEdit>>, String> {
    let in_file = |view: &View, why: String| match Arc::ptr_eq(&view.document, &files[0].0.document)
    {
        true => why,
        false => format!("in {}, {why}", view.file().machine().places.files[0].name),
    };
    let (mut texts, mut all, mut renamed) =
        (OpenTexts::clone(&around.texts), Vec::new(), Vec::new());
    for (view, definition) in files {
        let edits =
            rename::edits(view.file(), *definition, name).map_err(|it| in_file(view, it))?;
        let Document { uri, identity, text, .. } = &*view.document;
        let text = text.with_text(apply_edits(&text.shared(), &edits).into());
        texts.extend(identity.clone().map(|it| (it, (uri.clone(), text.shared()))));
        renamed.push(Document::new(uri.clone(), None, text));
        all.push(edits);
    }
    let texts = Arc::new(texts);
    for (((view, _), edits), renamed) in files.iter().zip(&all).zip(renamed) {
        let renamed = renamed.among(texts.clone());
        rename::verify(view.file(), renamed.file(), edits).map_err(|it| in_file(view, it))?;
    }
    Ok(all)
}

impl Surroundings<'_> {
    /// The files that see the name at `position`, each with what it is there. `view` comes first.
    fn sharing_name(&self, view: &View, position: Position) -> Vec<(View, Definition)> {
        let (file, offset) = (view.file(), view.offset(position));
        let mut found: Vec<_> =
            file.name_at(offset).map(|name| (view.clone(), name.definition)).into_iter().collect();
        let Some((name, home)) = navigation::shared_name(file, offset) else { return found };
        let Some(home) = view.document.identity_of(home) else { return found };

        let on_disk = self
            .workspace
            .files(self.stop)
            .into_iter()
            .filter_map(|it| Url::from_file_path(it).ok());
        let used = |document: &Document| -> Vec<_> {
            document.used_files().iter().map(|used| used.uri.clone()).collect()
        };
        let mut pending: Vec<_> =
            self.open.iter().map(|it| it.uri.clone()).chain(on_disk).collect();
        pending.extend(used(&view.document));
        let mut seen = FxHashSet::from_iter(view.document.identity.clone());
        while let Some(uri) = pending.pop().filter(|_| !self.stop.is_requested()) {
            let Some(path) = path_of(&uri).map(|path| identity(&path)) else { continue };
            let document =
                seen.insert(path.clone()).then(|| self.document(view, &uri, &path)).flatten();
            if let Some(document) =
                document.filter(|it| path == home || may_use_files(&it.text.shared()))
                && let Some((definition, declarer)) = navigation::declared(document.file(), name)
                && document.identity_of(declarer) == Some(home)
            {
                pending.extend(used(&document));
                found.push((View { document, ..view.clone() }, definition));
            }
        }
        found[1..].sort_by(|a, b| a.0.document.uri.cmp(&b.0.document.uri));
        found
    }

    fn document(
        &self,
        view: &View,
        uri: &Url,
        identity: &std::path::Path,
    ) -> Option<Arc<Document>> {
        let open = self.open.iter().find(|it| it.identity.as_deref() == Some(identity));
        open.cloned().or_else(|| {
            let read = workspace::read(uri, view.support.column_unit).ok()?;
            Some(Arc::new(read.among(self.texts.clone())))
        })
    }
}
