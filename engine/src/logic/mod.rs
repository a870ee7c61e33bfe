//! What can be told of terms and rules without running them.
//!
//! Every answer here errs only towards "unknown": the reversifier rests on them.

mod assume;
mod connectives;
mod facts;
mod green_light;
mod kinds;
mod outcomes;
mod simplify;
#[cfg(test)]
mod tests;
mod types;

pub(crate) use assume::Mark;
pub(crate) use facts::Facts;
pub use green_light::{Firing, GreenLight, Inexact, green_light};
pub(crate) use green_light::{Light, Lights};
pub(crate) use kinds::Kinds;
pub(crate) use outcomes::Outcomes;
pub(crate) use types::Types;
