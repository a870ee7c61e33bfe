//! What can be told of terms and rules without running them.
//!
//! Every answer here errs only towards "unknown": the reversifier rests on them.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod assume;
mod comparisons;
mod connectives;
mod facts;
mod green_light;
mod kinds;
mod operations;
mod outcomes;
mod simplify;
mod symbol_facts;
mod types;

pub use assume::Checkpoint;
pub use facts::Facts;
pub use green_light::{Inexact, Light, Lights};
pub use kinds::Kinds;
pub use operations::{Operation, Signature};
pub use outcomes::Outcomes;
pub use types::Types;
