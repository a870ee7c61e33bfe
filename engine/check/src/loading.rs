//! Follows the `use`s of a file, through the caller's loader.

use std::sync::Arc;

use revasm_ir::SourceFile;
use revasm_ir::limits::{USED_BYTES, USED_FILES, grouped};
use revasm_syntax::ast::SCAFFOLD_MARK;
use revasm_syntax::{DiagnosticCode, SyntaxKind, TextEdit, lex};
use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::modules::loader::{LoadError, Loader};
use crate::modules::module::Module;

/// Gives the edits that remove a file's bookkeeping.
type Strip = fn(&Analysis) -> Vec<TextEdit>;

/// Checks a file with all that it uses. What `strip` would remove from a used file does not join.
pub fn analyze(root: SourceFile, loader: &mut dyn Loader, strip: Strip) -> Analysis {
    let mut loading =
        Loading { loader, strip, open: Vec::new(), done: FxHashMap::default(), files: 0, bytes: 0 };
    Analysis::build(loading.with_uses(root), true)
}

struct Loading<'a> {
    loader: &'a mut dyn Loader,
    strip: Strip,
    /// The names of the files whose `use`s are being followed, from the root down.
    open: Vec<Arc<str>>,
    done: FxHashMap<String, Result<Arc<Module>, LoadError>>,
    files: usize,
    bytes: usize,
}

impl Loading<'_> {
    fn with_uses(&mut self, source: SourceFile) -> Module {
        let mut module = Module::new(source);
        self.open.push(module.source.name.clone());
        for path in module.used_paths() {
            let used = self.follow(&module.source.name, &path);
            module.uses.insert(path, used);
        }
        self.open.pop();
        module
    }

    fn follow(&mut self, from: &str, path: &str) -> Result<Arc<Module>, LoadError> {
        if path.is_empty() {
            return Err(LoadError::new("the path is empty"));
        } else if path.contains('\\') {
            return Err(
                LoadError::new("the path has a `\\`").with_hint("write `/` on every system")
            );
        }
        let name = self.loader.locate(from, path)?;
        if let Some(first) = self.open.iter().position(|open| **open == name) {
            let circle = self.open[first..].join(" → ");
            return Err(LoadError::new(format!(
                "the files would form a circle: {circle} → {name}"
            ))
            .with_hint("move what they share into a file of its own, and use that"));
        }
        if let Some(done) = self.done.get(&name) {
            return done.clone();
        }
        let loaded = self.load(&name);
        self.done.insert(name, loaded.clone());
        loaded
    }

    fn load(&mut self, name: &str) -> Result<Arc<Module>, LoadError> {
        let past_limit = |cause| LoadError { code: DiagnosticCode::Limit, cause, hint: None };
        if self.files == USED_FILES {
            let most = grouped(USED_FILES as u64);
            return Err(past_limit(format!("the used files would pass the limit of {most} files")));
        }
        let text = self.loader.read(name)?;
        if self.bytes + text.len() > USED_BYTES {
            let most = USED_BYTES >> 20;
            return Err(past_limit(format!("the used files would pass the limit of {most} MiB")));
        }
        (self.files, self.bytes) = (self.files + 1, self.bytes + text.len());
        let module = self.with_uses(SourceFile { name: name.into(), text });
        if !module.parse.errors().is_empty() || !may_have_bookkeeping(&module.source.text) {
            return Ok(Arc::new(module));
        }
        let removals = (self.strip)(&Analysis::build(module.clone(), false));
        Ok(Arc::new(module.without(removals)))
    }
}

fn may_have_bookkeeping(text: &str) -> bool {
    let is_sign = |kind| matches!(kind, SyntaxKind::ANCILLARY_KW | SyntaxKind::INVERSE_KW);
    text.contains(SCAFFOLD_MARK) || lex(text).iter().any(|token| is_sign(token.kind))
}
