//! What to write in place of an operation whose operands never fit.

use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, Builtin, Machine, Term, TermKind, UnaryOp};
use revasm_logic::{Kinds, Operation};
use revasm_syntax::{Diagnostic, Fix};

use crate::rewriting::names_only_builtins;

enum Advice {
    /// A template for [`Fix::rewrite`].
    Write(&'static str),
    /// For a term that could mean several things.
    Hint(&'static str),
}

use Advice::{Hint, Write};

pub(super) fn advise(
    machine: &Machine,
    warning: Diagnostic,
    operation: Operation,
    operands: &[&Term],
    kinds: &[Kinds],
) -> Diagnostic {
    let mut texts: Vec<_> = operands.iter().map(|operand| machine.text(operand.node())).collect();
    let advice = match (operation, kinds) {
        (Operation::Binder, &[domain]) => for_domain(domain),
        (Operation::Binary(BinaryOp::Index), &[whole, _]) => {
            let from_end = if let TermKind::Unary(UnaryOp::Negate, distance) = operands[1].kind() {
                texts[1] = machine.text(distance.node());
                Some(distance)
            } else {
                None
            };
            for_index(whole, from_end)
        }
        (Operation::Binary(operator), &[left, right]) => for_operator(operator, left, right),
        (Operation::Builtin(builtin), _) => for_builtin(builtin, kinds),
        _ => None,
    };
    // The index of a pattern, or the comparison of a `case`, is not written where it is reported.
    let is_written = operands.iter().all(|operand| {
        let place = machine.place(operand.node());
        warning.place().contains(place) && (place != warning.place() || operands.len() == 1)
    });
    match advice {
        Some(Hint(hint)) => warning.with_hint(hint),
        Some(Write(template)) if is_written && names_only_builtins(machine, template) => {
            let text = &machine.places.files[warning.file].text;
            let fix = Fix::rewrite(text, warning.range, template, &texts);
            warning.with_fix(fix)
        }
        Some(Write(_)) | None => warning,
    }
}

const NUMBERS: &str = "for the numbers up to `n`, write `1..n` or `0..n - 1`";

fn for_domain(domain: Kinds) -> Option<Advice> {
    if domain.is(Kinds::STRING) {
        return Some(Write("[slice($0, @0, @0 + 1) for @0 in 0..size($0) - 1]"));
    }
    domain.is(Kinds::NUMBER).then_some(Hint(NUMBERS))
}

/// `from_end` is the `k` of `xs[-k]`.
fn for_index(whole: Kinds, from_end: Option<&Term>) -> Option<Advice> {
    let is_last = from_end.and_then(Term::as_literal) == Some(&Value::Int(1));
    Some(match (whole, from_end) {
        (Kinds::STRING, None) => Write("slice($0, $1, #1 + 1)"),
        (Kinds::STRING, Some(_)) => Write("slice($0, size($0) - #1, size($0) - #1 + 1)"),
        (Kinds::SET, _) => {
            Hint("a set has no positions; `[e for e in S]` lists it in ascending order")
        }
        (_, Some(_)) if whole.may_be(Kinds::LIST) && is_last => Write("last($0)"),
        (_, Some(_)) if whole.may_be(Kinds::LIST) => Write("#0[size($0) - #1]"),
        _ if whole.may_be(Kinds::LIST) => {
            Hint("for a table with other keys, declare a function, as in `dynamic f(key)`")
        }
        _ => return None,
    })
}

fn for_operator(operator: BinaryOp, left: Kinds, right: Kinds) -> Option<Advice> {
    use BinaryOp::*;
    const STRING: Kinds = Kinds::STRING;
    const LIST: Kinds = Kinds::LIST;
    const SET: Kinds = Kinds::SET;
    let is_element = |kinds: Kinds| !kinds.may_be(Kinds::COLLECTION | Kinds::NIL);
    let is_number = |kinds: Kinds| kinds.is(Kinds::NUMBER);
    let either = |kinds| left == kinds || right == kinds;
    Some(match (operator, left, right) {
        (In, _, STRING) if left.may_be(STRING) => {
            Write("exists @0 in 0..size($1) with slice($1, @0, @0 + size($0)) = #0")
        }
        (NotIn, _, STRING) if left.may_be(STRING) => {
            Write("forall @0 in 0..size($1) holds slice($1, @0, @0 + size($0)) != #0")
        }
        (In | NotIn, ..) if is_number(right) => Hint(NUMBERS),
        (Add, STRING, _) if right != LIST => Write("#0 + str($1)"),
        (Add, _, STRING) if is_element(left) => Write("str($0) + #1"),
        (Add, SET, SET) => Write("#0 union #1"),
        (Add | Union, SET, _) if is_element(right) => Write("#0 union {$1}"),
        (Add | Union, _, SET) if is_element(left) => Write("{$0} union #1"),
        (Add, LIST, _) if is_element(right) => Write("#0 + [$1]"),
        (Add, _, LIST) if is_element(left) => Write("[$0] + #1"),
        (Sub, SET, _) if is_element(right) => Write("#0 - {$1}"),
        (Sub, LIST, LIST | SET) => Write("[@0 for @0 in #0 with @0 notin #1]"),
        (Sub, LIST, _) => Hint("to leave `x` out of a list, write `[e for e in xs with e != x]`"),
        (Mul, LIST, _) if is_number(right) => Write("[@1 for @0 in 1..#1, @1 in #0]"),
        (Mul, _, LIST) if is_number(left) => Write("[@1 for @0 in 1..#0, @1 in #1]"),
        (Mul, SET, SET) => Write("{[@0, @1] for @0 in #0, @1 in #1}"),
        (Mul, ..) if either(STRING) => {
            Hint("to repeat a string, declare a recursive `static` function")
        }
        (Le, SET, SET) => Write("subset($0, $1)"),
        (Ge, SET, SET) => Write("subset($1, $0)"),
        (Lt, SET, SET) => Write("subset($0, $1) and #0 != #1"),
        (Gt, SET, SET) => Write("subset($1, $0) and #0 != #1"),
        (Lt | Le | Gt | Ge | Add | Sub | Range, ..) if either(Kinds::MEMBER) => {
            Hint("members are not numbers; give them some with a `static` function and `case`")
        }
        (Lt | Le | Gt | Ge, ..) if either(LIST) || either(SET) => {
            Hint("compare its `size`, or its elements with `forall`")
        }
        (Union | Intersect | Add | Sub | Eq | Ne, ..)
            if either(LIST) && (either(SET) || left == right) =>
        {
            Hint(
                "`{…}` is a set and `[…]` a list; `{e for e in xs}` makes a set of a list, and `+` joins lists",
            )
        }
        (Eq | Ne, ..) if either(STRING) && either(Kinds::MEMBER) => {
            Hint("write a member's name without quotes")
        }
        (Eq | Ne, ..) if either(STRING) => Hint("`str(x)` gives any value as a string"),
        (Add | Sub | Mul | Eq | Ne | Lt | Le | Gt | Ge, ..) if either(Kinds::BOOL) => {
            Hint("`true` is not 1; for a number, write `if p then 1 else 0 end`")
        }
        (Div, ..) if is_number(left | right) && right != Kinds::ZERO => Write("floor(#0 / #1)"),
        (Mod, ..) if is_number(left | right) && right != Kinds::ZERO => {
            Write("#0 - #1 * floor(#0 / #1)")
        }
        (Power, _, Kinds::POSITIVE_FRACTION | Kinds::NEGATIVE_FRACTION) => {
            Hint("for a root, write `sqrt(x)` or `exp(y * ln(x))`")
        }
        (Range, ..) if is_number(left | right) => Hint("round with `floor` or `ceil`"),
        _ => return None,
    })
}

fn for_builtin(builtin: Builtin, kinds: &[Kinds]) -> Option<Advice> {
    use Builtin::*;
    Some(match (builtin, kinds) {
        (Abs, [Kinds::SET | Kinds::LIST | Kinds::STRING]) => Write("size($0)"),
        (Head | Last | Tail | Slice, [Kinds::SET, ..]) => {
            Hint("a set has no positions; `[e for e in S]` lists it in ascending order")
        }
        (Head | Last | Tail, [Kinds::STRING]) => Hint("take a part of a string with `slice`"),
        (Subset, _) if kinds.contains(&Kinds::LIST) => {
            Hint("`{e for e in xs}` makes a set of a list")
        }
        (Slice, [Kinds::LIST | Kinds::STRING, ..]) => {
            Hint("to count from the end, write `size(xs) - 1`")
        }
        (Pick | Sum, [only]) if only.is(Kinds::NUMBER) => Hint(NUMBERS),
        _ => return None,
    })
}
