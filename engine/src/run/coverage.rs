//! What the tests of a file have fired and reached.

use revasm_ir::{Machine, NodeId, Rule, RuleId, RuleKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::computation::Computation;

/// Each list is in source order, and leaves out bookkeeping.
#[derive(Debug, Default)]
pub struct Coverage {
    /// Whether each has been part of a step that was taken.
    pub assignments: Vec<(NodeId, bool)>,
    /// The arms of each `if`, `case` and `choose`, and the body of each loop.
    pub arms: Vec<ArmCount>,
    /// The declaration of each named rule, and how often it was called.
    pub named_rules: Vec<(NodeId, u64)>,
    /// How often each rule was reached, also in a step that failed or made no update.
    pub rules: Vec<(NodeId, u64)>,
}

#[derive(Debug, Clone, Copy)]
pub struct ArmCount {
    /// The rule that it is an arm of.
    pub owner: NodeId,
    /// Its keyword, or else its first rule.
    pub node: NodeId,
    pub count: u64,
}

#[derive(Default)]
pub(super) struct Counts {
    fired: FxHashSet<NodeId>,
    reached: FxHashMap<NodeId, u64>,
}

impl Counts {
    /// Takes over what the computation's observer has seen.
    pub(super) fn add(&mut self, computation: &mut Computation) {
        let observer = &mut computation.evaluator.observer;
        let fired =
            computation.program.assignment_nodes().zip(observer.fired.take().unwrap_or_default());
        self.fired.extend(fired.filter(|(_, fired)| *fired).map(|(node, _)| node));
        for (node, count) in observer.reached.drain() {
            *self.reached.entry(node).or_default() += count;
        }
    }

    pub(super) fn coverage(&self, machine: &Machine) -> Coverage {
        let mut coverage = Coverage::default();
        let mut calls = vec![0; machine.rules.len()];
        for block in machine.principal_bodies().chain(machine.exec_bodies()) {
            Rule::walk(block, &mut |rule| {
                rule.callee().into_iter().for_each(|id| calls[id.index()] += self.count(rule.node));
            });
        }
        let counted = counted_rules(machine);
        let sections = machine.init.iter().chain(&machine.program).map(|it| &it.body);
        for block in sections.chain(counted.iter().map(|&id| &machine[id].body)) {
            Rule::walk(block, &mut |rule| self.describe(rule, &mut coverage));
        }
        coverage.named_rules =
            counted.iter().map(|&id| (machine[id].node, calls[id.index()])).collect();
        let order = |node: NodeId| machine.place(node).sort_key();
        coverage.assignments.sort_by_key(|it| order(it.0));
        coverage.arms.sort_by_key(|arm| order(arm.node));
        coverage.rules.sort_by_key(|it| order(it.0));
        coverage
    }

    fn count(&self, node: NodeId) -> u64 {
        self.reached.get(&node).copied().unwrap_or(0)
    }

    fn describe(&self, rule: &Rule, coverage: &mut Coverage) {
        if rule.bookkeeping || rule.scaffold {
            return;
        }
        coverage.rules.push((rule.node, self.count(rule.node)));
        let arm = |node| ArmCount { owner: rule.node, node, count: self.count(node) };
        match &rule.kind {
            RuleKind::Assign(_) => {
                coverage.assignments.push((rule.node, self.fired.contains(&rule.node)))
            }
            RuleKind::If(arms) => coverage.arms.extend(arms.iter().map(|it| arm(it.node))),
            RuleKind::Forall { .. } | RuleKind::Choose { .. } | RuleKind::While { .. } => {
                let firsts = rule.blocks().filter_map(|block| first_principal(block));
                coverage.arms.extend(firsts.map(arm));
            }
            RuleKind::Skip
            | RuleKind::Assert(_)
            | RuleKind::Par(_)
            | RuleKind::Seq(_)
            | RuleKind::Let { .. }
            | RuleKind::Extend { .. }
            | RuleKind::Retract(_)
            | RuleKind::Call { .. }
            | RuleKind::Error => {}
        }
    }
}

/// Leaves out bookkeeping, and the rules of modules that this file has no use for.
fn counted_rules(machine: &Machine) -> Vec<RuleId> {
    let own =
        machine.rule_ids().filter(|&id| !machine.is_used_rule(id)).map(|id| &machine[id].body);
    let sections = machine.init.iter().chain(&machine.program).map(|it| &it.body);
    let reached = machine.reached_from(own.chain(sections).chain(machine.exec_bodies()));
    let counts = |id: RuleId| reached[id.index()] || !machine.is_used_rule(id);
    machine.rule_ids().filter(|&id| counts(id) && !machine[id].bookkeeping).collect()
}

fn first_principal(block: &[Rule]) -> Option<NodeId> {
    let rule = block.iter().find(|rule| !rule.bookkeeping)?;
    if rule.scaffold { first_principal(rule.blocks().next()?) } else { Some(rule.node) }
}
