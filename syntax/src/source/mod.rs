//! From the bytes of a file to text that is worth parsing, and back.
//!
//! Line ends are left as they are: the lexer takes LF, CRLF and CR alike.

mod encoding;
mod foreign;
#[cfg(test)]
mod tests;

use std::fmt;
use std::io::{self, Read};

pub use encoding::{Encoding, Unencodable};
pub use foreign::Foreign;

/// The most bytes in a source file.
pub const MAX_SIZE: usize = 8 << 20;

/// A file's text, and how to write it back.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    /// Without the byte-order mark.
    pub text: String,
    pub encoding: Encoding,
    byte_order_mark: bool,
}

/// Why a file is not parsed at all. It stands for the whole file, in place of any other diagnostic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    TooLarge,
    /// The file is in `encoding`, except on `line` (from 1).
    Damaged {
        encoding: Encoding,
        line: usize,
    },
    Foreign(Foreign),
}

/// Reads no more than [`decode`] needs to refuse a file, so an endless stream is harmless.
pub fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Decodes text in any language. Refuses only what is too large, damaged or binary.
pub fn decode(bytes: &[u8]) -> Result<Source, Refusal> {
    if let Some(format) = foreign::binary_format(bytes) {
        return Err(Refusal::Foreign(Foreign::Binary(format)));
    }
    if bytes.len() > MAX_SIZE {
        return Err(Refusal::TooLarge);
    }
    let (encoding, mark) = Encoding::detect(bytes);
    let decoded = encoding.decode(&bytes[mark..]);
    let binary = match &decoded {
        Ok(text) => foreign::is_binary(text),
        Err(_) => mark == 0 && foreign::is_binary(&String::from_utf8_lossy(bytes)),
    };
    if binary {
        return Err(Refusal::Foreign(Foreign::Binary("a binary file")));
    }
    let text = decoded.map_err(|line| Refusal::Damaged { encoding, line })?;
    Ok(Source { text, encoding, byte_order_mark: mark > 0 })
}

/// Refuses text that is too large, or plainly in another language.
pub fn check(text: &str) -> Result<(), Refusal> {
    if text.len() > MAX_SIZE {
        return Err(Refusal::TooLarge);
    }
    foreign::recognize(text).map_or(Ok(()), |kind| Err(Refusal::Foreign(kind)))
}

/// [`decode`], then [`check`]: the way in for a revasm file.
pub fn load(bytes: &[u8]) -> Result<Source, Refusal> {
    let source = decode(bytes)?;
    check(&source.text)?;
    Ok(source)
}

/// The text's first line end, or LF if it has none.
pub fn line_ending(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

impl Source {
    /// The bytes of `text` in this file's encoding, with its byte-order mark if it had one.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Unencodable> {
        let mut bytes = Vec::with_capacity(text.len());
        if self.byte_order_mark {
            self.encoding.encode("\u{feff}", &mut bytes)?;
        }
        self.encoding.encode(text, &mut bytes)?;
        Ok(bytes)
    }

    /// If the encoding is only a guess: the offset of the first character that depends on it, and
    /// the message of an `encoding` warning.
    pub fn guess(&self) -> Option<(usize, String)> {
        if self.encoding != Encoding::Windows1252 {
            return None;
        }
        let (offset, first) = self.text.char_indices().find(|(_, c)| !c.is_ascii())?;
        let shown = first.escape_debug();
        Some((offset, format!("this file is not UTF-8; read as Windows-1252, this is `{shown}`")))
    }
}

impl Refusal {
    /// The diagnostic code.
    pub fn code(self) -> &'static str {
        match self {
            Self::TooLarge => "limit",
            Self::Damaged { .. } => "encoding",
            Self::Foreign(_) => "foreign-file",
        }
    }

    pub fn hint(self) -> Option<&'static str> {
        match self {
            Self::TooLarge | Self::Foreign(Foreign::Binary(_)) => None,
            Self::Damaged { .. } => Some("mend that line and save the file as UTF-8"),
            Self::Foreign(Foreign::AsmetaL) => Some("`revasm import FILE` translates it"),
            Self::Foreign(Foreign::Avalla) => {
                Some("`revasm import MODEL --scenario FILE` turns it into a test")
            }
            Self::Foreign(Foreign::Assembly) => {
                Some("revasm is not an assembler: here ASM means abstract state machine")
            }
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => {
                write!(f, "the file is larger than the limit of {} MiB", MAX_SIZE >> 20)
            }
            Self::Damaged { encoding, line } => {
                write!(f, "the file is in {encoding}, but line {line} is not valid {encoding}")
            }
            Self::Foreign(kind) => write!(f, "this seems to be {kind}, not a revasm program"),
        }
    }
}

impl std::error::Error for Refusal {}
