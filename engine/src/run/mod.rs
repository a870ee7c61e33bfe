//! Running a machine, forwards and back.
//!
//! [`Computation`] is the whole interface; `revasm-vm` computes its steps. Going back fires the
//! generated inverse, and nothing else remembers earlier states. Every place that this module
//! reports is in the user's text.

mod computation;
mod coverage;
mod expectation;
mod inspect;
mod invariants;
mod inverse_check;
mod json_map;
mod listener;
mod mode;
mod movement;
mod random_answers;
mod report;
mod saved;
mod setting;
mod setup;
mod stop;
mod testing;
#[cfg(test)]
mod tests;
mod trace;
mod verify;
mod watch;

pub use computation::Computation;
pub use coverage::{ArmCount, Coverage};
pub use expectation::Expectation;
pub use inverse_check::{InverseCheck, Mismatch};
pub use listener::{Listener, Traced};
pub use mode::Mode;
pub use report::Report;
pub use revasm_vm::{
    Call, Change, Control, Event, EventKind, Fault, FaultCode, GivenAnswer, Hit, Label, Location,
    Pick, Preview, Scope, Update, Watch,
};
pub use setting::Setting;
pub use setup::Setup;
pub use stop::Stop;
pub use testing::{TestResult, Tester};
pub use verify::Verification;
