//! A probe tells which watched rules the coming step would fire. It is the program cut down to the
//! guards and loops that lead to them, so it serves going forwards and going back alike.

use revasm_ir::{NodeId, Rule, Term};

use super::compiler::Compiler;
use super::watched_rules::WatchedRules;
use crate::bytecode::{Entry, Index, Op};
use crate::watch::Watch;

impl<'a> Compiler<'a> {
    /// `None` if no watch needs one.
    pub(super) fn probe(
        mut self,
        block: &[Rule],
        watches: &'a [Watch],
        makes_all_choices: bool,
    ) -> Option<Entry> {
        let mut watched = WatchedRules::default();
        let mut conditions = Vec::new();
        for (index, watch) in (0..).zip(watches) {
            match watch {
                Watch::Rule { node, condition } => {
                    watched.watches.entry(*node).or_default().push((index, condition.as_ref()));
                }
                Watch::Condition(condition) => conditions.push((index, condition)),
                Watch::Data { .. } => {}
            }
        }
        watched.keeps_choices = makes_all_choices && !watched.watches.is_empty();
        watched.keeps_extensions = !watched.watches.is_empty();
        if !watched.find_leading(self.machine, block) && conditions.is_empty() {
            return None;
        }
        self.watched = Some(watched);
        self.begin();
        conditions.into_iter().for_each(|(index, condition)| self.hit(index, Some(condition)));
        self.top_block(block, false);
        Some(self.entry(false))
    }

    pub(super) fn leads_to_watch(&self, rule: &Rule) -> bool {
        self.watched.as_ref().is_some_and(|watched| watched.leading.contains(&rule.node))
    }

    pub(super) fn is_watched(&self, node: NodeId) -> bool {
        self.watched.as_ref().is_some_and(|watched| watched.watches.contains_key(&node))
    }

    pub(super) fn watch(&mut self, node: NodeId) {
        let watches = self.watched.as_ref().and_then(|watched| watched.watches.get(&node).cloned());
        for (index, condition) in watches.unwrap_or_default() {
            self.hit(index, condition);
        }
    }

    fn hit(&mut self, watch: Index, condition: Option<&Term>) {
        let missed = self.label();
        if let Some(condition) = condition {
            self.branch(condition, false, missed);
        }
        self.emit(Op::Hit { watch });
        self.define(missed);
    }
}
