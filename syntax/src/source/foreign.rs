//! Recognises the files that people bring by mistake. No valid program is ever taken for one.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Foreign {
    Assembly,
    AsmetaL,
    Avalla,
    /// With what it seems to be, such as "a PDF document".
    Binary(&'static str),
}

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"\x7fELF", "a binary executable"),
    (b"MZ\x90\0", "a binary executable"),
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a ZIP archive or an office document"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"{\\rtf", "a rich text document"),
];

const FILE_OPENERS: &str = "machine input static derived dynamic ancillary external enum invariant \
    rule init program inverse test use type domain";

/// Common mnemonics and directives of x86, ARM, RISC-V, MIPS, Z80 and 6502 assemblers.
const ASSEMBLY_WORDS: &str = "mov movl movq movzx lea leaq push pushq pop popq call ret jmp je jne \
    jz jnz cmp add addq sub subq mul imul xor inc dec int syscall nop ldr str stp ldp bl bx svc \
    li la lw sw addi beq bne jal ecall ld jp jr djnz di ei halt lda ldx ldy sta stx jsr rts org \
    db dw dd equ defb section segment global extern bits";

pub(super) fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    SIGNATURES.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|&(_, name)| name)
}

/// A tenth of random bytes are control characters; a stray one in text is left to the parser.
pub(super) fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|b| b.is_ascii_control() && !(9..=13).contains(b)).count();
    controls > 2 && controls * 40 > text.len() && !opens_like_a_program(text)
}

pub(super) fn recognize(text: &str) -> Option<Foreign> {
    if opens_like_a_program(text) {
        return None;
    }
    match first_word(text) {
        _ if is_binary(text) => Some(Foreign::Binary("a binary file")),
        "asm" | "asyncr" | "module" if text.contains("signature") => Some(Foreign::AsmetaL),
        "scenario" if text.contains("load") => Some(Foreign::Avalla),
        _ => is_assembly(text).then_some(Foreign::Assembly),
    }
}

fn opens_like_a_program(text: &str) -> bool {
    let word = first_word(text);
    after_comments(text).is_empty() || FILE_OPENERS.split(' ').any(|opener| opener == word)
}

fn first_word(text: &str) -> &str {
    after_comments(text).split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("")
}

fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let after = if let Some(rest) = text.strip_prefix("//") {
            rest.split_once(['\r', '\n'])
        } else if let Some(rest) = text.strip_prefix("/*") {
            rest.split_once("*/")
        } else {
            return text;
        };
        text = after.map_or("", |(_, rest)| rest);
    }
}

/// Whether at least half of the first lines of code are labels, directives or instructions.
fn is_assembly(text: &str) -> bool {
    let lines = after_comments(text).split(['\r', '\n']).map(str::trim);
    let code = lines.filter(|line| !line.is_empty() && !line.starts_with([';', '#', '@', '/']));
    let (mut total, mut assembly, mut instructions) = (0, 0, 0);
    for line in code.take(200) {
        let mut words = line.split_whitespace().peekable();
        let label = words.next_if(|word| word.ends_with(':')).is_some();
        let instruction = !line.contains(":=")
            && words.next().is_some_and(|word| {
                word.starts_with(['.', '%'])
                    || ASSEMBLY_WORDS.split(' ').any(|known| known.eq_ignore_ascii_case(word))
            });
        total += 1;
        assembly += usize::from(label || instruction);
        instructions += usize::from(instruction);
    }
    instructions >= 2 && assembly * 2 >= total
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Assembly => "assembly language",
            Self::AsmetaL => "an AsmetaL model",
            Self::Avalla => "an Avalla scenario",
            Self::Binary(what) => what,
        })
    }
}
