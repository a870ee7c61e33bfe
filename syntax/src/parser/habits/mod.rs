//! The habits of other languages, in a file that does not parse.
//!
//! Each habit is a pattern of tokens. It gets one error, with a fix, and its tokens are given the
//! kinds that were meant. The file is then parsed again, so the rest of it is checked as usual.
//! A file that parses never comes here, so no pattern can change what a program means.

mod brackets;
mod comments;
mod operators;
mod scan;
mod statements;
mod types;

pub(super) use self::operators::Infix;
use self::scan::Scan;
pub use self::types::built_in_type_for;
use super::foreign_words;
use crate::{Diagnostic, MAX_ERRORS, Token};

/// Adds to `errors`. Gives the operators whose fixes need the tree, or `None` if it found no habit.
pub(super) fn reinterpret(
    text: &str,
    tokens: &mut Vec<Token>,
    errors: &mut Vec<Diagnostic>,
) -> Option<Vec<Infix>> {
    let original = tokens.clone();
    let mut infixes = Vec::new();
    comments::reinterpret(text, tokens, errors);
    operators::dollar_names(text, tokens, errors);
    Scan::run(text, tokens, errors, |scan, at| {
        statements::switch(scan, at);
        types::enumeration(scan, at);
    });
    foreign_words::respell(text, tokens, errors);
    Scan::run(text, tokens, errors, types::declaration);
    Scan::run(text, tokens, errors, |scan, at| {
        statements::let_in(scan, at);
        statements::counting_loop(scan, at);
        statements::colon_after_keyword(scan, at);
        statements::increment(scan, at);
        brackets::square_arguments(scan, at);
        brackets::separator_inside(scan, at);
        infixes.extend(operators::infix(scan, at));
        operators::two_tokens(scan, at);
    });
    errors.truncate(MAX_ERRORS + 1);
    (*tokens != original).then_some(infixes)
}
