//! Finds a term of the new state that has the value which a given term had in the old state.
//!
//! Each way is an equality that holds in the transition, so any mixture of them is sound. The result
//! asks no external, and applies a function only to values that the step applied it to.

use super::algebra::{negation, offset};
use super::transition::Transition;
use crate::options::Thresholds;
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, SymbolId, SymbolKind, Term, TermKind, UnaryOp};
use revasm_logic::Kinds;

const EQUATIONS_TRIED: usize = 4;

pub(super) struct Search<'s, 'a> {
    pub transition: &'s mut Transition<'a>,
    /// The terms being looked for, which must not be defined by themselves.
    open: Vec<Term>,
    fuel: u32,
}

impl Transition<'_> {
    pub fn old(&mut self, term: &Term) -> Option<Term> {
        let Thresholds { search, growth, depth, .. } = self.thresholds;
        let fuel = search.saturating_add(term.size());
        let found = Search { transition: self, open: Vec::new(), fuel }.old(term)?;
        let largest = term.size().saturating_mul(2).saturating_add(growth);
        (found.size() <= largest && found.depth() <= depth).then_some(found)
    }

    /// Whether applying `symbol` gives the same in both states.
    fn is_stable(&self, symbol: SymbolId) -> bool {
        let machine = self.facts.types.machine;
        let (mut seen, mut next) = (vec![symbol], 0);
        while let Some(&id) = seen.get(next) {
            next += 1;
            match machine[id].kind {
                SymbolKind::Input | SymbolKind::Static => {}
                SymbolKind::Dynamic | SymbolKind::Ancillary if self.is_untouched(id) => {}
                SymbolKind::Derived
                    if seen.len() <= self.thresholds.compared
                        && !machine[id].term.iter().any(|it| it.any(&mut is_enabled)) =>
                {
                    machine[id].term.iter().for_each(|body| {
                        body.walk(&mut |part| match part.as_application() {
                            Some((used, _)) if !seen.contains(&used) => seen.push(used),
                            _ => {}
                        })
                    })
                }
                _ => return false,
            }
        }
        true
    }
}

/// `enabled` reads the state through a rule's guards, which are not followed here.
fn is_enabled(term: &Term) -> bool {
    matches!(term.kind(), TermKind::Enabled(..))
}

impl Search<'_, '_> {
    pub fn old(&mut self, term: &Term) -> Option<Term> {
        self.fuel = self.fuel.checked_sub(1)?;
        if self.open.contains(term) {
            return None;
        }
        self.open.push(term.clone());
        let found =
            self.by_parts(term).or_else(|| self.by_facts(term)).or_else(|| self.by_equations(term));
        self.open.pop();
        // An equal term need not be relational, but the checker wants that wherever `term` stood.
        let needs_comparison =
            |found: &Term| self.is_relational(term) && !self.is_relational(found);
        found.map(|found| {
            if needs_comparison(&found) {
                Term::binary(BinaryOp::Eq, &found, &Term::truth(true))
            } else {
                found
            }
        })
    }

    /// What the step leaves alone means the same now.
    fn by_parts(&mut self, term: &Term) -> Option<Term> {
        if let Some(local) = term.as_local() {
            return self.transition.available.contains(&local).then(|| term.clone());
        }
        match term.as_application() {
            None if is_enabled(term) => return None,
            Some((id, _)) if Some(id) == self.transition.counter => return Some(offset(term, -1)),
            Some((id, _)) if !self.transition.is_stable(id) => return None,
            _ => {}
        }
        let outer = self.transition.available.len();
        self.transition.available.extend(term.kind().bound_locals());
        let mapped = term.try_map(&mut |part| self.old(part));
        self.transition.available.truncate(outer);
        Some(self.tidy(term, mapped?))
    }

    /// A guard, an assertion or a record gives the value.
    fn by_facts(&mut self, term: &Term) -> Option<Term> {
        let facts = &self.transition.facts;
        let constant = facts.constant(term).or_else(|| facts.decide(term).map(Value::Bool));
        let found = constant.map(Term::literal).or_else(|| self.transition.recorded(term).cloned());
        found.or_else(|| {
            self.transition.facts.equals(term).to_vec().iter().find_map(|equal| self.old(equal))
        })
    }

    /// The term is part of a right side, whose value is now in the location assigned.
    fn by_equations(&mut self, term: &Term) -> Option<Term> {
        let equations = self.transition.knowledge.equations.get(term)?;
        let equations = equations[equations.len().saturating_sub(EQUATIONS_TRIED)..].to_vec();
        equations.iter().find_map(|(location, value)| {
            let now = location.try_map(&mut |argument| self.old(argument))?;
            self.solve(value, now, term, false)
        })
    }

    /// Cancels offsets: `(k - 1) + 1` is `k`, and on integers `k - 1 < m` is `k <= m`.
    fn tidy(&self, old: &Term, new: Term) -> Term {
        let (TermKind::Binary(operator, old_left, old_right), TermKind::Binary(_, left, right)) =
            (old.kind(), new.kind())
        else {
            return if let TermKind::Unary(UnaryOp::Not, operand) = new.kind() {
                negation(operand)
            } else {
                new
            };
        };
        let kinds = self.transition.facts.kinds(old_left) | self.transition.facts.kinds(old_right);
        let (base, shift) = left.split_offset();
        if left == old_left || !kinds.is(Kinds::NUMBER) {
            return new;
        }
        let compare = |operator| Term::binary(operator, base, right);
        match (operator, right.as_int(), shift) {
            (BinaryOp::Add, Some(more), _) => offset(left, more),
            (BinaryOp::Sub, Some(less), _) => {
                less.checked_neg().map_or_else(|| new.clone(), |more| offset(left, more))
            }
            (BinaryOp::Lt, _, -1) if kinds.is(Kinds::INT) => compare(BinaryOp::Le),
            (BinaryOp::Ge, _, -1) if kinds.is(Kinds::INT) => compare(BinaryOp::Gt),
            (BinaryOp::Gt, _, 1) if kinds.is(Kinds::INT) => compare(BinaryOp::Ge),
            (BinaryOp::Le, _, 1) if kinds.is(Kinds::INT) => compare(BinaryOp::Lt),
            (
                BinaryOp::Eq
                | BinaryOp::Ne
                | BinaryOp::Lt
                | BinaryOp::Le
                | BinaryOp::Gt
                | BinaryOp::Ge,
                Some(bound),
                _,
            ) => bound
                .checked_sub(shift)
                .map_or(new.clone(), |bound| Term::binary(*operator, base, &Term::int(bound))),
            _ => new,
        }
    }

    pub fn is_relational(&self, term: &Term) -> bool {
        let machine = self.transition.facts.types.machine;
        let is_relational_symbol = |id: SymbolId| match machine.symbols.get(id) {
            Some(symbol) => symbol.is_relational(),
            None => self.transition.relational_records.contains(&id),
        };
        term.non_relational_head(&is_relational_symbol, &|id| machine[id].relational).is_none()
    }
}
