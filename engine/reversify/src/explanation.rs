//! What the reversifier can tell a reader about each assignment σn.

use revasm_ir::{Block, Machine, SymbolId, Term};

/// Each entry has the n of its assignment.
#[derive(Debug, Default)]
pub struct Explanations {
    pub lean: Vec<(u32, Reason)>,
}

#[derive(Debug)]
pub struct InstrAndUndo {
    /// Names the symbols and locals of these rules. Its own rules are still A's.
    pub vocabulary: Machine,
    pub instr: Block,
    pub undo: Block,
}

/// Why the lean style treats an assignment as it does.
#[derive(Debug, Clone)]
pub enum Reason {
    IsCounter,
    ChangesNothing,
    /// A term of the old state, and a term of the new state with the same value.
    Recomputed {
        old: Term,
        now: Term,
    },
    /// With types for the `untyped` symbols, the record would not be needed.
    Recorded {
        old: Term,
        record: Term,
        untyped: Vec<SymbolId>,
    },
    /// The test by which the inverse knows that it fired. `None` if no other arm is left.
    KnownFrom(Option<Term>),
}
