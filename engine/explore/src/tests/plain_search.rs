//! A search with whole copies of states, one thread, and a chooser of its own.

use std::collections::HashMap;

use revasm_engine::Analysis;
use revasm_engine::run::{Computation, Setup};
use revasm_ir::value::Value;
use revasm_ir::{Definition, Section, SymbolId, Term};
use revasm_vm::*;

/// A state, with the answer of the external `e` if that is observed.
pub(super) type Node = (State, Option<Value>);

#[derive(Default)]
pub(super) struct PlainGraph {
    pub nodes: Vec<Node>,
    pub depths: Vec<u64>,
    pub successors: Vec<Vec<usize>>,
    pub terminal: u64,
    /// Each fault, with the steps to its state.
    pub faults: Vec<(u64, FaultCode)>,
    pub is_cut: bool,
}

pub(super) struct PlainMachine {
    program: Program,
    observed: Option<SymbolId>,
    /// The ways that it may still take, before it gives up.
    budget: usize,
}

impl PlainMachine {
    pub(super) fn new(analysis: &Analysis, observes_e: bool) -> Option<Self> {
        let computation = Computation::new(analysis, &Setup::default(), Control::default()).ok()?;
        let observed = match analysis.machine().lookup("e") {
            Some(Definition::Symbol(e)) if observes_e => Some(e),
            _ => None,
        };
        Some(Self { program: computation.program().clone(), observed, budget: 6000 })
    }

    /// `None` if that takes too many ways.
    pub(super) fn search(&mut self, max_steps: u64) -> Option<PlainGraph> {
        let machine = self.program.machine().clone();
        let [init, step] = [&machine.init, &machine.program].map(|section: &Option<Section>| {
            self.program
                .compile_rules(section.as_ref().map_or(&[], |it| &it.body), Bookkeeping::Skipped)
        });
        let invariants = self.program.compile_invariants();
        let (mut graph, mut numbers) = (PlainGraph::default(), HashMap::new());
        let mut moves: HashMap<State, bool> = HashMap::new();
        let start = (Evaluator::new(&self.program).state().clone(), None);
        for index in std::iter::once(None).chain((0..).map(Some)) {
            let Some(node) = index.map_or(Some(start.clone()), |it| graph.nodes.get(it).cloned())
            else {
                break;
            };
            let depth = index.map(|it| graph.depths[it]);
            let mut outcomes = self.ways(&node, if index.is_none() { init } else { step })?;
            if let Some(invariants) = invariants.filter(|_| index.is_some()) {
                outcomes.extend(self.ways(&node, invariants)?.into_iter().filter(Result::is_err));
            }
            let mut successors = Vec::new();
            for outcome in outcomes {
                let Ok((state, updates)) =
                    outcome.map_err(|it| graph.faults.push((depth.unwrap_or(0), it.code)))
                else {
                    continue;
                };
                if index.is_some() {
                    *moves.entry(node.0.clone()).or_default() |= updates;
                }
                for next in self.nodes_of(state)? {
                    if depth == Some(max_steps) && !numbers.contains_key(&next) {
                        graph.is_cut = true;
                        continue;
                    }
                    successors.push(*numbers.entry(next.clone()).or_insert_with(|| {
                        graph.nodes.push(next);
                        graph.depths.push(depth.map_or(0, |it| it + 1));
                        graph.nodes.len() - 1
                    }));
                }
            }
            graph.successors.extend(index.map(|_| successors));
        }
        graph.terminal = moves.values().filter(|moves| !**moves).count() as u64;
        Some(graph)
    }

    pub(super) fn value(
        &mut self,
        node: &Node,
        term: &Term,
        locals: &[(revasm_ir::LocalId, Value)],
    ) -> Value {
        let (mut evaluator, mut chooser) = (self.evaluator(&node.0), self.chooser(node));
        evaluator
            .evaluate(&mut self.program, &mut chooser, term, locals, Control::default())
            .unwrap()
    }

