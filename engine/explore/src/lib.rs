//! Visits every state of a finite machine, and checks its invariants, steps and properties.
//!
//! [`explore`] is the way in. `search` goes breadth first through states that `packing` has made
//! small, and knows a machine only through `stepper`, which runs the ordinary compiled program with
//! a chooser that enumerates. `ctl` judges the properties on the graph that the search leaves.
//! `trace` turns a path into decisions, and `replay` confirms them in an ordinary computation.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod chunk;
mod ctl;
mod decider;
mod dot;
mod exploration;
mod externals;
mod json;
mod model;
mod options;
mod packing;
mod picture;
mod recorder;
mod replay;
mod report;
mod search;
mod stepper;
mod store;
#[cfg(test)]
mod tests;
mod text;
mod trace;
mod workers;

pub use dot::write_dot;
pub use exploration::{Exploration, explore};
pub use options::{DEFAULT_MEMORY_MIB, Options, Progress, Supervisor};
pub use picture::{PictureEdge, PictureState};
pub use report::{
    Counterexample, Coverage, Report, Run, RunStep, Status, StepKind, Totals, Verdict,
};
