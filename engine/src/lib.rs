//! Checker, evaluator and reversifier for abstract state machines.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

#[cfg(test)]
mod generate;
mod green_light;
#[cfg(test)]
mod green_light_tests;
mod print;
mod reversify;
pub mod run;
mod stack;
mod test_writer;
#[cfg(test)]
mod test_writer_tests;

pub use green_light::{Firing, GreenLight, green_light};
pub use revasm_check::{Access, Analysis, Query, Reference, explanations};
pub use revasm_ir::{self as ir, limits, value};
pub use revasm_logic::Inexact;
pub use revasm_syntax::{Diagnostic, DiagnosticCode, Fix, Severity};
pub use reversify::{Note, Notes, Reversified, Style, reversify, strip};
pub use stack::{STACK_SIZE, with_large_stack};
pub use test_writer::{RecordedRun, write_test};
