//! Inverts an update: from the value of a right side, finds the value of a term inside it.
//!
//! Every function is total, so `x + 1` forgets an `x` that is no number. Each step below therefore
//! names what it needs of the operands, which the declared types or the guards must supply.

use super::algebra::{negation, offset};
use super::old_values::Search;
use revasm_ir::{BinaryOp, Builtin, Collection, Term, TermKind, UnaryOp};
use revasm_logic::Kinds;

impl Search<'_, '_> {
    /// The old value of `wanted`, given that `whole` had the value that `known` has now.
    /// `is_number` tells that `whole` is one because the term around it is.
    pub fn solve(
        &mut self,
        whole: &Term,
        known: Term,
        wanted: &Term,
        is_number: bool,
    ) -> Option<Term> {
        if whole == wanted {
            return Some(known);
        }
        let is_number = is_number || self.kinds(whole).is(Kinds::NUMBER);
        let (inner, value) = match whole.kind() {
            TermKind::Unary(UnaryOp::Not, operand) if self.is_relational(&known) => {
                (operand, negation(&known))
            }
            TermKind::Unary(UnaryOp::Not, operand) => {
                (operand, Term::binary(BinaryOp::Eq, &known, &Term::truth(false)))
            }
            TermKind::Unary(UnaryOp::Negate, operand)
                if is_number || self.is_number_or_nil(operand) =>
            {
                (operand, Term::unary(UnaryOp::Negate, &known))
            }
            TermKind::Builtin(Builtin::Increment, args) if is_number => {
                (&args[0], offset(&known, -1))
            }
            TermKind::Builtin(Builtin::Decrement, args) if is_number => {
                (&args[0], offset(&known, 1))
            }
            TermKind::Binary(operator, left, right) => {
                let on_left = left.any(&mut |part| part == wanted);
                let (inner, other) = if on_left { (left, right) } else { (right, left) };
                // `nil` goes through both an operation and its inverse unchanged.
                let keeps_nil = self.is_number_or_nil(inner) && self.kinds(other).is(Kinds::NUMBER);
                let value = if is_number || keeps_nil {
                    self.on_numbers(*operator, inner, other, on_left, &known, is_number)
                } else {
                    on_left.then(|| self.on_collections(*operator, left, right, &known)).flatten()
                };
                (inner, value?)
            }
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Members(_)
            | TermKind::Enabled(..)
            | TermKind::Unary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => return None,
        };
        self.solve(inner, value, wanted, is_number)
    }

    fn kinds(&self, term: &Term) -> Kinds {
        self.transition.facts.kinds(term)
    }

    fn is_number_or_nil(&self, term: &Term) -> bool {
        self.kinds(term).is(Kinds::NUMBER.union(Kinds::NIL))
    }

    fn on_numbers(
        &mut self,
        operator: BinaryOp,
        inner: &Term,
        other: &Term,
        on_left: bool,
        known: &Term,
        is_number: bool,
    ) -> Option<Term> {
        use BinaryOp::*;
        let nonzero = !self.kinds(other).may_be(Kinds::ZERO);
        let other_now = self.old(other)?;
        let times = |a: &Term, b: &Term| {
            if b.as_int().is_some() { Term::binary(Mul, b, a) } else { Term::binary(Mul, a, b) }
        };
        Some(match (operator, on_left, other_now.as_int()) {
            (Add, _, Some(int)) => offset(known, int.checked_neg()?),
            (Add, ..) => Term::binary(Sub, known, &other_now),
            (Sub, true, Some(int)) => offset(known, int),
            (Sub, true, _) => Term::binary(Add, known, &other_now),
            (Sub, false, _) => Term::binary(Sub, &other_now, known),
            (Mul, ..) if nonzero => Term::binary(Divide, known, &other_now),
            // A quotient that is a number had a divisor other than 0.
            (Divide, true, _) if nonzero || is_number => times(known, &other_now),
            (Divide, false, _) if nonzero && is_number => Term::binary(Divide, &other_now, known),
            (Div, true, _) if is_number => {
                let remainder = self.transition.facts.constant(&Term::binary(Mod, inner, other))?;
                offset(&times(known, &other_now), Term::literal(remainder).as_int()?)
            }
            _ => return None,
        })
    }

    /// `S union {x}` where x was not in S, `S - {x}` where it was, and `xs + [x]`.
    fn on_collections(
        &mut self,
        operator: BinaryOp,
        left: &Term,
        right: &Term,
        known: &Term,
    ) -> Option<Term> {
        let TermKind::Collection(kind, elements) = right.kind() else { return None };
        let facts = &self.transition.facts;
        let all_in = |truth| {
            elements
                .iter()
                .all(|it| facts.decide(&Term::binary(BinaryOp::In, it, left)) == Some(truth))
        };
        let is_visible = |builtin: Builtin| !facts.types.machine.names.contains_key(builtin.name());
        let opposite = match (operator, kind) {
            (BinaryOp::Union, Collection::Set)
                if self.kinds(left).is(Kinds::SET) && all_in(false) =>
            {
                BinaryOp::Sub
            }
            (BinaryOp::Sub, Collection::Set) if self.kinds(left).is(Kinds::SET) && all_in(true) => {
                BinaryOp::Union
            }
            (BinaryOp::Add, Collection::List)
                if self.kinds(left).is(Kinds::LIST)
                    && is_visible(Builtin::Slice)
                    && is_visible(Builtin::Size) =>
            {
                let length = offset(
                    &TermKind::Builtin(Builtin::Size, vec![known.clone()]).into(),
                    -(elements.len() as i64),
                );
                return Some(
                    TermKind::Builtin(Builtin::Slice, vec![known.clone(), Term::int(0), length])
                        .into(),
                );
            }
            _ => return None,
        };
        Some(Term::binary(opposite, known, &self.old(right)?))
    }
}
