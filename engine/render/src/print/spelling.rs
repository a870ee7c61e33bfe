//! Which of the equivalent signs a file uses: `∥` or `||`, `≔` or `:=`, `undef` or `nil`.

use revasm_syntax::lex;
use rustc_hash::FxHashMap;

/// From the usual spelling of a sign to the file's.
pub(crate) struct Spelling(FxHashMap<&'static str, String>);

impl Spelling {
    /// The first use of each sign decides.
    pub fn of(source: &str) -> Self {
        let mut signs = FxHashMap::default();
        if !source.is_ascii() || source.contains("undef") {
            for token in lex(source) {
                if let Some(usual) = token.kind.text() {
                    signs.entry(usual).or_insert_with(|| source[token.range].to_owned());
                }
            }
        }
        Self(signs)
    }

    pub fn get<'a>(&'a self, usual: &'a str) -> &'a str {
        self.0.get(usual).map_or(usual, String::as_str)
    }
}
