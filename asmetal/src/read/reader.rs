//! The state that all productions share, and the loading of files.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use index_vec::IndexVec;
use revasm_syntax::{DiagnosticCode, FileId, Place};

use super::cursor::Cursor;
use super::symbols::{Module, Scope};
use crate::diagnostic::{ErrorAt, Result};
use crate::model::{Model, VariableId};
use crate::{File, Loader, limits};

pub(super) struct Reader<'a> {
    pub(super) model: &'a mut Model,
    pub(super) files: &'a mut IndexVec<FileId, File>,
    pub(super) loader: &'a mut Loader<'a>,
    /// By normalised path; `None` while a module is being read.
    pub(super) modules: HashMap<PathBuf, Option<Module>>,
    /// The declarations of all modules, exported or not.
    pub(super) everything: Scope,
    /// Those that the current module declares or imports.
    pub(super) scope: Scope,
    /// The variables in reach, innermost last.
    pub(super) locals: Vec<(String, VariableId)>,
    pub(super) input: Cursor,
    pub(super) depth: usize,
    /// The macro whose body is being read.
    pub(super) current_macro: String,
    /// Warnings that are given once for the whole model.
    pub(super) said: HashSet<&'static str>,
}

impl Reader<'_> {
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::DEPTH {
            return Err(limits::too_deep(self.input.span()));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// item {"," item}
    pub(super) fn commas<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.input.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn differs_once(&mut self, span: Place, message: &'static str) {
        if self.said.insert(message) {
            self.model.warn(span, DiagnosticCode::Differs, message);
        }
    }

    /// The path that `written` means in the file at `span`. Authors use either kind of slash.
    pub(super) fn beside(&self, span: Place, written: &str, extension: &str) -> PathBuf {
        let mut relative = written.replace("\\\\", "/").replace('\\', "/");
        if !relative.ends_with(extension) {
            relative += extension;
        }
        self.files[span.file].path.parent().unwrap_or(Path::new("")).join(relative)
    }

    /// The file that `span` asks for.
    pub(super) fn load(&mut self, path: PathBuf, span: Place) -> Result<FileId> {
        let identity = normalized(&path);
        if let Some(known) = self.files.position(|file| normalized(&file.path) == identity) {
            return Ok(known);
        }
        if self.files.len() >= limits::FILES {
            return Err(span.report(
                DiagnosticCode::Limit,
                format!("more than {} files are involved", limits::FILES),
            ));
        }
        let text = (self.loader)(&path).map_err(|cause| {
            span.invalid(format!("cannot read {}: {cause}", identity.display()))
        })?;
        Ok(self.files.push(File { path, text }))
    }
}

/// Removes `.` and `..`, so that two routes to a module are seen to be one.
pub(super) fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            other => result.push(other),
        }
    }
    result
}
