//! Messages in a byte stream: headers, an empty line, then `Content-Length` bytes.

use std::io::{self, BufRead, Read, Write};

/// The most bytes in one message from the client.
const MAX_MESSAGE: u64 = 16 << 20;
const MAX_HEADER_LINE: u64 = 64 << 10;
const LENGTH_HEADER: &str = "content-length:";

/// The next body, or why a message had to be skipped. `None` at the end of the stream.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Vec<u8>, String>>> {
    let Some(length) = read_headers(input)? else { return Ok(None) };
    let Some(length) = length else {
        return Ok(Some(Err("the message has no valid Content-Length header".into())));
    };
    let mut content = input.take(length);
    if length > MAX_MESSAGE {
        io::copy(&mut content, &mut io::sink())?;
        let limit = MAX_MESSAGE >> 20;
        return Ok(Some(Err(format!("the message is larger than the limit of {limit} MiB"))));
    }
    let mut body = Vec::new();
    content.read_to_end(&mut body)?;
    Ok((body.len() as u64 == length).then_some(Ok(body)))
}

fn read_headers(input: &mut impl BufRead) -> io::Result<Option<Option<u64>>> {
    let (mut length, mut started) = (None, false);
    let mut bytes = Vec::new();
    loop {
        bytes.clear();
        if input.take(MAX_HEADER_LINE).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if line.trim().is_empty() {
            if started {
                return Ok(Some(length));
            }
            continue;
        }
        started = true;
        // After a message of unknown length, the header comes on the line of that one's body.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok();
        }
    }
}

pub(super) fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn messages(mut stream: &[u8]) -> Vec<String> {
        std::iter::from_fn(|| read(&mut stream).unwrap())
            .map(|message| message.map_or_else(|why| why, |body| String::from_utf8(body).unwrap()))
            .collect()
    }

    #[test]
    fn reads_what_it_writes() {
        let mut stream = Vec::new();
        write(&mut stream, "κ").unwrap();
        write(&mut stream, "{\r\n\r\n}").unwrap();
        assert_eq!(messages(&stream), ["κ", "{\r\n\r\n}"]);
    }

    #[test]
    fn finds_the_next_message_after_a_bad_header() {
        let stream = b"Content-Length: x\r\n\r\n{}content-length: 2\nOther: 1\n\nok";
        assert_eq!(messages(stream), ["the message has no valid Content-Length header", "ok"]);
    }

    #[test]
    fn skips_a_message_that_is_too_large() {
        let mut stream = Vec::new();
        write(&mut stream, &" ".repeat(MAX_MESSAGE as usize + 1)).unwrap();
        write(&mut stream, "ok").unwrap();
        assert_eq!(messages(&stream), ["the message is larger than the limit of 16 MiB", "ok"]);
    }

    #[test]
    fn a_cut_message_is_the_end() {
        assert!(messages(b"Content-Length: 9\r\n\r\n{}").is_empty());
    }
}
