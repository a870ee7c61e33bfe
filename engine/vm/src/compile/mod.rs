//! Compiles the IR to bytecode.

mod clash;
mod compiler;
mod condition;
mod entries;
mod loops;
mod probe;
mod requirement;
mod rule;
mod term;
mod typing;
mod watched_rules;

pub(crate) use compiler::Compiler;
pub use entries::{Bookkeeping, Reversal};
