//! The register code that terms and rules compile to.
//!
//! There is one register file. Register n holds symbol n, if that is a variable or a constant;
//! literals, parameters and temporaries follow. A function that is entered again while it runs has
//! its registers set aside, so every operand is a fixed index.

use revasm_ir::NodeId;

use super::preview::Mark;
use super::word::Word;
use revasm_ir::{BinaryOp, Builtin, Collection, LocalId, SymbolId};

pub(super) type Reg = u32;
/// An index into [`Code::ops`]. While a routine is being compiled, a jump holds a label instead.
pub(super) type Address = u32;
/// An index into the side table of [`Code`] that the field is named after.
pub(super) type Index = u32;

/// A conditional jump is taken if its test comes out as `when`.
#[derive(Debug, Clone, Copy)]
#[rustfmt::skip]
pub(super) enum Op {
    Move { to: Reg, from: Reg },
    Add { to: Reg, a: Reg, b: Reg },
    Sub { to: Reg, a: Reg, b: Reg },
    Mul { to: Reg, a: Reg, b: Reg },
    Div { to: Reg, a: Reg, b: Reg },
    Mod { to: Reg, a: Reg, b: Reg },
    /// `div` and `mod` by two to the power `bits`.
    Shift { bits: u8, to: Reg, a: Reg },
    Mask { bits: u8, to: Reg, a: Reg },
    Binary { op: BinaryOp, to: Reg, a: Reg, b: Reg },
    Builtin { function: Builtin, to: Reg, list: Index },
    Build { kind: Collection, to: Reg, list: Index },
    /// Reads a function of one argument.
    Read { to: Reg, symbol: SymbolId, key: Reg },
    ReadPair { to: Reg, symbol: SymbolId, list: Index },
    ReadTuple { to: Reg, symbol: SymbolId, list: Index },

    Jump { target: Address },
    JumpIs { when: bool, a: Reg, word: i32, target: Address },
    JumpEq { when: bool, a: Reg, b: Reg, target: Address },
    JumpLt { when: bool, a: Reg, b: Reg, target: Address },
    JumpLe { when: bool, a: Reg, b: Reg, target: Address },
    /// Tests a relation of one argument.
    JumpRead { when: bool, symbol: SymbolId, key: Reg, target: Address },
    Switch { a: Reg, switch: Index },

    /// A cursor is three registers: a collection or a range's start, a position, and a length.
    Open { cursor: Reg, from: Reg },
    OpenRange { cursor: Reg, low: Reg, high: Reg },
    /// If an element is left, takes it and jumps.
    Next { to: Reg, cursor: Reg, target: Address },
    BeginCollection { kind: Collection },
    Collect { from: Reg },
    EndCollection { to: Reg },

    /// Computes the key that a random answer depends on.
    Key { to: Reg, place: Index },
    /// Moves a cursor to a random element.
    Seek { cursor: Reg, key: Reg },
    /// Counts a candidate, and jumps unless it replaces the one chosen so far. A ballot is three
    /// registers: the key, the count, and the number of the next candidate to win.
    Consider { ballot: Reg, target: Address },

    Call { to: Reg, call: Index },
    /// Takes an external's answer if it has one, and otherwise calls its body.
    Ask { to: Reg, symbol: SymbolId, call: Index },
    /// Computes an input or a static constant, the first time only.
    Force { symbol: SymbolId },
    Return { from: Reg },

    /// Checks all the types of an assignment.
    Check { site: Index },
    /// Does so unless `a` is a small integer, not negative if `nat`.
    CheckInt { nat: bool, a: Reg, site: Index },
    /// Does so unless `a` is one of some Booleans or members, or `nil` if `optional`.
    CheckWord { optional: bool, first: u16, last: u16, a: Reg, site: Index },
    SetVariable { symbol: SymbolId, value: Reg, site: Index },
    /// `symbol := a + by`, with its type check. `by` is a word.
    Increase { nat: bool, by: i16, symbol: SymbolId, a: Reg, site: Index },
    Set { key: Reg, value: Reg, site: Index },
    SetTuple { site: Index },
    BeginSeq,
    ContinueSeq,
    EndSeq,
    /// Brackets bookkeeping, in which an unanswered external is put off.
    Bookkeeping { begins: bool },
    Fail { failure: Index },

