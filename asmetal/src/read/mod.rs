//! Reads AsmetaL and Avalla into a [`Model`]. Both declare a name before its use, so one pass
//! parses, resolves names and finds types. It stops at the first error.

mod call;
mod collection;
mod cursor;
mod definitions;
mod library;
mod module;
mod reader;
mod rule;
mod scenario;
mod scope;
mod signature;
mod symbols;
mod term;

use std::collections::{HashMap, HashSet};

use index_vec::IndexVec;
use revasm_syntax::FileId;

use self::cursor::Cursor;
use self::reader::{Reader, normalized};
use self::symbols::Scope;
use crate::diagnostic::Result;
use crate::model::Model;
use crate::{File, Loader};

/// Reads the model, which is the first of `files`, and the scenarios, which are the others.
pub(crate) fn read<'a>(
    model: &'a mut Model,
    files: &'a mut IndexVec<FileId, File>,
    loader: &'a mut Loader<'a>,
) -> Result<()> {
    let scenarios = files.indices().skip(1).collect::<Vec<_>>();
    let mut reader = Reader {
        input: Cursor::for_model(FileId::ROOT, &files[FileId::ROOT].text)?,
        modules: HashMap::from([(normalized(&files[FileId::ROOT].path), None)]),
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
