//! A text, with the conversion between its offsets and the protocol's lines and columns.

use std::sync::Arc;

use revasm_syntax::{TextRange, TextSize};
use tower_lsp::lsp_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent};

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first of the client's that is known.
    pub fn negotiate(offered: &[PositionEncodingKind]) -> Self {
        let known = [Self::Utf8, Self::Utf16, Self::Utf32];
        let find = |kind| known.into_iter().find(|encoding| &encoding.kind() == kind);
        offered.iter().find_map(find).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    pub fn columns(self, text: &str) -> u32 {
        text.chars().map(|character| self.width(character)).sum()
    }

    fn width(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}

/// The line-index crate does not serve here: it ends no line at a lone CR, and scans a line for each
/// position, which is quadratic on a very long one.
#[derive(Debug)]
pub(crate) struct Lines {
    text: Arc<str>,
    /// The offset of each line.
    starts: Vec<u32>,
    encoding: Encoding,
    /// For each character of more bytes than columns: its offset, and the surplus up to its end.
    surplus: Vec<(u32, u32)>,
}

impl Lines {
    pub fn new(text: impl Into<Arc<str>>, encoding: Encoding) -> Self {
        let text: Arc<str> = text.into();
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line);
        let starts = [0].into_iter().chain(ends.map(|at| at as u32 + 1)).collect();
        let mut surplus = Vec::new();
        if encoding != Encoding::Utf8 && !text.is_ascii() {
            let mut total = 0;
            for (at, character) in text.char_indices().filter(|(_, it)| !it.is_ascii()) {
                total += character.len_utf8() as u32 - encoding.width(character);
                surplus.push((at as u32, total));
            }
        }
        Self { text, starts, encoding, surplus }
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// A position past the end of its line, or of the text, means that end. One inside a character
    /// means that character's start.
    pub fn offset(&self, position: Position) -> TextSize {
        let Some(start) = self.starts.get(position.line as usize).map(|&at| TextSize::new(at))
        else {
            return TextSize::of(&*self.text);
        };
        let mut column = 0;
        let before = self.text[start.into()..].chars().take_while(|&character| {
            column += self.encoding.width(character);
            column <= position.character && !matches!(character, '\r' | '\n')
        });
        start + before.map(TextSize::of).sum::<TextSize>()
    }

    pub fn span(&self, range: Range) -> TextRange {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        TextRange::new(start.min(end), start.max(end))
    }

    pub fn position(&self, offset: TextSize) -> Position {
        let mut at = usize::from(offset).min(self.text.len());
        while !self.text.is_char_boundary(at) {
            at -= 1;
        }
        if self.text[..at].ends_with('\r') && self.text[at..].starts_with('\n') {
            at -= 1;
        }
        let at = at as u32;
        let line = self.starts.partition_point(|&start| start <= at) - 1;
        let start = self.starts[line];
        let on_line = self.surplus_before(at) - self.surplus_before(start);
        Position::new(line as u32, at - start - on_line)
    }

    fn surplus_before(&self, offset: u32) -> u32 {
        let before = &self.surplus[..self.surplus.partition_point(|&(at, _)| at < offset)];
        before.last().map_or(0, |&(_, total)| total)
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
                latest = Some(Self::new(change.text, self.encoding));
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
        Self::new(text, self.encoding)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_the_negotiated_unit() {
        for (encoding, column) in [(Encoding::Utf8, 6), (Encoding::Utf16, 3), (Encoding::Utf32, 2)]
        {
            let lines = Lines::new("a\r\nb\rκ😀x\n", encoding);
            assert_eq!(lines.position(11.into()), Position::new(2, column));
            assert_eq!(lines.offset(Position::new(2, column)), 11.into());
        }
    }

    #[test]
    fn impossible_positions_are_clamped() {
        let lines = Lines::new("ab\r\n😀", Encoding::Utf16);
        assert_eq!(lines.offset(Position::new(0, u32::MAX)), 2.into());
        assert_eq!(lines.offset(Position::new(1, 1)), 4.into());
        assert_eq!(lines.offset(Position::new(u32::MAX, 0)), 8.into());
        assert_eq!(lines.position(3.into()), Position::new(0, 2));
    }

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
            let lines = Lines::new(text, Encoding::Utf16);
            let at_once = lines.changed(changes.clone());
            let singly = changes.into_iter().fold(lines, |lines, it| lines.changed(vec![it]));
            assert_eq!(at_once.text, singly.text);
        }
    }
}
