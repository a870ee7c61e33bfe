//! Compiles a machine to register code, and runs it.
//!
//! A step is computed from three parts:
//!
//! - a [`Program`], which running never changes, so threads can share it;
//! - a [`State`], which can be copied, compared and hashed;
//! - a [`Chooser`], which decides `choose`, `pick` and the answers of externals.
//!
//! An [`Evaluator`] holds a state and the scratch space of a step. Each call lends it the other two
//! parts, in a [`Context`].
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod build;
mod bytecode;
mod chooser;
mod compile;
mod control;
mod evaluator;
mod fault;
mod location;
mod preview;
mod program;
pub mod random;
mod registers;
mod state;
mod table;
mod watch;
mod word;

pub use build::build;
pub use bytecode::{CompiledTerm, Entry, Requirement};
pub use chooser::{
    Answers, Candidates, Choice, Chooser, Enumerator, GivenAnswer, Method, Pick, Question, Scope,
    Script, Seeded,
};
pub use compile::{Bookkeeping, Reversal};
pub use control::Control;
pub use evaluator::{Context, Evaluator, Observer, Stepping, StepsEnd};
pub use fault::{Fault, FaultCode, Label, Outcome};
pub use location::{Location, MESSAGE_BYTES, Update};
pub use preview::{Call, Event, EventKind, Preview};
pub use program::Program;
pub use state::{Fingerprint, State};
pub use watch::{Change, Hit, Watch};
