//! One file as it was launched, and places in it as the client counts them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use revasm_syntax::{ColumnUnit, LineColumn, LineTable, TextRange, TextSize};
use serde_json::{Value as Json, json};

use crate::edits::Edits;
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

pub(crate) struct LaunchedText {
    /// Spelt as the client does, so that it recognises its open editor.
    pub path: PathBuf,
    pub text: Arc<str>,
    lines: LineTable,
    numbering: Numbering,
    /// The `sourceReference` of this text. Clients cache by it, so each launch has its own.
    pub reference: u64,
    edits: Edits,
}

impl LaunchedText {
    pub fn new(path: PathBuf, text: Arc<str>, numbering: Numbering) -> Self {
        let (lines, edits) = (LineTable::new(&text), Edits::default());
        Self { path, text, lines, numbering, reference: 0, edits }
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
        self.edits.set_editor_text(&self.text, text);
        self.check_disk();
    }

    pub fn check_disk(&mut self) {
        self.edits.check_disk(&self.text, &self.path);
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
    pub fn place(&self, offset: TextSize) -> String {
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
