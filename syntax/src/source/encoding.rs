//! The encodings that editors save text in.

use std::fmt;

use encoding_rs::{EncoderResult, WINDOWS_1252};

/// A character that the file's encoding does not have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unencodable(pub char);

impl fmt::Display for Unencodable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the file's encoding has no `{}`; save the file as UTF-8 first", self.0)
    }
}

impl std::error::Error for Unencodable {}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
    Windows1252,
}

impl Encoding {
    /// The encoding, and the length of the byte-order mark.
    pub(super) fn detect(bytes: &[u8]) -> (Self, usize) {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => (Self::Utf8, 3),
            [0xff, 0xfe, 0, 0, ..] => (Self::Utf32 { big_endian: false }, 4),
            [0, 0, 0xfe, 0xff, ..] => (Self::Utf32 { big_endian: true }, 4),
            [0xff, 0xfe, ..] => (Self::Utf16 { big_endian: false }, 2),
            [0xfe, 0xff, ..] => (Self::Utf16 { big_endian: true }, 2),
            _ => (Self::unmarked_utf16(bytes).unwrap_or_else(|| Self::unmarked_bytes(bytes)), 0),
        }
    }

    /// A program is mostly ASCII, so in UTF-16 one half of its bytes is rich in zeros.
    fn unmarked_utf16(bytes: &[u8]) -> Option<Self> {
        let zeros = |half| bytes.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
        let (even, odd) = (zeros(0), zeros(1));
        let (many, few) = (even.max(odd), even.min(odd));
        (many * 8 > bytes.len() && few * 8 < many).then_some(Self::Utf16 { big_endian: even > odd })
    }

    /// Text in a code page hardly ever holds a valid UTF-8 sequence. Where most sequences are
    /// valid, reading the file as Windows-1252 would garble them all.
    fn unmarked_bytes(bytes: &[u8]) -> Self {
        let (mut valid, mut invalid) = (0, 0);
        for chunk in bytes.utf8_chunks() {
            valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            invalid += usize::from(!chunk.invalid().is_empty());
        }
        if invalid > valid { Self::Windows1252 } else { Self::Utf8 }
    }

    /// The text, or the number of the first line that is not in this encoding.
    pub(super) fn decode(self, bytes: &[u8]) -> Result<String, usize> {
        match self {
            Self::Utf8 => match bytes.utf8_chunks().next() {
                None => Ok(String::new()),
                Some(chunk) if chunk.invalid().is_empty() => Ok(chunk.valid().to_owned()),
                Some(chunk) => Err(last_line(chunk.valid())),
            },
            Self::Utf16 { big_endian } => {
                let (units, rest) = bytes.as_chunks();
                let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                collect(char::decode_utf16(units.iter().copied().map(read)).map(Result::ok), rest)
            }
            Self::Utf32 { big_endian } => {
                let (units, rest) = bytes.as_chunks();
                let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                collect(units.iter().copied().map(read).map(char::from_u32), rest)
            }
            Self::Windows1252 => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()),
        }
    }

    pub(super) fn encode(self, text: &str, bytes: &mut Vec<u8>) -> Result<(), Unencodable> {
        match self {
            Self::Utf8 => bytes.extend(text.as_bytes()),
            Self::Utf16 { big_endian } => {
                let write = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                bytes.extend(text.encode_utf16().flat_map(write));
            }
            Self::Utf32 { big_endian } => {
                let write = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                bytes.extend(text.chars().map(u32::from).flat_map(write));
            }
            Self::Windows1252 => {
                // No character takes more room than in UTF-8, so the output cannot fill up.
                bytes.reserve(text.len() + 1);
                let mut encoder = WINDOWS_1252.new_encoder();
                let (result, _) =
                    encoder.encode_from_utf8_to_vec_without_replacement(text, bytes, true);
                if let EncoderResult::Unmappable(c) = result {
                    return Err(Unencodable(c));
                }
            }
        }
        Ok(())
    }
}

fn collect(chars: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<String, usize> {
    let mut text = String::new();
    for c in chars {
        text.push(c.ok_or_else(|| last_line(&text))?);
    }
    if rest.is_empty() { Ok(text) } else { Err(last_line(&text)) }
}

fn last_line(text: &str) -> usize {
    1 + text.matches(['\r', '\n']).count() - text.matches("\r\n").count()
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16 { .. } => "UTF-16",
            Self::Utf32 { .. } => "UTF-32",
            Self::Windows1252 => "Windows-1252",
        })
    }
}
