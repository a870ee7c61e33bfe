//! A source file, read and checked.

use std::path::Path;

use revasm_engine::{Analysis, Diagnostic, DiagnosticCode, analyze};
use revasm_loader::FileLoader;
use revasm_syntax::source::{self, Refusal, Source};
use revasm_syntax::{TextRange, TextSize};

use crate::files;
use crate::outcome::{Outcome, Stop};
use crate::report::{Notice, Report};

pub struct Program {
    pub name: String,
    pub source: Source,
    pub analysis: Analysis,
}

impl Program {
    /// Reads a file, which may have errors, and says nothing.
    pub fn read(path: &Path) -> Outcome<Result<Self, Refusal>> {
        Ok(source::load(&files::read(path)?).map(|source| {
            // Standard input counts as a file in the current folder.
            let name = files::name(path);
            let analysis = analyze(&name, source.text.as_str(), &mut FileLoader::new(&name, path));
            Self { name, source, analysis }
        }))
    }

    /// Reads a file that has no errors, or shows them. Other diagnostics are left to `check`.
    pub fn load(path: &Path) -> Outcome<Self> {
        let program = Self::read(path)?.map_err(|refusal| refuse(path, refusal))?;
        program.show_errors()?;
        Ok(program)
    }

    pub fn show_errors(&self) -> Outcome {
        let errors = self.analysis.diagnostics().iter().filter(|it| it.is_error());
        self.report().show(encoding_warning(&self.source).iter().chain(errors));
        if self.analysis.has_errors() { Err(Stop::Fault) } else { Ok(()) }
    }

    pub fn report(&self) -> Report<'_> {
        let files = self.analysis.machine().places.files.iter();
        Report::of_files(files.map(|file| (&*file.name, &*file.text)))
    }

    pub fn uses(&self, path: &Path) -> bool {
        let mut used = self.analysis.machine().places.files.iter().skip(1);
        used.any(|file| files::is_same(Path::new(&*file.name), path))
    }
}

/// Says why a file is not parsed.
pub fn refuse(path: &Path, refusal: Refusal) -> Stop {
    let message = refusal.to_string();
    let notice =
        Notice { hint: refusal.hint().map(Into::into), ..Notice::error(refusal.code(), &message) };
    Report::new(&files::name(path), "").tell(&notice);
    Stop::Fault
}

pub fn encoding_warning(source: &Source) -> Option<Diagnostic> {
    let (offset, message) = source.guess()?;
    let character = source.text[offset..].chars().next()?;
    let range = TextRange::at(TextSize::try_from(offset).ok()?, TextSize::of(character));
    Some(
        Diagnostic::warning(
            DiagnosticCode::Encoding,
            revasm_syntax::Place::in_root(range),
            message,
        )
        .with_hint("save the file as UTF-8"),
    )
}

/// Puts `text` in the place of `source`, in the same encoding.
pub fn write_back(path: &Path, source: &Source, text: &str) -> Outcome {
    let failure = |reason| Stop::Usage(format!("cannot write {}: {reason}", files::name(path)));
    let bytes = source.encode(text).map_err(|error| failure(error.to_string()))?;
    if files::is_stdin(path) {
        crate::outcome::print_bytes(&bytes)
    } else if text == source.text {
        Ok(())
    } else if bytes.len().max(text.len()) > source::MAX_SIZE {
        let limit = source::MAX_SIZE >> 20;
        Err(failure(format!("it would pass the limit of {limit} MiB, and could not be read again")))
    } else {
        files::write(path, &bytes)
    }
}
