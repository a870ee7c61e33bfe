//! Puts bookkeeping into the user's text and takes it out again, byte for byte.
//!
//! The two halves are written against each other. `splice` only inserts, in three forms, and
//! `strip` takes back exactly what each form adds:
//!
//! - a line of its own, added at the end of the line before, with that line's ending in front;
//! - ` || X` right after a rule, perhaps on a new line;
//! - `X || ` right before the first rule of a block, or `X; ` before a part of a `seq`.

mod declarations;
mod layout;
mod splice;
mod strip;

use revasm_syntax::{TextEdit, TextRange, TextSize};

pub(super) use splice::splice;
pub(super) use strip::strip;

/// Keeps an inserted rule apart from a word that touched the rule before it, as in `f(1)end`.
const SPACER: &str = "/**/";

/// Sorts edits, keeping the order of those at one place, and joins those that touch or overlap.
pub(super) fn in_order(mut edits: Vec<TextEdit>) -> Vec<TextEdit> {
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    let mut joined: Vec<TextEdit> = Vec::with_capacity(edits.len());
    for edit in edits {
        match joined.last_mut() {
            Some(last) if edit.range.start() <= last.range.end() => {
                last.range = last.range.cover(edit.range);
                last.text.push_str(&edit.text);
            }
            _ => joined.push(edit),
        }
    }
    joined
}

/// Edits to a text that have the effect of `first`, and then of `insertions` into its result.
pub(super) fn compose(first: Vec<TextEdit>, insertions: Vec<TextEdit>) -> Vec<TextEdit> {
    let (mut composed, mut first) = (Vec::new(), first.into_iter().peekable());
    let (mut removed, mut added) = (TextSize::default(), TextSize::default());
    for insertion in insertions {
        let at = insertion.range.start();
        while let Some(edit) = first.next_if(|edit| edit.range.start() + added < at + removed) {
            (removed, added) = (removed + edit.range.len(), added + TextSize::of(&edit.text));
            composed.push(edit);
        }
        composed.push(TextEdit::replace(TextRange::empty(at + removed - added), insertion.text));
    }
    composed.extend(first);
    in_order(composed)
}

/// Where the text at `offset` stood before `edits` were applied.
pub(super) fn offset_before(edits: &[TextEdit], offset: TextSize) -> TextSize {
    edits.iter().fold(offset, |at, edit| {
        let inserted = TextSize::of(&edit.text);
        if edit.range.start() + inserted <= at { at + edit.range.len() - inserted } else { at }
    })
}
