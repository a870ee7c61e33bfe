//! The update set of the step under way, its clashes, and `seq`.
//!
//! Updates stay in the order in which they were made, so applying them in turn lets a later part of
//! a `seq` win. Inside a `seq`, the finished parts are applied to the state for the time being.

use std::ops::Range;

use super::hot::store;
use super::{Outcome, Vm};
use crate::ir::{SymbolId, SymbolKind};
use crate::limits;
use crate::run::code::{Code, Index};
use crate::run::{Location, Update};
use crate::value::Value;

/// Up to this many updates, comparing each pair beats sorting.
const FEW: usize = 12;
/// A larger buffer is freed after its step.
const KEPT_CAPACITY: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Variable,
    Unary,
    /// The key is the index of the arguments in `tuples`.
    Tuple,
}

pub(super) struct Pending {
    shape: Shape,
    /// A later part of a `seq` updates the same location.
    superseded: bool,
    pub symbol: SymbolId,
    pub site: Index,
    key: Value,
    pub value: Value,
}

impl Pending {
    #[inline(always)]
    pub(super) fn new(
        shape: Shape,
        symbol: SymbolId,
        site: Index,
        key: Value,
        value: Value,
    ) -> Self {
        Self { shape, superseded: false, symbol, site, key, value }
    }
}

#[derive(Default)]
pub(super) struct UpdateSet {
    pub updates: Vec<Pending>,
    tuples: Tuples,
    pub may_clash: bool,
    seqs: Vec<Seq>,
    /// The updates that `seq`s have applied, each with the value that it displaced.
    applied: Vec<(usize, Value)>,
}

#[derive(Default)]
struct Tuples {
    values: Vec<Value>,
    ranges: Vec<Range<usize>>,
}

impl Tuples {
    #[inline(always)]
    fn args<'a>(&'a self, update: &'a Pending) -> &'a [Value] {
        match (update.shape, &update.key) {
            (Shape::Variable, _) => &[],
            (Shape::Tuple, Value::Int(index)) => &self.values[self.ranges[*index as usize].clone()],
            (_, key) => std::slice::from_ref(key),
        }
    }
}

/// Positions in `updates` and in `applied`.
struct Seq {
    start: usize,
    part_start: usize,
    applied: usize,
}

impl UpdateSet {
    #[inline(always)]
    pub(super) fn push(&mut self, update: Pending) {
        self.updates.push(update);
    }

    pub(super) fn push_tuple(&mut self, code: &Code, site: Index, registers: &[Value]) {
        let (assignment, Tuples { values, ranges }) =
            (&code.sites[site as usize], &mut self.tuples);
        let key = Value::Int(ranges.len() as i64);
        ranges.push(values.len()..values.len() + assignment.args.len());
        values.extend(assignment.args.iter().map(|&arg| registers[arg as usize].clone()));
        let value = registers[assignment.value as usize].clone();
        self.push(Pending::new(Shape::Tuple, assignment.symbol, site, key, value));
    }

    #[inline(always)]
    pub(super) fn is_too_large(&self) -> bool {
        self.updates.len() > limits::UPDATES
    }

    /// The updates themselves have a limit of their own.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.tuples.values[..]) + size_of_val(&self.applied[..])
    }

    #[inline(always)]
    pub(super) fn args<'a>(&'a self, update: &'a Pending) -> &'a [Value] {
        self.tuples.args(update)
    }

    pub(super) fn describe(&self, code: &Code, update: &Pending) -> Update {
        let location = Location { symbol: update.symbol, args: self.args(update).to_vec() };
        let range = Some(code.sites[update.site as usize].range).filter(|it| !it.is_empty());
        Update { location, value: update.value.clone(), range }
    }

    /// Visits the updates in `range` that repeat a location, each after the one just before it.
    fn each_repeat(&self, range: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        let location = |index: usize| (self.updates[index].symbol, self.args(&self.updates[index]));
        let is_live = |index: &usize| !self.updates[*index].superseded;
        if range.len() <= FEW {
            for later in range.clone().skip(1).filter(is_live) {
                let is_same = |it: &usize| location(*it) == location(later) && is_live(it);
                if let Some(earlier) = (range.start..later).rfind(is_same) {
                    visit(earlier, later);
                }
            }
            return;
        }
        let mut order: Vec<_> = range.filter(is_live).map(|index| index as u32).collect();
        order.sort_by_key(|&index| location(index as usize));
        for pair in order.windows(2) {
            if location(pair[0] as usize) == location(pair[1] as usize) {
                visit(pair[0] as usize, pair[1] as usize);
            }
        }
    }

    fn supersede(&mut self, start: usize) {
        let mut overwritten = Vec::new();
        self.each_repeat(start..self.updates.len(), |earlier, _| overwritten.push(earlier));
        overwritten.into_iter().for_each(|index| self.updates[index].superseded = true);
    }
}

impl Vm {
    pub(in crate::run) fn has_updates(&self) -> bool {
        !self.pending.updates.is_empty()
    }

