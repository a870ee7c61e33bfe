//! A run that shows why a property is false.
//!
//! A false `A…` is a true `E…`, which one run can show. The run follows such claims from the outside
//! in, and ends at a condition on a state, in a loop, or at a claim about all runs from there.

use super::formulas::{FormulaId, Operator};
use super::graph::Vertex;
use super::labelling::Labelling;

pub(crate) struct Witness {
    /// From a first node on.
    pub path: Vec<Vertex>,
    /// The last node is the one at this position again, and the run goes round forever.
    pub loop_start: Option<usize>,
}

/// How much of a claim one run can show.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    AllRuns,
    OneState,
    OneRun,
}

impl Witness {
    /// `sources` are the first nodes in which `formula` is false. `None` if no run would tell more
    /// than the verdict does.
    pub(crate) fn find(
        labelling: &Labelling,
        mut formula: FormulaId,
        mut sources: Vec<Vertex>,
    ) -> Option<Self> {
        let (graph, mut truth) = (labelling.graph, false);
        let evidence = evidence(labelling);
        let mut witness = Self { path: Vec::new(), loop_start: None };
        let holds = |formula| move |node| labelling.holds(formula, node);
        let fairly =
            |formula| move |node| labelling.holds(formula, node) && labelling.has_fair_path(node);
        while evidence[formula][usize::from(truth)] != Evidence::OneState {
            match &labelling.formulas.operators[formula] {
                Operator::Atom(_) => break,
                Operator::Not(inner) => (formula, truth) = (*inner, !truth),
                Operator::And(operands) => {
                    let applies = |&&id: &&FormulaId| {
                        sources.iter().any(|&node| labelling.holds(id, node) == truth)
                    };
                    // Of a true `and`, a condition on the state is not the whole reason.
                    let rank = |&&id: &&FormulaId| match evidence[id][usize::from(truth)] {
                        Evidence::OneState if truth => None,
                        other => Some(other),
                    };
                    formula = *operands.iter().filter(applies).rev().max_by_key(rank)?;
                    sources.retain(|&node| labelling.holds(formula, node) == truth);
                }
                _ if !truth => return Some(witness).filter(|it| !it.path.is_empty()),
                Operator::SomeNext(inner) => {
                    sources = witness.follow(graph.shortest_path(
                        &sources,
                        |_| false,
                        fairly(*inner),
                        true,
                    )?);
                    formula = *inner;
                }
                Operator::SomeUntil(before, goal) => {
                    sources = witness.follow(graph.shortest_path(
                        &sources,
                        holds(*before),
                        fairly(*goal),
                        false,
                    )?);
                    formula = *goal;
                }
                Operator::SomeAlways(inner) => {
                    return witness.end_in_loop(labelling, *inner, &sources);
                }
            }
        }
        if witness.path.is_empty() {
            witness.path.push(*sources.first()?);
        }
        Some(witness)
    }

    /// Appends a path that starts where this one ends, and gives the new end.
    fn follow(&mut self, path: Vec<Vertex>) -> Vec<Vertex> {
        self.path.pop();
        self.path.extend(path);
        self.path.last().copied().into_iter().collect()
    }

    /// Goes on to a fair loop and once round it, all where `formula` holds.
    fn end_in_loop(
        mut self,
        labelling: &Labelling,
        formula: FormulaId,
        sources: &[Vertex],
    ) -> Option<Self> {
        let (graph, inside) = (labelling.graph, &labelling.sets[formula]);
        let (components, looping) = labelling.fair_loops(inside);
        let way_in = graph.shortest_path(
            sources,
            |it| inside.contains(it as usize),
            |it| looping.contains(it as usize),
            false,
        );
        let mut here = self.follow(way_in?);
        let (start, entry) = (self.path.len() - 1, here[0]);
        let in_component = |node: Vertex| components[node as usize] == components[entry as usize];
        for &atom in &labelling.formulas.fairness {
            let is_met =
                |node: Vertex| in_component(node) && graph.atoms[atom].contains(node as usize);
            if !self.path[start..].iter().any(|&node| is_met(node)) {
                here = self.follow(graph.shortest_path(&here, in_component, is_met, false)?);
            }
        }
        self.follow(graph.shortest_path(&here, in_component, |node| node == entry, true)?);
        Some(Self { loop_start: Some(start), ..self })
    }
}

/// For each formula, what it takes to show it false, and to show it true.
fn evidence(labelling: &Labelling) -> Vec<[Evidence; 2]> {
    let mut all: Vec<[Evidence; 2]> = Vec::new();
    for operator in &labelling.formulas.operators {
        all.push(match operator {
            Operator::Atom(_) => [Evidence::OneState; 2],
            Operator::Not(inner) => [all[*inner][1], all[*inner][0]],
            Operator::And(operands) => [0, 1].map(|truth| {
                let has = |wanted| operands.iter().any(|&id| all[id][truth] == wanted);
                [Evidence::OneRun, Evidence::AllRuns]
                    .into_iter()
                    .find(|&it| has(it))
                    .unwrap_or(Evidence::OneState)
            }),
            Operator::SomeNext(_) | Operator::SomeUntil(..) | Operator::SomeAlways(_) => {
                [Evidence::AllRuns, Evidence::OneRun]
            }
        });
    }
    all
}
