//! Numbers the assignments and calls, so that "does anything here write f?" is a binary search.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::groups::{Group, Item};
use revasm_ir::{Machine, RuleId, SymbolId};

pub(crate) struct Writers {
    /// For each symbol, the positions that write it, in order.
    positions: Vec<Vec<u32>>,
    /// For each named rule, what it and the rules that it calls write.
    of_rules: Vec<FxHashSet<SymbolId>>,
    next: u32,
}

impl Writers {
    /// `rules` come after those that they call. `program` takes the first positions.
    pub fn new<'a, 'm: 'a>(
        machine: &Machine,
        program: &mut Group,
        rules: impl Iterator<Item = (RuleId, &'a mut Group<'m>)>,
    ) -> Self {
        let mut writers = Self {
            positions: vec![Vec::new(); machine.symbols.len()],
            of_rules: vec![FxHashSet::default(); machine.rules.len()],
            next: 0,
        };
        // Rules that call one another learn what the others write over several passes.
        let mut rules: Vec<_> = rules.collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            writers.next = 0;
            for (id, body) in &mut rules {
                let mut written = FxHashSet::default();
                writers.number(body, &mut |symbol, _| _ = written.insert(symbol));
                has_grown |=
                    machine[*id].recursive && written.len() > writers.of_rules[id.index()].len();
                writers.of_rules[id.index()] = written;
            }
        }
        let mut positions = std::mem::take(&mut writers.positions);
        writers.next = 0;
        writers.number(program, &mut |symbol, position| positions[symbol.index()].push(position));
        Self { positions, ..writers }
    }

    fn number(&mut self, group: &mut Group, found: &mut impl FnMut(SymbolId, u32)) {
        let start = self.next;
        for item in &mut group.items {
            match item {
                Item::Write(write) => {
                    write.position = self.next;
                    found(write.assignment.symbol, self.next);
                    self.next += 1;
                }
                Item::Extend(extension) => {
                    found(extension.domain, self.next);
                    self.next += 1;
                }
                Item::KeyedCall(_, rule) => {
                    self.of_rules[rule.index()].iter().for_each(|&symbol| found(symbol, self.next));
                    self.next += 1;
                }
                Item::Branches(..)
                | Item::Seq(..)
                | Item::Loop(_)
                | Item::Rounds(_)
                | Item::RepeatedExtend(..)
                | Item::OnlyCall(..) => {
                    item.groups_mut().into_iter().for_each(|inner| self.number(inner, found))
                }
            }
        }
        group.span = start..self.next;
    }

    /// How many assignments and calls in `program` write `symbol`.
    pub fn total(&self, symbol: SymbolId) -> usize {
        self.positions[symbol.index()].len()
    }

    /// Likewise, within a span of `program`.
    pub fn within(&self, symbol: SymbolId, span: &Range<u32>) -> usize {
        let before =
            |end: u32| self.positions[symbol.index()].partition_point(|&position| position < end);
        before(span.end) - before(span.start)
    }
}
