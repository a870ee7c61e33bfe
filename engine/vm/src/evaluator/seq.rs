//! `seq` and `while`. Their finished parts are applied to the state for the time being.

use std::ops::Range;

use revasm_ir::SymbolKind;
use revasm_ir::limits::LimitError;
use revasm_ir::value::Value;

use super::definition::Evaluator;
use super::seq_stack::{OpenSeq, SeqStack};
use super::update_set::{PendingUpdate, VARIABLE, is_small};
use crate::bytecode::{Bytecode, Reg};
use crate::fault::Outcome;
use crate::word::{LARGE, is_int};

impl Evaluator {
    /// Checks the step so far, and the part under way of each `seq` that is.
    pub(super) fn check_open_parts(&self, code: &Bytecode) -> Outcome {
        let mut start = 0;
        for seq in &self.seqs.open {
            self.check_clashes(code, start..seq.start)?;
            start = seq.part_start;
        }
        let inner_start = self.seqs.open.last().and_then(|seq| seq.inner_start);
        self.check_clashes(code, start..inner_start.unwrap_or(self.pending.updates.len()))
    }

    pub(super) fn begin_seq(&mut self) {
        let (start, applied) = (self.pending.updates.len(), self.seqs.applied.len());
        self.seqs.open.push(OpenSeq { start, part_start: start, applied, inner_start: None });
    }

    /// Checks the part for clashes, and gives those of its updates that are not applied.
    fn finish_part(&mut self, code: &Bytecode) -> Outcome<Range<usize>> {
        let end = self.pending.updates.len();
        let (start, inner_start) =
            self.seqs.open.last().map_or((0, None), |seq| (seq.part_start, seq.inner_start));
        let own = start..inner_start.unwrap_or(end);
        self.check_clashes(code, own.clone())?;
        if own.end < end && self.may_clash {
            self.check_against_inner_seq(code, own.clone())?;
        }
        if let Some(seq) = self.seqs.open.last_mut() {
            (seq.part_start, seq.inner_start) = (end, None);
        }
        self.fuel -= own.len() as isize;
        Ok(own)
    }

    /// Compares the updates in `own` with the outcome of the `seq` whose updates follow them.
    fn check_against_inner_seq(&mut self, code: &Bytecode, own: Range<usize>) -> Outcome {
        for index in own.clone() {
            let last = self.pending.last_of_location(index);
            let pending = &self.pending;
            let (earlier, later) = (&pending.updates[index], &pending.updates[last]);
            if last >= own.end
                && pending.is_live(index)
                && pending.value(earlier) != pending.value(later)
            {
                return Err(
                    self.clash(pending.describe(code, earlier), pending.describe(code, later))
                );
            }
        }
        Ok(())
    }

    pub(super) fn end_last_seq(&mut self, code: &Bytecode) -> Outcome {
        self.continue_seq(code)?;
        let inner_start = self.seqs.open.pop().map(|seq| seq.start);
        if let Some(outer) = self.seqs.open.last_mut() {
            outer.inner_start = inner_start;
        }
        Ok(())
    }

    /// Tells whether the round made an update, so that the loop goes on.
    pub(super) fn end_round(
        &mut self,
        code: &Bytecode,
        round: Reg,
        counts_bookkeeping: bool,
    ) -> Outcome<bool> {
        let start = self.seqs.open.last().map_or(0, |seq| seq.part_start);
        let counts = |update: &PendingUpdate| {
            counts_bookkeeping || self.vocabulary[update.symbol].kind != SymbolKind::Ancillary
        };
        let goes_on = self.pending.updates[start..].iter().any(counts);
        self.continue_seq(code)?;
        if self.pending.is_too_large() {
            return Err(LimitError::Rounds.into());
        }
        if let Value::Int(count) = *self.get(round) {
            self.put(round, Value::Int(count + 1));
        }
        Ok(goes_on)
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
        self.state.write(update.symbol, &args, value);
    }
}
