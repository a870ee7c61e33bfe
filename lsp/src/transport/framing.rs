//! Cuts the input into message bodies, and finds the next one after garbage.

use std::io::{self, BufRead, Read, Write};

/// The largest message body that is read. A larger one is skipped without being stored.
pub(crate) const MAX_MESSAGE_BYTES: u64 = 64 << 20;
const MAX_HEADER_LINE_BYTES: u64 = 8 << 10;
const LENGTH_HEADER: &str = "content-length:";

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Frame {
    Body(Vec<u8>),
    TooLarge(u64),
    NoLength,
}

/// The next frame, or `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let mut length = None;
    let mut saw_header = false;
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
        // After a wrong length, the rest of a body stands before the next header.
        if let Some((_, digits)) = line.rsplit_once(LENGTH_HEADER) {
            length = digits.trim().parse().ok();
        }
    }
    let Some(length) = length else { return Ok(Some(Frame::NoLength)) };
    let mut rest = input.take(length);
    if length > MAX_MESSAGE_BYTES {
        io::copy(&mut rest, &mut io::sink())?;
        return Ok(Some(Frame::TooLarge(length)));
    }
    let mut body = Vec::with_capacity(length as usize);
    rest.read_to_end(&mut body)?;
    Ok((body.len() as u64 == length).then_some(Frame::Body(body)))
}

pub(super) fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes())?;
    output.write_all(body)?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(mut input: &[u8]) -> Vec<Frame> {
        std::iter::from_fn(|| read(&mut input).unwrap()).collect()
    }

    fn body(text: &str) -> Frame {
        Frame::Body(text.into())
    }

    #[test]
    fn headers_come_in_any_order_and_case() {
        let input =
            b"Content-Type: x\r\ncontent-length:2\r\nOther: y\r\n\r\n{}\nContent-Length: 1\n\n7";
        assert_eq!(frames(input), [body("{}"), body("7")]);
    }

    #[test]
    fn reading_goes_on_after_a_wrong_length() {
        let input = b"Content-Length: 1\r\n\r\n{\"a\":1}Content-Length: 2\r\n\r\n{}";
        assert_eq!(frames(input), [body("{"), body("{}")]);
        let input = b"Content-Length: many\r\n\r\n{}Content-Length: 2\r\n\r\n[]";
        assert_eq!(frames(input), [Frame::NoLength, body("[]")]);
    }

    #[test]
    fn a_cut_off_body_is_the_end() {
        assert_eq!(frames(b"Content-Length: 9\r\n\r\n{}"), []);
    }
}
