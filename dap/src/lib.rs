//! Debug adapter that runs abstract state machines both ways.
//!
//! `connection` and `protocol` carry messages, `adapter` routes them, and `session` is one run of
//! a `program`, which stops at `breakpoints`. How a step is taken or undone is the engine's business.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod adapter;
mod breakpoints;
mod connection;
mod edits;
mod error;
mod launched_text;
mod line_map;
mod program;
mod protocol;
mod session;
mod terms;

pub use connection::serve;
