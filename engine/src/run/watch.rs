//! Breakpoints. They work in both directions.

use revasm_ir::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compile::Compiler;
use super::setup::fired_block;
use super::{Computation, Control, Location};
use revasm_ir::value::Value;
use revasm_ir::{Machine, Rule, RuleKind, SymbolId, Term};

#[derive(Debug, Clone)]
pub enum Watch {
    /// Stops on arriving in a state from which a rule fires. `node` is a rule or an
    /// arm. The condition, a [`crate::Query`]'s term, may use the names bound there:
    /// for a `let`, `forall` or `choose`, also its own.
    Rule { node: NodeId, condition: Option<Term> },
    /// Stops on crossing a step that changes a location, or with no `args` any of a function's.
    Data { symbol: SymbolId, args: Option<Vec<Value>> },
    /// Stops on arriving in a state in which the term is true.
    Condition(Term),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hit {
    /// An index into the watches that were set.
    pub watch: usize,
    /// For [`Watch::Data`]: the first location that changed.
    pub change: Option<Change>,
}

/// `before` is the value in the state with the lower step number, whichever way the run went.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub location: Location,
    pub before: Value,
    pub after: Value,
}

impl Computation {
    /// Replaces the watches. They hold for every later `run` and `back`.
    pub fn set_watches(&mut self, watches: &[Watch]) {
        let machine = self.machine().clone();
        let block = fired_block(&machine, self.mode);
        self.probe = Compiler::new(&machine, &mut self.code, &mut self.vm).probe(block, watches);
        self.vm.observer.watch(watches);
        self.witnesses = self.witness_sites(&machine, watches);
    }

    /// No state before this one can be a hit for the probe. Going back, that saves evaluating
    /// guards and loops that may cost far more than the inverse does.
    pub(super) fn earliest_hit(&self) -> u64 {
        let Some(sites) = &self.witnesses else { return 0 };
        sites.iter().map(|&site| self.vm.first_fired[site]).min().unwrap_or(u64::MAX)
    }

    fn witness_sites(&self, machine: &Machine, watches: &[Watch]) -> Option<Vec<usize>> {
        let sites = self.reversal.as_ref()?.sites.clone();
        let mut witnesses = FxHashMap::default();
        for block in
            machine.rules.iter().map(|rule| &rule.body[..]).chain([fired_block(machine, self.mode)])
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
        Some(sites.filter(|&site| assignments.contains(&self.code.sites[site].node)).collect())
    }

    /// The rules and conditions that would have stopped a run on arriving in the present state.
    pub fn watches_here(&mut self, control: Control) -> Vec<Hit> {
        self.vm.observer.hits.clear();
        if let Some(probe) = self.probe.filter(|_| self.has_started()) {
            self.vm.begin_work(false);
            self.vm.probe(&self.code, probe, &control);
        }
        std::mem::take(&mut self.vm.observer.hits)
    }
}

/// Finds, for rules and arms, an assignment that fires whenever they do: one that stands directly
/// in them, or else beside or around them.
fn find_witnesses(block: &[Rule], outer: Option<NodeId>, found: &mut FxHashMap<NodeId, NodeId>) {
    let is_witness = |rule: &&Rule| matches!(rule.kind, RuleKind::Assign(_)) && !rule.bookkeeping;
    let direct = |block: &[Rule]| block.iter().find(is_witness).map(|rule| rule.node);
    let here = direct(block).or(outer);
    for rule in block {
        let own = match &rule.kind {
            RuleKind::If(arms) => {
                found.extend(
                    arms.iter().filter_map(|arm| Some((arm.node, direct(&arm.body).or(here)?))),
                );
                None
            }
            _ => rule.blocks().next().and_then(|body| direct(body)),
        };
        found.extend(own.or(here).map(|witness| (rule.node, witness)));
        rule.blocks().for_each(|inner| find_witnesses(inner, here, found));
    }
}
