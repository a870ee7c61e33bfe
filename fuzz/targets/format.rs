//! Formatting keeps the tree, the words and the comments, and doing it again changes nothing.
#![no_main]

use revasm_engine::with_large_stack;
use revasm_syntax::SyntaxKind::{self, BARS, COMMA, SEMICOLON};
use revasm_syntax::{format, lex, parse};

fn tokens(text: &str, wanted: fn(SyntaxKind) -> bool) -> Vec<&str> {
    let tokens = lex(text).into_iter().filter(|token| wanted(token.kind));
    tokens.map(|token| text[token.range].trim_end()).collect()
}

fn is_word(kind: SyntaxKind) -> bool {
    !kind.is_trivia() && !matches!(kind, COMMA | BARS | SEMICOLON)
}

fn shape(text: &str) -> Vec<(SyntaxKind, usize)> {
    parse(text).syntax().descendants().map(|node| (node.kind(), node.children().count())).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = str::from_utf8(bytes) else { return };
    with_large_stack(|| {
        let Some(once) = format(text) else { return };
        assert_eq!(format(&once).as_ref(), Some(&once));
        assert_eq!(shape(text), shape(&once));
        assert_eq!(tokens(text, is_word), tokens(&once, is_word));
        assert_eq!(tokens(text, SyntaxKind::is_comment), tokens(&once, SyntaxKind::is_comment));
    });
});
