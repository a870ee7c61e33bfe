//! Breakpoints. They work in both directions.

use revasm_ir::{Machine, NodeId, Rule, RuleKind};
use revasm_vm::{Control, Hit, Pick, Watch};
use rustc_hash::{FxHashMap, FxHashSet};

use super::computation::Computation;

impl Computation {
    /// Replaces the watches. They hold for every later `run` and `back`.
    pub fn set_watches(&mut self, watches: &[Watch]) {
        let machine = self.machine().clone();
        let block = self.mode.rules(&machine);
        self.probe = self.program.compile_probe(block, watches, self.script.has_picks());
        self.watches = watches.to_vec();
        self.evaluator.observer.watch(watches);
        self.witnesses = self.witness_assignments(&machine, watches);
    }

    /// Lays down what the `choose`s of a step take, each time that it is taken. `init` is step 0.
    pub fn set_picks(&mut self, step: u64, picks: Vec<Pick>) {
        let is_first = !self.script.has_picks();
        self.script.set_picks(step, picks);
        if is_first {
            // Picks go by the order of the choices, so from now on the probe has to make them all.
            self.set_watches(&self.watches.clone());
        }
    }

    /// Every pick that has been laid down, with its step.
    pub fn given_picks(&self) -> Vec<(u64, Pick)> {
        self.script.picks()
    }

    /// No state before this one can be a hit for the probe. Going back, that saves evaluating
    /// guards and loops that may cost far more than the inverse does.
    pub(super) fn earliest_hit(&self) -> u64 {
        let Some(witnesses) = &self.witnesses else { return 0 };
        witnesses.iter().filter_map(|&it| self.evaluator.first_firing(it)).min().unwrap_or(u64::MAX)
    }

    fn witness_assignments(&self, machine: &Machine, watches: &[Watch]) -> Option<Vec<usize>> {
        let compiled = self.reversal.as_ref()?.assignments.clone();
        let mut witnesses = FxHashMap::default();
        for block in
            machine.rules.iter().map(|rule| &rule.body[..]).chain([self.mode.rules(machine)])
        {
            find_witnesses(block, None, &mut witnesses);
        }
        let mut assignments = FxHashSet::default();
        for watch in watches {
            match watch {
                Watch::Rule { node, .. } => assignments.extend([*witnesses.get(node)?]),
                Watch::Condition(_) => return None,
                Watch::Data { .. } => {}
            }
        }
        let nodes: Vec<_> = self.program.assignment_nodes().collect();
        Some(compiled.filter(|&it| assignments.contains(&nodes[it])).collect())
    }

    /// The rules and conditions that would have stopped a run on arriving in the present state.
    pub fn watches_here(&mut self, control: Control) -> Vec<Hit> {
        self.evaluator.observer.hits.clear();
        if let Some(probe) = self.probe.filter(|_| self.has_started()) {
            let (evaluator, mut context) = self.parts(control);
            evaluator.begin_work(false);
            evaluator.probe(&mut context, probe);
        }
        std::mem::take(&mut self.evaluator.observer.hits)
    }
}

/// Finds, for rules and arms, an assignment that fires whenever they do: one that stands directly
/// in them, or else beside or around them.
fn find_witnesses(block: &[Rule], outer: Option<NodeId>, found: &mut FxHashMap<NodeId, NodeId>) {
    let is_witness = |rule: &&Rule| matches!(rule.kind, RuleKind::Assign(_)) && !rule.bookkeeping;
    let direct = |block: &[Rule]| block.iter().find(is_witness).map(|rule| rule.node);
    let here = direct(block).or(outer);
    for rule in block {
        let own = if let RuleKind::If(arms) = &rule.kind {
            found.extend(
                arms.iter().filter_map(|arm| Some((arm.node, direct(&arm.body).or(here)?))),
            );
            None
        } else {
            rule.blocks().next().and_then(|body| direct(body))
        };
        found.extend(own.or(here).map(|witness| (rule.node, witness)));
        rule.blocks().for_each(|inner| find_witnesses(inner, here, found));
    }
}
