//! Proves a machine's invariants and its inverse for all inputs, by induction over steps.
//!
//! `encode` turns steps into formulas for `smt`. `candidates` guesses facts that hold in every
//! reachable state, and `induction` keeps those that it can prove. Where a proof fails, `trials` and
//! `unrolling` propose runs, and only what `replay` confirms in the evaluator is a refutation.
//!
//! The caller supplies the solver, as an [`Exchange`].
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod candidates;
mod encode;
mod goals;
mod induction;
mod output;
mod prover;
mod replay;
mod report;
mod smt;
#[cfg(test)]
mod tests;
mod trials;
mod unrolling;

pub use prover::{Options, prove};
pub use report::{Claim, ClaimKind, Counterexample, Report, Status, Unknown, Verdict};
pub use smt::Exchange;
