//! Checks a file together with the files that it uses.

use std::sync::Arc;

use revasm_check::{Analysis, Loader};
use revasm_ir::SourceFile;

/// `name` is the file's own name, as `loader` would give it.
pub fn analyze(name: &str, text: impl Into<Arc<str>>, loader: &mut dyn Loader) -> Analysis {
    let root = SourceFile { name: name.into(), text: text.into() };
    revasm_check::analyze(root, loader, revasm_render::removals)
}
