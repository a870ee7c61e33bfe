//! Which of the equivalent signs a file uses: `∥` or `||`, `≔` or `:=`, `undef` or `nil`.

use revasm_syntax::{SyntaxKind, lex};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Spelling(FxHashMap<SyntaxKind, String>);

impl Spelling {
    /// The first use of each sign decides.
    pub fn of(source: &str) -> Self {
        let mut signs = FxHashMap::default();
        if !source.is_ascii() || source.contains("undef") {
            for token in lex(source).into_iter().filter(|token| token.kind.text().is_some()) {
                signs.entry(token.kind).or_insert_with(|| source[token.range].to_owned());
            }
        }
        Self(signs)
    }

    pub fn get(&self, kind: SyntaxKind) -> &str {
        self.0.get(&kind).map_or_else(|| kind.text().unwrap_or_default(), String::as_str)
    }
}
