//! The terms that have no operator at their top.

use super::{Parser, case, contextual, missing_end, rules, terms};
use crate::SyntaxKind::{self, *};
use crate::{Diagnostic, Fix, TextEdit};

pub(super) fn at_term(p: &Parser) -> bool {
    match p.current() {
        // After a half-typed line, the next line's rule is not the missing term.
        NAME | IF_KW | LET_KW | FORALL_KW => {
            !(p.starts_line(0) && (rules::at_certain_rule(p) || p.at_declaration()))
        }
        NUMBER | STRING | MADE_ELEMENT | TRUE_KW | FALSE_KW | NIL_KW | EMPTY_SET | L_PAREN
        | L_BRACE | L_BRACKET | EXISTS_KW | NOT_KW | MINUS | BAR | UNKNOWN => true,
        _ => false,
    }
}

pub(super) fn atom(p: &mut Parser) {
    match p.current() {
        NAME if contextual::at_case_term(p) => {
            p.node(CASE_TERM, |p| case::case(p, terms::enclosed))
        }
        NAME => p.node(APPLY_TERM, |p| {
            p.bump();
            terms::optional_args(p);
        }),
        L_PAREN => p.node(PAREN_TERM, |p| {
            p.bump();
            terms::enclosed(p);
            p.expect(R_PAREN);
        }),
        EMPTY_SET => p.node(COLLECTION, Parser::bump),
        L_BRACE => collection(p, R_BRACE),
        L_BRACKET => collection(p, R_BRACKET),
        IF_KW => conditional(p),
        LET_KW => let_term(p),
        FORALL_KW => quantified(p, HOLDS_KW),
        EXISTS_KW => quantified(p, WITH_KW),
        BAR => between_bars(p),
        UNKNOWN => {
            p.report(p.unexpected("a term"));
            p.node(ERROR_TERM, Parser::bump);
        }
        _ => p.node(LITERAL, Parser::bump),
    }
}

/// `{a, b}`, `[a, b]`, `{t for binders [with φ]}` or `[t for binders [with φ]]`
fn collection(p: &mut Parser, closer: SyntaxKind) {
    let start = p.checkpoint();
    // The node's kind is known only after its first term, which is a level down all the same.
    p.depth += 1;
    p.reach(p.depth);
    p.bump();
    if !p.at(closer) {
        terms::enclosed(p);
    }
    p.depth -= 1;
    if p.at(FOR_KW) || (p.at(BAR) && p.nth(2) == IN_KW) {
        p.node_from(start, COMPREHENSION, |p| {
            if !p.eat(FOR_KW) {
                p.bump_mistaken(FOR_KW, "a comprehension is written `{t for x in S with φ}`");
            }
            terms::filtered_binders(p);
            p.eat(COMMA);
            p.expect(closer);
        });
    } else {
        p.node_from(start, COLLECTION, |p| p.more_items(closer, terms::enclosed));
    }
}

/// `"if" term "then" term {"elseif" term "then" term} "else" term "end"`
fn conditional(p: &mut Parser) {
    p.node(IF_TERM, |p| {
        let opener = p.position;
        while p.position == opener || p.at(ELSEIF_KW) {
            if p.at(EOF) {
                break;
            }
            p.bump();
            terms::enclosed(p);
            p.expect(THEN_KW);
            terms::enclosed(p);
        }
        if p.eat(ELSE_KW) {
            terms::enclosed(p);
        } else {
            p.report(
                p.expectation("`else`")
                    .with_hint("an `if` term has a value in every case, so it needs an `else`"),
            );
            p.empty_node(ERROR_TERM);
        }
        missing_end::expect_end(p, opener);
    });
}

/// `"let" bindings "do" term "end"`
fn let_term(p: &mut Parser) {
    p.node(LET_TERM, |p| {
        let opener = p.position;
        p.bump();
        terms::bindings(p);
        p.expect(DO_KW);
        terms::enclosed(p);
        missing_end::expect_end(p, opener);
    });
}

/// `"forall" binders "holds" term | "exists" binders "with" term`
fn quantified(p: &mut Parser, before_body: SyntaxKind) {
    p.node(QUANTIFIED_TERM, |p| {
        p.bump();
        terms::binders(p);
        p.expect(before_body);
        terms::term(p);
    });
}

/// The paper's `|x|`.
fn between_bars(p: &mut Parser) {
    p.node(ERROR_TERM, |p| {
        let (open, unexpected) = (p.range(), p.unexpected("a term"));
        let was_recovering = std::mem::replace(&mut p.recovering, true);
        p.bump();
        terms::term(p);
        p.recovering = was_recovering;
        let close = p.range();
        if !p.eat(BAR) {
            return p.report(unexpected);
        }
        let mut error = Diagnostic::syntax(open.cover(close), "there is no `|x|`")
            .with_hint("write `abs(x)` for a number, or `size(x)` for a set, a list or a string");
        error.fixes.extend(["abs", "size"].map(|function| Fix {
            title: format!("Replace `|…|` with `{function}(…)`"),
            edits: vec![
                TextEdit::replace(open, format!("{function}(")),
                TextEdit::replace(close, ")"),
            ],
        }));
        p.report(error);
    });
}
