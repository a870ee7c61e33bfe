//! What a failed `check` wanted and what it got, short enough to begin an inline message.

use std::fmt::{self, Display};

use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, LocalId, Quantifier, Term, TermKind, UnaryOp};

use super::{Computation, Control};

const SHOWN_BYTES: usize = 200;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expectation {
    /// A value, or a description such as `less than 3`.
    pub wanted: String,
    pub actual: String,
}

impl Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "wanted {}, got {}", self.wanted, self.actual)
    }
}

/// What each comparison wants of its left side, and what of its right side.
const COMPARISONS: [(BinaryOp, &str, Option<&str>); 8] = [
    (BinaryOp::Eq, "", Some("")),
    (BinaryOp::Ne, "anything but ", Some("anything but ")),
    (BinaryOp::Lt, "less than ", Some("more than ")),
    (BinaryOp::Le, "at most ", Some("at least ")),
    (BinaryOp::Gt, "more than ", Some("less than ")),
    (BinaryOp::Ge, "at least ", Some("at most ")),
    (BinaryOp::In, "one of ", None),
    (BinaryOp::NotIn, "none of ", None),
];

type Locals = Vec<(LocalId, Value)>;

/// The expectation of the first false part of `condition`, which is false in the present state.
/// `None` if evaluating its parts again passes a limit or is interrupted.
pub(super) fn of_failed_check(
    computation: &mut Computation,
    condition: &Term,
    control: Control,
) -> Option<Expectation> {
    let (part, locals) = false_part(computation, condition, Vec::new(), control)?;
    let machine = computation.machine().clone();
    let mut show = |term: &Term| {
        if matches!(term.kind(), TermKind::Binary(BinaryOp::Range, ..)) {
            return Some(machine.text(term.node()).to_owned());
        }
        let value = computation.evaluate_term(term, &locals, control).ok()?;
        Some(value.for_people(&machine, SHOWN_BYTES))
    };
    if let TermKind::Binary(op, left, right) = part.kind()
        && let Some((_, of_left, of_right)) = COMPARISONS.iter().find(|(it, ..)| it == op)
    {
        // The side that reads the state is the one under test, as in `check 7 = total`.
        let (words, wanted, actual) = match of_right {
            Some(words) if machine.is_static(left) && !machine.is_static(right) => {
                (words, left, right)
            }
            _ => (of_left, right, left),
        };
        return Some(Expectation {
            wanted: format!("{words}{}", show(wanted)?),
            actual: show(actual)?,
        });
    }
    let is_negated = matches!(part.kind(), TermKind::Unary(UnaryOp::Not, _));
    Some(Expectation { wanted: (!is_negated).to_string(), actual: is_negated.to_string() })
}

/// Looks inside `and`, `implies` and `forall`, as the failure's own message does.
fn false_part<'t>(
    computation: &mut Computation,
    term: &'t Term,
    locals: Locals,
    control: Control,
) -> Option<(&'t Term, Locals)> {
    if let TermKind::And(conjuncts) = term.kind() {
        for conjunct in conjuncts {
            if !computation.evaluate_term(conjunct, &locals, control).ok()?.is_true() {
                return false_part(computation, conjunct, locals, control);
            }
        }
    } else if let TermKind::Binary(BinaryOp::Implies, _, conclusion) = term.kind() {
        return false_part(computation, conclusion, locals, control);
    } else if let TermKind::Quantified(Quantifier::Forall, binders, body) = term.kind() {
        let mut locals = locals;
        for (index, binder) in binders.iter().enumerate() {
            let inner = binders[index + 1..].to_vec();
            let rest: Term = match inner.is_empty() {
                true => body.clone(),
                false => TermKind::Quantified(Quantifier::Forall, inner, body.clone()).into(),
            };
            let domain = computation.evaluate_term(&binder.domain, &locals, control).ok()?;
            for element in domain.items()?.iter() {
                locals.push((binder.local, element.clone()));
                if !computation.evaluate_term(&rest, &locals, control).ok()?.is_true() {
                    break;
                }
                locals.pop();
            }
        }
        return false_part(computation, body, locals, control);
    }
    Some((term, locals))
}
