//! Sorts and combines edits.

use revasm_syntax::{TextEdit, TextRange, TextSize};

/// Sorts edits, keeping the order of those at one place, and joins those that touch or overlap.
pub(crate) fn in_order(mut edits: Vec<TextEdit>) -> Vec<TextEdit> {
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
pub(crate) fn compose(first: Vec<TextEdit>, insertions: Vec<TextEdit>) -> Vec<TextEdit> {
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
pub(crate) fn offset_before(edits: &[TextEdit], offset: TextSize) -> TextSize {
    edits.iter().fold(offset, |at, edit| {
        let inserted = TextSize::of(&edit.text);
        if edit.range.start() + inserted <= at { at + edit.range.len() - inserted } else { at }
    })
}
