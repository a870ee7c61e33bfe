//! The `ambiguous-comment` warning: Python's `7 // 2` is 7 and a comment, and the comment `-- y` of
//! other languages subtracts `-y`.

use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, Machine, Place, Term, TermKind, UnaryOp};
use revasm_logic::{Facts, Kinds};
use revasm_syntax::{
    Diagnostic, DiagnosticCode, Fix, TextRange, TextSize, is_word_character, parse_term,
};
use rustc_hash::FxHashSet;

use crate::query::Query;

/// A longer comment is prose.
const LONGEST_DIVISOR: usize = 80;

#[derive(Default)]
pub(super) struct Comments {
    /// Several terms may end before one comment. The first that `div` would take whole is judged.
    judged: FxHashSet<Place>,
}

impl Comments {
    pub(super) fn check(&mut self, facts: &Facts, term: &Term) -> Option<Diagnostic> {
        two_minus_signs(facts.types.machine, term).or_else(|| self.division(facts, term))
    }

    fn division(&mut self, facts: &Facts, term: &Term) -> Option<Diagnostic> {
        let machine = facts.types.machine;
        let place = machine.place(term.node());
        let text = &*machine.places.files[place.file].text;
        let (mut before, mut after) = (&text[..place.start().into()], &text[place.end().into()..]);
        let mut is_operand = is_dividend(term);
        while let Some(rest) = after.trim_start_matches([' ', '\t']).strip_prefix(')') {
            before = before
                .trim_end()
                .strip_suffix('(')
                .filter(|it| !it.ends_with(is_word_character))?;
            (after, is_operand) = (rest, true);
        }
        let comment = after.trim_start_matches([' ', '\t']);
        let divisor =
            comment.strip_prefix("//").filter(|_| is_operand)?.split(['\n', '\r']).next()?;
        let slashes = TextRange::at(TextSize::of(text) - TextSize::of(comment), 2.into());
        if !self.judged.insert(place.with_range(slashes))
            || !facts.kinds(term).may_be(Kinds::NONZERO_INT)
            || is_worked_example(machine, term)
            || !is_divisor(facts, divisor, place)
        {
            return None;
        }
        let whole =
            TextRange::at(slashes.start(), TextSize::of(divisor.trim_end()) + slashes.len());
        let message = "`//` starts a comment, so this does not divide";
        let mut warning =
            Diagnostic::warning(DiagnosticCode::AmbiguousComment, place.with_range(whole), message)
                .with_hint(
                    "write `div` to divide; if it is a comment, add a word or write `/* … */`",
                )
                .with_fix(Fix::new("Replace `//` with `div`", slashes, "div"));
        warning.space_fixes(text);
        Some(warning)
    }
}

/// Whether a `div` after this term would divide all of it.
fn is_dividend(term: &Term) -> bool {
    use BinaryOp::*;
    match term.kind() {
        TermKind::Binary(operator, ..) => {
            matches!(operator, Mul | Divide | Div | Mod | Intersect | Power | Index)
        }
        TermKind::Unary(operator, _) => *operator == UnaryOp::Negate,
        TermKind::And(_) | TermKind::Or(_) | TermKind::Quantified(..) | TermKind::Error => false,
        TermKind::Literal(_)
        | TermKind::Local(_)
        | TermKind::Apply(..)
        | TermKind::Builtin(..)
        | TermKind::Pick { .. }
        | TermKind::Enabled(..)
        | TermKind::Members(_)
        | TermKind::Collection(..)
        | TermKind::Comprehension(..)
        | TermKind::If(..)
        | TermKind::Let(..) => true,
    }
}

/// After `2^10` or `fact(5)`, a comment most likely gives the value.
fn is_worked_example(machine: &Machine, term: &Term) -> bool {
    let is_computed =
        matches!(term.kind(), TermKind::Apply(..) | TermKind::Binary(BinaryOp::Power, ..));
    let is_name = |part: &Term| {
        part.as_local().is_some() || part.as_application().is_some_and(|(_, args)| args.is_empty())
    };
    is_computed && machine.is_static(term) && !term.any(&mut |part| is_name(part))
}

/// Whether a comment is a term that could stand at `place`, and that anyone would divide by.
fn is_divisor(facts: &Facts, comment: &str, place: Place) -> bool {
    if comment.len() > LONGEST_DIVISOR
        || comment.trim_start().starts_with("--")
        || !parse_term(comment).errors().is_empty()
    {
        return false;
    }
    let machine = facts.types.machine;
    let locals = machine.locals.iter_enumerated();
    let in_scope = locals.filter(|(_, local)| machine.place(local.node).contains(place));
    let scope: Vec<_> = in_scope.map(|(id, _)| id).collect();
    Query::new(machine, comment, &scope).is_ok_and(|Query { term, .. }| {
        facts.kinds(&term).may_be(Kinds::NONZERO_INT)
            && !matches!(facts.constant(&term), Some(Value::Int(1 | -1)))
    })
}

fn two_minus_signs(machine: &Machine, term: &Term) -> Option<Diagnostic> {
    let (BinaryOp::Sub, _, right) = term.as_binary()? else { return None };
    let place = machine.place(right.node());
    let signs = TextRange::at(place.start().checked_sub(1.into())?, 2.into());
    let rest = machine.places.files[place.file].text.get(signs.start().into()..)?;
    (rest.starts_with("-- ") && !right.has_error()).then(|| {
        let message = "`--` starts no comment: this subtracts a negated term";
        Diagnostic::warning(DiagnosticCode::AmbiguousComment, place.with_range(signs), message)
            .with_hint("start a comment with `//`; to subtract, write `- -`")
            .with_fix(Fix::new("Replace `--` with a comment", signs, "// --"))
    })
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fix_tests::{in_terms, quiet};

    #[test]
    fn a_comment_that_is_only_a_divisor_is_warned_of() {
        in_terms(
            &["7 // 2", "(n + 1)//2", "1 + size(xs) // n + 1", "n = n // 2", "n -- n"],
            expect![[r#"
                7 // 2
                    ambiguous-comment: `//` starts a comment, so this does not divide
                    => 7 div 2
                (n + 1)//2
                    ambiguous-comment: `//` starts a comment, so this does not divide
                    => (n + 1)div 2
                1 + size(xs) // n + 1
                    ambiguous-comment: `//` starts a comment, so this does not divide
                    => 1 + size(xs) div n + 1
                n = n // 2
                    ambiguous-comment: `//` starts a comment, so this does not divide
                    => n = n div 2
                n -- n
                    ambiguous-comment: `--` starts no comment: this subtracts a negated term
                    => n // -- n
            "#]],
        );
    }

    #[test]
    fn other_comments_are_left_alone() {
        quiet(
            "7 // seconds\n, 7 // n at most\n, s // 2\n, 0 // n\n, 7, // 2\n 7 // Low\n, 7 // n > 0\n",
        );
        quiet("str(n) // 2\n, 7 /* 2 */, n - -n, n--1, 7 // -1\n, 2^10 // 1024\n, 7 /// 2\n");
    }
}
