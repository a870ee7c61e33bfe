//! The updates of the step under way, in the order in which they were made.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Deref, Range};

use super::Registers;
use crate::limits;
use crate::run::code::{Code, Index};
use crate::run::word::{self, LARGE, Word};
use crate::run::{Location, Update};
use revasm_ir::SymbolId;
use revasm_ir::value::Value;

/// The key of an update that has no arguments.
pub(super) const VARIABLE: Word = LARGE;
/// Up to this many updates, comparing each pair beats sorting.
const FEW: usize = 12;
/// A larger buffer is freed after its step.
const KEPT_CAPACITY: usize = 1 << 16;

/// An odd word below [`LARGE`] refers to a side table: `keys` for the key, `values` for the value.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub symbol: SymbolId,
    pub site: Index,
    pub key: Word,
    pub value: Word,
}

fn reference(index: usize) -> Word {
    LARGE - 2 - 2 * index as Word
}

/// Whether a key or a value is a word like any other.
#[inline(always)]
pub(super) fn is_small(word: Word) -> bool {
    word >= 0 || word::is_int(word)
}

fn referent(word: Word) -> Option<usize> {
    (word < LARGE && !word::is_int(word)).then(|| ((LARGE - 2 - word) / 2) as usize)
}

#[derive(Default)]
pub(super) struct UpdateSet {
    pub updates: Vec<Pending>,
    keys: Vec<Range<usize>>,
    arguments: Vec<Value>,
    values: Vec<Value>,
    /// For each update as far as it goes: a later part of a `seq` updates the same location.
    superseded: Vec<bool>,
    /// The side tables are in use, or `updates` has grown large.
    is_elaborate: bool,
}

pub(super) enum Args<'a> {
    Small(Value),
    Kept(&'a [Value]),
}

impl Deref for Args<'_> {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        match self {
            Self::Small(only) => std::slice::from_ref(only),
            Self::Kept(all) => all,
        }
    }
}

impl UpdateSet {
    /// Adds an assignment's update, whatever its values.
    pub(super) fn push(&mut self, code: &Code, site: Index, registers: &Registers) {
        let assignment = &code.sites[site as usize];
        let key = match assignment.args[..] {
            [] => VARIABLE,
            [only] if registers.words[only as usize] != LARGE => registers.words[only as usize],
            ref args => {
                self.keys.push(self.arguments.len()..self.arguments.len() + args.len());
                self.arguments.extend(args.iter().map(|&arg| registers.get(arg).into_owned()));
                reference(self.keys.len() - 1)
            }
        };
        let mut value = registers.words[assignment.value as usize];
        if value == LARGE {
            value = reference(self.values.len());
            self.values.push(registers.get(assignment.value).into_owned());
        }
        self.is_elaborate = true;
        self.updates.push(Pending { symbol: assignment.symbol, site, key, value });
    }

    /// Whether no update refers to a side table.
    #[inline(always)]
    pub(super) fn is_all_words(&self) -> bool {
        !self.is_elaborate
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if self.is_elaborate || self.updates.len() > KEPT_CAPACITY {
            self.clear_side_tables();
        }
        self.updates.clear();
    }

    #[inline(never)]
    fn clear_side_tables(&mut self) {
        if self.updates.len() > KEPT_CAPACITY {
            *self = Self::default();
        }
        self.keys.clear();
        self.arguments.clear();
        self.values.clear();
        self.superseded.clear();
        self.is_elaborate = false;
    }

    #[inline(always)]
    pub(super) fn is_too_large(&self) -> bool {
        self.updates.len() > limits::UPDATES
    }

    /// Apart from what the limit on updates bounds.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.arguments[..])
    }

    pub(super) fn args(&self, update: &Pending) -> Args<'_> {
        match (referent(update.key), word::decode(update.key)) {
            (Some(index), _) => Args::Kept(&self.arguments[self.keys[index].clone()]),
            (None, Some(only)) => Args::Small(only),
            (None, None) => Args::Kept(&[]),
        }
    }

    pub(super) fn value(&self, update: &Pending) -> Cow<'_, Value> {
        match referent(update.value) {
            Some(index) => Cow::Borrowed(&self.values[index]),
            None => Cow::Owned(word::decode(update.value).unwrap_or_default()),
        }
    }

    pub(super) fn describe(&self, code: &Code, update: &Pending) -> Update {
        let location = Location { symbol: update.symbol, args: self.args(update).to_vec() };
        let node = Some(code.sites[update.site as usize].node).filter(|it| !it.is_generated());
        Update { location, value: self.value(update).into_owned(), node }
    }

    pub(super) fn is_live(&self, index: usize) -> bool {
        self.superseded.get(index) != Some(&true)
    }

    /// Some order in which the updates of one location are equal.
    #[inline]
    fn compare_locations(&self, a: usize, b: usize) -> Ordering {
        let (a, b) = (&self.updates[a], &self.updates[b]);
        a.symbol.cmp(&b.symbol).then_with(|| match (referent(a.key), referent(b.key)) {
            (None, None) => a.key.cmp(&b.key),
            (Some(_), Some(_)) => self.args(a).cmp(&self.args(b)),
            (a, b) => a.cmp(&b),
        })
    }

    /// Visits the live updates in `range` that repeat a location, each with the one before it.
    pub(super) fn each_repeat(&self, node: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        if node.len() <= FEW {
            for later in node.start + 1..node.end {
                let is_same =
                    |&it: &usize| self.compare_locations(it, later).is_eq() && self.is_live(it);
                match (node.start..later).rfind(is_same) {
                    Some(earlier) if self.is_live(later) => visit(earlier, later),
                    _ => {}
                }
            }
            return;
        }
        let mut order: Vec<_> = node.filter(|&it| self.is_live(it)).map(|it| it as u32).collect();
        order.sort_by(|&a, &b| self.compare_locations(a as usize, b as usize));
        for pair in order.windows(2) {
            if self.compare_locations(pair[0] as usize, pair[1] as usize).is_eq() {
                visit(pair[0] as usize, pair[1] as usize);
            }
        }
    }

    /// From `start` on, leaves only the last update of each location live.
    pub(super) fn supersede(&mut self, start: usize) {
        let mut overwritten = Vec::new();
        self.each_repeat(start..self.updates.len(), |earlier, _| overwritten.push(earlier));
        for index in overwritten {
            self.is_elaborate = true;
            self.superseded.resize(self.updates.len(), false);
            self.superseded[index] = true;
        }
    }
}
