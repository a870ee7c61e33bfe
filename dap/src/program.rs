//! The file being debugged, with the files that it uses.

use std::fs::File;
use std::path::{self, Path};

use revasm_engine::ir::{FileId, Machine, Place};
use revasm_engine::run::{Fault, FaultCode};
use revasm_engine::{Analysis, analyze};
use revasm_loader::FileLoader;
use revasm_syntax::{TextSize, source};
use serde_json::Value as Json;

use crate::error::{Error, Result};
use crate::launched_text::{LaunchedText, Numbering};
use crate::protocol::arguments::Source;

pub(crate) struct LoadedFile {
    pub analysis: Analysis,
    /// By [`FileId`].
    pub texts: Vec<LaunchedText>,
    pub numbering: Numbering,
    /// Set if the file's encoding is only a guess.
    pub warning: Option<String>,
}

impl LoadedFile {
    /// Fails with the file's first error and its place.
    pub fn load(path: &Path, numbering: Numbering) -> Result<Self> {
        let unreadable = |error: std::io::Error| Error::Unreadable {
            path: path.into(),
            cause: error.to_string(),
        };
        let bytes = File::open(path).and_then(source::read_bounded).map_err(unreadable)?;
        let source = source::load(&bytes).map_err(|refusal| {
            let hint = refusal.hint().map(|hint| format!("; {hint}")).unwrap_or_default();
            let (place, message) = (path.display().to_string(), format!("{refusal}{hint}"));
            Error::InFile { place, code: refusal.code(), message }
        })?;
        let guess = source.guess();
        let (name, mut loader) = FileLoader::beside(&path::absolute(path).map_err(unreadable)?);
        let analysis = analyze(&name, source.text, &mut loader);
        let files = analysis.machine().places.files.iter();
        let texts = files
            .map(|it| LaunchedText::new(loader.path(&it.name).into(), it.text.clone(), numbering));
        let mut program = Self { texts: texts.collect(), analysis, numbering, warning: None };
        program.warning = guess.map(|(offset, message)| {
            let place = program.root().place(TextSize::new(offset as u32));
            format!("{place}: warning[encoding]: {message}")
        });
        match program.analysis.first_error() {
            Some(error) => {
                let error =
                    program.error_at(Some(error.place()), error.code.name(), &error.message);
                // A wrongly guessed encoding is then the likely cause.
                Err(error.with_warnings(program.warning.into_iter().collect()))
            }
            None => Ok(program),
        }
    }

    fn error_at(&self, place: Option<Place>, code: &'static str, message: &str) -> Error {
        let place = place.map_or(self.root().path.display().to_string(), |it| {
            self.text(it.file).place(it.start())
        });
        Error::InFile { place, code, message: message.into() }
    }

    /// The error for a fault that ends or prevents a run.
    pub fn error_for(&self, fault: &Fault) -> Error {
        let hint = match fault.code {
            FaultCode::MissingInput | FaultCode::Unanswered => "; give one in the launch's `set`",
            _ => "",
        };
        self.error_at(fault.place(), fault.code.name(), &format!("{fault}{hint}"))
    }

    pub fn machine(&self) -> &Machine {
        self.analysis.machine()
    }

    pub fn text(&self, file: FileId) -> &LaunchedText {
        &self.texts[file.index()]
    }

    pub fn root(&self) -> &LaunchedText {
        self.text(FileId::ROOT)
    }

    pub fn file_name(&self) -> String {
        self.root().file_name()
    }

    /// The file that `source` is, or is the read-only copy of.
    pub fn file_of(&self, source: &Source) -> Option<FileId> {
        self.texts.iter().position(|text| text.is(source)).map(FileId::new)
    }

    /// "line 3", or in a used file "line 3 of stack.rasm".
    pub fn describe_line(&self, place: Place) -> String {
        let text = self.text(place.file);
        let line = format!("line {}", text.line_number(place.start()));
        if place.file == FileId::ROOT { line } else { format!("{line} of {}", text.file_name()) }
    }

    /// Adds the members by which the protocol points at `place`.
    pub fn located(&self, place: Place, members: Json) -> Json {
        self.text(place.file).located(place.range, members)
    }
}
