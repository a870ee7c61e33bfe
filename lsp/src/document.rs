//! One version of a document. An edit makes a new one, so a worker's copy never changes under it.
//! So does a change to a file that it uses.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use revasm_engine::Diagnostic;
use revasm_ide::File;
use revasm_ide::exploring::Findings;
use revasm_loader::{FileLoader, Stamp, identity, stamp};
use revasm_syntax::FileId;
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

use crate::protocol::positions::DocumentText;
use crate::workers::StopFlag;

/// The editor's texts at one moment, by their files' identities. They hide the files on disk.
pub(crate) type OpenTexts = FxHashMap<PathBuf, (Url, Arc<str>)>;

pub(crate) struct Document {
    pub uri: Url,
    /// The same for all URIs of one file. `None` for a text that is in no file.
    pub identity: Option<PathBuf>,
    /// `None` for a file that was read from disk.
    pub version: Option<i32>,
    pub text: DocumentText,
    /// Requested when the document is edited or closed.
    pub superseded: StopFlag,
    /// What the background run has found.
    pub wrong_inverse: OnceLock<Diagnostic>,
    /// Of the last Explore of this version.
    findings: Mutex<Arc<Findings>>,
    /// `None` where only the document's own declarations matter.
    open: Option<Arc<OpenTexts>>,
    loaded: OnceLock<Loaded>,
}

struct Loaded {
    file: File,
    used: Vec<UsedFile>,
    /// Each file that a `use` has looked for, found or not.
    stamps: Vec<(PathBuf, Stamp)>,
}

pub(crate) struct UsedFile {
    pub uri: Url,
    pub identity: PathBuf,
    pub text: DocumentText,
}

impl Document {
    pub fn new(uri: Url, version: Option<i32>, text: DocumentText) -> Self {
        let (superseded, wrong_inverse, findings, open, loaded) = Default::default();
        let identity = path_of(&uri).map(|path| identity(&path));
        Self { uri, identity, version, text, superseded, wrong_inverse, findings, open, loaded }
    }

    /// Lets it use other files.
    pub fn among(self, open: Arc<OpenTexts>) -> Self {
        Self { open: Some(open), ..self }
    }

    /// The same text, to be analysed afresh.
    pub fn again(&self) -> Self {
        Self::new(self.uri.clone(), self.version, self.text.with_text(self.text.shared()))
    }

    /// Analyses the text on first use, so only a worker may call this.
    pub fn file(&self) -> &File {
        &self.loaded().file
    }

    pub fn findings(&self) -> Arc<Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set_findings(&self, findings: Findings) {
        *self.findings.lock().unwrap_or_else(PoisonError::into_inner) = Arc::new(findings);
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.file().diagnostics().iter().chain(self.wrong_inverse.get())
    }

    pub fn used_files(&self) -> &[UsedFile] {
        &self.loaded().used
    }

    /// `None` for the document itself.
    pub fn used_file(&self, file: FileId) -> Option<&UsedFile> {
        self.used_files().get(file.index().checked_sub(1)?)
    }

    pub fn identity_of(&self, file: FileId) -> Option<&Path> {
        self.used_file(file).map(|used| &*used.identity).or(self.identity.as_deref())
    }

    /// Whether a file that it uses has changed, in the editor or on disk. This never analyses.
    pub fn is_outdated(&self, now: &OpenTexts) -> bool {
        let Some(then) = &self.open else { return false };
        let is_edited = |path: &PathBuf| match (then.get(path), now.get(path)) {
            (Some((_, then)), Some((_, now))) => !Arc::ptr_eq(then, now),
            (then, now) => then.is_some() != now.is_some(),
        };
        match self.loaded.get() {
            Some(loaded) => loaded.stamps.iter().any(|(path, old)| {
                is_edited(path) || (!now.contains_key(path) && stamp(path) != *old)
            }),
            // What it uses is not known yet.
            None => {
                let mut others =
                    then.keys().chain(now.keys()).filter(|&it| Some(it) != self.identity.as_ref());
                others.any(is_edited) && may_use_files(&self.text.shared())
            }
        }
    }

    fn loaded(&self) -> &Loaded {
        self.loaded.get_or_init(|| match path_of(&self.uri).zip(self.open.as_deref()) {
            Some((path, open)) => self.load(&path, open),
            None => {
                Loaded { file: File::new(self.text.shared()), used: Vec::new(), stamps: Vec::new() }
            }
        })
    }

    fn load(&self, path: &Path, open: &OpenTexts) -> Loaded {
        let (name, mut loader) = FileLoader::beside(path);
        open.iter()
            .for_each(|(identity, (_, text))| loader.set_text(identity.clone(), text.clone()));
        let file = File::load(&name, self.text.shared(), &mut loader);
        let used = file.machine().places.files.iter().skip(1).map(|source| {
            let path = loader.path(&source.name);
            let identity = identity(path);
            let uri = match open.get(&identity) {
                Some((uri, _)) => uri.clone(),
                None => Url::from_file_path(path).expect("the root's path is absolute"),
            };
            UsedFile { uri, identity, text: self.text.with_text(source.text.clone()) }
        });
        Loaded { used: used.collect(), file, stamps: loader.into_stamps() }
    }
}

/// A quick test that errs towards `true`.
pub(crate) fn may_use_files(text: &str) -> bool {
    text.match_indices("use")
        .any(|(at, word)| text[at + word.len()..].trim_start().starts_with(['"', '/']))
}

pub(crate) fn path_of(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}
