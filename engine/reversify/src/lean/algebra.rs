//! Builds terms in their simplest form.

use revasm_ir::{BinaryOp, Term, TermKind, UnaryOp};

/// `term + shift`, for a term that is a number or `nil`.
pub(super) fn offset(term: &Term, shift: i64) -> Term {
    let (base, before) = term.split_offset();
    match (base.as_int(), before.checked_add(shift).filter(|total| *total != i64::MIN)) {
        (Some(int), Some(total)) if int.checked_add(total).is_some() => Term::int(int + total),
        (_, Some(0)) => base.clone(),
        (_, Some(total @ ..0)) => Term::binary(BinaryOp::Sub, base, &Term::int(-total)),
        (_, Some(total)) => Term::binary(BinaryOp::Add, base, &Term::int(total)),
        (_, None) => Term::binary(BinaryOp::Add, term, &Term::int(shift)),
    }
}

/// The negation of a relational term, whatever the types.
pub(super) fn negation(term: &Term) -> Term {
    if let TermKind::Unary(UnaryOp::Not, operand) = term.kind() {
        return operand.clone();
    }
    match (term.as_binary(), term.as_truth()) {
        (Some((BinaryOp::Eq, left, right)), _) => Term::binary(BinaryOp::Ne, left, right),
        (Some((BinaryOp::Ne, left, right)), _) => Term::binary(BinaryOp::Eq, left, right),
        (_, Some(truth)) => Term::truth(!truth),
        (_, None) => Term::unary(UnaryOp::Not, term),
    }
}
