//! The lines of a text, and the conversion between offsets and lines with columns.
//!
//! A line ends with LF, CRLF or CR, as in editors. Lines and columns count from 0. The line-index
//! crate does not serve: it ends no line at a lone CR, and it scans a line for each column, which is
//! quadratic on a very long one.

use rowan::{TextRange, TextSize};

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColumnUnit {
    Utf8,
    Utf16,
    /// Characters.
    Utf32,
}

impl ColumnUnit {
    /// The number of columns that `text` takes.
    pub fn width(self, text: &str) -> u32 {
        (match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        }) as u32
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

/// Each query is a binary search.
#[derive(Debug, Clone)]
pub struct LineTable {
    /// One for each line. The last is empty, and stands at the end of the text.
    endings: Vec<TextRange>,
    multibyte: Vec<MultibyteCharacter>,
}

#[derive(Debug, Clone, Copy)]
struct MultibyteCharacter {
    range: TextRange,
    /// How many more bytes than units the text has, up to the end of this character.
    surplus_over_utf16: u32,
    surplus_over_utf32: u32,
}

impl MultibyteCharacter {
    fn surplus(&self, unit: ColumnUnit) -> u32 {
        match unit {
            ColumnUnit::Utf8 => 0,
            ColumnUnit::Utf16 => self.surplus_over_utf16,
            ColumnUnit::Utf32 => self.surplus_over_utf32,
        }
    }
}

impl LineTable {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let range =
            |at: usize, length: usize| TextRange::at((at as u32).into(), (length as u32).into());
        let endings = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[..=at].ends_with(b"\r\n"))
            .map(|at| range(at, if bytes[at..].starts_with(b"\r\n") { 2 } else { 1 }))
            .chain([range(text.len(), 0)]);
        let mut multibyte = Vec::new();
        if !text.is_ascii() {
            let (mut surplus_over_utf16, mut surplus_over_utf32) = (0, 0);
            for (at, character) in text.char_indices().filter(|(_, it)| !it.is_ascii()) {
                surplus_over_utf16 += (character.len_utf8() - character.len_utf16()) as u32;
                surplus_over_utf32 += character.len_utf8() as u32 - 1;
                let range = range(at, character.len_utf8());
                multibyte.push(MultibyteCharacter {
                    range,
                    surplus_over_utf16,
                    surplus_over_utf32,
                });
            }
        }
        Self { endings: endings.collect(), multibyte }
    }

    /// The line that holds `offset`. A line's ending belongs to it.
    pub fn line_of(&self, offset: TextSize) -> u32 {
        let ended = &self.endings[..self.endings.len() - 1];
        ended.partition_point(|ending| ending.end() <= offset) as u32
    }

    pub fn same_line(&self, one: TextSize, other: TextSize) -> bool {
        self.line_of(one) == self.line_of(other)
    }

    /// The text of a line, without its ending. `None` past the last line.
    pub fn line(&self, line: u32) -> Option<TextRange> {
        let end = self.endings.get(line as usize)?.start();
        Some(TextRange::new(self.start_of(line), end))
    }

    /// The text of the line that holds `offset`, without its ending.
    pub fn line_around(&self, offset: TextSize) -> TextRange {
        TextRange::new(self.line_start(offset), self.ending_after(offset).start())
    }

    /// Where the line that holds `offset` starts.
    pub fn line_start(&self, offset: TextSize) -> TextSize {
        self.start_of(self.line_of(offset))
    }

    /// The ending of the line that holds `offset`. The last line's is empty.
    pub fn ending_after(&self, offset: TextSize) -> TextRange {
        self.endings[self.line_of(offset) as usize]
    }

    /// The ending of the line above the one that holds `offset`.
    pub fn ending_before(&self, offset: TextSize) -> Option<TextRange> {
        self.line_of(offset).checked_sub(1).map(|line| self.endings[line as usize])
    }

    /// An offset inside a character or a line ending means its start, and one past the end of the
    /// text means that end.
    pub fn position(&self, offset: TextSize, unit: ColumnUnit) -> LineColumn {
        let line = self.line_of(offset);
        let offset = offset.min(self.endings[line as usize].start());
        let column = self.units_before(offset, unit) - self.units_before(self.start_of(line), unit);
        LineColumn { line, column }
    }

    /// A position inside a character means its start, and one past the end of its line or of the
    /// text means that end.
    pub fn offset(&self, position: LineColumn, unit: ColumnUnit) -> TextSize {
        let Some(line) = self.line(position.line) else {
            return self.endings[self.endings.len() - 1].end();
        };
        let units = self.units_before(line.start(), unit).saturating_add(position.column);
        let passed = self
            .multibyte
            .partition_point(|it| u32::from(it.range.end()) - it.surplus(unit) <= units);
        self.at_most_next_character(passed, units.saturating_add(self.surplus(passed, unit)).into())
            .min(line.end())
    }

    fn start_of(&self, line: u32) -> TextSize {
        line.checked_sub(1).map_or(0.into(), |above| self.endings[above as usize].end())
    }

    /// The units in the text before `offset`.
    fn units_before(&self, offset: TextSize, unit: ColumnUnit) -> u32 {
        let passed = self.multibyte.partition_point(|it| it.range.end() <= offset);
        u32::from(self.at_most_next_character(passed, offset)) - self.surplus(passed, unit)
    }

    /// The surplus of the first `count` multibyte characters.
    fn surplus(&self, count: usize, unit: ColumnUnit) -> u32 {
        self.multibyte[..count].last().map_or(0, |last| last.surplus(unit))
    }

    /// Moves `offset` out of the multibyte character that follows the first `passed`.
    fn at_most_next_character(&self, passed: usize, offset: TextSize) -> TextSize {
        self.multibyte.get(passed).map_or(offset, |next| offset.min(next.range.start()))
    }
}

