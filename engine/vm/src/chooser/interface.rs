//! What the evaluator asks of a chooser.

use revasm_ir::value::{self, Items, Value};
use revasm_ir::{BinaryOp, Machine, NodeId, SymbolId};

use crate::fault::Outcome;

pub trait Chooser {
    /// What the keys of choices are made from.
    fn seed(&self) -> u64;

    /// How to make a choice whose candidates have yet to be found by a loop.
    fn method(&mut self, choice: &Choice) -> Method<'_>;

    /// The number of the candidate to take. There is at least one.
    fn select(&mut self, choice: &Choice, candidates: Candidates) -> Outcome<i64>;

    /// `None` leaves the question to the external's body, or else unanswered.
    fn answer(&mut self, question: &Question) -> Option<Value>;
}

pub enum Method<'a> {
    /// Take the candidate that [`crate::random::winner`] gives. That needs no list of them.
    Random,
    /// List the candidates for [`Chooser::select`].
    Listed,
    /// Take these values, and skip the loop.
    Decided(&'a [Value]),
}

/// A `choose` or a `pick` that has been reached.
pub struct Choice<'a> {
    pub machine: &'a Machine,
    pub node: NodeId,
    /// One for each value of a candidate. `None` for a `pick` and for a hidden binder.
    pub names: &'a [Option<String>],
    /// A hash of the seed, the step, the place, and the loops and calls around it. A choice that is
    /// reached again, as when an external is read twice, has the same key.
    pub key: u64,
    /// The number of the step that is being computed. That of `init` is 0.
    pub step: u64,
    /// Differs each time that a step is computed, as for a preview and then in earnest.
    pub evaluation: u64,
}

/// An external that is being read.
pub struct Question<'a> {
    pub symbol: SymbolId,
    pub args: &'a [Value],
    pub step: u64,
}

#[derive(Clone, Copy)]
pub enum Candidates<'a> {
    Range {
        low: &'a Value,
        len: i64,
    },
    Elements(&'a Items),
    /// Each candidate is `width` values.
    Listed {
        values: &'a [Value],
        width: usize,
    },
}

impl Candidates<'_> {
    pub fn count(&self) -> i64 {
        match *self {
            Self::Range { len, .. } => len,
            Self::Elements(items) => items.len() as i64,
            Self::Listed { values, width } => (values.len() / width) as i64,
        }
    }

    /// What candidate `number` gives to the binder at `position`.
    pub fn value(&self, number: i64, position: usize) -> Outcome<Value> {
        Ok(match *self {
            Self::Range { low, .. } => value::binary(BinaryOp::Add, low, &Value::Int(number))?,
            Self::Elements(items) => items.get(number as usize).cloned().unwrap_or_default(),
            Self::Listed { values, width } => values[number as usize * width + position].clone(),
        })
    }
}
