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
    /// The rules that are watched, or hold or call one that is.
    pub leading: FxHashSet<NodeId>,
    pub named_rules: FxHashMap<RuleId, bool>,
}

impl WatchedRules<'_> {
    /// Adds the leading rules of `block`, and tells whether it has any.
    pub(super) fn find_leading(&mut self, machine: &Machine, block: &[Rule]) -> bool {
        let mut any = false;
        for rule in block {
            let mut leads = self.watches.contains_key(&rule.node)
                || self.keeps_choices && matches!(rule.kind, RuleKind::Choose { .. });
            if let RuleKind::If(arms) = &rule.kind {
                leads |= arms.iter().any(|arm| self.watches.contains_key(&arm.node));
            }
            if let Some(callee) = rule.callee() {
                let known = self.named_rules.get(&callee).copied();
                let inside =
                    known.unwrap_or_else(|| self.find_leading(machine, &machine[callee].body));
                self.named_rules.insert(callee, inside);
                leads |= inside;
            }
            rule.blocks().for_each(|inner| leads |= self.find_leading(machine, inner));
            if leads {
                self.leading.insert(rule.node);
            }
            any |= leads;
        }
        any
    }
}
