//! The rules that a probe has to keep.

use revasm_ir::{Machine, NodeId, Rule, RuleId, RuleKind, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bytecode::Index;

#[derive(Default)]
pub(super) struct WatchedRules<'a> {
    /// For a rule or an arm, the number and the condition of each watch on it.
    pub watches: FxHashMap<NodeId, Vec<(Index, Option<&'a Term>)>>,
    /// Each `choose` counts as if it were watched.
    pub keeps_choices: bool,
    /// So does each `extend`, since it moves the numbers of later elements.
    pub keeps_extensions: bool,
    /// The rules that are watched, or hold or call one that is.
    pub leading: FxHashSet<NodeId>,
    pub named_rules: FxHashMap<RuleId, bool>,
}

impl WatchedRules<'_> {
    /// Adds the leading rules of `block`, and tells whether it has any.
    pub(super) fn find_leading(&mut self, machine: &Machine, block: &[Rule]) -> bool {
        let mut any = false;
        for rule in block {
            let mut leads = self.is_kept(rule);
            if let Some(callee) = rule.callee() {
                leads |= self.callee_leads(machine, callee);
            }
            rule.blocks().for_each(|inner| leads |= self.find_leading(machine, inner));
            if leads {
                self.leading.insert(rule.node);
            }
            any |= leads;
        }
        any
    }

    fn is_kept(&self, rule: &Rule) -> bool {
        let is_watched = |node| self.watches.contains_key(&node);
        is_watched(rule.node)
            || matches!(&rule.kind, RuleKind::If(arms) if arms.iter().any(|arm| is_watched(arm.node)))
            || (self.keeps_choices && matches!(rule.kind, RuleKind::Choose { .. }))
            || (self.keeps_extensions && matches!(rule.kind, RuleKind::Extend { .. }))
    }

    fn callee_leads(&mut self, machine: &Machine, callee: RuleId) -> bool {
        if let Some(&known) = self.named_rules.get(&callee) {
            return known;
        }
        let body = &machine[callee].body;
        if machine[callee].recursive {
            // The calls inside need the answer before the search is over.
            self.named_rules.insert(callee, machine.reaches(body, |rule| self.is_kept(rule)));
        }
        let leads = self.find_leading(machine, body);
        self.named_rules.insert(callee, leads);
        leads
    }
}
