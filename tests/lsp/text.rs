//! The editor's side of positions and edits, written without the server's code.

use serde_json::{Value, json};

fn width(character: char, encoding: &str) -> usize {
    match encoding {
        "utf-8" => character.len_utf8(),
        "utf-16" => character.len_utf16(),
        _ => 1,
    }
}

/// Every place where a cursor can be: its offset and its position.
pub fn places(text: &str, encoding: &str) -> Vec<(usize, Value)> {
    let (mut line, mut column) = (0, 0);
    let mut places = Vec::new();
    for (offset, character) in text.char_indices().chain([(text.len(), ' ')]) {
        if character == '\n' && text[..offset].ends_with('\r') {
            continue;
        }
        places.push((offset, json!({"line": line, "character": column})));
        (line, column) = match character {
            '\n' | '\r' => (line + 1, 0),
            _ => (line, column + width(character, encoding)),
        };
    }
    places
}

/// The position, in UTF-16, at which `needle` first starts.
pub fn find(text: &str, needle: &str) -> Value {
    let offset = text.find(needle).unwrap_or_else(|| panic!("no {needle:?} in {text}"));
    places(&text[..offset], "utf-16").pop().unwrap().1
}

/// The parameters of a request at `needle`.
pub fn at(text: &str, needle: &str) -> Value {
    json!({"position": find(text, needle)})
}

pub fn whole() -> Value {
    json!({"start": {"line": 0, "character": 0}, "end": {"line": 1_000_000, "character": 0}})
}

fn offsets(places: &[(usize, Value)], range: &Value) -> std::ops::Range<usize> {
    let offset = |end: &Value| {
        let place = places.iter().find(|(_, position)| position == end);
        place.unwrap_or_else(|| panic!("{end} is not in the text")).0
    };
    offset(&range["start"])..offset(&range["end"])
}

/// The text of a range in UTF-16.
pub fn slice<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offsets(&places(text, "utf-16"), range)]
}

/// Applies a list of text edits, or a workspace edit of either form.
pub fn apply(text: &str, edit: &Value) -> String {
    let unversioned = edit["changes"].as_object().and_then(|changes| changes.values().next());
    let edits = edit.pointer("/documentChanges/0/edits").or(unversioned).unwrap_or(edit);
    let places = places(text, "utf-16");
    let mut result = String::new();
    let mut done = 0;
    for edit in edits.as_array().unwrap_or_else(|| panic!("no edits in {edit}")) {
        let range = offsets(&places, &edit["range"]);
        result += &text[done..range.start];
        result += edit["newText"].as_str().unwrap();
        done = range.end;
    }
    result + &text[done..]
}

/// One string field of each element of a list.
pub fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    let items = list.as_array().unwrap_or_else(|| panic!("not a list: {list}"));
    items
        .iter()
        .map(|item| item.pointer(field).and_then(Value::as_str).unwrap_or_default())
        .collect()
}
