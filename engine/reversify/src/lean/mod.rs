//! The lean style: reconstruct rather than record, wherever that is provably right.
//!
//! C runs in the new state and needs terms of the old one. `transition` knows what a step may have
//! changed, `old_values` and `invert` turn an old term into a new one, `assignments` and `arms`
//! record what they cannot, and `start` adds what follows from how every run begins.

mod algebra;
mod arm_evidence;
mod arms;
mod assignments;
mod chain;
mod groups;
mod invert;
mod old_values;
mod overwrites;
mod start;
mod transition;

pub(crate) use start::Start;
pub(crate) use transition::Transition;
