//! Messages in a byte stream, as LSP and DAP frame them: headers, an empty line, then
//! `Content-Length` bytes. Reading goes on after a message that is malformed or too large.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

use std::fmt;
use std::io::{self, BufRead, Read, Write};

const MAX_HEADER_LINE_BYTES: u64 = 64 << 10;
const LENGTH_HEADER: &str = "content-length:";

/// Why a message was skipped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Skipped {
    NoLength,
    TooLarge { max_bytes: u64 },
}

impl fmt::Display for Skipped {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoLength => write!(out, "the message has no valid Content-Length header"),
            Self::TooLarge { max_bytes } => {
                write!(out, "the message is larger than the limit of {} MiB", max_bytes >> 20)
            }
        }
    }
}

/// A message's body, or why there is none.
pub type Frame = Result<Vec<u8>, Skipped>;

/// The next frame, or `None` at the end of the input. A body past `max_bytes` is never stored.
pub fn read(input: &mut impl BufRead, max_bytes: u64) -> io::Result<Option<Frame>> {
    let (mut length, mut saw_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_LINE_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && saw_header {
            break;
        }
        saw_header |= !line.is_empty();
        // After a wrong length, the rest of that message's body stands before this header.
        if let Some((_, digits)) = line.rsplit_once(LENGTH_HEADER) {
            length = digits.trim().parse().ok();
        }
    }
    let Some(length) = length else { return Ok(Some(Err(Skipped::NoLength))) };
    let mut content = input.take(length);
    if length > max_bytes {
        io::copy(&mut content, &mut io::sink())?;
        return Ok(Some(Err(Skipped::TooLarge { max_bytes })));
    }
    let mut body = Vec::with_capacity(length as usize);
    content.read_to_end(&mut body)?;
    Ok((body.len() as u64 == length).then_some(Ok(body)))
}

/// Does not flush, so that several messages can go out together.
pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    const MAX_BYTES: u64 = 1 << 20;

    fn messages(mut input: &[u8]) -> Vec<String> {
        std::iter::from_fn(|| read(&mut input, MAX_BYTES).unwrap())
            .map(|it| it.map_or_else(|why| why.to_string(), |it| String::from_utf8(it).unwrap()))
            .collect()
    }

    fn written(bodies: &[&str]) -> Vec<u8> {
        let mut stream = Vec::new();
        bodies.iter().for_each(|body| write(&mut stream, body).unwrap());
        stream
    }

    #[test]
    fn reads_what_it_writes() {
        let bodies = ["κ", "", "{\r\n\r\n}"];
        assert_eq!(messages(&written(&bodies)), bodies);
    }

    #[test]
    fn headers_come_in_any_order_and_case() {
        let input =
            b"Content-Type: x\r\ncontent-length:2\r\nOther: y\r\n\r\n{}\nContent-Length: 1\n\n7";
        assert_eq!(messages(input), ["{}", "7"]);
    }

    #[test]
    fn reading_goes_on_after_a_wrong_length() {
        let input = b"Content-Length: 1\r\n\r\n{\"a\":1}Content-Length: 2\r\n\r\n{}";
        assert_eq!(messages(input), ["{", "{}"]);
        let input = b"Content-Length: many\r\n\r\n{}Content-Length: 2\r\n\r\n[]";
        assert_eq!(messages(input), ["the message has no valid Content-Length header", "[]"]);
    }

    #[test]
    fn a_message_that_is_too_large_is_skipped() {
        let stream = written(&[&" ".repeat(MAX_BYTES as usize + 1), "ok"]);
        assert_eq!(messages(&stream), ["the message is larger than the limit of 1 MiB", "ok"]);
    }

    #[test]
    fn a_cut_off_body_is_the_end() {
        assert!(messages(b"Content-Length: 9\r\n\r\n{}").is_empty());
    }
}
