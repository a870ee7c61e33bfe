//! How the caller supplies the files that `use` names.

use std::sync::Arc;

use revasm_syntax::DiagnosticCode;
use revasm_syntax::source::Refusal;

pub trait Loader {
    /// The name of the file that `use "path"` means in the file named `from`.
    /// A file has one name, however it is reached.
    fn locate(&mut self, from: &str, path: &str) -> Result<String, LoadError>;

    /// The text of a file that [`Self::locate`] has named.
    fn read(&mut self, name: &str) -> Result<Arc<str>, LoadError>;
}

/// Why a `use` has no effect.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LoadError {
    pub code: DiagnosticCode,
    /// Follows "cannot use `lib.rasm`: ".
    pub cause: String,
    pub hint: Option<&'static str>,
}

impl LoadError {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { code: DiagnosticCode::Module, cause: cause.into(), hint: None }
    }

    /// `name` is the file that was looked for.
    pub fn missing(name: &str) -> Self {
        Self::new(format!("there is no file {name}"))
            .with_hint("the path is relative to the file that names it")
    }

    pub fn with_hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }
}

impl From<Refusal> for LoadError {
    fn from(refusal: Refusal) -> Self {
        let code = DiagnosticCode::named(refusal.code()).unwrap_or(DiagnosticCode::Module);
        Self { code, cause: refusal.to_string(), hint: refusal.hint() }
    }
}

/// Files in memory, each as a name and a text. Names are paths with `/`.
impl<T: AsRef<str>> Loader for &[(&str, T)] {
    fn locate(&mut self, from: &str, path: &str) -> Result<String, LoadError> {
        let mut parts: Vec<_> = from.split('/').collect();
        parts.pop();
        for part in path.split('/').filter(|part| !matches!(*part, "" | ".")) {
            match parts.last() {
                Some(&last) if part == ".." && last != ".." => _ = parts.pop(),
                _ => parts.push(part),
            }
        }
        Ok(parts.join("/"))
    }

    fn read(&mut self, name: &str) -> Result<Arc<str>, LoadError> {
        let file = self.iter().find(|(known, _)| *known == name);
        file.map(|(_, text)| text.as_ref().into()).ok_or_else(|| LoadError::missing(name))
    }
}
