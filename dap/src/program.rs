//! The file being debugged, and places in it as the client counts them.

use std::fs::{self, File};
use std::path::{self, Path, PathBuf};

use revasm_engine::Analysis;
use revasm_engine::ir::Machine;
use revasm_syntax::{ColumnUnit, LineColumn, LineTable, TextRange, TextSize, source};
use serde_json::{Value as Json, json};

/// The numbers of the client's first line and column.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub line: u32,
    pub column: u32,
}

impl Origin {
    pub const ONE: Self = Self { line: 1, column: 1 };
}

pub(crate) struct Program {
    /// Spelt as the client does, so that it recognises its open editor.
    path: PathBuf,
    pub analysis: Analysis,
    lines: LineTable,
    pub origin: Origin,
    /// Said if the file's encoding is only a guess.
    pub warning: Option<String>,
}

impl Program {
    /// Fails with the file's first error and its place.
    pub fn load(path: &Path, origin: Origin) -> Result<Self, String> {
        let unreadable = |error| format!("cannot read {}: {error}", path.display());
        let bytes = File::open(path).and_then(source::read_bounded).map_err(unreadable)?;
        let source = source::load(&bytes).map_err(|refusal| {
            let hint = refusal.hint().map(|hint| format!("; {hint}")).unwrap_or_default();
            format!("{}: error[{}]: {refusal}{hint}", path.display(), refusal.code())
        })?;
        let guess = source.guess();
        let mut program = Self {
            path: path::absolute(path).map_err(unreadable)?,
            lines: LineTable::new(&source.text),
            analysis: Analysis::new(source.text),
            origin,
            warning: None,
        };
        program.warning = guess.map(|(offset, message)| {
            let place = program.place(TextSize::new(offset as u32));
            format!("{place}: warning[encoding]: {message}")
        });
        match program.analysis.first_error() {
            Some(error) => {
                let error = program.describe(Some(error.range), error.code.name(), &error.message);
                // A wrong guess is then the likely cause.
                Err([error].into_iter().chain(program.warning).collect::<Vec<_>>().join("\n"))
            }
            None => Ok(program),
        }
    }

    /// An error on one line, as compilers print them.
    pub fn describe(&self, range: Option<TextRange>, code: &str, message: &str) -> String {
        let place = range.map_or(self.path.display().to_string(), |it| self.place(it.start()));
        format!("{place}: error[{code}]: {message}")
    }

    pub fn machine(&self) -> &Machine {
        self.analysis.machine()
    }

    pub fn is_at(&self, path: &Path) -> bool {
        same_file(&self.path, path)
    }

    pub fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// `path:line:column`, for people.
    fn place(&self, offset: TextSize) -> String {
        let (line, column) = self.position_from(Origin::ONE, ColumnUnit::Utf32, offset);
        format!("{}:{line}:{column}", self.path.display())
    }

    /// The line, for people.
    pub fn line_number(&self, offset: TextSize) -> u32 {
        self.lines.line_of(offset) + 1
    }

    /// The line and column, for the client.
    pub fn position(&self, offset: TextSize) -> (u32, u32) {
        self.position_from(self.origin, ColumnUnit::Utf16, offset)
    }

    fn position_from(&self, origin: Origin, unit: ColumnUnit, offset: TextSize) -> (u32, u32) {
        let LineColumn { line, column } = self.lines.position(offset, unit);
        (line + origin.line, column + origin.column)
    }

    /// The text of one of the client's lines, with its line end.
    pub fn line(&self, line: u32) -> Option<TextRange> {
        let line = self.lines.line(line.checked_sub(self.origin.line)?)?;
        Some(line.cover(self.lines.ending_after(line.end())))
    }

    pub fn source(&self) -> Json {
        json!({ "name": self.file_name(), "path": self.path.to_string_lossy() })
    }

    /// `members` and those by which the protocol points at `range`.
    pub fn located(&self, range: TextRange, mut members: Json) -> Json {
        let ((line, column), (end_line, end_column)) =
            (self.position(range.start()), self.position(range.end()));
        members["source"] = self.source();
        members["line"] = line.into();
        members["column"] = column.into();
        members["endLine"] = end_line.into();
        members["endColumn"] = end_column.into();
        members
    }
}

pub(crate) fn same_file(one: &Path, other: &Path) -> bool {
    one == other
        || matches!((fs::canonicalize(one), fs::canonicalize(other)), (Ok(a), Ok(b)) if a == b)
}
