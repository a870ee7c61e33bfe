//! Quantifiers, without any in the query.
//!
//! `exists x in S with φ(x)` becomes `φ(w)` for a new unknown `w`, its *witness*. That is exact under
//! the axiom that `φ(t)` implies `φ(w)` for every `t`. The solver gets the axiom for the values that
//! the rest of the query mentions. Too few of them can lose a proof, but never make a false one.

use std::rc::Rc;

use revasm_ir::Binder;
use rustc_hash::FxHashSet;

use super::encoder::{Encoder, Function, Scope, Shape, Universal};
use crate::smt::{Expr, Kind, Sort};

const MAX_TRIED_VALUES: usize = 32;
const MAX_INSTANCES: usize = 1_200;

pub(super) type Condition<'a> = Rc<dyn Fn(&mut Encoder<'a>, &Scope) -> Expr + 'a>;

impl<'a> Encoder<'a> {
    /// A new unknown value, which universals are tried with.
    pub fn witness(&mut self, is_integer: bool) -> Expr {
        self.named_witness(&self.dag.fresh_name(), &[], is_integer)
    }

    pub(super) fn named_witness(&mut self, name: &str, args: &[Expr], is_integer: bool) -> Expr {
        let dag = self.dag;
        let witness = match is_integer {
            true => dag.wrap(Kind::Int, dag.apply(name, args, Sort::Int)),
            false => dag.apply(name, args, Sort::Value),
        };
        self.witnesses.push(witness);
        witness
    }

    pub(super) fn assume_for_all(&mut self, integers: bool, hints: Vec<Expr>, fact: Function<'a>) {
        let done = FxHashSet::default();
        self.universals.push(Universal { holds_of: fact, is_for_integers: integers, hints, done });
    }

    pub(super) fn exists_in(&mut self, domain: Expr, condition: Function<'a>) -> Expr {
        let dag = self.dag;
        if let Some(visits) = self.unrolled(domain) {
            return dag.or(visits.into_iter().map(|(_, element)| condition(self, element)));
        }
        let witness = self.witness(self.bounds(domain).is_some());
        self.finds(domain, witness, condition)
    }

    /// Whether `witness` is in `domain` and satisfies `condition`. It is assumed to, if any value does.
    pub(super) fn finds(&mut self, domain: Expr, witness: Expr, condition: Function<'a>) -> Expr {
        let dag = self.dag;
        let fits = move |this: &mut Self, value| match this.contains(domain, value) {
            never if dag.is_false(never) => never,
            is_inside => dag.and([is_inside, condition(this, value)]),
        };
        let found = fits(self, witness);
        if dag.as_truth(found).is_none() {
            let fact = move |this: &mut Self, value| dag.implies(fits(this, value), found);
            self.assume_for_all(self.bounds(domain).is_some(), self.hints(domain), Rc::new(fact));
        }
        found
    }

    fn hints(&self, domain: Expr) -> Vec<Expr> {
        let dag = self.dag;
        let of_kind = |kind| match self.shapes.get(&dag.payload(kind, domain)) {
            Some(Shape::Elements(all)) => all.iter().copied().take(MAX_TRIED_VALUES).collect(),
            Some(&Shape::Range(low, high)) => {
                [low, high, dag.plus(low, dag.int(1))].map(|it| dag.wrap(Kind::Int, it)).to_vec()
            }
            Some(Shape::Described(_) | Shape::Indexed(..)) | None => Vec::new(),
        };
        [of_kind(Kind::Set), of_kind(Kind::List)].concat()
    }

    /// Whether some binding satisfies `condition`.
    pub(super) fn exists(
        &mut self,
        binders: &[Binder],
        scope: &Scope,
        condition: Condition<'a>,
    ) -> Expr {
        let Some((first, rest)) = binders.split_first() else { return condition(self, scope) };
        let domain = self.term(&first.domain, scope);
        let (local, rest, scope) = (first.local, rest.to_vec(), scope.clone());
        let inner = move |this: &mut Self, value| {
            this.exists(&rest, &scope.with(local, value), condition.clone())
        };
        self.exists_in(domain, Rc::new(inner))
    }

    /// States each universal for the values mentioned so far. That may mention more, for a next call.
    pub fn instantiate(&mut self) {
        let (dag, mut seen) = (self.dag, FxHashSet::default());
        let mut distinct = |values: &[Expr]| -> Vec<Expr> {
            values.iter().copied().filter(|&it| seen.insert(it)).take(MAX_TRIED_VALUES).collect()
        };
        let values = [distinct(&self.witnesses), distinct(&self.arguments)].concat();
        let (mut index, mut count) = (0, 0);
        while index < self.universals.len() && count < MAX_INSTANCES && self.refusal.is_none() {
            for mut value in [&self.universals[index].hints[..], &values].concat() {
                let universal = &mut self.universals[index];
                if universal.is_for_integers {
                    if dag.is_false(dag.is(Kind::Int, value)) {
                        continue;
                    }
                    value = dag.wrap(Kind::Int, dag.payload(Kind::Int, value));
                }
                if universal.done.insert(value) {
                    let instance = universal.holds_of.clone()(self, value);
                    self.assume(instance);
                    count += 1;
                }
            }
            index += 1;
        }
    }
}
