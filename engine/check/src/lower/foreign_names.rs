//! Functions and rules as other languages name them, with what to write here.

use revasm_ir::Builtin;
use revasm_logic::{Kinds, Operation};
use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{Diagnostic, Fix, SyntaxKind, SyntaxNode, SyntaxToken, TextEdit, keyword_for};

use super::context::Lower;
use super::near_names::suggest;
use crate::rewriting::names_only_builtins;

enum Meaning {
    /// Another name, for the same arguments.
    Name(&'static str),
    /// A template for [`Fix::rewrite`].
    Term(&'static str),
    /// For a name that means different things in different languages, or has no counterpart.
    Hint(&'static str),
}

fn function(name: &str, arity: usize) -> Option<Meaning> {
    use Meaning::{Hint, Name, Term};
    Some(match (name.to_ascii_lowercase().replace('_', "").as_str(), arity) {
        ("null" | "none" | "undefined", 0) => Name("nil"),
        ("emptyset", 0) => Term("{}"),
        ("boolean", 0) => Name("Bool"),
        ("len" | "length" | "card" | "cardinality", 1) => Name("size"),
        ("tostring" | "string" | "repr" | "inttostr", 1) => Name("str"),
        ("first" | "hd", 1) => Name("head"),
        ("rest" | "tl", 1) => Name("tail"),
        ("log", 1) => Name("ln"),
        ("ceiling", 1) => Name("ceil"),
        ("fabs", 1) => Name("abs"),
        ("minimum", 1 | 2) => Name("min"),
        ("maximum", 1 | 2) => Name("max"),
        ("subseteq" | "issubset", 2) => Name("subset"),
        ("succ" | "inc", 1) => Term("#0 + 1"),
        ("pred" | "dec", 1) => Term("#0 - 1"),
        ("sqr", 1) => Term("#0^2"),
        ("pow" | "pwr" | "power", 2) => Term("#0^#1"),
        ("odd", 1) => Term("#0 mod 2 = 1"),
        ("even", 1) => Term("#0 mod 2 = 0"),
        ("tan", 1) => Term("sin($0) / cos($0)"),
        ("isundef", 1) => Term("#0 = nil"),
        ("isdef", 1) => Term("#0 != nil"),
        ("isempty" | "empty", 1) => Term("size($0) = 0"),
        ("notempty", 1) => Term("size($0) > 0"),
        ("contains", 2) => Term("#1 in #0"),
        ("including", 2) => Term("#0 union {$1}"),
        ("intersection", 2) => Term("#0 intersect #1"),
        ("append", 2) => Term("#0 + [$1]"),
        ("prepend" | "cons", 2) => Term("[$0] + #1"),
        ("concat", 2) => Term("#0 + #1"),
        ("at", 2) => Term("#0[$1]"),
        ("xor", 2) => Term("#0 != #1"),
        ("iff" | "eq", 2) => Term("#0 = #1"),
        ("set" | "asset" | "toset", 1) => Term("{@0 for @0 in #0}"),
        ("list" | "assequence" | "tolist", 1) => Term("[@0 for @0 in #0]"),
        ("reverse" | "reversed", 1) => Term("[#0[size($0) - @0] for @0 in 1..size($0)]"),
        ("range", 1) => Term("0..#0 - 1"),
        ("range", 2 | 3) => Hint("`a..b` is the integers from `a` through `b`, with `b`"),
        ("int" | "trunc" | "round" | "rtoi", 1) => Hint("round with `floor` or `ceil`"),
        ("float" | "real" | "itor" | "ntoi" | "iton" | "nat", 1) => {
            Hint("numbers need no conversion: an integer is a real number too")
        }
        ("bool", 1) => Hint("write a comparison, such as `n != 0`"),
        ("idiv", 2) => Hint("write `a div b`, which rounds down"),
        ("sign" | "sgn", 1) => Hint("write `if x < 0 then -1 elseif x > 0 then 1 else 0 end`"),
        ("sort" | "sorted", 1) => Hint("a set is in order: `[e for e in S]` lists it ascending"),
        ("any" | "all", 1) => Hint("write `exists x in S with φ` or `forall x in S holds φ`"),
        ("substring" | "substr" | "subsequence" | "copy", 3) => {
            Hint("`slice(xs, from, to)` counts from 0, and stops before `to`")
        }
        ("random" | "rand" | "randint" | "choice" | "chooseone", 1 | 2) => {
            Hint("use a `choose` rule, or declare `external die = pick(1..6)`")
        }
        _ => return None,
    })
}

impl Lower<'_> {
    /// Adds what to write, if another language has a function of this name. Gives whether it does.
    pub fn explain_foreign_function(
        &self,
        error: &mut Diagnostic,
        name: &SyntaxToken,
        args: Option<&ast::ArgList>,
        kinds: &[Kinds],
    ) -> bool {
        let range = args.map_or(name.text_range(), |list| name.text_range().cover(list.range()));
        let texts: Vec<_> = args
            .into_iter()
            .flat_map(ast::ArgList::args)
            .map(|arg| &self.text[arg.range()])
            .collect();
        let is_free = |template: &str| {
            names_only_builtins(self.machine, template)
                && !self
                    .visible_names()
                    .any(|local| template.contains(&format!("{local}(")) || local == template)
        };
        let refuses = |name| {
            let builtin = Builtin::named(name).map(|builtin| builtin.for_arguments(kinds.len()));
            builtin.is_some_and(|builtin| !Operation::Builtin(builtin).accepts(kinds))
        };
        match function(name.text(), texts.len()) {
            None => return false,
            Some(Meaning::Name(meant)) if refuses(meant) => return false,
            Some(Meaning::Hint(hint)) => error.hint = Some(hint.to_owned()),
            Some(Meaning::Name(meant)) if is_free(meant) => *error = suggest(error.clone(), meant),
            Some(Meaning::Term(template)) if is_free(template) => {
                error.fixes.push(Fix::rewrite(self.text, range, template, &texts));
            }
            Some(Meaning::Name(_) | Meaning::Term(_)) => {
                error.hint =
                    Some("a name of this file hides the built-in that does this".to_owned());
            }
        }
        true
    }
}

/// Adds what to write, if another language has this keyword or statement. Gives whether it does.
pub(super) fn explain_foreign_rule(error: &mut Diagnostic, name: &SyntaxToken) -> bool {
    let call = name.parent();
    let owner = call.as_ref().and_then(|call| call.parent()?.parent());
    let replace =
        |meant: &str| Fix::new(format!("Replace `{name}` with `{meant}`"), error.range, meant);
    let remove = || Fix::new(format!("Remove `{name}`"), error.range, "");
    let (hint, fix) = match (keyword_for(name.text()), name.text().to_ascii_lowercase().as_str()) {
        (Some(SyntaxKind::ELSE_KW), _) if owner.as_ref().is_some_and(takes_else) => {
            ("write `else`", Some(replace("else")))
        }
        (Some(SyntaxKind::ELSE_KW), _) => {
            ("write `else`, in an `if`, a `choose` or a `case` that has none yet", None)
        }
        (Some(SyntaxKind::SEQ_KW | SyntaxKind::PAR_KW | SyntaxKind::END_KW), _) => {
            ("a block is `seq … end` or `par … end`", call.as_ref().and_then(respell_block))
        }
        (Some(SyntaxKind::SKIP_KW), _) | (_, "pass" | "noop") => {
            ("write `skip`", Some(replace("skip")))
        }
        (_, "begin") => {
            ("a block needs no `begin`; for rules in order, write `seq … end`", Some(remove()))
        }
        (_, "next") if owner.is_some_and(|it| it.kind() == SyntaxKind::SEQ_RULE) => {
            ("in `seq`, a line break or `;` separates the parts", Some(remove()))
        }
        (_, "print" | "println" | "write" | "writeln") => (
            "there is no output: assign to a `dynamic` symbol, and watch it with `run --trace`",
            None,
        ),
        (_, "return" | "break" | "continue" | "halt" | "exit") => {
            ("no rule jumps: guard the others with `if`; a run ends when no update is left", None)
        }
        (_, "iterate" | "repeat" | "loop") => ("write `while φ do … end`", None),
        _ => return false,
    };
    error.hint = Some(hint.to_owned());
    error.fixes.extend(fix);
    true
}

fn takes_else(owner: &SyntaxNode) -> bool {
    let has_else = |node: &SyntaxNode| {
        node.children_with_tokens().any(|part| part.kind() == SyntaxKind::ELSE_KW)
    };
    match owner.kind() {
        SyntaxKind::CHOOSE_RULE => !has_else(owner),
        SyntaxKind::ARM | SyntaxKind::CASE_ARM => {
            !has_else(owner) && owner.next_sibling().is_none()
        }
        _ => false,
    }
}

/// `seqblock` and `endseqblock` read as two calls. Either alone would leave a block unbalanced.
fn respell_block(call: &SyntaxNode) -> Option<Fix> {
    let keyword = |node: &SyntaxNode| {
        let word = node.first_token().filter(|_| node.kind() == SyntaxKind::CALL_RULE)?;
        let meant = keyword_for(word.text())?;
        matches!(meant, SyntaxKind::SEQ_KW | SyntaxKind::PAR_KW | SyntaxKind::END_KW)
            .then_some((word.text_range(), meant))
    };
    let own = keyword(call)?;
    let mut open = Vec::new();
    for word in call.parent()?.children().filter_map(|node| keyword(&node)) {
        if word.1 != SyntaxKind::END_KW {
            open.push(word);
        } else if let Some(opener) = open.pop().filter(|&opener| own == opener || own == word) {
            let edit =
                |(range, meant): (_, SyntaxKind)| Some(TextEdit::replace(range, meant.text()?));
            let title = format!("Write `{} … end`", opener.1.text()?);
            return Some(Fix { title, edits: vec![edit(opener)?, edit(word)?] });
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fix_tests::{in_rules, in_terms};

    #[test]
    fn functions_of_other_languages_lead_to_ours() {
        in_terms(
            &[
                "len(xs)",
                "None",
                "set(xs)",
                "int(n)",
                "sort(xs)",
                "2 * succ(n)",
                "append(xs, n + 1)",
                "[i for i in range(n + 1)]",
                "not isUndef(x)",
                "-pow(n, 2)",
            ],
            expect![[r#"
                len(xs)
                    unknown-symbol: `len` is not declared
                    => size(xs)
                None
                    unknown-symbol: `None` is not declared
                    => nil
                set(xs)
                    unknown-symbol: `set` is not declared
                    => {i for i in xs}
                int(n)
                    unknown-symbol: `int` is not declared (round with `floor` or `ceil`)
                sort(xs)
                    unknown-symbol: `sort` is not declared (a set is in order: `[e for e in S]` lists it ascending)
                2 * succ(n)
                    unknown-symbol: `succ` is not declared
                    => 2 * (n + 1)
                append(xs, n + 1)
                    unknown-symbol: `append` is not declared
                    => xs + [n + 1]
                [i for i in range(n + 1)]
                    unknown-symbol: `range` is not declared
                    => [i for i in 0..(n + 1) - 1]
                not isUndef(x)
                    unknown-symbol: `isUndef` is not declared
                    => not x = nil
                -pow(n, 2)
                    unknown-symbol: `pow` is not declared
                    => -n^2
            "#]],
        );
    }

    #[test]
    fn a_near_name_must_fit_the_arguments() {
        in_terms(
            &["sqrr(n)", "sqrr(xs)", "siz(xs)", "siz(n)", "siz", "cout", "cout(1)"],
            expect![[r#"
                sqrr(n)
                    unknown-symbol: `sqrr` is not declared
                    => sqrt(n)
                sqrr(xs)
                    unknown-symbol: `sqrr` is not declared
                    => … ⏎ dynamic sqrr(x) ⏎  ⏎ program x := ⏎ sqrr(xs)
                siz(xs)
                    unknown-symbol: `siz` is not declared
                    => size(xs)
                siz(n)
                    unknown-symbol: `siz` is not declared
                    => sin(n)
                siz
                    unknown-symbol: `siz` is not declared
                    => … ⏎ dynamic siz ⏎  ⏎ program x := ⏎ siz
                cout
                    unknown-symbol: `cout` is not declared
                    => count
                cout(1)
                    unknown-symbol: `cout` is not declared
                    => … ⏎ dynamic cout(x) ⏎  ⏎ program x := ⏎ cout(1)
            "#]],
        );
    }

    #[test]
    fn keywords_of_other_languages_are_not_offered_as_rules() {
        in_rules(
            &[
                "choose i in S do\nx := i\nifnone\nx := 0\nend",
                "if p then\nx := 1\notherwise\nx := 0\nend",
                "forall i in S do\nf(i) := 1\nifnone\nx := 0\nend",
                "seqblock\nx := 1\nx := 2\nendseqblock",
                "PAR\nx := 1\nENDPAR",
                "seq\nx := 1\nnext\nx := 2\nend",
                "if p then pass end",
                "print(x)",
                "x := 1 -- note",
            ],
            expect![[r#"
                choose i in S do ⏎ x := i ⏎ ifnone ⏎ x := 0 ⏎ end
                    unknown-symbol: the rule `ifnone` is not declared
                    => choose i in S do ⏎ x := i ⏎ else ⏎ x := 0 ⏎ end
                if p then ⏎ x := 1 ⏎ otherwise ⏎ x := 0 ⏎ end
                    unknown-symbol: the rule `otherwise` is not declared
                    clash: this and another assignment fire together, and give `x` different values (a step that reaches both fails; keep them apart with `else`, or put them in order with `seq`)
                    => if p then ⏎ x := 1 ⏎ else ⏎ x := 0 ⏎ end
                forall i in S do ⏎ f(i) := 1 ⏎ ifnone ⏎ x := 0 ⏎ end
                    unknown-symbol: the rule `ifnone` is not declared (write `else`, in an `if`, a `choose` or a `case` that has none yet)
                seqblock ⏎ x := 1 ⏎ x := 2 ⏎ endseqblock
                    unknown-symbol: the rule `seqblock` is not declared
                    clash: this and another assignment fire together, and give `x` different values (a step that reaches both fails; keep them apart with `else`, or put them in order with `seq`)
                    unknown-symbol: the rule `endseqblock` is not declared
                    => seq ⏎ x := 1 ⏎ x := 2 ⏎ end
                PAR ⏎ x := 1 ⏎ ENDPAR
                    unknown-symbol: the rule `PAR` is not declared
                    unknown-symbol: the rule `ENDPAR` is not declared
                    => par ⏎ x := 1 ⏎ end
                seq ⏎ x := 1 ⏎ next ⏎ x := 2 ⏎ end
                    unknown-symbol: the rule `next` is not declared
                    => seq ⏎ x := 1 ⏎  ⏎ x := 2 ⏎ end
                if p then pass end
                    unknown-symbol: the rule `pass` is not declared
                    => if p then skip end
                print(x)
                    unknown-symbol: the rule `print` is not declared (there is no output: assign to a `dynamic` symbol, and watch it with `run --trace`)
                x := 1 -- note
                    unknown-symbol: `note` is not declared
                    => x := 1 // note
            "#]],
        );
    }
}