    /// Records an event for a preview.
    Note { note: Index },
    Hit { watch: Index },
    Halt,
}

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    pub(super) fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::Jump { target }
            | Self::JumpIs { target, .. }
            | Self::JumpRead { target, .. }
            | Self::JumpEq { target, .. }
            | Self::JumpLt { target, .. }
            | Self::JumpLe { target, .. }
            | Self::Next { target, .. }
            | Self::Consider { target, .. } => Some(target),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Code {
    pub ops: Vec<Op>,
    /// For each op, the term or rule that it came from.
    pub nodes: Vec<NodeId>,
    pub lists: Vec<Box<[Reg]>>,
    /// Routine n computes symbol n, if that has a term. Named rules follow.
    pub routines: Vec<Routine>,
    pub calls: Vec<Call>,
    pub sites: Vec<Site>,
    pub switches: Vec<Switch>,
    pub places: Vec<Place>,
    pub failures: Vec<Failure>,
    pub notes: Vec<Note>,
}

/// Where a section, a query or a probe starts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub address: Address,
    /// Analysis could not rule a clash out.
    pub may_clash: bool,
    /// The work to charge for running it once, apart from its loops and calls.
    pub cost: isize,
}

#[derive(Debug, Default, Clone)]
pub(super) struct Routine {
    pub address: Address,
    pub params: Vec<Reg>,
    /// All the registers that it writes.
    pub registers: Vec<Reg>,
}

#[derive(Debug)]
pub(super) struct Call {
    pub routine: Index,
    pub args: Vec<Reg>,
    pub note: Option<Index>,
}

/// An assignment.
#[derive(Debug)]
pub(super) struct Site {
    pub symbol: SymbolId,
    pub args: Vec<Reg>,
    pub value: Reg,
    pub node: NodeId,
}

/// A chain of `t = constant` guards, as a target for each word from `low` on.
#[derive(Debug)]
pub(super) struct Switch {
    pub low: Word,
    pub targets: Vec<Address>,
    pub otherwise: Address,
}

#[derive(Debug)]
pub(super) struct Place {
    pub id: u64,
    pub context: Vec<Reg>,
}

/// A condition that had to hold.
#[derive(Debug)]
pub(super) struct Failure {
    pub demand: Demand,
    /// The conjunct that is false.
    pub node: NodeId,
    /// The terms in it whose values explain why.
    pub parts: Vec<(NodeId, Reg)>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Demand {
    Assert,
    Invariant(usize),
    Check,
}

#[derive(Debug)]
pub(super) struct Note {
    pub node: NodeId,
    pub mark: Mark,
    pub locals: Vec<(LocalId, Reg)>,
}

/// The sizes of the tables that a lone term adds to.
pub(super) struct Checkpoint([usize; 6]);

impl Code {
    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint([
            self.ops.len(),
            self.lists.len(),
            self.calls.len(),
            self.switches.len(),
            self.places.len(),
            self.failures.len(),
        ])
    }

    pub(super) fn truncate(&mut self, checkpoint: Checkpoint) {
        let [ops, lists, calls, switches, places, failures] = checkpoint.0;
        self.ops.truncate(ops);
        self.nodes.truncate(ops);
        self.lists.truncate(lists);
        self.calls.truncate(calls);
        self.switches.truncate(switches);
        self.places.truncate(places);
        self.failures.truncate(failures);
    }
}

/// Appends to a table, and gives the new entry's index.
pub(super) fn add<T>(table: &mut Vec<T>, entry: T) -> Index {
    table.push(entry);
    (table.len() - 1) as Index
}
