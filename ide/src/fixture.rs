//! The one way that features are tested: a text with a `$0` cursor, and a result to read.

use expect_test::Expect;
use revasm_syntax::{TextRange, TextSize};

use crate::file::File;

#[track_caller]
pub(crate) fn check(
    fixture: &str,
    feature: impl Fn(&File, TextSize) -> String + Sync,
    expected: Expect,
) {
    expected.assert_eq(&result(fixture, feature));
}

pub(crate) fn result(fixture: &str, feature: impl Fn(&File, TextSize) -> String + Sync) -> String {
    let cursor = TextSize::new(fixture.find("$0").unwrap_or(0) as u32);
    let text = fixture.replacen("$0", "", 1);
    revasm_engine::with_large_stack(|| feature(&File::new(text.as_str()), cursor))
}

/// The text, with each range drawn as `[text]note`.
pub(crate) fn draw(file: &File, marks: impl IntoIterator<Item = (TextRange, String)>) -> String {
    let mut text = file.text().to_string();
    let mut marks: Vec<_> = marks.into_iter().collect();
    marks.sort_by_key(|(range, _)| range.start());
    for (range, note) in marks.into_iter().rev() {
        text.insert_str(range.end().into(), &format!("]{note}"));
        text.insert(range.start().into(), '[');
    }
    text
}
