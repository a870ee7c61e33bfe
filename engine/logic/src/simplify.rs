//! Rewrites a condition as a person would write it, given the facts.
//!
//! The result has the same truth wherever the facts hold. Operands keep their order, so an
//! external or a recursive call is never evaluated ahead of its guard.

use crate::connectives::Connective::{self, And, Or};
use crate::facts::LARGEST_TERM;
use crate::{Facts, Outcomes};
use revasm_ir::{BinaryOp, Quantifier, Term, TermKind, UnaryOp};

/// A longer chain of arms stays one flat `if` term, so that its depth does not grow with it.
const LONGEST_UNFOLDED_CHAIN: usize = 8;

/// With one short guard, the lemma's own form reads better than an `if` term.
const LARGEST_REPEATED_GUARD: u32 = 16;

impl Facts<'_> {
    pub fn simplify(&mut self, condition: &Term) -> Term {
        if let Some(truth) = self.decide(condition) {
            return Term::truth(truth);
        }
        match condition.kind() {
            TermKind::Unary(UnaryOp::Not, operand) => {
                let operand = self.simplify(operand);
                self.negate(&operand)
            }
            TermKind::And(operands) => self.simplify_all(And, operands),
            TermKind::Or(operands) => self.simplify_all(Or, operands),
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..)
            | TermKind::Members(_)
            | TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => condition.clone(),
        }
    }

    /// Each operand is evaluated only if those before it did not decide the result.
    pub fn simplify_all(&mut self, connective: Connective, operands: &[Term]) -> Term {
        let mut simplified = Vec::new();
        self.scoped(|facts| {
            for operand in operands {
                let operand = facts.simplify(operand);
                facts.assume(&operand, !connective.decisive());
                if facts.is_contradictory() {
                    return simplified.push(Term::truth(connective.decisive()));
                }
                simplified.push(operand);
            }
        });
        self.join(connective, simplified)
    }

    pub fn negate(&self, condition: &Term) -> Term {
        self.opposite(condition).unwrap_or_else(|| Term::unary(UnaryOp::Not, condition))
    }

    /// The negation, if it can be written with no `not` in front.
    fn opposite(&self, condition: &Term) -> Option<Term> {
        let all = |operands: &[Term]| {
            operands.iter().map(|it| self.opposite(it)).collect::<Option<Vec<_>>>()
        };
        match condition.kind() {
            TermKind::Literal(_) => condition.as_truth().map(|truth| Term::truth(!truth)),
            TermKind::Unary(UnaryOp::Not, operand) => Some(operand.clone()),
            TermKind::Binary(BinaryOp::In, element, collection) => {
                Some(Term::binary(BinaryOp::NotIn, element, collection))
            }
            TermKind::Binary(BinaryOp::NotIn, element, collection) => {
                Some(Term::binary(BinaryOp::In, element, collection))
            }
            TermKind::Binary(operator, left, right) => {
                self.comparison(left, right, !Outcomes::of(*operator)?)
            }
            _ if condition.size() > LARGEST_TERM => None,
            TermKind::And(operands) => Some(TermKind::Or(all(operands)?).into()),
            TermKind::Or(operands) => Some(TermKind::And(all(operands)?).into()),
            TermKind::Quantified(Quantifier::Forall, binders, body) => Some(
                TermKind::Quantified(Quantifier::Exists, binders.clone(), self.opposite(body)?)
                    .into(),
            ),
            TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..)
            | TermKind::Members(_)
            | TermKind::Unary(..)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => None,
        }
    }

    /// The one comparison that holds of just the `wanted` outcomes, among those that are possible.
    pub(crate) fn comparison(&self, left: &Term, right: &Term, wanted: Outcomes) -> Option<Term> {
        let possible = self.outcomes(left, right);
        if let Some(truth) = possible.within(wanted) {
            return Some(Term::truth(truth));
        }
        let agreeing_on = |outcomes: Outcomes| {
            Outcomes::COMPARISONS.into_iter().find(|&operator| {
                Outcomes::of(operator).map(|it| it & outcomes) == Some(wanted & outcomes)
            })
        };
        let ordered = possible.within(Outcomes::ORDERED) == Some(true);
        let operator = agreeing_on(if ordered { Outcomes::ORDERED } else { Outcomes::ALL })
            .or_else(|| agreeing_on(possible))?;
        Some(Term::binary(operator, left, right))
    }

    /// The condition that is each arm's result under its guard, and `otherwise` under none.
    /// The parts must be simplified already, each given the guards that lead to it.
    pub fn select(&mut self, arms: Vec<(Term, Term)>, otherwise: Term) -> Term {
        let mut runs: Vec<(Vec<Term>, Term)> = Vec::new();
        for (guard, result) in arms {
            match runs.last_mut() {
                Some((guards, last)) if *last == result => guards.push(guard),
                _ => runs.push((vec![guard], result)),
            }
        }
        runs.pop_if(|(_, result)| *result == otherwise);
        let arms: Vec<_> =
            runs.into_iter().map(|(guards, result)| (self.join(Or, guards), result)).collect();
        if arms.len() > LONGEST_UNFOLDED_CHAIN {
            return TermKind::If(arms, otherwise).into();
        }
        let folded = arms
            .into_iter()
            .rev()
            .fold(otherwise, |rest, (guard, result)| self.branch(guard, result, rest));
        if let TermKind::If(arms, rest) = folded.kind()
            && let [(guard, result)] = &arms[..]
            && guard.size() <= LARGEST_REPEATED_GUARD
        {
            let passed = And.of(&[self.negate(guard), rest.clone()]);
            return Or.of(&[And.of(&[guard.clone(), result.clone()]), passed]);
        }
        folded
    }

    /// The lemma's `(β and γ1) or (not β and γ2)`.
    fn branch(&mut self, guard: Term, result: Term, rest: Term) -> Term {
        match (guard.as_truth(), result.as_truth(), rest.as_truth()) {
            (Some(truth), ..) => {
                if truth {
                    result
                } else {
                    rest
                }
            }
            _ if result == rest => result,
            (_, Some(true), _) => self.join(Or, vec![guard, rest]),
            (_, Some(false), _) => self.join(And, vec![self.negate(&guard), rest]),
            (_, _, Some(true)) => self.join(Or, vec![self.negate(&guard), result]),
            (_, _, Some(false)) => self.join(And, vec![guard, result]),
            _ if self.types.is_cheap(&rest)
                && self
                    .rules_out(&TermKind::And(vec![guard.clone(), rest.clone()]).into(), true) =>
            {
                let first = self.join(And, vec![guard, result]);
                self.join(Or, vec![first, rest])
            }
            _ => {
                if let TermKind::If(arms, otherwise) = rest.kind() {
                    let arms = [(guard, result)].into_iter().chain(arms.iter().cloned()).collect();
                    return TermKind::If(arms, otherwise.clone()).into();
                }
                TermKind::If(vec![(guard, result)], rest).into()
            }
        }
    }
}
