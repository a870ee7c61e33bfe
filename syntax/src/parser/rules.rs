//! Blocks and rules.

use super::{Parser, case, contextual, missing_end, terms};
use crate::SyntaxKind::{self, *};
use crate::{Diagnostic, TextRange};

/// `block = {rule}`, with `||` between rules on one line
pub(super) fn block(p: &mut Parser) {
    separated(p, BARS);
}

/// `KEYWORD block "end"`
pub(super) fn keyword_block_end(p: &mut Parser) {
    let opener = p.position;
    let between = if p.at(SEQ_KW) { SEMICOLON } else { BARS };
    p.bump();
    separated(p, between);
    missing_end::expect_end(p, opener);
}

fn at_block_end(p: &Parser) -> bool {
    match p.current() {
        END_KW | EOF => true,
        ELSE_KW | ELSEIF_KW => p.open_conditionals > 0,
        NAME if p.open_cases > 0 && contextual::at_when(p) => true,
        // `input := 1` misuses a reserved word, and is not the start of a declaration.
        _ => p.at_declaration() && p.nth(1) != ASSIGN,
    }
}

fn separated(p: &mut Parser, between: SyntaxKind) {
    if at_block_end(p) {
        return p.empty_node(BLOCK);
    }
    p.node(BLOCK, |p| {
        let mut after_rule = false;
        while !at_block_end(p) {
            if p.at(BARS) || p.at(SEMICOLON) {
                separator(p, between, after_rule);
                after_rule = false;
                continue;
            }
            if p.starts_line(0) && at_rule(p) {
                p.recovering = false;
            } else if after_rule && at_rule(p) {
                missing_separator(p, between);
            }
            rule(p);
            after_rule = true;
        }
    });
}

fn missing_separator(p: &mut Parser, between: SyntaxKind) {
    let (sign, inserted) = if between == BARS { ("||", " ||") } else { (";", ";") };
    let error =
        Diagnostic::syntax(p.range(), format!("rules on one line need `{sign}` between them"));
    p.report(error.fix(
        format!("Add `{sign}`"),
        TextRange::empty(p.previous_range().end()),
        inserted,
    ));
}

fn separator(p: &mut Parser, between: SyntaxKind, after_rule: bool) {
    let (range, ends_line) = (p.range(), p.starts_line(1));
    if p.at(BARS) && between == SEMICOLON {
        let error = Diagnostic::syntax(range, "`||` cannot stand directly inside `seq`")
            .with_hint("separate the steps with `;`, or group parallel rules in `par … end`");
        p.report(error.respell(p.current_text(), SEMICOLON));
    } else if p.at(SEMICOLON) && between == BARS {
        let error = Diagnostic::syntax(range, "`;` separates rules only inside `seq`")
            .with_hint("these rules run in parallel: give each a line, or put `||` between them");
        let ends_block = matches!(p.nth(1), END_KW | ELSE_KW | ELSEIF_KW | BARS | SEMICOLON)
            || (p.open_cases > 0 && p.word(1) == Some("when"));
        p.report(if ends_line || ends_block || !after_rule {
            error.fix(
                "Remove `;`",
                range,
                if p.text[range.end().into()..].starts_with(char::is_alphabetic) {
                    " "
                } else {
                    ""
                },
            )
        } else {
            error.fix("Replace `;` with `||`", range, " ||")
        });
    } else if !after_rule && !p.starts_line(0) && !ends_line {
        p.expected("a rule");
    }
    let needs_rule = p.at(BARS) && !ends_line;
    p.bump();
    if needs_rule && at_block_end(p) {
        p.expected("a rule");
    }
}

fn at_rule(p: &Parser) -> bool {
    matches!(
        p.current(),
        NAME | IF_KW | SKIP_KW | ASSERT_KW | PAR_KW | SEQ_KW | LET_KW | FORALL_KW | CHOOSE_KW
    )
}

/// Whether what comes next can only be a rule, and not a term.
pub(super) fn at_certain_rule(p: &Parser) -> bool {
    certain_rule(p, 0)
}

pub(super) fn certain_rule(p: &Parser, from: usize) -> bool {
    const LOOKAHEAD: usize = 200;
    let mut ahead = from;
    let scan = |from: usize, stop: &mut dyn FnMut(SyntaxKind) -> bool| {
        (from..LOOKAHEAD).find(|&at| stop(p.nth(at)))
    };
    loop {
        match p.nth(ahead) {
            SKIP_KW | ASSERT_KW | PAR_KW | SEQ_KW | CHOOSE_KW => return true,
            NAME if matches!(contextual::rule_word(p, ahead), Some(WHILE_KW | EXTEND_KW))
                && !p.starts_line(ahead + 1)
                && p.nth(ahead + 1) == NAME
                && contextual::command_word(p, ahead + 1).is_none()
                && p.word(ahead + 1) != Some("test") =>
            {
                return true;
            }
            NAME if p.nth(ahead + 1) == L_PAREN => {
                let mut open = 0;
                let close = scan(ahead + 1, &mut |kind| {
                    open += i32::from(kind == L_PAREN) - i32::from(kind == R_PAREN);
                    open == 0
                });
                return close.is_some_and(|close| p.nth(close + 1) == ASSIGN);
            }
            NAME => return p.nth(ahead + 1) == ASSIGN,
            IF_KW | LET_KW | FORALL_KW => {
                match scan(ahead + 1, &mut |kind| {
                    matches!(kind, THEN_KW | DO_KW | HOLDS_KW | END_KW | EOF)
                }) {
                    Some(body) if matches!(p.nth(body), THEN_KW | DO_KW) => ahead = body + 1,
                    _ => return false,
                }
            }
            _ => return false,
        }
    }
}

