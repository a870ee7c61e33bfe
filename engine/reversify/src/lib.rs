//! From a machine A to the machine B that also keeps bookkeeping, with the inverse C.
//!
//! This crate goes from IR to IR and sees no text. `shape` groups the rules that make updates.
//! `planner` walks the groups once, deciding what B records and writing C, in the style of
//! `theorem` or of `lean`. `assemble` puts the bookkeeping beside A's rules.
//!
//! Four invariants keep B faithful to A:
//!
//! - Bookkeeping fires only in a step that makes an update of A's or fails (`signals`).
//! - A record is written only where C will come to clear it (`Context::may_record`).
//! - No two writes of a record disagree, unless two of A's updates do (`calls`, `shape::repetition`).
//! - Bookkeeping that could fail or run long comes after the rule that it copies from
//!   (`Planner::attach`), and uses only names that mean the same there (`Site::can_name`).
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod assemble;
mod calls;
mod context;
mod elements;
mod explanation;
mod focus;
mod fresh_locals;
mod generated;
mod lean;
mod loops;
mod options;
mod planner;
mod records;
mod reversal;
mod rounds;
mod sequences;
mod shape;
mod signals;
mod theorem;
mod vocabulary;

pub use explanation::{Explanations, InstrAndUndo, Reason};
pub use options::{Options, Style, Thresholds};
pub use reversal::{Refusal, Reversal, instr_and_undo, reversify};
pub use vocabulary::first_free_name;
