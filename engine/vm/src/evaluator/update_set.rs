//! The updates of the step under way, in the order in which they were made.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Deref, Range};

use revasm_ir::value::Value;
use revasm_ir::{SymbolId, limits};
use rustc_hash::FxHashMap;

use crate::bytecode::{Bytecode, Index};
use crate::location::{Location, Update};
use crate::registers::Registers;
use crate::word::{self, LARGE, Word};

/// The key of an update that has no arguments.
pub(super) const VARIABLE: Word = LARGE;
/// Up to this many updates, comparing each pair beats sorting.
const FEW: usize = 12;
/// A larger buffer is freed after its step.
const KEPT_CAPACITY: usize = 1 << 16;

/// An odd word below [`LARGE`] refers to a side table: `keys` for the key, `values` for the value.
#[derive(Clone, Copy)]
pub(super) struct PendingUpdate {
    pub symbol: SymbolId,
    pub assignment: Index,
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
    pub updates: Vec<PendingUpdate>,
    keys: Vec<Range<usize>>,
    arguments: Vec<Value>,
    values: Vec<Value>,
    /// For each update as far as it goes: a later part of a `seq` updates the same location.
    superseded: Vec<bool>,
    /// The last of the first `indexed` updates for each location. It is built only on demand.
    latest: FxHashMap<LocationKey, u32>,
    indexed: usize,
    uses_side_tables: bool,
}

/// A symbol with a key that is a word, or else with its arguments.
type LocationKey = (SymbolId, Word, Box<[Value]>);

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
    pub(super) fn push(&mut self, code: &Bytecode, assignment: Index, registers: &Registers) {
        let compiled = &code.assignments[assignment as usize];
        let key = match compiled.args[..] {
            [] => VARIABLE,
            [only] if registers.words[only as usize] != LARGE => registers.words[only as usize],
            ref args => {
                self.keys.push(self.arguments.len()..self.arguments.len() + args.len());
                self.arguments.extend(args.iter().map(|&arg| registers.get(arg).into_owned()));
                reference(self.keys.len() - 1)
            }
        };
        let mut value = registers.words[compiled.value as usize];
        if value == LARGE {
            value = reference(self.values.len());
            self.values.push(registers.get(compiled.value).into_owned());
        }
        self.uses_side_tables = true;
        self.updates.push(PendingUpdate { symbol: compiled.symbol, assignment, key, value });
    }

    /// Whether no update refers to a side table.
    #[inline(always)]
    pub(super) fn is_all_words(&self) -> bool {
        !self.uses_side_tables
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if self.uses_side_tables || self.updates.len() > KEPT_CAPACITY {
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
        if std::mem::take(&mut self.indexed) > 0 {
            self.latest = FxHashMap::default();
        }
        self.uses_side_tables = false;
    }

    #[inline(always)]
    pub(super) fn is_too_large(&self) -> bool {
        self.updates.len() > limits::UPDATES
    }

    /// Apart from what the limit on updates bounds.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.arguments[..]) + self.latest.capacity() * size_of::<(LocationKey, u32)>()
    }

    pub(super) fn args(&self, update: &PendingUpdate) -> Args<'_> {
        match (referent(update.key), word::decode(update.key)) {
            (Some(index), _) => Args::Kept(&self.arguments[self.keys[index].clone()]),
            (None, Some(only)) => Args::Small(only),
            (None, None) => Args::Kept(&[]),
        }
    }

    pub(super) fn value(&self, update: &PendingUpdate) -> Cow<'_, Value> {
        match referent(update.value) {
            Some(index) => Cow::Borrowed(&self.values[index]),
            None => Cow::Owned(word::decode(update.value).unwrap_or_default()),
        }
    }

    pub(super) fn describe(&self, code: &Bytecode, update: &PendingUpdate) -> Update {
        let location = Location { symbol: update.symbol, args: self.args(update).to_vec() };
        let node =
            Some(code.assignments[update.assignment as usize].node).filter(|it| !it.is_generated());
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
    pub(super) fn each_repeat(&self, range: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        if range.len() <= FEW {
            for later in range.start + 1..range.end {
                let is_same =
                    |&it: &usize| self.compare_locations(it, later).is_eq() && self.is_live(it);
                match (range.start..later).rfind(is_same) {
                    Some(earlier) if self.is_live(later) => visit(earlier, later),
                    _ => {}
                }
            }
            return;
        }
        let mut order: Vec<_> = range.filter(|&it| self.is_live(it)).map(|it| it as u32).collect();
        order.sort_by(|&a, &b| self.compare_locations(a as usize, b as usize));
        for pair in order.windows(2) {
            if self.compare_locations(pair[0] as usize, pair[1] as usize).is_eq() {
                visit(pair[0] as usize, pair[1] as usize);
            }
        }
    }

    /// The last update of the location that update `index` has.
    pub(super) fn last_of_location(&mut self, index: usize) -> usize {
        for next in self.indexed..self.updates.len() {
            self.latest.insert(self.location_key(next), next as u32);
        }
        (self.indexed, self.uses_side_tables) = (self.updates.len(), true);
        self.latest[&self.location_key(index)] as usize
    }

    fn location_key(&self, index: usize) -> LocationKey {
        let update = &self.updates[index];
        match referent(update.key) {
            Some(_) => (update.symbol, VARIABLE, self.args(update).to_vec().into()),
            None => (update.symbol, update.key, Box::default()),
        }
    }

    /// From `start` on, leaves only the last update of each location live.
    pub(super) fn supersede(&mut self, start: usize) {
        let mut overwritten = Vec::new();
        self.each_repeat(start..self.updates.len(), |earlier, _| overwritten.push(earlier));
        for index in overwritten {
            self.uses_side_tables = true;
            self.superseded.resize(self.updates.len(), false);
            self.superseded[index] = true;
        }
    }
}
