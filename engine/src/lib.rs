//! Checker, evaluator and reversifier for abstract state machines.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod choices_made;
#[cfg(test)]
mod generate;
mod modules;
mod recorded_run;
pub mod run;
mod stack;
mod stepping;
mod test_commands;
mod test_writer;
#[cfg(test)]
mod test_writer_tests;

pub use modules::analyze;
pub use recorded_run::RecordedRun;
pub use revasm_check::{Access, Analysis, LoadError, Loader, Query, Reference, explanations};
pub use revasm_ir::{self as ir, limits, value};
pub use revasm_logic::Inexact;
pub use revasm_render::{
    Firing, GreenLight, Notes, Reversified, TheoremNote, green_light, reversify, strip,
};
pub use revasm_reversify::Style;
pub use revasm_syntax::{Diagnostic, DiagnosticCode, Fix, Severity};
pub use stack::{STACK_SIZE, with_large_stack};
pub use test_commands::{Ending, unused_test_name, write_decided_test};
pub use test_writer::{state_checks, write_test, write_test_with};
