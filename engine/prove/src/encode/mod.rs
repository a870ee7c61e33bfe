//! Runs a machine on unknown values, to give formulas with no quantifier.
//!
//! One rule keeps it sound: **for every real run, the unknown functions can be chosen so that all
//! axioms hold and each expression has its real value.** What cannot be said exactly is an unknown
//! function with no axiom. An axiom must also hold for terms in arms that are not taken, so each
//! operation is total.

mod builtins;
mod collections;
mod decode;
mod effects;
mod encoder;
mod equality;
mod literals;
mod operators;
mod quantifiers;
mod rules;
mod states;
mod symbols;
mod terms;

pub use decode::Reading;
pub use encoder::{Encoder, Flag, Phase, StateId, Subject};
pub use rules::MAX_ROUNDS;
pub use states::Step;
