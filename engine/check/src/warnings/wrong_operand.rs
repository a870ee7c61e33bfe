//! The `wrong-operand` warning: the kinds of the operands make a term always `nil` or false, or a
//! binder empty.

use revasm_ir::{BinaryOp, Builtin, Term, TermKind, UnaryOp};
use revasm_logic::{Facts, Kinds, Operation};
use revasm_syntax::{Diagnostic, DiagnosticCode};

use super::operand_advice::advise;
use super::written_terms::Role;

pub(super) fn check(facts: &Facts, term: &Term, role: Role) -> Option<Diagnostic> {
    let as_domain =
        (role == Role::Domain).then(|| refused(facts, Operation::Binder, term, &[term]));
    as_domain.flatten().or_else(|| {
        let (operation, operands) = operation_of(term)?;
        if role == Role::ComparedWithNil {
            return None;
        }
        refused(facts, operation, term, &operands)
            .or_else(|| wrong_elements(facts, operation, term, &operands))
    })
}

fn operation_of(term: &Term) -> Option<(Operation, Vec<&Term>)> {
    match term.kind() {
        TermKind::Unary(UnaryOp::Negate, operand) => Some((Operation::Negate, vec![operand])),
        TermKind::Binary(operator, left, right) => {
            Some((Operation::Binary(*operator), vec![left, right]))
        }
        TermKind::Builtin(builtin, args) => {
            Some((Operation::Builtin(*builtin), args.iter().collect()))
        }
        TermKind::Pick { from, .. } => Some((Operation::Builtin(Builtin::Pick), vec![from])),
        TermKind::Literal(_)
        | TermKind::Local(_)
        | TermKind::Apply(..)
        | TermKind::Enabled(..)
        | TermKind::Members(_)
        | TermKind::Unary(UnaryOp::Not, _)
        | TermKind::And(_)
        | TermKind::Or(_)
        | TermKind::Collection(..)
        | TermKind::Comprehension(..)
        | TermKind::Quantified(..)
        | TermKind::If(..)
        | TermKind::Let(..)
        | TermKind::Error => None,
    }
}

fn refused(
    facts: &Facts,
    operation: Operation,
    term: &Term,
    operands: &[&Term],
) -> Option<Diagnostic> {
    let is_equality = matches!(operation, Operation::Binary(BinaryOp::Eq | BinaryOp::Ne));
    let mut kinds: Vec<_> = operands.iter().map(|operand| facts.kinds(operand)).collect();
    // A test for `nil` is a precaution. Any other operand that is always `nil` has its own warning.
    let is_excused = |(operand, kinds): (&&Term, &Kinds)| {
        kinds.is(Kinds::NIL) && (is_equality || operand.as_literal().is_none())
    };
    if operation.accepts(&kinds) || operands.iter().zip(&kinds).any(is_excused) {
        return None;
    }
    kinds.iter_mut().filter(|it| **it != Kinds::NIL).for_each(|it| *it -= Kinds::NIL);
    let given = describe_given(operation, &kinds);
    let reason = match operation {
        _ if is_equality => format!("it compares {given}"),
        Operation::Binary(BinaryOp::In | BinaryOp::NotIn) => {
            format!("it searches a set or a list, but gets {}", describe(sort_of(kinds[1])))
        }
        _ => format!("it takes {}, but gets {given}", describe_signatures(operation)),
    };
    let warning = warning(facts, operation, term, &reason);
    Some(advise(facts.types.machine, warning, operation, operands, &kinds))
}