    fn evaluator(&self, state: &State) -> Evaluator {
        let mut evaluator = Evaluator::new(&self.program);
        evaluator.state_mut().load(state);
        evaluator
    }

    fn chooser(&self, node: &Node) -> Odometer {
        let machine = self.program.machine().clone();
        Odometer {
            machine,
            fixed: self.observed.zip(node.1.clone()),
            digits: Vec::new(),
            made: Vec::new(),
        }
    }

    fn nodes_of(&mut self, state: State) -> Option<Vec<Node>> {
        let Some(e) = self.observed else { return Some(vec![(state, None)]) };
        let (mut evaluator, mut nodes) = (self.evaluator(&state), Vec::new());
        let mut chooser = self.chooser(&(state.clone(), None));
        while nodes.is_empty() || chooser.turn() {
            let term = Term::apply(e, Vec::new());
            let answer =
                evaluator.evaluate(&mut self.program, &mut chooser, &term, &[], Control::default());
            nodes.push((state.clone(), Some(answer.ok()?)));
        }
        Some(nodes)
    }

    /// For each way, the state after it and whether it makes an update.
    fn ways(&mut self, node: &Node, entry: Entry) -> Option<Vec<Outcome<(State, bool)>>> {
        let (mut chooser, mut outcomes) = (self.chooser(node), Vec::new());
        while outcomes.is_empty() || chooser.turn() {
            self.budget = self.budget.checked_sub(1)?;
            let mut evaluator = self.evaluator(&node.0);
            let mut context = Context {
                program: &self.program,
                chooser: &mut chooser,
                control: Control::default(),
            };
            outcomes.push(evaluator.prepare(&mut context, entry).map(|()| {
                let updates = evaluator.has_updates();
                evaluator.commit();
                (evaluator.state().clone(), updates)
            }));
        }
        Some(outcomes)
    }
}

/// Takes the candidate that the next digit names, or else the first.
struct Odometer {
    machine: std::sync::Arc<revasm_ir::Machine>,
    fixed: Option<(SymbolId, Value)>,
    digits: Vec<i64>,
    /// Each decision of this way, with its number of candidates.
    made: Vec<(String, i64)>,
}

impl Odometer {
    fn decide(&mut self, what: String, count: i64) -> i64 {
        let position = self.made.iter().position(|it| it.0 == what).unwrap_or(self.made.len());
        if position == self.made.len() {
            self.made.push((what, count));
            self.digits.resize(self.digits.len().max(position + 1), 0);
        }
        self.digits[position]
    }

    fn turn(&mut self) -> bool {
        let made = std::mem::take(&mut self.made);
        let Some(last) = (0..made.len()).rfind(|&it| self.digits[it] + 1 < made[it].1) else {
            return false;
        };
        self.digits.truncate(last + 1);
        self.digits[last] += 1;
        true
    }
}

impl Chooser for Odometer {
    fn seed(&self) -> u64 {
        7
    }

    fn method(&mut self, _: &Choice) -> Method<'_> {
        Method::Listed
    }

    fn select(&mut self, choice: &Choice, candidates: Candidates) -> Outcome<i64> {
        Ok(self.decide(choice.key.to_string(), candidates.count()))
    }

    /// An external with no body is `Bool`, or else runs through 0, 1 and 2.
    fn answer(&mut self, question: &Question) -> Option<Value> {
        if let Some((_, answer)) = self.fixed.as_ref().filter(|it| it.0 == question.symbol) {
            return Some(answer.clone());
        }
        let symbol = &self.machine[question.symbol];
        let (what, is_bool) =
            (format!("{}{:?}", symbol.name, question.args), symbol.is_relational());
        symbol.term.is_none().then(|| match is_bool {
            true => Value::Bool(self.decide(what, 2) == 1),
            false => Value::Int(self.decide(what, 3)),
        })
    }
}
