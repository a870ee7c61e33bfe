//! CTL by the fixed points of the textbooks, with Emerson and Lei's for fairness.

use revasm_ir::value::Value;
use revasm_ir::{Formula, LocalId, Paths, Quantifier};

use super::plain_search::{PlainGraph, PlainMachine};

type Set = Vec<bool>;

pub(super) struct PlainCtl<'a> {
    pub machine: &'a mut PlainMachine,
    pub graph: &'a PlainGraph,
    pub fairness: Vec<Set>,
}

fn not(set: &Set) -> Set {
    set.iter().map(|it| !it).collect()
}

fn and(a: &Set, b: &Set) -> Set {
    a.iter().zip(b).map(|(a, b)| *a && *b).collect()
}

fn or(a: &Set, b: &Set) -> Set {
    not(&and(&not(a), &not(b)))
}

fn fixed_point(start: Set, next: impl Fn(&Set) -> Set) -> Set {
    std::iter::successors(Some(start), |set| Some(next(set)).filter(|it| it != set)).last().unwrap()
}

impl PlainCtl<'_> {
    fn all(&self) -> Set {
        vec![true; self.graph.nodes.len()]
    }

    fn before(&self, set: &Set) -> Set {
        self.graph.successors.iter().map(|next| next.iter().any(|&it| set[it])).collect()
    }

    fn reaching(&self, through: &Set, goal: &Set) -> Set {
        fixed_point(goal.clone(), |set| or(goal, &and(through, &self.before(set))))
    }

    fn always(&self, inside: &Set) -> Set {
        fixed_point(inside.clone(), |set| {
            let meets = |fair: &Set| self.before(&self.reaching(inside, &and(set, fair)));
            self.fairness
                .iter()
                .fold(and(inside, &self.before(set)), |all, fair| and(&all, &meets(fair)))
        })
    }

    pub(super) fn fair(&self) -> Set {
        self.always(&self.all())
    }

    fn until(&self, through: &Set, goal: &Set) -> Set {
        self.reaching(through, &and(goal, &self.fair()))
    }

    pub(super) fn nodes(&mut self, formula: &Formula, locals: &[(LocalId, Value)]) -> Set {
        let mut of = |formula: &Formula| self.nodes(formula, locals);
        match formula {
            Formula::State(term) => self
                .graph
                .nodes
                .iter()
                .map(|node| self.machine.value(node, term, locals).is_true())
                .collect(),
            Formula::Not(inner) => not(&of(inner)),
            Formula::And(operands) => operands.iter().map(of).reduce(|a, b| and(&a, &b)).unwrap(),
            Formula::Or(operands) => operands.iter().map(of).reduce(|a, b| or(&a, &b)).unwrap(),
            Formula::Implies(a, b) => or(&not(&of(a)), &of(b)),
            Formula::Quantified(quantifier, binders, body) => {
                let [binder] = &binders[..] else {
                    panic!("the generator binds one name at a time")
                };
                let domain = self.machine.value(&self.graph.nodes[0], &binder.domain, locals);
                let instance = |it: &Value| {
                    self.nodes(body, &[locals, &[(binder.local, it.clone())]].concat())
                };
                let join = if *quantifier == Quantifier::Forall { and } else { or };
                domain.items().unwrap().iter().map(instance).reduce(|a, b| join(&a, &b)).unwrap()
            }
            Formula::Next(paths, inner)
            | Formula::Eventually(paths, inner)
            | Formula::Always(paths, inner) => {
                let is_all = *paths == Paths::All;
                let inner = if is_all { not(&of(inner)) } else { of(inner) };
                let set = match (formula, is_all) {
                    (Formula::Next(..), _) => self.before(&and(&inner, &self.fair())),
                    (Formula::Eventually(..), false) | (Formula::Always(..), true) => {
                        self.until(&self.all(), &inner)
                    }
                    _ => self.always(&inner),
                };
                if is_all { not(&set) } else { set }
            }
            Formula::Until(paths, a, b) => {
                let (a, b) = (of(a), of(b));
                match paths {
                    Paths::Some => self.until(&a, &b),
                    Paths::All => {
                        not(&or(&self.until(&not(&b), &not(&or(&a, &b))), &self.always(&not(&b))))
                    }
                }
            }
        }
    }
}
