//! The register code that terms and rules compile to.
//!
//! There is one register file. Register n holds symbol n, if that is a variable or a constant;
//! literals, parameters and temporaries follow. A function that is entered again while it runs has
//! its registers set aside, so every operand is a fixed index.

use revasm_ir::{BinaryOp, Builtin, Collection, EnumId, LocalId, NodeId, SymbolId, Term};

use crate::preview::EventShape;
use crate::word::Word;

pub(crate) type Reg = u32;
/// An index into [`Bytecode::ops`]. While a routine is being compiled, a jump holds a label instead.
pub(crate) type Address = u32;
/// An index into the side table of [`Bytecode`] that its field is named after.
pub(crate) type Index = u32;

/// A conditional jump is taken if its test comes out as `when`.
#[derive(Debug, Clone, Copy)]
#[rustfmt::skip]
pub(crate) enum Op {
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

    /// Computes the key that tells a choice from the others of its run.
    Key { to: Reg, source: Index },
    /// Moves a cursor to the element that the chooser selects.
    Seek { cursor: Reg, choice: Index },
    /// Starts a choice whose candidates a loop finds. Jumps past it if the chooser has decided.
    BeginChoice { choice: Index, target: Address },
    Consider { choice: Index },
    /// Jumps if there was no candidate.
    EndChoice { choice: Index, target: Address },

    Call { to: Reg, call: Index },
    /// Takes an external's answer if it has one, and otherwise calls its body.
    Ask { to: Reg, symbol: SymbolId, call: Index },
    /// Computes an input or a static constant, the first time only.
    Force { symbol: SymbolId },
    Return { from: Reg },

    /// Checks all the types of an assignment.
    Check { assignment: Index },
    /// Does so unless `a` is a small integer, not negative if `nat`.
    CheckInt { nat: bool, a: Reg, assignment: Index },
    /// Does so unless `a` is one of some Booleans or members, or `nil` if `optional`.
    CheckWord { optional: bool, first: u16, last: u16, a: Reg, assignment: Index },
    /// Does so unless `a` is a small integer between two words.
    CheckRange { low: i16, high: i32, a: Reg, assignment: Index },
    SetVariable { symbol: SymbolId, value: Reg, assignment: Index },
    /// `symbol := a + by`, with its type check. `by` is a word.
    Increase { nat: bool, by: i16, symbol: SymbolId, a: Reg, assignment: Index },
    Set { key: Reg, value: Reg, assignment: Index },
    SetTuple { assignment: Index },
    BeginSeq,
    ContinueSeq,
    EndSeq,
    /// Ends a `seq` after which nothing runs in the part of the `seq` around it. Its updates stay
    /// applied, or else a rule that recurses inside `seq` would apply them again at each level.
    EndLastSeq,
    /// Ends a round of a `while` as a part of a `seq`. If it made an update, counts it and jumps.
    NextRound { counts_bookkeeping: bool, round: Reg, target: Address },
    /// Makes the next element of a domain. An update then adds it.
    MakeElement { to: Reg, domain: EnumId },
    Fail { failure: Index },

    /// Records an event for a preview.
    Event { point: Index },
    Hit { watch: Index },
    Count { node: NodeId },
    Halt,
}

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    pub(crate) fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::Jump { target }
            | Self::JumpIs { target, .. }
            | Self::JumpRead { target, .. }
            | Self::JumpEq { target, .. }
            | Self::JumpLt { target, .. }
            | Self::JumpLe { target, .. }
            | Self::Next { target, .. }
            | Self::NextRound { target, .. }
            | Self::BeginChoice { target, .. }
            | Self::EndChoice { target, .. } => Some(target),
            _ => None,
        }
    }
}

#[derive(Debug, Default, Clone)]
pub(crate) struct Bytecode {
    pub ops: Vec<Op>,
    /// For each op, the term or rule that it came from.
    pub nodes: Vec<NodeId>,
    pub lists: Vec<Box<[Reg]>>,
    /// Routine n computes symbol n, if that has a term. Named rules follow.
    pub routines: Vec<Routine>,
    pub calls: Vec<CompiledCall>,
    pub assignments: Vec<CompiledAssignment>,
    pub switches: Vec<Switch>,
    pub key_sources: Vec<KeySource>,
    pub choices: Vec<CompiledChoice>,
    pub failures: Vec<Failure>,
    pub event_points: Vec<EventPoint>,
    pub fallbacks: Vec<Fallback>,
}

