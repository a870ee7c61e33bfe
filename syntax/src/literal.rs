//! The text of string literals.

use rowan::{TextRange, TextSize};

use crate::Diagnostic;

pub(crate) fn between_quotes(literal: &str) -> &str {
    let mut characters = literal.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

/// The string that a literal stands for, or the offset and length of its first bad escape.
fn unescape(literal: &str) -> Result<String, (usize, usize)> {
    let body = between_quotes(literal);
    let mut value = String::with_capacity(body.len());
    let mut rest = body;
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        let (character, length) = escaped(escape).ok_or_else(|| {
            (body.len() - escape.len(), 1 + escape.chars().next().map_or(0, char::len_utf8))
        })?;
        value.push(character);
        rest = &escape[length..];
    }
    value.push_str(rest);
    Ok(value)
}

/// Reads what follows a backslash: the character meant, and the bytes used.
fn escaped(text: &str) -> Option<(char, usize)> {
    match text.chars().next()? {
        quoted @ ('"' | '\\') => Some((quoted, 1)),
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        _ => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
            Some((char::from_u32(code)?, digits.len() + 3))
        }
    }
}

pub(crate) fn escape_error(literal: &str, range: TextRange) -> Option<Diagnostic> {
    let (offset, length) = literal.contains('\\').then(|| unescape(literal).err())??;
    let start = range.start() + TextSize::new(offset as u32);
    let error = Diagnostic::syntax(
        TextRange::at(start, TextSize::new(length as u32)),
        "unknown escape in a string",
    );
    Some(error.with_hint(r#"the escapes are `\"`, `\\`, `\n`, `\t` and `\u{3ba}`"#))
}

/// The string that a `STRING` token stands for. A bad escape, which is a syntax error, stays as written.
pub fn string_value(literal: &str) -> String {
    unescape(literal).unwrap_or_else(|_| between_quotes(literal).to_owned())
}
