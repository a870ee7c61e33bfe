//! Joins simplified conditions with `and` or `or`, and finds what they have in common.

use crate::{Facts, Kinds, Outcomes};
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, MemberId, Term, TermKind};

/// Only operands up to this size are simplified a second time, which keeps the cost linear.
const SMALL: u32 = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
}

impl Connective {
    /// The truth value of an operand that decides the whole.
    pub fn decisive(self) -> bool {
        self == Self::Or
    }

    fn dual(self) -> Self {
        if self == Self::And { Self::Or } else { Self::And }
    }

    fn operands(self, term: &Term) -> &[Term] {
        if let (Self::And, TermKind::And(operands)) | (Self::Or, TermKind::Or(operands)) =
            (self, term.kind())
        {
            operands
        } else {
            std::slice::from_ref(term)
        }
    }

    /// Flattens, and folds `true` and `false`.
    pub fn of(self, operands: &[Term]) -> Term {
        let flat = operands.iter().flat_map(|operand| self.operands(operand));
        let mut kept: Vec<Term> =
            flat.filter(|operand| operand.as_truth() != Some(!self.decisive())).cloned().collect();
        match self {
            _ if kept.iter().any(|operand| operand.as_truth().is_some()) => {
                Term::truth(self.decisive())
            }
            _ if kept.len() < 2 => kept.pop().unwrap_or_else(|| Term::truth(!self.decisive())),
            Self::And => TermKind::And(kept).into(),
            Self::Or => TermKind::Or(kept).into(),
        }
    }
}

impl Facts<'_> {
    pub fn join(&mut self, connective: Connective, operands: Vec<Term>) -> Term {
        let flat = connective.of(&operands);
        let mut merged: Vec<Term> = Vec::new();
        for operand in connective.operands(&flat) {
            let mut next = operand.clone();
            while let Some(both) =
                merged.last().and_then(|last| self.merge(connective, last, &next))
            {
                merged.pop();
                next = both;
            }
            merged.push(next);
        }
        self.absorb(connective, &mut merged);
        let joined = connective.of(&merged);
        self.other_members(connective, &joined).unwrap_or(joined)
    }

    /// Two neighbours as one: `a < b or a > b`, or `(p and q) or (p and not q)`.
    fn merge(&mut self, connective: Connective, first: &Term, second: &Term) -> Option<Term> {
        if let (TermKind::Binary(first_operator, a, b), TermKind::Binary(second_operator, c, d)) =
            (first.kind(), second.kind())
        {
            let (first, second) = (Outcomes::of(*first_operator)?, Outcomes::of(*second_operator)?);
            let second = if (a, b) == (c, d) {
                second
            } else {
                ((a, b) == (d, c)).then(|| second.mirrored())?
            };
            return self.comparison(
                a,
                b,
                if connective == Connective::Or { first | second } else { first & second },
            );
        }
        let inner = connective.dual();
        let (left, right) = (inner.operands(first), inner.operands(second));
        if left.len() < 2 || right.len() < 2 || first.size().max(second.size()) > SMALL {
            return None;
        }
        let mut either = |left: &[Term], right: &[Term]| {
            self.simplify_all(connective, &[inner.of(left), inner.of(right)])
        };
        if left[0] == right[0] {
            return Some(inner.of(&[left[0].clone(), either(&left[1..], &right[1..])]));
        }
        let ((shared, left), (last, right)) = (left.split_last()?, right.split_last()?);
        (shared == last).then(|| inner.of(&[either(left, right), shared.clone()]))
    }

    /// `(p and q) or p` is `p`: an operand matters only where the later ones do not decide.
    /// That may drop a guard within it or before them, so all of them must be cheap.
    fn absorb(&mut self, connective: Connective, operands: &mut [Term]) {
        if operands.len() < 2 {
            return;
        }
        let checkpoint = self.checkpoint();
        for operand in operands.iter_mut().rev() {
            if operand.size() > SMALL || !self.types.is_cheap(operand) {
                self.retract(checkpoint);
                continue;
            }
            *operand = self.simplify(operand);
            self.assume(operand, !connective.decisive());
            if self.is_contradictory() {
                *operand = Term::truth(connective.decisive());
                break;
            }
        }
        self.retract(checkpoint);
    }

    /// `q = A or q = B or q = C` is `q != Halt`, if that is shorter and `q` has no other value.
    fn other_members(&self, connective: Connective, joined: &Term) -> Option<Term> {
        let (listing, opposite) = if connective == Connective::Or {
            (BinaryOp::Eq, BinaryOp::Ne)
        } else {
            (BinaryOp::Ne, BinaryOp::Eq)
        };
        let operands = connective.operands(joined);
        let TermKind::Binary(_, subject, _) = operands[0].kind() else { return None };
        let members = self.types.machine[self.types.enum_of(subject)?].members.clone();
        if members.len() >= 2 * operands.len() || !self.kinds(subject).is(Kinds::MEMBER) {
            return None;
        }
        let listed = operands.iter().map(|operand| {
            let (operator, left, right) = operand.as_binary()?;
            self.constant(right).filter(|_| operator == listing && left == subject)
        });
        let listed = listed.collect::<Option<rustc_hash::FxHashSet<Value>>>()?;
        let others = members
            .map(|number| Value::Member(MemberId::from_raw(number)))
            .filter(|member| !listed.contains(member));
        let others: Vec<_> =
            others.map(|member| Term::binary(opposite, subject, &Term::literal(member))).collect();
        (others.len() < operands.len()).then(|| connective.dual().of(&others))
    }
}
