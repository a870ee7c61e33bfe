//! Tests on the new state that tell the arms of an `if` apart, such as bisection's `c != nil`.
//!
//! After an arm, a location holds the value that the arm gave it or, if nothing that can fire with
//! the arm writes its symbol, the value that it had. What the facts say of that old term is
//! therefore true of the location now.

use super::Scene;
use super::old_values::negation;
use crate::reversify::shape::{Case, Group};
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, SymbolId, Term};

/// Each test is tried on each arm, so both are kept few.
const MOST_CASES: usize = 16;
const MOST_TESTS: usize = 24;

/// Does the location that `old` named now hold `value`?
pub(super) struct Telltale {
    symbol: SymbolId,
    old: Term,
    now: Term,
    value: Term,
}

impl Scene<'_> {
    /// Call where the `if` is reached, so that the locations are named alike for all arms.
    pub(super) fn telltales(&mut self, cases: &[Case]) -> Vec<Telltale> {
        let mut found: Vec<Telltale> = Vec::new();
        let writes =
            cases.iter().filter(|_| cases.len() <= MOST_CASES).flat_map(|case| case.group.writes());
        for write in writes.take(MOST_TESTS) {
            let (symbol, old) = (write.assignment.symbol, &write.location);
            // The arguments will be evaluated whichever arm was taken.
            let is_readable = self.facts.types.is_cheap(old);
            let Some(now) =
                is_readable.then(|| old.try_map(&mut |argument| self.old(argument))).flatten()
            else {
                continue;
            };
            for value in
                self.facts.constant(&write.value).into_iter().chain([Value::Nil]).map(Term::literal)
            {
                if !found.iter().any(|it| it.old == *old && it.value == value) {
                    found.push(Telltale { symbol, old: old.clone(), now: now.clone(), value });
                }
            }
        }
        found
    }

    /// The test's answer after `group`. Call inside the group.
    pub(super) fn answer(&self, telltale: &Telltale, group: &Group) -> Option<bool> {
        let assigned =
            group.writes().find(|write| write.location == telltale.old).map(|write| &write.value);
        let held =
            assigned.or_else(|| self.is_untouched(telltale.symbol).then_some(&telltale.old))?;
        self.facts.decide(&Term::binary(BinaryOp::Eq, held, &telltale.value))
    }

    /// The condition that the test has this answer.
    pub(super) fn condition(&self, telltale: &Telltale, answer: bool) -> Term {
        let (condition, positive) = match telltale.value.as_truth() {
            Some(truth) if self.facts.types.machine[telltale.symbol].is_relational() => {
                (telltale.now.clone(), truth == answer)
            }
            _ => (Term::binary(BinaryOp::Eq, &telltale.now, &telltale.value), answer),
        };
        if positive { condition } else { negation(&condition) }
    }
}
