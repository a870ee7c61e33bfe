//! Has the formatter break the generated lines that are too long.

use revasm_syntax::{LINE_WIDTH, format_within};

/// Text that is indented to the edge of the page still gets this much room.
const NARROWEST: usize = 40;

/// In columns, with a tab as four.
pub(crate) fn width(text: &str) -> usize {
    text.chars().map(|character| if character == '\t' { 4 } else { 1 }).sum()
}

/// `rules`, which are indented by two spaces a level, in lines that fit after `margin` columns.
pub(crate) fn wrapped(rules: String, margin: usize) -> String {
    let room = LINE_WIDTH.saturating_sub(margin).max(NARROWEST);
    if rules.lines().all(|line| width(line) <= room) {
        return rules;
    }
    // Text that does not parse is reported when the whole result is read back.
    let Some(block) = format_within(&format!("program\n{rules}\nend"), room + 2) else {
        return rules;
    };
    block.lines().filter_map(|line| line.strip_prefix("  ")).collect::<Vec<_>>().join("\n")
}
