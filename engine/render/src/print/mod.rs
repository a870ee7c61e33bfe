//! Writes generated terms and rules as source text, in the user's spelling.

mod printer;
mod rules;
mod spelling;
mod terms;
mod wrap;

pub(crate) use printer::Printer;
pub(crate) use spelling::Spelling;
pub(crate) use wrap::{width, wrapped};
