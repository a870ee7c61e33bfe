//! A text, with the conversion between its offsets and the protocol's lines and columns.

use std::sync::Arc;

use revasm_syntax::{ColumnUnit, LineColumn, LineTable, TextRange, TextSize};
use tower_lsp::lsp_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent};

/// The first of the client's encodings that is known, or else the protocol's default.
pub(crate) fn negotiate_unit(offered: &[PositionEncodingKind]) -> ColumnUnit {
    let known = [ColumnUnit::Utf8, ColumnUnit::Utf16, ColumnUnit::Utf32];
    let find = |kind| known.into_iter().find(|&unit| &encoding_kind(unit) == kind);
    offered.iter().find_map(find).unwrap_or(ColumnUnit::Utf16)
}

pub(crate) fn encoding_kind(unit: ColumnUnit) -> PositionEncodingKind {
    match unit {
        ColumnUnit::Utf8 => PositionEncodingKind::UTF8,
        ColumnUnit::Utf16 => PositionEncodingKind::UTF16,
        ColumnUnit::Utf32 => PositionEncodingKind::UTF32,
    }
}

#[derive(Debug)]
pub(crate) struct DocumentText {
    text: Arc<str>,
    lines: LineTable,
    unit: ColumnUnit,
}

impl DocumentText {
    pub fn new(text: impl Into<Arc<str>>, unit: ColumnUnit) -> Self {
        let text: Arc<str> = text.into();
        Self { lines: LineTable::new(&text), text, unit }
    }

    /// Another text, with columns counted in the same way.
    pub fn with_text(&self, text: Arc<str>) -> Self {
        Self::new(text, self.unit)
    }

    pub fn shared(&self) -> Arc<str> {
        self.text.clone()
    }

    pub fn offset(&self, Position { line, character }: Position) -> TextSize {
        self.lines.offset(LineColumn { line, column: character }, self.unit)
    }

    pub fn span(&self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    pub fn position(&self, offset: TextSize) -> Position {
        let LineColumn { line, column } = self.lines.position(offset, self.unit);
        Position::new(line, column)
    }

    pub fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start()), self.position(range.end()))
    }

    /// The text after `changes`, each of which refers to the text that the one before it left.
    pub fn changed(&self, changes: Vec<TextDocumentContentChangeEvent>) -> Self {
        let mut latest = None;
        // Editors report a large rewrite as thousands of changes from the bottom up. Those do not
        // move each other, so one pass applies them all.
        let mut batch: Vec<(TextRange, String)> = Vec::new();
        for change in changes {
            let Some(range) = change.range else {
                batch.clear();
                latest = Some(Self::new(change.text, self.unit));
                continue;
            };
            let base = latest.as_ref().unwrap_or(self);
            let mut span = base.span(range);
            if batch.last().is_some_and(|(later, _)| span.end() >= later.start()) {
                let next = base.replaced(&std::mem::take(&mut batch));
                span = next.span(range);
                latest = Some(next);
            }
            batch.push((span, change.text));
        }
        latest.as_ref().unwrap_or(self).replaced(&batch)
    }

    fn replaced(&self, bottom_up: &[(TextRange, String)]) -> Self {
        let mut text = String::with_capacity(self.text.len() + 64);
        let mut done = 0;
        for (range, new) in bottom_up.iter().rev() {
            text.push_str(&self.text[done..range.start().into()]);
            text.push_str(new);
            done = range.end().into();
        }
        text.push_str(&self.text[done..]);
        Self::new(text, self.unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_of_changes_equals_the_changes_one_by_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = ["a", "😀", "\r", "\n", "\r\n", "", "κx"];
        for _ in 0..3000 {
            let text: String = (0..12).map(|_| random.choice(pieces).unwrap()).collect();
            let changes: Vec<_> = (0..4)
                .map(|_| {
                    let start = Position::new(random.u32(..5), random.u32(..5));
                    let end = Position::new(start.line + random.u32(..5) / 4, random.u32(..5));
                    TextDocumentContentChangeEvent {
                        range: (random.u8(..20) > 0).then_some(Range::new(start, end)),
                        range_length: None,
                        text: random.choice(pieces).unwrap().into(),
                    }
                })
                .collect();
            let lines = DocumentText::new(text, ColumnUnit::Utf16);
            let at_once = lines.changed(changes.clone());
            let singly = changes.into_iter().fold(lines, |lines, it| lines.changed(vec![it]));
            assert_eq!(at_once.text, singly.text);
        }
    }
}
