//! What the planner knows of the place where a group of rules stands.

use crate::records::Record;

#[derive(Clone)]
pub(crate) struct Context {
    pub undone: Undone,
    /// A step that gets here makes an update somewhere or fails, and C comes here to undo it. So a
    /// record may be written here even if nothing here fires.
    pub may_record: bool,
    /// What must still be assigned if, and only if, a rule here makes an update.
    pub signal: Option<Signal>,
    /// How many groups are around this one in its declaration.
    pub depth: u32,
}

/// When C evaluates the rules that undo a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Undone {
    /// Whether or not the step got here. They may act only on the strength of a record.
    Regardless,
    /// Only if the step got here.
    IfReached,
    /// Only if the step made an update here.
    IfFired,
}

#[derive(Clone)]
pub(crate) enum Signal {
    /// Moves the step counter.
    CountStep,
    /// Moves the counter of the innermost `while`.
    CountRound(Record),
    /// Sets a flag that a later part of a `seq`, or C, will read.
    Raise(Record),
}

impl Context {
    pub fn is_reached(&self) -> bool {
        self.undone >= Undone::IfReached
    }

    /// For one of `count` rules that stand together: the update may have been another one's.
    pub fn one_of(&self, count: usize) -> Self {
        let most = if count == 1 { Undone::IfFired } else { Undone::IfReached };
        Self { undone: self.undone.min(most), ..self.clone() }
    }
}
