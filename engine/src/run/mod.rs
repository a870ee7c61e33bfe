//! Running a machine, forwards and back.
//!
//! [`Computation`] is the whole interface; `revasm-vm` computes its steps. Going back fires the
//! generated inverse, and nothing else remembers earlier states. Every place that this module
//! reports is in the user's text.

mod computation;
mod expectation;
mod inspect;
mod inverse_check;
mod mode;
mod movement;
mod report;
mod saved;
mod setting;
mod setup;
mod stop;
mod testing;
#[cfg(test)]
mod tests;
mod verify;
mod watch;

pub use computation::Computation;
pub use expectation::Expectation;
pub use inverse_check::{InverseCheck, Mismatch};
pub use mode::Mode;
pub use report::Report;
pub use revasm_vm::{
    Call, Change, Control, Event, EventKind, Fault, FaultCode, GivenAnswer, Hit, Label, Location,
    Pick, Preview, Scope, Update, Watch,
};
pub use setup::Setup;
pub use stop::Stop;
pub use testing::{TestResult, Tester};
pub use verify::Verification;
