use super::*;

const TEXT: &str = "// café\r\ndynamic x = \"½ €\"\r\n";

fn utf16(text: &str, write: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(write).collect()
}

#[test]
fn every_encoding_gives_the_same_text_and_is_written_back_as_it_was() {
    let marked = format!("\u{feff}{TEXT}");
    let files = [
        TEXT.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        b"// caf\xe9\r\ndynamic x = \"\xbd \x80\"\r\n".to_vec(),
    ];
    for bytes in files {
        let source = load(&bytes).unwrap();
        assert_eq!(source.text, TEXT);
        assert_eq!(source.encode(TEXT).unwrap(), bytes);
        assert_eq!(source.guess().is_some(), source.encoding == Encoding::Windows1252);
    }
}

#[test]
fn a_code_page_cannot_take_every_character() {
    assert_eq!(decode(b"// caf\xe9").unwrap().encode("é κ"), Err(Unencodable('κ')));
}

#[test]
fn damage_is_reported_with_its_line() {
    let bytes = ["dynamic κ\r\ndynamic ε\r// caf".as_bytes(), b"\xe9\n"].concat();
    assert_eq!(decode(&bytes), Err(Refusal::Damaged { encoding: Encoding::Utf8, line: 3 }));

    let mut bytes = utf16("\u{feff}init\nend", u16::to_le_bytes);
    bytes.pop();
    let encoding = Encoding::Utf16 { big_endian: false };
    assert_eq!(decode(&bytes), Err(Refusal::Damaged { encoding, line: 2 }));
}

#[test]
fn an_endless_stream_is_too_large() {
    assert_eq!(decode(&read_bounded(io::repeat(b' ')).unwrap()), Err(Refusal::TooLarge));
}

#[test]
fn other_languages_are_named() {
    let cases = [
        ("// a lift\nasm lift\nimport StandardLibrary\nsignature:\n", Foreign::AsmetaL),
        ("scenario up\nload lift.asm\nstep\n", Foreign::Avalla),
        (
            "; hi\nsection .text\nglobal _start\n_start:\n mov eax, 1\n int 0x80\n",
            Foreign::Assembly,
        ),
        ("\t.text\nmain:\n\tpushq %rbp\n\tret\n", Foreign::Assembly),
        ("ORG #8000\rloop: LD A,(HL)\r DJNZ loop\r", Foreign::Assembly),
        ("%PDF-1.7\n", Foreign::Binary("a PDF document")),
        ("\0\0\0\0\0\0\0\0", Foreign::Binary("a binary file")),
    ];
    for (text, kind) in cases {
        assert_eq!(load(text.as_bytes()), Err(Refusal::Foreign(kind)), "{text}");
    }
}

#[test]
fn random_bytes_are_binary() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let bytes: Vec<u8> = (0..500).map(|_| random.u8(..)).collect();
        assert!(matches!(decode(&bytes), Err(Refusal::Foreign(Foreign::Binary(_)))));
    }
}

#[test]
fn programs_are_never_foreign() {
    let programs = [
        "",
        "// asm lift\n// signature:",
        "/* mov\n mov\n mov */ program\n push\n pop\n push\n pop\nend",
        "dynamic s = \"\u{1}\u{2}\u{3}\"",
        "add := add + 1\nsub := 2\n",
    ];
    for text in programs {
        assert_eq!(load(text.as_bytes()).map(|source| source.text).as_deref(), Ok(text));
    }
}
