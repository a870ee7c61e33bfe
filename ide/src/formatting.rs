//! Formatting, as small edits that leave the cursor and the user's marks where they are.

use revasm_syntax::{SyntaxKind, TextEdit, TextRange, TextSize, lex};

use crate::file::File;

/// `None` if the file does not parse.
pub fn edits(file: &File) -> Option<Vec<TextEdit>> {
    let formatted = revasm_syntax::format(file.text()).filter(|_| !file.is_refused())?;
    Some(difference(file.text(), &formatted))
}

/// Pairs the tokens of two texts that differ mostly in their spaces.
fn difference(old: &str, new: &str) -> Vec<TextEdit> {
    let words = |text| {
        lex(text).into_iter().filter(|it| it.kind != SyntaxKind::WHITESPACE).map(|it| it.range)
    };
    let (old_words, new_words): (Vec<_>, Vec<_>) = (words(old).collect(), words(new).collect());
    let mut edits = Vec::new();
    let mut done = (TextSize::new(0), TextSize::new(0));
    let mut keep = |in_old: TextRange, in_new: TextRange| {
        let (gap, text) =
            (TextRange::new(done.0, in_old.start()), &new[TextRange::new(done.1, in_new.start())]);
        if old[gap] != *text {
            edits.push(TextEdit::replace(gap, text));
        }
        done = (in_old.end(), in_new.end());
    };
    let (mut old_rest, mut new_rest) = (&old_words[..], &new_words[..]);
    while !old_rest.is_empty() && !new_rest.is_empty() {
        // The formatter may add, drop or respell a token. Any choice here gives the right text.
        let agree = |&(a, b): &(usize, usize)| {
            old_rest.get(a).zip(new_rest.get(b)).is_some_and(|(&a, &b)| old[a] == new[b])
        };
        let skipped = [(0, 0), (1, 0), (0, 1)].into_iter().find(agree);
        if let Some((a, b)) = skipped {
            keep(old_rest[a], new_rest[b]);
        }
        let (a, b) = skipped.unwrap_or_default();
        (old_rest, new_rest) = (&old_rest[a + 1..], &new_rest[b + 1..]);
    }
    keep(TextRange::empty(TextSize::of(old)), TextRange::empty(TextSize::of(new)));
    edits
}

#[cfg(test)]
mod tests {
    use revasm_syntax::apply_edits;

    use super::*;

    #[test]
    fn only_what_differs_is_touched() {
        let (old, new) = ("f( a,b, ) := undef // c  ", "f(a, b) := nil // c\n");
        let edits = difference(old, new);
        let changes: Vec<_> =
            edits.iter().map(|edit| (&old[edit.range], edit.text.as_str())).collect();
        assert_eq!(changes, [(" ", ""), ("", " "), (", ", ""), (" undef // c  ", " nil // c\n")]);
        assert_eq!(apply_edits(old, &edits), new);
    }
}
