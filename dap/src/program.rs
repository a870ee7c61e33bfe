//! The file being debugged, and places in it as the client counts them.

use std::fs::{self, File};
use std::path::{self, Path, PathBuf};

use revasm_engine::Analysis;
use revasm_engine::ir::Machine;
use revasm_engine::run::{Fault, FaultCode};
use revasm_syntax::{ColumnUnit, LineColumn, LineTable, TextRange, TextSize, source};
use serde_json::{Value as Json, json};

use crate::edits::Edits;
use crate::error::{Error, Result};
use crate::line_map::LineMap;
use crate::protocol::arguments::Source;

/// The numbers of the client's first line and column.
#[derive(Clone, Copy)]
pub(crate) struct Numbering {
    pub line: u32,
    pub column: u32,
}

impl Numbering {
    pub const ONE: Self = Self { line: 1, column: 1 };
}

pub(crate) struct LoadedFile {
    /// Spelt as the client does, so that it recognises its open editor.
    path: PathBuf,
    pub analysis: Analysis,
    lines: LineTable,
    pub numbering: Numbering,
    /// Set if the file's encoding is only a guess.
    pub warning: Option<String>,
    /// The `sourceReference` of this text. Clients cache by it, so each launch has its own.
    pub reference: u64,
    edits: Edits,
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
        let mut program = Self {
            path: path::absolute(path).map_err(unreadable)?,
            lines: LineTable::new(&source.text),
            analysis: Analysis::new(source.text),
            numbering,
            warning: None,
            reference: 1,
            edits: Edits::default(),
        };
        program.warning = guess.map(|(offset, message)| {
            let place = program.place(TextSize::new(offset as u32));
            format!("{place}: warning[encoding]: {message}")
        });
        match program.analysis.first_error() {
            Some(error) => {
                let error = program.error_at(Some(error.range), error.code.name(), &error.message);
                // A wrongly guessed encoding is then the likely cause.
                Err(error.with_warnings(program.warning.into_iter().collect()))
            }
            None => Ok(program),
        }
    }

    fn error_at(&self, range: Option<TextRange>, code: &'static str, message: &str) -> Error {
        let place = range.map_or(self.path.display().to_string(), |it| self.place(it.start()));
        Error::InFile { place, code, message: message.into() }
    }

    /// The error for a fault that ends or prevents a run.
    pub fn error_for(&self, fault: &Fault) -> Error {
        let hint = match fault.code {
            FaultCode::MissingInput | FaultCode::Unanswered => "; give one in the launch's `set`",
            _ => "",
        };
        self.error_at(fault.range(), fault.code.name(), &format!("{fault}{hint}"))
    }

    pub fn text(&self) -> &str {
        self.analysis.text()
    }

    pub fn machine(&self) -> &Machine {
        self.analysis.machine()
    }

    /// Whether `source` is this file, or the read-only copy of this text.
    pub fn is(&self, source: &Source) -> bool {
        source
            .reference()
            .map_or_else(|| same_file(&self.path, &source.path), |it| it == self.reference)
    }

    pub fn is_edited(&self) -> bool {
        self.edits.map().is_some()
    }

    pub fn set_editor_text(&mut self, text: Option<&str>) {
        self.edits.set_editor_text(self.analysis.text(), text);
        self.check_disk();
    }

    pub fn check_disk(&mut self) {
        self.edits.check_disk(self.analysis.text(), &self.path);
    }

    /// The line of the launched text that a line of `source` is. `None` if it is new or changed.
    pub fn launched_line(&self, source: &Source, line: u32) -> Option<u32> {
        let Some(map) = self.edits.map().filter(|_| source.reference().is_none()) else {
            return Some(line);
        };
        Some(map.launched_line(line.checked_sub(self.numbering.line)?)? + self.numbering.line)
    }

    /// Where a launched line now is in `source`. `None` if it has been changed or removed.
    pub fn line_in(&self, source: &Source, line: u32) -> Option<u32> {
        if source.reference().is_some() {
            Some(line)
        } else {
            self.moved_line(self.edits.map(), line)
        }
    }

    /// Where a launched line is after the edits that `map` describes.
    pub fn moved_line(&self, map: Option<&LineMap>, line: u32) -> Option<u32> {
        let Some(map) = map else { return Some(line) };
        Some(map.edited_line(line - self.numbering.line)? + self.numbering.line)
    }

    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// `path:line:column`, for people.
    fn place(&self, offset: TextSize) -> String {
        let (line, column) = self.position_from(Numbering::ONE, ColumnUnit::Utf32, offset);
        format!("{}:{line}:{column}", self.path.display())
    }

    /// The line, for people: in the edited file, if it is still there.
    pub fn line_number(&self, offset: TextSize) -> u32 {
        let (line, _) = self.position(offset);
        self.moved_line(self.edits.map(), line).unwrap_or(line) - self.numbering.line + 1
    }

    /// The line and column in the launched text, as the client counts them.
    pub fn position(&self, offset: TextSize) -> (u32, u32) {
        self.position_from(self.numbering, ColumnUnit::Utf16, offset)
    }

    fn position_from(
        &self,
        numbering: Numbering,
        unit: ColumnUnit,
        offset: TextSize,
    ) -> (u32, u32) {
        let LineColumn { line, column } = self.lines.position(offset, unit);
        (line + numbering.line, column + numbering.column)
    }

    /// The range of a launched line, with its line end.
    pub fn line(&self, line: u32) -> Option<TextRange> {
        let line = self.lines.line(line.checked_sub(self.numbering.line)?)?;
        Some(line.cover(self.lines.ending_after(line.end())))
    }

    pub fn file_source(&self) -> Json {
        json!({ "name": self.file_name(), "path": self.path.to_string_lossy() })
    }

    /// The launched text, which the client fetches with a `source` request.
    fn launched_source(&self) -> Json {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let extension = self.path.extension().unwrap_or_default().to_string_lossy();
        json!({ "name": format!("{stem} (as launched).{extension}"), "sourceReference": self.reference })
    }

    /// Adds the members by which the protocol points at `range`. They point into the file if its
    /// first line is still there, and else into the launched text.
    pub fn located(&self, range: TextRange, mut members: Json) -> Json {
        let ((line, column), (end_line, end_column)) =
            (self.position(range.start()), self.position(range.end()));
        let (source, line, end_line) = match self.moved_line(self.edits.map(), line) {
            Some(moved) => (self.file_source(), moved, self.moved_line(self.edits.map(), end_line)),
            None => (self.launched_source(), line, Some(end_line)),
        };
        members["source"] = source;
        members["line"] = line.into();
        members["column"] = column.into();
        members["endLine"] = end_line.into();
        members["endColumn"] = end_line.and(Some(end_column)).into();
        members
    }
}

pub(crate) fn same_file(one: &Path, other: &Path) -> bool {
    one == other
        || matches!((fs::canonicalize(one), fs::canonicalize(other)), (Ok(a), Ok(b)) if a == b)
}