#[cfg(test)]
mod tests {
    use super::ColumnUnit::*;
    use super::*;

    fn at(line: u32, column: u32) -> LineColumn {
        LineColumn { line, column }
    }

    fn range(start: u32, end: u32) -> TextRange {
        TextRange::new(start.into(), end.into())
    }

    #[test]
    fn a_line_ends_with_lf_crlf_or_cr() {
        let lines = LineTable::new("a\r\nb\r\rc\n");
        let all: Vec<_> = (0..).map_while(|line| lines.line(line)).collect();
        assert_eq!(all, [range(0, 1), range(3, 4), range(5, 5), range(6, 7), range(8, 8)]);
        assert_eq!((lines.line_of(2.into()), lines.line_start(4.into())), (0, 3.into()));
        assert_eq!(lines.ending_after(0.into()), range(1, 3));
        assert_eq!(lines.ending_after(8.into()), range(8, 8));
        assert_eq!(lines.ending_before(1.into()), None);
        assert_eq!(lines.ending_before(3.into()), Some(range(1, 3)));
    }

    #[test]
    fn impossible_places_move_back() {
        let lines = LineTable::new("ab\r\n😀");
        assert_eq!(lines.offset(at(0, u32::MAX), Utf16), 2.into());
        assert_eq!(lines.offset(at(1, 1), Utf16), 4.into());
        assert_eq!(lines.offset(at(1, 3), Utf8), 4.into());
        assert_eq!(lines.offset(at(u32::MAX, 0), Utf16), 8.into());
        assert_eq!(lines.position(3.into(), Utf16), at(0, 2));
        assert_eq!(lines.position(6.into(), Utf16), at(1, 0));
        assert_eq!(lines.position(99.into(), Utf16), at(1, 2));
    }

    #[test]
    fn positions_agree_with_counting() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let pieces = ["a", "κ", "∈", "😀", "\n", "\r\n", "\rb"];
            let text: String = (0..12).map(|_| random.choice(pieces).unwrap()).collect();
            let lines = LineTable::new(&text);
            let is_place = |&it: &usize| text.is_char_boundary(it) && !text[..it].ends_with('\r');
            for offset in (0..=text.len()).filter(is_place) {
                let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
                let line = before.matches('\n').count() as u32;
                for unit in [Utf8, Utf16, Utf32] {
                    let position = at(line, unit.width(before.rsplit('\n').next().unwrap()));
                    assert_eq!(lines.position((offset as u32).into(), unit), position, "{text:?}");
                    assert_eq!(usize::from(lines.offset(position, unit)), offset, "{text:?}");
                }
            }
        }
    }
}
