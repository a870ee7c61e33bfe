//! Reading a term that the user has typed.

use revasm_engine::Query;
use revasm_engine::ir::{LocalId, Machine};
use revasm_syntax::{SyntaxKind, lex};

use crate::error::{Error, Result};

/// Fails with the first error's message.
pub(crate) fn parse_query(machine: &Machine, text: &str, scope: &[LocalId]) -> Result<Query> {
    Query::new(machine, text, scope).map_err(|errors| {
        if lex(text).iter().any(|token| token.kind == SyntaxKind::ASSIGN) {
            return Error::AssignmentInTerm;
        }
        let first = errors.into_iter().next();
        Error::BadTerm(first.map_or_else(|| "this is not a term".into(), |error| error.message))
    })
}
