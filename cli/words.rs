//! Small pieces of messages.

use revasm_engine::limits::grouped;

/// `1 step`, `1,000 steps`
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// At most about `length` characters, without the middle of a longer text. Control characters,
/// which a terminal would obey, are replaced.
pub fn clip(text: &str, length: usize) -> String {
    let head = text.char_indices().nth(length / 2).map_or(text.len(), |(at, _)| at);
    let tail = text.char_indices().nth_back(length / 2).map_or(0, |(at, _)| at);
    let clipped = if head < tail {
        format!("{}…{}", &text[..head], &text[tail..])
    } else {
        text.to_owned()
    };
    clipped.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

/// A title as a part of a message.
pub fn uncapitalized(title: &str) -> String {
    let mut characters = title.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}
