//! Stands in for the reversifier until that lands.

use revasm_syntax::TextRange;

use crate::{Analysis, Code, Diagnostic};

pub(super) struct Steppable {
    pub analysis: Analysis,
}

impl Steppable {
    pub(super) fn original_range(&self, range: TextRange) -> Option<TextRange> {
        Some(range)
    }
}

pub(super) fn reversify_for_stepping(
    analysis: &Analysis,
    _: bool,
) -> Result<Steppable, Diagnostic> {
    let message = "until the reversifier lands, only a file with its own `inverse` can step back";
    match analysis.machine().inverse {
        Some(_) => Ok(Steppable { analysis: Analysis::new(analysis.text()) }),
        None => Err(Diagnostic::error(Code::Limit, TextRange::default(), message)),
    }
}
