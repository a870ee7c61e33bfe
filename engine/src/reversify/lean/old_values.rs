//! Finds a term of the new state that has the value which a given term had in the old state.
//!
//! Each way is an equality that holds in the scene, so any mixture of them is sound. The result
//! asks no external, and applies a function only to values that the step applied it to.

use super::Scene;
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, Builtin, SymbolId, SymbolKind, Term, TermKind, UnaryOp};
use revasm_logic::Kinds;

/// How many terms one search may look at, beyond those in the term itself.
const FUEL: u32 = 300;
/// A longer term would be harder to read, and slower to run, than a record.
const MOST_GROWTH: u32 = 40;
const EQUATIONS_TRIED: usize = 4;
const DERIVED_FOLLOWED: usize = 64;

pub(super) struct Search<'s, 'a> {
    pub scene: &'s mut Scene<'a>,
    /// The terms being looked for, which must not be defined by themselves.
    open: Vec<Term>,
    fuel: u32,
}

impl Scene<'_> {
    pub(super) fn old(&mut self, term: &Term) -> Option<Term> {
        let found =
            Search { scene: self, open: Vec::new(), fuel: FUEL.saturating_add(term.size()) }
                .old(term)?;
        (found.size() <= term.size().saturating_mul(2).saturating_add(MOST_GROWTH)).then_some(found)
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
                SymbolKind::Derived if seen.len() < DERIVED_FOLLOWED => {
                    machine[id].term.iter().for_each(|body| {
                        body.walk(&mut |part| match part.kind() {
                            TermKind::Apply(used, _) if !seen.contains(used) => seen.push(*used),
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
        match term.kind() {
            TermKind::Local(id) => return self.scene.available.contains(id).then(|| term.clone()),
            TermKind::Apply(id, _) if Some(*id) == self.scene.counter => {
                return Some(offset(term, -1));
            }
            TermKind::Apply(id, _) if !self.scene.is_stable(*id) => return None,
            _ => {}
        }
        let outer = self.scene.available.len();
        self.scene.available.extend(term.kind().bound_locals());
        let mapped = term.try_map(&mut |part| self.old(part));
        self.scene.available.truncate(outer);
        Some(self.tidy(term, mapped?))
    }

    /// A guard, an assertion or a record gives the value.
    fn by_facts(&mut self, term: &Term) -> Option<Term> {
        let facts = &self.scene.facts;
        let constant = facts.constant(term).or_else(|| facts.decide(term).map(Value::Bool));
        let found = constant
            .map(Term::literal)
            .or_else(|| self.scene.knowledge.recorded.get(term).cloned());
        found.or_else(|| {
            self.scene.facts.equals(term).to_vec().iter().find_map(|equal| self.old(equal))
        })
    }

    /// The term is part of a right side, whose value is now in the location assigned.
    fn by_equations(&mut self, term: &Term) -> Option<Term> {
        let equations = self.scene.knowledge.equations.get(term)?;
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
            return match new.kind() {
                TermKind::Unary(UnaryOp::Not, operand) => negation(operand),
                _ => new,
            };
        };
        let kinds = self.scene.facts.kinds(old_left) | self.scene.facts.kinds(old_right);
        let (base, shift) = left.split_offset();
        if left == old_left || !kinds.is(Kinds::NUMBER) {
            return new;
        }
        let compare = |operator| Term::binary(operator, base, right);
        match (operator, right.as_int(), shift) {
            (BinaryOp::Add, Some(more), _) => offset(left, more),
            (BinaryOp::Sub, Some(less), _) if less != i64::MIN => offset(left, -less),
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
        let machine = self.scene.facts.types.machine;
        match term.kind() {
            TermKind::Literal(_) => term.as_truth().is_some(),
            TermKind::Local(id) => machine[*id].relational,
            TermKind::Apply(id, _) => machine.symbols.get(*id).map_or_else(
                || self.scene.relational_records.contains(id),
                |it| it.is_relational(),
            ),
            TermKind::Builtin(builtin, _) => Builtin::is_relational(*builtin),
            TermKind::Unary(operator, _) => *operator == UnaryOp::Not,
            TermKind::Binary(operator, ..) => operator.is_relational(),
            TermKind::If(arms, otherwise) => arms
                .iter()
                .map(|(_, result)| result)
                .chain([otherwise])
                .all(|it| self.is_relational(it)),
            TermKind::Let(_, body) => self.is_relational(body),
            kind => matches!(kind, TermKind::And(_) | TermKind::Or(_) | TermKind::Quantified(..)),
        }
    }
}

/// `term + shift`, for a term that is a number or `nil`.
pub(super) fn offset(term: &Term, shift: i64) -> Term {
    let (base, before) = term.split_offset();
    match (base.as_int(), before.checked_add(shift).filter(|total| *total != i64::MIN)) {
        (Some(int), Some(total)) if int.checked_add(total).is_some() => Term::int(int + total),
        (_, Some(0)) => base.clone(),
        (_, Some(total)) => Term::binary(
            if total < 0 { BinaryOp::Sub } else { BinaryOp::Add },
            base,
            &Term::int(total.abs()),
        ),
        (_, None) => Term::binary(BinaryOp::Add, term, &Term::int(shift)),
    }
}

/// The negation of a relational term, whatever the types.
pub(super) fn negation(term: &Term) -> Term {
    match term.kind() {
        TermKind::Unary(UnaryOp::Not, operand) => operand.clone(),
        TermKind::Binary(BinaryOp::Eq, left, right) => Term::binary(BinaryOp::Ne, left, right),
        TermKind::Binary(BinaryOp::Ne, left, right) => Term::binary(BinaryOp::Eq, left, right),
        _ => term
            .as_truth()
            .map_or_else(|| Term::unary(UnaryOp::Not, term), |truth| Term::truth(!truth)),
    }
}
