//! Running a machine, forwards and back.
//!
//! [`Computation`] is the whole interface. It compiles the IR to register code (`compile`), which
//! `vm` runs on a state kept in `table`s. Going back fires the generated inverse; nothing else
//! remembers earlier states. Every range that this module reports is in the user's text.

mod answers;
mod code;
mod compile;
mod computation;
mod control;
mod expectation;
mod fault;
mod inspect;
mod location;
mod preview;
mod random;
mod report;
mod saved;
mod setting;
mod setup;
mod table;
mod testing;
#[cfg(test)]
mod tests;
mod verify;
mod vm;
mod watch;
mod word;

pub use answers::{GivenAnswer, Scope};
pub use computation::{Computation, Stop};
pub use control::Control;
pub use expectation::Expectation;
pub use fault::{Fault, FaultCode, Label};
pub use location::{Location, Update};
pub use preview::{Call, Event, EventKind, Preview};
pub use report::Report;
pub use setup::{Mode, Setup};
pub use testing::{TestResult, Tester};
pub use verify::{Mismatch, Verification};
pub use watch::{Change, Hit, Watch};
