//! A parsed file, with the files that it uses.

use std::sync::Arc;

use revasm_ir::SourceFile;
use revasm_syntax::{Parse, TextEdit, ast, parse, string_value};
use rustc_hash::FxHashMap;

use super::loader::LoadError;

/// What each path in a file's `use`s leads to.
pub(crate) type Uses = FxHashMap<String, Result<Arc<Module>, LoadError>>;

#[derive(Debug, Clone)]
pub(crate) struct Module {
    pub source: SourceFile,
    /// The tree of the text with spaces in place of `bookkeeping`, so its offsets are the text's.
    pub parse: Parse,
    /// The edits that strip a used file. None for the root, whose bookkeeping counts.
    pub bookkeeping: Vec<TextEdit>,
    pub uses: Uses,
}

impl Module {
    /// As yet with nothing that its `use`s lead to.
    pub fn new(source: SourceFile) -> Self {
        Self { parse: parse(&source.text), source, bookkeeping: Vec::new(), uses: Uses::default() }
    }

    pub fn in_no_file(text: Arc<str>) -> Self {
        Self::new(SourceFile { text, ..SourceFile::default() })
    }

    pub fn used_paths(&self) -> Vec<String> {
        let uses = self.parse.file().declarations().filter_map(|declaration| match declaration {
            ast::Declaration::Use(node) => node.path(),
            _ => None,
        });
        uses.map(|path| string_value(path.text())).collect()
    }

    /// Hides the text that `removals` would take out.
    pub fn without(self, removals: Vec<TextEdit>) -> Self {
        let blank =
            |edit: &TextEdit| TextEdit::replace(edit.range, " ".repeat(edit.range.len().into()));
        let blanks: Vec<_> = removals.iter().map(blank).collect();
        let parse = parse(&revasm_syntax::apply_edits(&self.source.text, &blanks));
        Self { parse, bookkeeping: removals, ..self }
    }
}
