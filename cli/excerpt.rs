//! The lines of one file that a message shows.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Snippet};
use revasm_syntax::{ColumnUnit, LineTable, TextRange, TextSize};

use crate::words::clip;

/// A longer line is cut down to the marked part and this many bytes on each side.
const MAX_LINE: usize = 200;
const CONTEXT: usize = 40;

pub struct Listing<'a> {
    pub name: &'a str,
    text: &'a str,
    lines: LineTable,
}

/// A range to underline.
pub struct Mark<'l> {
    pub range: TextRange,
    pub label: &'l str,
    pub is_primary: bool,
}

impl<'a> Listing<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, lines: LineTable::new(text) }
    }

    /// The line and the column, in characters, both from 1.
    pub fn position(&self, offset: TextSize) -> (usize, usize) {
        let position = self.lines.position(offset, ColumnUnit::Utf32);
        (position.line as usize + 1, position.column as usize + 1)
    }

    /// The lines of all the marks, unless one is too long to show.
    pub fn excerpt(&self, marks: &[Mark]) -> Option<Snippet<'a, Annotation<'a>>> {
        let lines = || marks.iter().map(|mark| self.line_around(mark.range));
        if lines().any(|line| line.len() > MAX_LINE) {
            return None;
        }
        let start = lines().map(|line| line.start).min()?;
        let text = with_line_feeds(&self.text[start..lines().map(|line| line.end).max()?]);
        let (first, _) = self.position(TextSize::new(start as u32));
        let marks = marks.iter().map(|mark| {
            let span = self.first_line_of(mark.range);
            mark.over(span.start - start..span.end - start)
        });
        Some(Snippet::source(text).path(self.name).line_start(first).annotations(marks))
    }

    /// The part of a long line that is around `marked`.
    pub fn window(&self, marked: &Mark) -> Snippet<'a, Annotation<'a>> {
        let (mark, line) = (self.first_line_of(marked.range), self.line_around(marked.range));
        let boundary = |at: usize| (at..).find(|&at| self.text.is_char_boundary(at)).unwrap_or(at);
        let start = boundary(mark.start.saturating_sub(CONTEXT).max(line.start));
        let mark_end = boundary(mark.end.min(mark.start + CONTEXT));
        let end = boundary((mark_end + CONTEXT).min(line.end));
        let before = if start > line.start { "…" } else { "" };
        let after = if end < line.end { "…" } else { "" };
        let span = before.len() + mark.start - start..before.len() + mark_end - start;
        Snippet::source(format!("{before}{}{after}", &self.text[start..end]))
            .line_start(self.position(marked.range.start()).0)
            .annotation(marked.over(span))
    }

    fn first_line_of(&self, range: TextRange) -> Range<usize> {
        let end = self.line_around(range).end;
        end.min(range.start().into())..end.min(range.end().into())
    }

    /// The line on which `range` starts, without its ending.
    fn line_around(&self, range: TextRange) -> Range<usize> {
        self.lines.line_around(range.start()).into()
    }
}

impl Mark<'_> {
    fn over(&self, span: Range<usize>) -> Annotation<'static> {
        let kind = if self.is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(span).label((!self.label.is_empty()).then(|| clip(self.label, MAX_LINE)))
    }
}

/// The renderer knows no lone CR. No offset moves.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", " \n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}
