//! `case`, as a rule and as a term.

use super::{Parser, missing_end, terms};
use crate::SyntaxKind::*;
use crate::TextRange;

/// `"case" term "of" {"when" term {"," term} "then" body} ["else" body] "end"`
pub(super) fn case(p: &mut Parser, body: fn(&mut Parser)) {
    let opener = p.position;
    p.bump_as(CASE_KW);
    terms::enclosed(p);
    if p.at_word("of") {
        p.bump_as(OF_KW);
    } else {
        let place = TextRange::empty(p.previous_range().end());
        p.report(p.expectation("`of`").fix("Add `of`", place, " of"));
    }
    if !p.at_word("when") && !matches!(p.current(), ELSE_KW | END_KW) {
        p.report(p.expectation("`when`").with_hint("an arm is written `when a, b then …`"));
        p.node(ERROR, |p| {
            while !matches!(p.current(), ELSE_KW | END_KW | EOF)
                && !p.at_word("when")
                && !p.at_declaration()
            {
                p.bump();
            }
        });
    }
    p.open_conditionals += 1;
    p.open_cases += 1;
    while p.at_word("when") {
        arm(p, body);
    }
    p.open_cases -= 1;
    p.open_conditionals -= 1;
    if p.at(ELSE_KW) {
        arm(p, body);
    }
    missing_end::expect_end(p, opener);
}

fn arm(p: &mut Parser, body: fn(&mut Parser)) {
    p.recovering &= !p.starts_line(0);
    p.node(CASE_ARM, |p| {
        if !p.eat(ELSE_KW) {
            p.bump_as(WHEN_KW);
            terms::enclosed(p);
            while p.eat(COMMA) {
                terms::enclosed(p);
            }
            p.expect(THEN_KW);
        }
        body(p);
    });
}
