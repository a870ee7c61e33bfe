//! Adds to the facts, and takes the additions back.

use crate::comparisons::tighter;
use crate::facts::{Bound, Known, LARGEST_TERM, Retraction};
use crate::{Facts, Kinds, Outcomes};
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, Binder, Binders, LocalId, MemberId, Term, TermKind, UnaryOp};

/// A point to which the facts can be taken back.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

impl Facts<'_> {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.trail.len())
    }

    pub fn retract(&mut self, checkpoint: Checkpoint) {
        for retraction in self.trail.drain(checkpoint.0..).rev() {
            match retraction {
                Retraction::Known(term, Some(before)) => _ = self.known.insert(term, before),
                Retraction::Known(term, None) => _ = self.known.remove(&term),
                Retraction::Compared(pair, Some(before)) => _ = self.compared.insert(pair, before),
                Retraction::Compared(pair, None) => _ = self.compared.remove(&pair),
                Retraction::Unequal(pair) => _ = self.unequal.remove(&pair),
                Retraction::Contradiction => self.contradictions -= 1,
            }
        }
    }

    /// What `inside` assumes holds only there.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let checkpoint = self.checkpoint();
        let result = inside(self);
        self.retract(checkpoint);
        result
    }

    pub fn assume(&mut self, condition: &Term, truth: bool) {
        // Terms with errors look alike, but need not mean the same.
        if condition.size() > LARGEST_TERM || condition.has_error() {
            return;
        }
        if self.decide(condition) == Some(!truth) {
            return self.contradict();
        }
        match (condition.kind(), truth) {
            (TermKind::Unary(UnaryOp::Not, operand), _) => return self.assume(operand, !truth),
            (TermKind::And(operands), true) | (TermKind::Or(operands), false) => {
                return operands.iter().for_each(|operand| self.assume(operand, truth));
            }
            (TermKind::And(operands) | TermKind::Or(operands), _) => {
                let open: Vec<_> = operands
                    .iter()
                    .filter(|operand| self.decide(operand) != Some(!truth))
                    .collect();
                if let [only] = open[..] {
                    self.assume(only, truth);
                }
            }
            (TermKind::Binary(BinaryOp::Implies, premise, conclusion), false) => {
                self.assume(premise, true);
                self.assume(conclusion, false);
            }
            (TermKind::Binary(BinaryOp::NotIn, element, collection), _) => {
                return self.assume(&Term::binary(BinaryOp::In, element, collection), !truth);
            }
            (TermKind::Binary(BinaryOp::In, element, collection), _) => {
                self.assume_membership(element, collection, truth)
            }
            (TermKind::Binary(operator, left, right), _) => {
                if let Some(outcomes) = Outcomes::of(*operator) {
                    return self.assume_outcomes(
                        left,
                        right,
                        if truth { outcomes } else { !outcomes },
                    );
                }
            }
            (TermKind::Builtin(builtin, args), _) => {
                if let Some((kinds, argument)) = Kinds::of_relation(*builtin).zip(args.first()) {
                    self.assume_kinds(argument, if truth { kinds } else { Kinds::ANY - kinds });
                }
            }
            (
                TermKind::Literal(_)
                | TermKind::Local(_)
                | TermKind::Apply(..)
                | TermKind::Pick { .. }
                | TermKind::Enabled(..)
                | TermKind::Members(_)
                | TermKind::Unary(..)
                | TermKind::Collection(..)
                | TermKind::Comprehension(..)
                | TermKind::Quantified(..)
                | TermKind::If(..)
                | TermKind::Let(..)
                | TermKind::Error,
                _,
            ) => {}
        }
        self.assume_value(condition, Value::Bool(truth));
    }

    pub fn assume_equal(&mut self, left: &Term, right: &Term) {
        self.assume_outcomes(left, right, Outcomes::EQUAL);
    }

    pub fn assume_kinds(&mut self, term: &Term, kinds: Kinds) {
        let before = self.kinds(term);
        let after = before & kinds;
        if after == Kinds::NONE {
            self.contradict();
        } else if after != before {
            self.learn(term, |known| {
                known.kinds = after;
                let only = [(Kinds::NIL, Value::Nil), (Kinds::ZERO, Value::Int(0))]
                    .into_iter()
                    .find(|it| it.0 == after);
                known.value = known.value.take().or(only.map(|it| it.1));
            });
        }
    }

    pub fn assume_bound(&mut self, local: LocalId, value: &Term) {
        self.assume_kinds(&Term::local(local), self.kinds(value));
    }

    pub fn assume_binder(&mut self, binder: &Binder) {
        self.assume_kinds(&Term::local(binder.local), self.element_kinds(&binder.domain));
    }

    /// What holds in the body of a `forall` or a `choose`.
    pub fn assume_binders(&mut self, binders: &Binders) {
        binders.each.iter().for_each(|binder| self.assume_binder(binder));
        binders.filter.iter().for_each(|filter| self.assume(filter, true));
    }

    fn assume_membership(&mut self, element: &Term, collection: &Term, truth: bool) {
        if truth {
            self.assume_kinds(element, self.element_kinds(collection));
            self.assume_kinds(collection, Kinds::COLLECTION);
        }
        if !truth && let TermKind::Collection(_, members) = collection.kind() {
            members
                .iter()
                .for_each(|member| self.assume_outcomes(element, member, !Outcomes::EQUAL));
        } else if truth && let Some((BinaryOp::Range, low, high)) = collection.as_binary() {
            self.assume_outcomes(low, element, Outcomes::LESS | Outcomes::LEVEL);
            self.assume_outcomes(element, high, Outcomes::LESS | Outcomes::LEVEL);
        }
    }

    fn assume_outcomes(&mut self, left: &Term, right: &Term, allowed: Outcomes) {
        let outcomes = self.outcomes(left, right) & allowed;
        if outcomes == Outcomes::NONE {
            return self.contradict();
        }
        let pair = (left.clone(), right.clone());
        let before = self.compared.insert(pair.clone(), outcomes);
        self.trail.push(Retraction::Compared(pair, before));
        self.learn_from(left, right, outcomes);
        self.learn_from(right, left, outcomes.mirrored());
    }

    /// What comparing with `other` tells of `term`.
    fn learn_from(&mut self, term: &Term, other: &Term, outcomes: Outcomes) {
        const EQUALS_KEPT: usize = 4;
        if matches!(term.kind(), TermKind::Literal(_)) {
            return;
        }
        let (kinds, value) = (self.kinds(other), self.constant(other));
        match (outcomes.within(Outcomes::EQUAL), value) {
            (Some(true), Some(value)) => self.assume_value(term, value),
            (Some(true), None) => {
                self.assume_kinds(term, kinds);
                if self.equals(term).len() < EQUALS_KEPT {
                    self.learn(term, |known| known.equals.push(other.clone()));
                }
            }
            (Some(false), Some(value)) => self.assume_unequal(term, value),
            _ => {}
        }
        if outcomes.within(Outcomes::ORDERED) == Some(true) {
            self.assume_kinds(
                term,
                Kinds::NUMBER.when(kinds.may_be(Kinds::NUMBER)) | (kinds & Kinds::STRING),
            );
        }
        if kinds.is(Kinds::NUMBER) && self.kinds(term).may_be(Kinds::NUMBER) {
            let [low, high] = self.bounds(other);
            let inherit = |bound: Option<Bound>, beyond: Outcomes| {
                let bound = bound.filter(|_| !outcomes.may_be(beyond))?;
                Some(Bound { strict: bound.strict || !outcomes.may_be(Outcomes::LEVEL), ..bound })
            };
            self.assume_bounds(
                term,
                inherit(low, Outcomes::LESS),
                inherit(high, Outcomes::GREATER),
            );
        }
    }

    fn assume_bounds(&mut self, term: &Term, low: Option<Bound>, high: Option<Bound>) {
        if low.is_none() && high.is_none() {
            return;
        }
        self.learn(term, |known| {
            known.low = tighter(known.low.take(), low, true);
            known.high = tighter(known.high.take(), high, false);
        });
        let signs = self.as_numbers(term, &Term::int(0));
        let sign = |kinds: Kinds, outcome| kinds.when(signs.may_be(outcome));
        let numbers = sign(Kinds::NEGATIVE, Outcomes::LESS)
            | sign(Kinds::ZERO, Outcomes::LEVEL)
            | sign(Kinds::POSITIVE, Outcomes::GREATER);
        self.assume_kinds(term, (Kinds::ANY - Kinds::NUMBER) | numbers);
        if let [Some(low), Some(high)] = self.bounds(term)
            && low.value == high.value
            && self.kinds(term).is(Kinds::NUMBER)
        {
            self.assume_value(term, low.value);
        }
    }

    fn assume_unequal(&mut self, term: &Term, value: Value) {
        let pair = (term.clone(), value.clone());
        if !self.unequal.insert(pair.clone()) {
            return;
        }
        self.trail.push(Retraction::Unequal(pair));
        match value {
            Value::Nil | Value::Int(0) => {
                self.assume_kinds(term, Kinds::ANY - Kinds::of_value(&value))
            }
            Value::Bool(truth) if self.kinds(term).is(Kinds::BOOL) => {
                self.assume_value(term, Value::Bool(!truth))
            }
            Value::Member(member)
                if self.types.enum_of(term) == Some(self.types.machine[member].owner) =>
            {
                let mut members =
                    self.types.machine[self.types.machine[member].owner].members.clone();
                self.learn(term, |known| known.excluded += 1);
                match members.len() - self.known[term].excluded {
                    0 => self.assume_kinds(term, Kinds::NIL),
                    1 if self.kinds(term).is(Kinds::MEMBER) => {
                        let member = |number| Value::Member(MemberId::from_raw(number));
                        if let Some(last) =
                            members.find(|&it| !self.unequal.contains(&(term.clone(), member(it))))
                        {
                            self.assume_value(term, member(last));
                        }
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    fn assume_value(&mut self, term: &Term, value: Value) {
        match self.constant(term) {
            Some(known) if known != value => self.contradict(),
            Some(_) => {}
            None => self.learn(term, |known| {
                known.kinds = Kinds::of_value(&value);
                known.value = Some(value);
            }),
        }
    }

    fn learn(&mut self, term: &Term, change: impl FnOnce(&mut Known)) {
        let mut known = self.known.get(term).cloned().unwrap_or(Known::NOTHING);
        change(&mut known);
        let before = self.known.insert(term.clone(), known);
        self.trail.push(Retraction::Known(term.clone(), before));
    }

    fn contradict(&mut self) {
        self.contradictions += 1;
        self.trail.push(Retraction::Contradiction);
    }
}
