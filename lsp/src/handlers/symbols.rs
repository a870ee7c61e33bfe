//! The symbols of a document, and of the whole workspace.
#![expect(deprecated, reason = "the protocol's symbol types have a field that must be filled in")]

use std::path::Path;
use std::sync::Arc;

use revasm_ide::symbols::{self, OutlineEntry, match_rank};
use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::*;

use super::Answer;
use crate::document::path_of;
use crate::protocol::kinds;
use crate::protocol::support::Support;
use crate::settings::Settings;
use crate::view::View;
use crate::workers::StopFlag;
use crate::workspace::{self, Workspace};

const MAX_FOUND: usize = 500;

pub(crate) fn of_document(view: &View, (): ()) -> Answer<DocumentSymbolResponse> {
    Ok(Some(match view.support.nested_symbols {
        true => DocumentSymbolResponse::Nested(
            symbols::all(view.file()).into_iter().map(|it| nested(view, it)).collect(),
        ),
        false => DocumentSymbolResponse::Flat(flat(view, &view.support.document_symbol_kinds)),
    }))
}

fn nested(view: &View, symbol: OutlineEntry) -> DocumentSymbol {
    let members: Vec<_> = symbol.members.into_iter().map(|member| nested(view, member)).collect();
    DocumentSymbol {
        name: symbol.name,
        detail: symbol.detail,
        kind: kinds::symbol(symbol.kind, &view.support.document_symbol_kinds),
        range: view.range(symbol.range),
        selection_range: view.range(symbol.name_range),
        children: (!members.is_empty()).then_some(members),
        tags: None,
        deprecated: None,
    }
}

fn flat(view: &View, known: &[SymbolKind]) -> Vec<SymbolInformation> {
    let entry = |symbol: &OutlineEntry, container: Option<&String>| SymbolInformation {
        name: symbol.name.clone(),
        kind: kinds::symbol(symbol.kind, known),
        location: view.location(symbol.range),
        container_name: container
            .or(view.file().machine().name.as_ref())
            .filter(|it| **it != symbol.name)
            .cloned(),
        tags: None,
        deprecated: None,
    };
    let mut entries = Vec::new();
    for symbol in symbols::all(view.file()) {
        entries.push(entry(&symbol, None));
        entries.extend(symbol.members.iter().map(|member| entry(member, Some(&symbol.name))));
    }
    entries
}

/// An open document counts with its unsaved text, in place of its file.
pub(crate) fn search(
    query: &str,
    open: &[View],
    workspace: &Workspace,
    support: &Arc<Support>,
    stop: &StopFlag,
) -> Vec<SymbolInformation> {
    let list = |view: &View| Arc::<[_]>::from(flat(view, &support.workspace_symbol_kinds));
    let read = |path: &Path| {
        let document =
            workspace::read(&Url::from_file_path(path).ok()?, support.column_unit).ok()?;
        Some(list(&View {
            document: Arc::new(document),
            support: support.clone(),
            settings: Settings::default(),
        }))
    };
    let open_paths: FxHashSet<_> = open.iter().filter_map(|it| path_of(&it.document.uri)).collect();
    let closed = workspace.files(stop).into_iter().filter(|path| !open_paths.contains(path));
    let closed = closed.map(|path| workspace.symbols(&path, || read(&path).unwrap_or_default()));
    let files: Vec<_> =
        open.iter().map(list).chain(closed).take_while(|_| !stop.is_requested()).collect();
    let all = files.iter().flat_map(|symbols| symbols.iter());
    let mut found: Vec<_> =
        all.filter_map(|symbol| Some((match_rank(query, &symbol.name)?, symbol))).collect();
    found.sort_by_key(|&(rank, _)| rank);
    found.into_iter().take(MAX_FOUND).map(|(_, symbol)| symbol.clone()).collect()
}
