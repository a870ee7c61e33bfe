//! Programs for property tests, as text. The same seed always gives the same program.
//!
//! This crate depends on no other part of revasm, so that each of them can test with it.

mod edge_values;
mod enumerated;
mod finite;
mod grammar;
mod tempting;

pub use edge_values::edge_value_program;
pub use enumerated::Enumeration;
pub use finite::finite_machine;
pub use grammar::grammatical_pieces;
pub use tempting::{Forms, program, program_with};
