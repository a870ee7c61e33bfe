//! A probe tells which watched rules the coming step would fire. It is the program cut down to the
//! guards and loops that lead to them, so it serves going forwards and going back alike.

use revasm_ir::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Compiler;
use crate::run::Watch;
use crate::run::code::{Entry, Index, Op};
use revasm_ir::{Machine, Rule, RuleId, RuleKind, Term};

#[derive(Default)]
pub(super) struct Probe<'a> {
    watches: FxHashMap<NodeId, Vec<(Index, Option<&'a Term>)>>,
    /// The rules that are watched, or hold or call one that is.
    leading: FxHashSet<NodeId>,
    named_rules: FxHashMap<RuleId, bool>,
}

impl Probe<'_> {
    fn visit(&mut self, machine: &Machine, block: &[Rule]) -> bool {
        let mut any = false;
        for rule in block {
            let mut leads = self.watches.contains_key(&rule.node);
            match &rule.kind {
                RuleKind::If(arms) => {
                    leads |= arms.iter().any(|arm| self.watches.contains_key(&arm.node));
                }
                RuleKind::Call { rule: callee, .. } => {
                    let known = self.named_rules.get(callee).copied();
                    let inside =
                        known.unwrap_or_else(|| self.visit(machine, &machine[*callee].body));
                    self.named_rules.insert(*callee, inside);
                    leads |= inside;
                }
                _ => {}
            }
            rule.blocks().for_each(|inner| leads |= self.visit(machine, inner));
            if leads {
                self.leading.insert(rule.node);
            }
            any |= leads;
        }
        any
    }
}

impl<'a> Compiler<'a> {
    /// `None` if no watch needs one.
    pub(in crate::run) fn probe(mut self, block: &[Rule], watches: &'a [Watch]) -> Option<Entry> {
        let mut probe = Probe::default();
        let mut conditions = Vec::new();
        for (index, watch) in (0..).zip(watches) {
            match watch {
                Watch::Rule { node, condition } => {
                    probe.watches.entry(*node).or_default().push((index, condition.as_ref()));
                }
                Watch::Condition(condition) => conditions.push((index, condition)),
                Watch::Data { .. } => {}
            }
        }
        if !probe.visit(self.machine, block) && conditions.is_empty() {
            return None;
        }
        self.probe = Some(probe);
        self.begin();
        conditions.into_iter().for_each(|(index, condition)| self.hit(index, Some(condition)));
        self.block(block, false);
        Some(self.entry(false))
    }

    pub(super) fn leads_to_watch(&self, rule: &Rule) -> bool {
        self.probe.as_ref().is_some_and(|probe| probe.leading.contains(&rule.node))
    }

    pub(super) fn is_watched(&self, node: NodeId) -> bool {
        self.probe.as_ref().is_some_and(|probe| probe.watches.contains_key(&node))
    }

    pub(super) fn watch(&mut self, node: NodeId) {
        let watches = self.probe.as_ref().and_then(|probe| probe.watches.get(&node).cloned());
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
        self.place(missed);
    }
}
