//! Tests on the new state that tell the arms of an `if` apart, such as bisection's `c != nil`.
//!
//! After an arm, a location holds the value that the arm gave it or, if nothing that can fire with
//! the arm writes its symbol, the value that it had. What the facts say of that old term is
//! therefore true of the location now.

use super::algebra::negation;
use super::transition::Transition;
use crate::shape::{Branch, Group};
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, SymbolId, Term};

/// Does the location that `old` named now hold `value`?
pub(super) struct ArmEvidence {
    symbol: SymbolId,
    old: Term,
    now: Term,
    value: Term,
}

impl Transition<'_> {
    /// Call where the `if` is reached, so that the locations are named alike for all arms.
    pub(super) fn arm_evidence(&mut self, branches: &[Branch]) -> Vec<ArmEvidence> {
        let mut found: Vec<ArmEvidence> = Vec::new();
        // Each piece is tried on each arm, so both are kept few.
        let most = self.thresholds.compared;
        let writes =
            branches.iter().filter(|_| branches.len() <= most).flat_map(|it| it.group.writes());
        for write in writes.take(most) {
            let (symbol, old) = (write.assignment.symbol, &write.location);
            // The arguments will be evaluated whichever arm was taken.
            let is_readable = self.facts.types.is_cheap(old);
            let Some(now) =
                is_readable.then(|| old.try_map(&mut |argument| self.old(argument))).flatten()
            else {
                continue;
            };
            let values = self.facts.constant(&write.value).into_iter().chain([Value::Nil]);
            for value in values.map(Term::literal) {
                found.push(ArmEvidence { symbol, old: old.clone(), now: now.clone(), value });
            }
        }
        found
    }

    /// The test's answer after `group`. Call inside the group.
    pub(super) fn answer(&self, evidence: &ArmEvidence, group: &Group) -> Option<bool> {
        let assigned =
            group.writes().find(|write| write.location == evidence.old).map(|write| &write.value);
        let held =
            assigned.or_else(|| self.is_untouched(evidence.symbol).then_some(&evidence.old))?;
        self.facts.decide(&Term::binary(BinaryOp::Eq, held, &evidence.value))
    }

    /// The condition that the test has this answer.
    pub(super) fn condition(&self, evidence: &ArmEvidence, answer: bool) -> Term {
        let (condition, positive) = match evidence.value.as_truth() {
            Some(truth) if self.facts.types.machine[evidence.symbol].is_relational() => {
                (evidence.now.clone(), truth == answer)
            }
            _ => (Term::binary(BinaryOp::Eq, &evidence.now, &evidence.value), answer),
        };
        if positive { condition } else { negation(&condition) }
    }
}
