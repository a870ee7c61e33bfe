//! Reads AsmetaL and Avalla into a [`Model`]. Both declare a name before its use, so one pass
//! parses, resolves names and finds types. It stops at the first error.

mod call;
mod collection;
mod cursor;
mod definitions;
mod library;
mod module;
mod rule;
mod scenario;
mod scope;
mod signature;
mod term;

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};

use self::cursor::Cursor;
use self::module::Module;
use self::scope::Scope;
use crate::diagnostic::{Kind, Result, Span};
use crate::model::{Model, VariableId};
use crate::{File, Loader, limits};

pub(crate) struct Reader<'a> {
    model: &'a mut Model,
    files: &'a mut Vec<File>,
    loader: &'a mut Loader<'a>,
    /// By normalised path; `None` while a module is being read.
    modules: HashMap<PathBuf, Option<Module>>,
    /// The declarations of all modules, exported or not.
    everything: Scope,
    /// Those that the current module declares or imports.
    scope: Scope,
    /// The variables in reach, innermost last.
    locals: Vec<(String, VariableId)>,
    input: Cursor,
    depth: usize,
    /// The macro whose body is being read.
    current_macro: String,
    /// Warnings that are given once for the whole model.
    said: HashSet<&'static str>,
}

/// Reads the model, which is the first of `files`, and the scenarios, which are the others.
pub(crate) fn read<'a>(
    model: &'a mut Model,
    files: &'a mut Vec<File>,
    loader: &'a mut Loader<'a>,
) -> Result<()> {
    let scenarios = 1..files.len();
    let mut reader = Reader {
        input: Cursor::for_model(0, &files[0].text)?,
        modules: HashMap::from([(normalized(&files[0].path), None)]),
        model,
        files,
        loader,
        everything: Scope::default(),
        scope: Scope::default(),
        locals: Vec::new(),
        depth: 0,
        current_macro: String::new(),
        said: HashSet::new(),
    };
    reader.module(true)?;
    scenarios.into_iter().try_for_each(|file| reader.scenario(file))?;
    reader.complete_domains()
}

impl Reader<'_> {
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::DEPTH {
            return Err(limits::too_deep(self.input.span()));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// item {"," item}
    fn commas<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.input.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn differs_once(&mut self, span: Span, message: &'static str) {
        if self.said.insert(message) {
            self.model.warn(span, Kind::Differs, message);
        }
    }

    /// The path that `written` means in the file at `span`. Authors use either kind of slash.
    fn beside(&self, span: Span, written: &str, extension: &str) -> PathBuf {
        let mut relative = written.replace("\\\\", "/").replace('\\', "/");
        if !relative.ends_with(extension) {
            relative += extension;
        }
        self.files[span.file].path.parent().unwrap_or(Path::new("")).join(relative)
    }

    /// The index in `files` of the file that `span` asks for.
    fn load(&mut self, path: PathBuf, span: Span) -> Result<usize> {
        let identity = normalized(&path);
        if let Some(known) = self.files.iter().position(|file| normalized(&file.path) == identity) {
            return Ok(known);
        }
        if self.files.len() >= limits::FILES {
            return Err(
                span.report(Kind::Limit, format!("more than {} files are involved", limits::FILES))
            );
        }
        let text = (self.loader)(&path).map_err(|cause| {
            span.invalid(format!("cannot read {}: {cause}", identity.display()))
        })?;
        self.files.push(File { path, text });
        Ok(self.files.len() - 1)
    }
}

/// Removes `.` and `..`, so that two routes to a module are seen to be one.
fn normalized(path: &Path) -> PathBuf {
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
