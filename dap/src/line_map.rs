//! Which lines of the launched text are still in the edited one, and where. Lines count from 0.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffOp, capture_diff_slices_deadline};

/// After this, the rest of the comparison is coarse: more lines count as changed than are.
const DIFF_TIMEOUT: Duration = Duration::from_millis(200);

pub(crate) struct LineMap {
    /// Each run of unchanged lines, in the launched text and in the edited one.
    unchanged: Vec<(Range<usize>, Range<usize>)>,
}

/// Neither the kind of line end nor the space before it moves a rule.
fn lines(text: &str) -> Vec<&str> {
    let lines = text.trim_end().split("\r\n").flat_map(|part| part.split(['\n', '\r']));
    lines.map(str::trim_end).collect()
}

impl LineMap {
    /// `None` if no line has changed.
    pub fn between(launched: &str, edited: &str) -> Option<Self> {
        let (launched, edited) = (lines(launched), lines(edited));
        if launched == edited {
            return None;
        }
        let deadline = Some(Instant::now() + DIFF_TIMEOUT);
        let diff = capture_diff_slices_deadline(Algorithm::Patience, &launched, &edited, deadline);
        let equal = diff.iter().filter(|op| matches!(op, DiffOp::Equal { .. }));
        Some(Self { unchanged: equal.map(|op| (op.old_range(), op.new_range())).collect() })
    }

    pub fn edited_line(&self, launched: u32) -> Option<u32> {
        self.unchanged.iter().find_map(|(from, to)| shift(launched, from, to))
    }

    pub fn launched_line(&self, edited: u32) -> Option<u32> {
        self.unchanged.iter().find_map(|(to, from)| shift(edited, from, to))
    }
}

fn shift(line: u32, from: &Range<usize>, to: &Range<usize>) -> Option<u32> {
    let line = line as usize;
    from.contains(&line).then(|| (to.start + line - from.start) as u32)
}

#[cfg(test)]
mod tests {
    use super::LineMap;

    #[test]
    fn unchanged_lines_are_found_both_ways() {
        let map = LineMap::between("a\nb\nc\nd", "new\r\na\r\nB\r\nd\r\n").unwrap();
        assert_eq!([0, 1, 2, 3].map(|it| map.edited_line(it)), [Some(1), None, None, Some(3)]);
        assert_eq!([0, 1, 2, 3].map(|it| map.launched_line(it)), [None, Some(0), None, Some(3)]);
    }

    #[test]
    fn line_ends_and_trailing_space_are_no_change() {
        assert!(LineMap::between("a\rb\n", "a \r\nb").is_none());
    }
}
