//! One run of a program, and where in it the user stands.
//!
//! `state` defines [`Session`], and each other module adds methods to it. A module calls only those
//! before it in this list: `state`, `values`, `stepping`, `position`, `stops`, `rule_hits`,
//! `test_run`, `continuing`, `motion`, `launch`, `externals`, `stack`, `rows`, `variables`,
//! `timeline`, `console`, `evaluate`, `completions`.

mod completions;
mod console;
mod continuing;
mod evaluate;
mod externals;
mod launch;
mod motion;
mod position;
mod references;
mod rows;
mod rule_hits;
mod samples;
mod stack;
mod state;
mod stepping;
mod stops;
mod test_run;
mod timeline;
mod values;
mod variables;

pub(crate) use state::{Direction, Session};
