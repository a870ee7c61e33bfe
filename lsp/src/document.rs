//! One version of a document. An edit makes a new one, so a worker's copy never changes under it.

use std::sync::OnceLock;

use revasm_engine::Diagnostic;
use revasm_ide::File;
use tower_lsp::lsp_types::Url;

use crate::protocol::positions::DocumentText;
use crate::workers::StopFlag;

pub(crate) struct Document {
    pub uri: Url,
    /// `None` for a file that was read from disk.
    pub version: Option<i32>,
    pub text: DocumentText,
    /// Requested when the document is edited or closed.
    pub superseded: StopFlag,
    /// What the background run has found.
    pub wrong_inverse: OnceLock<Diagnostic>,
    file: OnceLock<File>,
}

impl Document {
    pub fn new(uri: Url, version: Option<i32>, text: DocumentText) -> Self {
        let (wrong_inverse, file) = Default::default();
        Self { uri, version, text, superseded: StopFlag::default(), wrong_inverse, file }
    }

    /// Analyses the text on first use, so only a worker may call this.
    pub fn file(&self) -> &File {
        self.file.get_or_init(|| File::new(self.text.shared()))
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.file().diagnostics().iter().chain(self.wrong_inverse.get())
    }
}