fn rule(p: &mut Parser) {
    match contextual::rule_word(p, 0).unwrap_or(p.current()) {
        NAME => assignment_or_call(p),
        CASE_KW => p.node(CASE_RULE, |p| case::case(p, block)),
        WHILE_KW => do_rule(p, WHILE_RULE, WHILE_KW, terms::enclosed),
        EXTEND_KW => do_rule(p, EXTEND_RULE, EXTEND_KW, new_elements),
        RETRACT_KW => p.node(RETRACT_RULE, |p| {
            p.bump_as(RETRACT_KW);
            terms::term(p);
        }),
        IF_KW => conditional(p),
        SKIP_KW => p.node(SKIP_RULE, Parser::bump),
        ASSERT_KW => p.node(ASSERT_RULE, |p| {
            p.bump();
            terms::term(p);
        }),
        PAR_KW => p.node(PAR_RULE, keyword_block_end),
        SEQ_KW => p.node(SEQ_RULE, keyword_block_end),
        LET_KW => do_rule(p, LET_RULE, LET_KW, terms::bindings),
        FORALL_KW => do_rule(p, FORALL_RULE, FORALL_KW, terms::filtered_binders),
        CHOOSE_KW => do_rule(p, CHOOSE_RULE, CHOOSE_KW, terms::filtered_binders),
        _ => junk(p),
    }
}

/// `NAME [args] ":=" term | NAME [args]`
fn assignment_or_call(p: &mut Parser) {
    let start = p.checkpoint();
    p.bump();
    terms::optional_args(p);
    match p.current() {
        ASSIGN | EQ => p.node_from(start, ASSIGN_RULE, |p| {
            if !p.eat(ASSIGN) {
                p.bump_mistaken(ASSIGN, "an assignment is written with `:=`; `=` compares");
            }
            terms::term(p);
        }),
        PLUS | MINUS | STAR | SLASH if p.nth(1) == EQ => p.node_from(start, ERROR, |p| {
            let operator = p.current_text();
            let error = Diagnostic::syntax(
                p.range().cover(p.range_at(p.position + 1)),
                format!("there is no `{operator}=`"),
            );
            p.report(error.with_hint(format!("write it out, as in `x := x {operator} 1`")));
            p.bump();
            p.bump();
            terms::term(p);
        }),
        _ => p.node_from(start, CALL_RULE, |_| {}),
    }
}

/// `"if" term "then" block {"elseif" term "then" block} ["else" block] "end"`
fn conditional(p: &mut Parser) {
    p.node(IF_RULE, |p| {
        let opener = p.position;
        p.open_conditionals += 1;
        arm(p);
        while p.at(ELSEIF_KW) {
            arm(p);
        }
        p.open_conditionals -= 1;
        if p.at(ELSE_KW) {
            arm(p);
        }
        missing_end::expect_end(p, opener);
    });
}

fn arm(p: &mut Parser) {
    p.recovering &= !p.starts_line(0);
    p.node(ARM, |p| {
        if !p.eat(ELSE_KW) {
            p.bump();
            terms::enclosed(p);
            p.expect(THEN_KW);
        }
        block(p);
    });
}

/// `NAME "with" NAME {"," NAME}`
fn new_elements(p: &mut Parser) {
    p.name("a domain");
    p.expect(WITH_KW);
    p.name("a name for the new element");
    while p.eat(COMMA) {
        p.name("a name for the new element");
    }
}

/// `KEYWORD head "do" block ["else" block] "end"`, where only `choose` takes the `else`
fn do_rule(p: &mut Parser, kind: SyntaxKind, keyword: SyntaxKind, head: fn(&mut Parser)) {
    p.node(kind, |p| {
        let opener = p.position;
        let takes_else = kind == CHOOSE_RULE;
        p.bump_as(keyword);
        head(p);
        p.expect(DO_KW);
        p.open_conditionals += usize::from(takes_else);
        block(p);
        p.open_conditionals -= usize::from(takes_else);
        if takes_else && p.eat(ELSE_KW) {
            block(p);
        }
        missing_end::expect_end(p, opener);
    });
}

/// Skips to where a rule could start. A `then` or `do` on the way has lost its opener but not its `end`.
fn junk(p: &mut Parser) {
    let stray_arm = matches!(p.current(), ELSE_KW | ELSEIF_KW);
    p.report(match p.current() {
        _ if stray_arm => Diagnostic::syntax(
            p.range(),
            format!("this `{}` belongs to no open `if`", p.current_text()),
        ),
        kind if kind.is_keyword() && p.nth(1) == ASSIGN => Diagnostic::syntax(
            p.range(),
            format!("`{}` is a reserved word, so it cannot be a name", p.current_text()),
        ),
        FOR_KW => p.unexpected("a rule").respell("for", FORALL_KW),
        UNKNOWN if p.current_text() == "." => {
            Diagnostic::syntax(p.range(), "there are no fields or methods")
                .with_hint("apply a function, as in `size(xs)` or `color(node)`")
        }
        _ => p.unexpected("a rule"),
    });
    p.node(ERROR, |p| {
        loop {
            let opens_block = matches!(p.current(), THEN_KW | DO_KW) && !stray_arm;
            let opener = p.position;
            p.bump();
            if opens_block {
                p.open_conditionals += 1;
                block(p);
                while matches!(p.current(), ELSE_KW | ELSEIF_KW) {
                    arm(p);
                }
                p.open_conditionals -= 1;
                return missing_end::expect_end(p, opener);
            }
            let resumes = matches!(p.current(), BARS | SEMICOLON) || (at_rule(p) && !p.at(NAME));
            if resumes || p.starts_line(0) || at_block_end(p) {
                return;
            }
        }
    });
}
