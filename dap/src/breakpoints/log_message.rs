//! The message of a log point: text, with terms in braces.

use crate::error::{Error, Result};

#[derive(Debug, PartialEq)]
pub(crate) enum Piece<Term> {
    Text(String),
    Term(Term),
}

/// Braces nest inside a term, where they are sets. Outside one, `\{` and `\}` are plain braces.
pub(super) fn parse(message: &str) -> Result<Vec<Piece<&str>>> {
    let (mut pieces, mut text) = (Vec::new(), String::new());
    let mut rest = message;
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        if first == '\\' && rest.starts_with(['{', '}']) {
            text.push_str(&rest[..1]);
            rest = &rest[1..];
        } else if first == '{' {
            let end = closing_brace(rest).ok_or(Error::UnclosedBrace)?;
            pieces.extend([Piece::Text(std::mem::take(&mut text)), Piece::Term(&rest[..end])]);
            rest = &rest[end + 1..];
        } else {
            text.push(first);
        }
    }
    pieces.push(Piece::Text(text));
    Ok(pieces)
}

fn closing_brace(term: &str) -> Option<usize> {
    let (mut depth, mut quoted) = (0, false);
    let mut bytes = term.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => quoted = !quoted,
            b'\\' if quoted => _ = bytes.next(),
            b'{' if !quoted => depth += 1,
            b'}' if !quoted && depth == 0 => return Some(at),
            b'}' if !quoted => depth -= 1,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_may_hold_sets_and_strings() {
        let pieces = parse(r#"κ \{{size({1, "\"}"})}\}"#).unwrap();
        let term = Piece::Term(r#"size({1, "\"}"})"#);
        assert_eq!(pieces, [Piece::Text("κ {".into()), term, Piece::Text("}".into())]);
    }

    #[test]
    fn an_open_brace_is_an_error() {
        assert!(parse("x = {{1}").is_err());
    }
}
