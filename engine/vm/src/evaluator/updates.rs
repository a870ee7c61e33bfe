//! Applying updates, finding their clashes, and `seq`.
//!
//! Updates are applied in the order in which they were made, so a later part of a `seq` wins.
//! Inside a `seq`, the finished parts are applied to the state for the time being.

use std::ops::Range;

use super::definition::Evaluator;
use super::seq_stack::{OpenSeq, SeqStack};
use super::update_set::{PendingUpdate, VARIABLE, is_small};
use crate::bytecode::{Bytecode, Reg};
use crate::fault::Outcome;
use crate::location::Update;
use crate::program::Program;
use crate::word::{LARGE, is_int};

impl Evaluator {
    #[inline(always)]
    pub fn has_updates(&self) -> bool {
        !self.pending.updates.is_empty()
    }

    /// One update for each location of the file's own that the prepared step updates.
    pub fn net_updates(&mut self, program: &Program) -> impl Iterator<Item = Update> {
        self.pending.supersede(0);
        let this = &*self;
        this.pending.updates.iter().enumerate().filter_map(move |(index, update)| {
            let is_net = this.pending.is_live(index) && !this.is_generated(update.symbol);
            is_net.then(|| this.pending.describe(&program.code, update))
        })
    }

    #[inline(always)]
    pub fn commit(&mut self) {
        let mut done = 0;
        if self.pending.is_all_words() {
            let (words, tables) = (&mut self.state.registers.words[..], &mut self.state.tables[..]);
            for &PendingUpdate { symbol, key, value, .. } in &self.pending.updates {
                if key == VARIABLE {
                    words[symbol.index()] = value;
                } else if !(is_int(key) && tables[symbol.index()].set_word(key, value)) {
                    break;
                }
                done += 1;
            }
        }
        if done < self.pending.updates.len() {
            self.commit_from(done);
        }
        self.discard();
    }

    #[inline(never)]
    fn commit_from(&mut self, start: usize) {
        for update in &self.pending.updates[start..] {
            let table = &mut self.state.tables[update.symbol.index()];
            if update.key == VARIABLE {
                self.state
                    .registers
                    .set(update.symbol.raw(), self.pending.value(update).into_owned());
            } else if !(is_small(update.value)
                && is_int(update.key)
                && table.set_word(update.key, update.value))
            {
                table.set(&self.pending.args(update), self.pending.value(update).into_owned());
            }
        }
        self.fuel -= (self.pending.updates.len() - start) as isize;
    }

    #[inline(always)]
    pub fn discard(&mut self) {
        self.pending.clear();
    }

    fn check_clashes(&self, code: &Bytecode, range: Range<usize>) -> Outcome {
        if !self.may_clash {
            return Ok(());
        }
        let (pending, updates) = (&self.pending, &self.pending.updates);
        let mut first: Option<(usize, usize)> = None;
        pending.each_repeat(range, |earlier, later| {
            if pending.value(&updates[earlier]) != pending.value(&updates[later])
                && first.is_none_or(|(_, known)| later < known)
            {
                first = Some((earlier, later));
            }
        });
        let describe = |index: usize| pending.describe(code, &updates[index]);
        first.map_or(Ok(()), |(earlier, later)| Err(self.clash(describe(earlier), describe(later))))
    }

    /// Checks the step so far, and the part under way of each `seq` that is.
    pub(super) fn check_open_parts(&self, code: &Bytecode) -> Outcome {
        let mut start = 0;
        for seq in &self.seqs.open {
            self.check_clashes(code, start..seq.start)?;
            start = seq.part_start;
        }
        self.check_clashes(code, start..self.pending.updates.len())
    }

    pub(super) fn begin_seq(&mut self) {
        let (start, applied) = (self.pending.updates.len(), self.seqs.applied.len());
        self.seqs.open.push(OpenSeq { start, part_start: start, applied });
    }

    fn finish_part(&mut self, code: &Bytecode) -> Outcome<Range<usize>> {
        let end = self.pending.updates.len();
        let start = self.seqs.open.last().map_or(0, |seq| seq.part_start);
        self.check_clashes(code, start..end)?;
        if let Some(seq) = self.seqs.open.last_mut() {
            seq.part_start = end;
        }
        self.fuel -= (end - start) as isize;
        Ok(start..end)
    }

    pub(super) fn continue_seq(&mut self, code: &Bytecode) -> Outcome {
        for index in self.finish_part(code)? {
            let (update, SeqStack { applied, displaced, .. }) =
                (&self.pending.updates[index], &mut self.seqs);
            let position = applied.len();
            applied.push(index);
            if displaced.words.len() == position {
                displaced.resize(position as Reg + 1);
            }
            if is_small(update.value) {
                displaced.words[position] = update.value;
            } else {
                displaced.set(position as Reg, self.pending.value(update).into_owned());
            }
            self.exchange(position);
        }
        Ok(())
    }

    pub(super) fn end_seq(&mut self, code: &Bytecode) -> Outcome {
        self.finish_part(code)?;
        if let Some(seq) = self.seqs.open.pop() {
            self.take_back(seq.applied);
            if self.may_clash {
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
        self.seqs = SeqStack::default();
    }

    fn take_back(&mut self, keep: usize) {
        (keep..self.seqs.applied.len()).rev().for_each(|position| self.exchange(position));
        self.seqs.applied.truncate(keep);
        if keep == 0 && !self.pending.is_all_words() {
            self.seqs.displaced.resize(0);
        }
    }

    /// Takes what the `seq`s have applied `out` of the state, or puts it in again.
    pub(super) fn exchange_seq_updates(&mut self, out: bool) {
        let count = self.seqs.applied.len();
        (0..count).for_each(|turn| self.exchange(if out { count - 1 - turn } else { turn }));
        self.fuel -= count as isize;
    }

    /// Swaps the content of an applied update's location with the value kept for it.
    fn exchange(&mut self, position: usize) {
        let update = &self.pending.updates[self.seqs.applied[position]];
        let (symbol, kept) = (update.symbol.index(), &mut self.seqs.displaced.words[position]);
        if *kept != LARGE && update.key == VARIABLE && self.state.registers.words[symbol] != LARGE {
            return std::mem::swap(kept, &mut self.state.registers.words[symbol]);
        }
        if *kept != LARGE && is_int(update.key) {
            let old = self.state.tables[symbol].word(update.key);
            if old != LARGE && self.state.tables[symbol].set_word(update.key, *kept) {
                *kept = old;
                return;
            }
        }
        let (args, value) =
            (self.pending.args(update), self.seqs.displaced.get(position as Reg).into_owned());
        self.seqs.displaced.set(position as Reg, self.state.read(update.symbol, &args));
        match update.key {
            VARIABLE => self.state.registers.set(update.symbol.raw(), value),
            _ => self.state.tables[symbol].set(&args, value),
        }
    }
}
