//! Compiles the IR to bytecode.

mod calls;
mod clash;
mod compiler;
mod condition;
mod domains;
mod entries;
mod loops;
mod probe;
mod requirement;
mod rule;
mod sequence;
mod term;
mod typing;
mod watched_rules;

pub(crate) use compiler::Compiler;
pub use entries::{Bookkeeping, Reversal};
