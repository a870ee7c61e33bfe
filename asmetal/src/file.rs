//! The files that an import reads, and how it gets them from its caller.

use std::path::{Path, PathBuf};

/// A decoded source file. The paths that it mentions are relative to its own.
#[derive(Clone, Debug)]
pub struct File {
    pub path: PathBuf,
    pub text: String,
}

/// Gives the text of an imported module or a scenario with a block, or says why it cannot.
pub type Loader<'a> = dyn FnMut(&Path) -> Result<String, String> + Send + 'a;