    /// One update for each location of the file's own that the prepared step updates.
    pub(in crate::run) fn net_updates(&mut self, code: &Code) -> impl Iterator<Item = Update> {
        self.pending.supersede(0);
        let this = &*self;
        let is_net =
            move |update: &&Pending| !update.superseded && !this.is_generated(update.symbol);
        this.pending.updates.iter().filter(is_net).map(move |it| this.pending.describe(code, it))
    }

    #[inline(always)]
    pub(in crate::run) fn commit(&mut self) {
        for update in &mut self.pending.updates {
            let (symbol, value) = (update.symbol.index(), std::mem::take(&mut update.value));
            match (update.shape, &update.key) {
                (Shape::Variable, _) => store(&mut self.registers[symbol], value),
                (Shape::Unary, Value::Int(key)) if self.tables[symbol].set_small(*key, &value) => {}
                _ => self.tables[symbol].set(self.pending.tuples.args(update), value),
            }
        }
        self.discard();
    }

    #[inline(always)]
    pub(in crate::run) fn discard(&mut self) {
        self.pending.updates.clear();
        if self.pending.updates.capacity() > KEPT_CAPACITY {
            self.pending = UpdateSet::default();
        } else if !self.pending.tuples.ranges.is_empty() {
            self.pending.tuples.ranges.clear();
            self.pending.tuples.values.clear();
        }
    }

    fn check_clashes(&self, code: &Code, range: Range<usize>) -> Outcome {
        if !self.pending.may_clash {
            return Ok(());
        }
        let updates = &self.pending.updates;
        let mut first: Option<(usize, usize)> = None;
        self.pending.each_repeat(range, |earlier, later| {
            if updates[earlier].value != updates[later].value
                && first.is_none_or(|(_, known)| later < known)
                && !self.is_provisional(updates[later].symbol)
            {
                first = Some((earlier, later));
            }
        });
        let describe = |index: usize| self.pending.describe(code, &updates[index]);
        first.map_or(Ok(()), |(earlier, later)| Err(self.clash(describe(earlier), describe(later))))
    }

    /// Whether a symbol's updates may rest on a default that stands in for an answer.
    pub(super) fn is_provisional(&self, symbol: SymbolId) -> bool {
        self.put_off.is_some() && self.declaring(symbol)[symbol].kind == SymbolKind::Ancillary
    }

    /// Checks the step so far, and the part under way of each `seq` that is.
    pub(super) fn check_open_parts(&self, code: &Code) -> Outcome {
        let mut start = 0;
        for seq in &self.pending.seqs {
            self.check_clashes(code, start..seq.start)?;
            start = seq.part_start;
        }
        self.check_clashes(code, start..self.pending.updates.len())
    }

    pub(super) fn begin_seq(&mut self) {
        let (start, applied) = (self.pending.updates.len(), self.pending.applied.len());
        self.pending.seqs.push(Seq { start, part_start: start, applied });
    }

    fn finish_part(&mut self, code: &Code) -> Outcome<Range<usize>> {
        let end = self.pending.updates.len();
        let start = self.pending.seqs.last().map_or(0, |seq| seq.part_start);
        self.check_clashes(code, start..end)?;
        self.pending.seqs.last_mut().into_iter().for_each(|seq| seq.part_start = end);
        self.fuel -= (end - start) as isize;
        Ok(start..end)
    }

    pub(super) fn continue_seq(&mut self, code: &Code) -> Outcome {
        for index in self.finish_part(code)? {
            let displaced = self.exchange(index, self.pending.updates[index].value.clone());
            self.pending.applied.push((index, displaced));
        }
        Ok(())
    }

    pub(super) fn end_seq(&mut self, code: &Code) -> Outcome {
        self.finish_part(code)?;
        if let Some(seq) = self.pending.seqs.pop() {
            self.take_back(seq.applied);
            if self.pending.may_clash {
                self.pending.supersede(seq.start);
            }
        }
        Ok(())
    }

    /// Leaves all `seq`s, after a fault.
    pub(super) fn roll_back(&mut self) {
        if !self.calls.is_answering() {
            self.take_back(0);
        }
        self.pending.applied.clear();
        self.pending.seqs.clear();
    }

    fn take_back(&mut self, keep: usize) {
        while self.pending.applied.len() > keep
            && let Some((index, displaced)) = self.pending.applied.pop()
        {
            self.exchange(index, displaced);
        }
    }

    /// Takes what the `seq`s have applied `out` of the state, or puts it in again.
    pub(super) fn exchange_seq_updates(&mut self, out: bool) {
        let count = self.pending.applied.len();
        for turn in 0..count {
            let position = if out { count - 1 - turn } else { turn };
            let (index, value) = std::mem::take(&mut self.pending.applied[position]);
            self.pending.applied[position] = (index, self.exchange(index, value));
        }
        self.fuel -= count as isize;
    }

    /// Writes `value` to an update's location, and gives what was there.
    fn exchange(&mut self, index: usize, value: Value) -> Value {
        let update = &self.pending.updates[index];
        match self.pending.args(update) {
            [] => std::mem::replace(&mut self.registers[update.symbol.index()], value),
            args => {
                let table = &mut self.tables[update.symbol.index()];
                let displaced = table.get(args);
                table.set(args, value);
                displaced
            }
        }
    }
}