/// Where a section, a query or a probe starts.
#[derive(Debug, Clone, Copy)]
pub struct Entry {
    pub(crate) address: Address,
    /// Analysis could not rule a clash out.
    pub(crate) may_clash: bool,
    /// The work to charge for running it once, apart from its loops and calls.
    pub(crate) cost: isize,
    pub(crate) fallback: Option<Index>,
}

/// A term that stays compiled, and the register that holds its value once it has run.
#[derive(Debug, Clone, Copy)]
pub struct CompiledTerm {
    pub(crate) entry: Entry,
    pub(crate) result: Reg,
}

/// A step without some of its bookkeeping. If the step fails and this does too, this one's fault is
/// reported: bookkeeping may come first, and ask or compute what the rules would never get to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fallback {
    pub entry: Entry,
    /// What is left out was generated, so none of its faults is the user's.
    pub of_generated: bool,
}

#[derive(Debug, Default, Clone)]
pub(crate) struct Routine {
    pub address: Address,
    pub params: Vec<Reg>,
    /// All the registers that it writes.
    pub registers: Vec<Reg>,
}

#[derive(Debug, Clone)]
pub(crate) struct CompiledCall {
    pub routine: Index,
    pub args: Vec<Reg>,
}

#[derive(Debug, Clone)]
pub(crate) struct CompiledAssignment {
    pub symbol: SymbolId,
    pub args: Vec<Reg>,
    pub value: Reg,
    pub node: NodeId,
}

/// A chain of `t = constant` guards, as a target for each word from `low` on.
#[derive(Debug, Clone)]
pub(crate) struct Switch {
    pub low: Word,
    pub targets: Vec<Address>,
    pub otherwise: Address,
}

/// What the key of a choice or a call depends on, besides the seed and the step.
#[derive(Debug, Clone)]
pub(crate) struct KeySource {
    pub salt: u64,
    pub context: Vec<Reg>,
}

/// A `choose` or a `pick`.
#[derive(Debug, Clone)]
pub(crate) struct CompiledChoice {
    pub node: NodeId,
    /// One for each value of a candidate. `None` for a `pick` and for a hidden binder.
    pub names: Vec<Option<String>>,
    /// If a loop finds the candidates, two more registers follow: how many it has found, and the
    /// number of the next that a random choice will keep, or `nil` if they are being listed.
    pub key: Reg,
    /// The loop's variables, and where the chosen values go.
    pub candidate: Vec<Reg>,
    pub chosen: Vec<Reg>,
}

/// A condition that had to hold.
#[derive(Debug, Clone)]
pub(crate) struct Failure {
    pub requirement: Requirement,
    /// The conjunct that is false.
    pub condition: Term,
    /// The names that are bound around it.
    pub locals: Vec<(LocalId, Reg)>,
    /// The terms in it whose values explain why.
    pub parts: Vec<(NodeId, Reg)>,
}

/// Why a condition must hold.
#[derive(Debug, Clone, Copy)]
pub enum Requirement {
    Assert,
    Invariant(usize),
    Check,
}

/// A place where a preview records an event.
#[derive(Debug, Clone)]
pub(crate) struct EventPoint {
    pub node: NodeId,
    pub shape: EventShape,
    pub locals: Vec<(LocalId, Reg)>,
}

/// The sizes of the tables that a lone term adds to.
pub(crate) struct BytecodeSize([usize; 8]);

impl Bytecode {
    pub(crate) fn size(&self) -> BytecodeSize {
        BytecodeSize([
            self.ops.len(),
            self.lists.len(),
            self.calls.len(),
            self.switches.len(),
            self.key_sources.len(),
            self.choices.len(),
            self.failures.len(),
            self.routines.len(),
        ])
    }

    pub(crate) fn truncate(&mut self, size: BytecodeSize) {
        let [ops, lists, calls, switches, key_sources, choices, failures, routines] = size.0;
        self.ops.truncate(ops);
        self.nodes.truncate(ops);
        self.lists.truncate(lists);
        self.calls.truncate(calls);
        self.switches.truncate(switches);
        self.key_sources.truncate(key_sources);
        self.choices.truncate(choices);
        self.failures.truncate(failures);
        self.routines.truncate(routines);
    }
}

/// Appends to a table, and gives the new entry's index.
pub(crate) fn add<T>(table: &mut Vec<T>, entry: T) -> Index {
    table.push(entry);
    (table.len() - 1) as Index
}
