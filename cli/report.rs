//! Diagnostics as rustc draws them: a title, an excerpt with labels, a hint.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use revasm_engine::{Diagnostic, Severity};
use revasm_syntax::{ColumnUnit, LineTable, TextRange, TextSize};

use crate::outcome::tell;
use crate::words::{clip, count, uncapitalized};

/// More would scroll the first ones, which matter most, out of sight.
const MAX_SHOWN: usize = 50;
const MAX_LABELS: usize = 6;
const MAX_MESSAGE: usize = 400;
/// A longer line is cut down to the marked part and this many bytes on each side.
const MAX_LINE: usize = 200;
const CONTEXT: usize = 40;

/// A text that messages point into.
pub struct Report<'a> {
    name: &'a str,
    text: &'a str,
    lines: LineTable,
}

/// One message, from the checker or from a run.
pub struct Notice<'a> {
    pub severity: Severity,
    pub code: &'a str,
    pub message: &'a str,
    /// Each with its label, which may be empty. The first is the place of the fault.
    pub places: Vec<(TextRange, &'a str)>,
    pub notes: Vec<String>,
    pub hint: Option<String>,
}

impl<'a> Notice<'a> {
    pub fn error(code: &'a str, message: &'a str) -> Self {
        let severity = Severity::Error;
        Self { severity, code, message, places: Vec::new(), notes: Vec::new(), hint: None }
    }
}

impl<'a> From<&'a Diagnostic> for Notice<'a> {
    fn from(diagnostic: &'a Diagnostic) -> Self {
        let primary = (diagnostic.range, diagnostic.label.as_deref().unwrap_or(""));
        let related = diagnostic.related.iter().map(|(place, label)| (place.range, label.as_str()));
        let fix = diagnostic.fixes.first().map(|fix| uncapitalized(&fix.title));
        Self {
            severity: diagnostic.severity,
            places: [primary].into_iter().chain(related).collect(),
            hint: diagnostic.hint.clone().or(fix),
            ..Self::error(diagnostic.code.name(), &diagnostic.message)
        }
    }
}

impl<'a> Report<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, lines: LineTable::new(text) }
    }

    /// The line and the column, in characters, both from 1.
    pub fn position(&self, offset: TextSize) -> (usize, usize) {
        let position = self.lines.position(offset, ColumnUnit::Utf32);
        (position.line as usize + 1, position.column as usize + 1)
    }

    /// `file:line:column`
    pub fn place(&self, range: TextRange) -> String {
        let (line, column) = self.position(range.start());
        format!("{}:{line}:{column}", self.name)
    }

    /// Writes diagnostics to standard error. If there are too many, errors go first.
    pub fn show<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) {
        let mut diagnostics: Vec<_> = diagnostics.into_iter().collect();
        let hidden = diagnostics.len().saturating_sub(MAX_SHOWN);
        if hidden > 0 {
            diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
        }
        for diagnostic in diagnostics.into_iter().take(MAX_SHOWN) {
            self.tell(&diagnostic.into());
        }
        if hidden > 0 {
            tell(&format!("… and {} in {}\n", count(hidden, "more diagnostic"), self.name));
        }
    }

    pub fn tell(&self, notice: &Notice) {
        let level = match notice.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Hint => Level::INFO.with_name("hint"),
        };
        let title = level.clone().primary_title(clip(notice.message, MAX_MESSAGE)).id(notice.code);
        let note = |level: Level<'static>, text: &str| level.message(clip(text, MAX_MESSAGE));
        let places = &notice.places[..notice.places.len().min(MAX_LABELS)];
        let mut groups = Vec::new();
        let last = match (self.excerpt(places), places) {
            (Some(excerpt), _) => title.element(excerpt),
            (None, []) => title.element(Origin::path(self.name)),
            // The renderer would count the column in the window, so the origin stands apart.
            (None, [(range, label), others @ ..]) => {
                let (line, column) = self.position(range.start());
                groups.push(title.element(Origin::path(self.name).line(line).char_column(column)));
                let (text, span) =
                    self.window(self.first_line_of(*range), self.line_around(*range));
                let window =
                    Snippet::source(text).line_start(line).annotation(mark(0, span, label));
                let others =
                    others.iter().map(|(at, label)| format!("{}: {label}", self.place(*at)));
                let others = others.map(|text| note(Level::NOTE, &text));
                Group::with_level(level).element(window).elements(others)
            }
        };
        let notes = notice.notes.iter().map(|text| note(Level::NOTE, text));
        groups.push(
            last.elements(notes).elements(notice.hint.iter().map(|it| note(Level::HELP, it))),
        );
        tell(&format!("{}\n", Renderer::styled().render(&groups)));
    }

    /// The lines of all the places, unless one is too long to show.
    fn excerpt(&self, places: &[(TextRange, &str)]) -> Option<Snippet<'a, Annotation<'a>>> {
        let lines = || places.iter().map(|(range, _)| self.line_around(*range));
        if lines().any(|line| line.len() > MAX_LINE) {
            return None;
        }
        let start = lines().map(|line| line.start).min()?;
        let text = with_line_feeds(&self.text[start..lines().map(|line| line.end).max()?]);
        let (first, _) = self.position(TextSize::new(start as u32));
        let marks = places.iter().enumerate().map(|(index, (range, label))| {
            let span = self.first_line_of(*range);
            mark(index, span.start - start..span.end - start, label)
        });
        Some(Snippet::source(text).path(self.name).line_start(first).annotations(marks))
    }

    /// The text around `mark`, and where the mark is in it.
    fn window(&self, mark: Range<usize>, line: Range<usize>) -> (String, Range<usize>) {
        let boundary = |at: usize| (at..).find(|&at| self.text.is_char_boundary(at)).unwrap_or(at);
        let start = boundary(mark.start.saturating_sub(CONTEXT).max(line.start));
        let mark_end = boundary(mark.end.min(mark.start + CONTEXT));
        let end = boundary((mark_end + CONTEXT).min(line.end));
        let before = if start > line.start { "…" } else { "" };
        let after = if end < line.end { "…" } else { "" };
        let span = before.len() + mark.start - start..before.len() + mark_end - start;
        (format!("{before}{}{after}", &self.text[start..end]), span)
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

fn mark(index: usize, span: Range<usize>, label: &str) -> Annotation<'static> {
    let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
    kind.span(span).label((!label.is_empty()).then(|| clip(label, MAX_LINE)))
}

/// The renderer knows no lone CR. No offset moves.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", " \n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}
