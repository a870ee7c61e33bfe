//! Applying updates, and finding their clashes.
//!
//! Updates are applied in the order in which they were made, so a later part of a `seq` wins.

use std::ops::Range;

use revasm_ir::SymbolId;
use revasm_ir::value::Value;

use super::definition::Evaluator;
use super::update_set::{PendingUpdate, VARIABLE, is_small};
use crate::bytecode::Bytecode;
use crate::fault::Outcome;
use crate::location::Update;
use crate::program::Program;
use crate::word::is_int;

impl Evaluator {
    #[inline(always)]
    pub fn has_updates(&self) -> bool {
        !self.pending.updates.is_empty()
    }

    /// Visits the prepared step's updates in the order in which they apply, and allocates nothing.
    #[inline]
    pub fn each_update(&self, mut visit: impl FnMut(SymbolId, &[Value], &Value)) {
        for update in &self.pending.updates {
            visit(update.symbol, &self.pending.args(update), &self.pending.value(update));
        }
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
                let (args, value) = (self.pending.args(update), self.pending.value(update));
                self.state.write(update.symbol, &args, value.into_owned());
            }
        }
        self.fuel -= (self.pending.updates.len() - start) as isize;
    }

    #[inline(always)]
    pub fn discard(&mut self) {
        self.pending.clear();
    }

    pub(super) fn check_clashes(&self, code: &Bytecode, range: Range<usize>) -> Outcome {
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
}
