//! Any bytes decode or are refused, and any text has a tree that prints it back.
#![no_main]

use revasm_engine::with_large_stack;
use revasm_syntax::{parse, source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(source) = source::load(bytes) {
        assert_eq!(source.encode(&source.text).as_deref(), Ok(bytes));
    }
    let text = String::from_utf8_lossy(bytes);
    with_large_stack(|| {
        let parse = parse(&text);
        assert_eq!(parse.syntax().to_string(), text);
        for error in parse.errors() {
            assert!(text.get(error.range.start().into()..error.range.end().into()).is_some());
        }
    });
});