/// A collection fits, but nothing in it does: `"1" in 1..3`, `sum(["a"])`.
fn wrong_elements(
    facts: &Facts,
    operation: Operation,
    term: &Term,
    operands: &[&Term],
) -> Option<Diagnostic> {
    let wanted = match operation {
        Operation::Binary(BinaryOp::In | BinaryOp::NotIn) => facts.kinds(operands[0]),
        Operation::Builtin(Builtin::Sum | Builtin::Least | Builtin::Greatest) => Kinds::NUMBER,
        _ => return None,
    };
    let elements = facts.element_kinds(operands.last()?);
    let may_match = Operation::Binary(BinaryOp::Eq).accepts(&[wanted, elements]);
    if may_match || wanted.is(Kinds::NIL) || elements.is(Kinds::NIL) {
        return None;
    }
    let [wanted, elements] = [wanted, elements].map(|kinds| describe(sort_of(kinds - Kinds::NIL)));
    let reason = format!("it looks for {wanted}, but each element is {elements}");
    Some(warning(facts, operation, term, &reason))
}

fn warning(facts: &Facts, operation: Operation, term: &Term, reason: &str) -> Diagnostic {
    let outcome = match operation {
        Operation::Binder => "runs through nothing",
        Operation::Binary(BinaryOp::Ne | BinaryOp::NotIn) => "is always true",
        _ if operation.is_relational() => "is always false",
        _ => "always gives `nil`",
    };
    let subject = match operation {
        Operation::Negate => "`-`".to_owned(),
        Operation::Binary(BinaryOp::Index) => "index".to_owned(),
        Operation::Binary(operator) => format!("`{}`", operator.text()),
        Operation::Builtin(builtin) => format!("`{}`", builtin.name()),
        Operation::Binder => "binder".to_owned(),
    };
    let place = facts.types.machine.place(term.node());
    let message = format!("this {subject} {outcome}: {reason}");
    Diagnostic::warning(DiagnosticCode::WrongOperand, place, message)
}

fn describe_signatures(operation: Operation) -> String {
    let each = operation.signatures().iter().map(|signature| describe_all(signature.operands));
    each.collect::<Vec<_>>().join(", or ")
}

/// Numbers are told apart only where it matters which they are.
fn describe_given(operation: Operation, kinds: &[Kinds]) -> String {
    let sorts: Vec<_> = kinds.iter().map(|&kinds| sort_of(kinds)).collect();
    describe_all(if operation.accepts(&sorts) { kinds } else { &sorts })
}

fn sort_of(kinds: Kinds) -> Kinds {
    kinds | Kinds::NUMBER.when(kinds.may_be(Kinds::NUMBER))
}

fn describe_all(operands: &[Kinds]) -> String {
    match *operands {
        [a, b]
            if a == b && NAMES.iter().any(|name| name.0 == a) && describe(a).starts_with('a') =>
        {
            let noun = describe(a).split_once(' ').map(|words| words.1.to_owned());
            format!("two {}s", noun.unwrap_or_default())
        }
        [a, b, c] => format!("{}, {} and {}", describe(a), describe(b), describe(c)),
        _ => operands.iter().map(|&kinds| describe(kinds)).collect::<Vec<_>>().join(" and "),
    }
}

/// Wider ones first, so that a description is short.
const NAMES: &[(Kinds, &str)] = &[
    (Kinds::ANY, "a value"),
    (Kinds::NUMBER, "a number"),
    (Kinds::NONZERO, "a non-zero number"),
    (Kinds::NONNEGATIVE, "a non-negative number"),
    (Kinds::INT, "an integer"),
    (Kinds::NAT, "a natural number"),
    (Kinds::NONZERO_INT, "a non-zero integer"),
    (Kinds::POSITIVE, "a positive number"),
    (Kinds::NEGATIVE, "a negative number"),
    (Kinds::POSITIVE_INT, "a positive integer"),
    (Kinds::NEGATIVE_INT, "a negative integer"),
    (Kinds::ZERO, "0"),
    (Kinds::POSITIVE_FRACTION, "a fraction"),
    (Kinds::NEGATIVE_FRACTION, "a negative fraction"),
    (Kinds::BOOL, "a Boolean"),
    (Kinds::STRING, "a string"),
    (Kinds::MEMBER, "an enum member"),
    (Kinds::SET, "a set"),
    (Kinds::LIST, "a list"),
    (Kinds::NIL, "`nil`"),
];

