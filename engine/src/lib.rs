//! Checker, evaluator and reversifier for abstract state machines.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod analysis;
mod check;
mod diagnostic;
mod explain;
#[cfg(test)]
mod generate;
pub mod ir;
pub mod limits;
mod lint;
mod logic;
mod print;
mod reversify;
pub mod run;
mod stack;
pub mod value;

pub use analysis::{Access, Analysis, Query, Reference};
pub use diagnostic::{Code, Diagnostic, Fix, Severity};
pub use explain::explanations;
pub use logic::{Firing, GreenLight, Inexact, green_light};
pub use reversify::{Note, Notes, Reversified, Style, reversify, strip};
pub use stack::{STACK_SIZE, with_large_stack};