fn describe(mut kinds: Kinds) -> String {
    let mut names = Vec::new();
    for &(named, name) in NAMES {
        if named.is(kinds) {
            kinds -= named;
            names.push(name);
        }
    }
    names.join(" or ")
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fix_tests::{in_terms, quiet};

    #[test]
    fn operands_that_never_fit_are_named() {
        in_terms(
            &[
                r#""a" in "abc""#,
                r#"s notin s"#,
                r#""abc"[n]"#,
                "xs[-1]",
                "xs[-2]",
                "S[0]",
                r#""n=" + n"#,
                r#"n + 1 + s"#,
                "S + S",
                "S + 1",
                "xs + n",
                "n + xs",
                "S - 1",
                "xs - xs",
                "xs union xs",
                "S union n",
                "S <= S",
                "S > {1}",
                "Low < High",
                "[0] * n",
                "S × S",
                "1.5 div 2",
                "n mod 0",
                "n^0.5",
                "Low..High",
                "nil + 1",
                "-s",
                "size(n)",
                "min(xs, 1)",
                "head(S)",
                "subset(xs, S)",
                "slice(S, 0, 1)",
                "[i for i in n]",
                "[c for c in s]",
                "exists i in 1..3 with i + s = s",
                "S = []",
                r#"Low != "Low""#,
                "p = 1",
                "s in 1..3",
                r#"sum(["a"])"#,
                "count + s",
                "2 * (xs + 1)[0]",
            ],
            expect![[r#"
                "a" in "abc"
                    wrong-operand: this `in` is always false: it searches a set or a list, but gets a string
                    => exists i in 0..size("abc") with slice("abc", i, i + size("a")) = "a"
                s notin s
                    wrong-operand: this `notin` is always true: it searches a set or a list, but gets a string
                    => forall i in 0..size(s) holds slice(s, i, i + size(s)) != s
                "abc"[n]
                    wrong-operand: this index always gives `nil`: it takes a list and a natural number, but gets a string and a number
                    => slice("abc", n, n + 1)
                xs[-1]
                    wrong-operand: this index always gives `nil`: it takes a list and a natural number, but gets a list and a negative integer
                    => last(xs)
                xs[-2]
                    wrong-operand: this index always gives `nil`: it takes a list and a natural number, but gets a list and a negative integer
                    => xs[size(xs) - 2]
                S[0]
                    wrong-operand: this index always gives `nil`: it takes a list and a natural number, but gets a set and a number (a set has no positions; `[e for e in S]` lists it in ascending order)
                "n=" + n
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets a string and a number
                    => "n=" + str(n)
                n + 1 + s
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets a number and a string
                    => str(n + 1) + s
                S + S
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets two sets
                    => S union S
                S + 1
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets a set and a number
                    => S union {1}
                xs + n
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets a list and a number
                    => xs + [n]
                n + xs
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets a number and a list
                    => [n] + xs
                S - 1
                    wrong-operand: this `-` always gives `nil`: it takes two numbers, or two sets, but gets a set and a number
                    => S - {1}
                xs - xs
                    wrong-operand: this `-` always gives `nil`: it takes two numbers, or two sets, but gets two lists
                    => [i for i in xs with i notin xs]
                xs union xs
                    wrong-operand: this `union` always gives `nil`: it takes two sets, but gets two lists (`{…}` is a set and `[…]` a list; `{e for e in xs}` makes a set of a list, and `+` joins lists)
                S union n
                    wrong-operand: this `union` always gives `nil`: it takes two sets, but gets a set and a number
                    => S union {n}
                S <= S
                    wrong-operand: this `<=` is always false: it takes two numbers, or two strings, but gets two sets
                    => subset(S, S)
                S > {1}
                    wrong-operand: this `>` is always false: it takes two numbers, or two strings, but gets two sets
                    => subset({1}, S) and S != {1}
                Low < High
                    wrong-operand: this `<` is always false: it takes two numbers, or two strings, but gets two enum members (members are not numbers; give them some with a `static` function and `case`)
                [0] * n
                    wrong-operand: this `*` always gives `nil`: it takes two numbers, but gets a list and a number
                    => [e for i in 1..n, e in [0]]
                S × S
                    wrong-operand: this `*` always gives `nil`: it takes two numbers, but gets two sets
                    => {[i, e] for i in S, e in S}
                1.5 div 2
                    wrong-operand: this `div` always gives `nil`: it takes an integer and a non-zero integer, but gets a fraction and a positive integer
                    => floor(1.5 / 2)
                n mod 0
                    wrong-operand: this `mod` always gives `nil`: it takes an integer and a non-zero integer, but gets a natural number and 0
                n^0.5
                    wrong-operand: this `^` always gives `nil`: it takes a number and a natural number, or a non-zero number and an integer, but gets a natural number and a fraction (for a root, write `sqrt(x)` or `exp(y * ln(x))`)
                Low..High
                    wrong-operand: this `..` always gives `nil`: it takes two integers, but gets two enum members (members are not numbers; give them some with a `static` function and `case`)
                nil + 1
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets `nil` and a number
                -s
                    wrong-operand: this `-` always gives `nil`: it takes a number, but gets a string
                size(n)
                    wrong-operand: this `size` always gives `nil`: it takes a set or a list, or a string, but gets a number
                min(xs, 1)
                    wrong-operand: this `min` always gives `nil`: it takes two numbers, but gets a list and a number
                head(S)
                    wrong-operand: this `head` always gives `nil`: it takes a list, but gets a set (a set has no positions; `[e for e in S]` lists it in ascending order)
                subset(xs, S)
                    wrong-operand: this `subset` is always false: it takes two sets, but gets a list and a set (`{e for e in xs}` makes a set of a list)
                slice(S, 0, 1)
                    wrong-operand: this `slice` always gives `nil`: it takes a list, a natural number and a natural number, or a string, a natural number and a natural number, but gets a set, a number and a number (a set has no positions; `[e for e in S]` lists it in ascending order)
                [i for i in n]
                    wrong-operand: this binder runs through nothing: it takes a set or a list, but gets a number (for the numbers up to `n`, write `1..n` or `0..n - 1`)
                [c for c in s]
                    wrong-operand: this binder runs through nothing: it takes a set or a list, but gets a string
                    => [c for c in [slice(s, i, i + 1) for i in 0..size(s) - 1]]
                exists i in 1..3 with i + s = s
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets a number and a string
                    => exists i in 1..3 with str(i) + s = s
                S = []
                    wrong-operand: this `=` is always false: it compares a set and a list (`{…}` is a set and `[…]` a list; `{e for e in xs}` makes a set of a list, and `+` joins lists)
                Low != "Low"
                    wrong-operand: this `!=` is always true: it compares an enum member and a string (write a member's name without quotes)
                p = 1
                    wrong-operand: this `=` is always false: it compares a Boolean and a number (`true` is not 1; for a number, write `if p then 1 else 0 end`)
                s in 1..3
                    wrong-operand: this `in` is always false: it looks for a string, but each element is a number
                sum(["a"])
                    wrong-operand: this `sum` always gives `nil`: it looks for a number, but each element is a string
                count + s
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets a number and a string
                    => str(count) + s
                2 * (xs + 1)[0]
                    wrong-operand: this `+` always gives `nil`: it takes two numbers, or two strings, or two lists, but gets a list and a number
                    => 2 * (xs + [1])[0]
            "#]],
        );
    }

    #[test]
    fn what_may_work_or_is_tested_for_nil_is_left_alone() {
        quiet(
            "any + s, xs[n - 1], n = nil, 1 / 0 = nil, s < \"b\", n in xs, any in 1..3, [i for i in any]",
        );
        quiet("n = -1, n / n, size(s), 0 in {}, nil in S, (if p then s else n end) + 1");
    }
}
