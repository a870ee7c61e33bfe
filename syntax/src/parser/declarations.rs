//! The file, its declarations and its tests.

use super::{Parser, contextual, missing_end, rules, terms};
use crate::SyntaxKind::{self, *};
use crate::{Diagnostic, TextRange};

/// `file = ["machine" NAME] {decl}`
pub(super) fn file(p: &mut Parser) {
    while !p.at(EOF) {
        p.closed.clear();
        declaration(p);
        if p.abandoned {
            p.abandoned = false;
            skip_to_declaration(p);
        }
    }
}

fn declaration(p: &mut Parser) {
    let word = contextual::declaration_word(p);
    if p.at_declaration() || p.at_word("test") || word.is_some() {
        p.recovering &= !p.starts_line(0);
    }
    // `type := 1` is a rule that has lost its block.
    match word.filter(|_| p.nth(1) != ASSIGN).unwrap_or(p.current()) {
        MACHINE_KW => header(p),
        ANCILLARY_KW if p.nth(1) == RULE_KW && !p.starts_line(1) => named_rule(p),
        TYPE_KW => named_type(p),
        DOMAIN_KW => domain(p),
        USE_KW => module_use(p),
        PROPERTY_KW => property(p),
        FAIR_KW => p.node(FAIRNESS, |p| {
            p.bump_as(FAIR_KW);
            terms::enclosed(p);
        }),
        INPUT_KW | STATIC_KW | DERIVED_KW | DYNAMIC_KW | ANCILLARY_KW | EXTERNAL_KW => symbol(p),
        ENUM_KW => enumeration(p),
        INVARIANT_KW => invariant(p),
        RULE_KW => named_rule(p),
        INIT_KW | PROGRAM_KW | INVERSE_KW => p.node(SECTION, rules::keyword_block_end),
        NAME if p.at_word("test") => test(p),
        _ => stray(p),
    }
}

fn stray(p: &mut Parser) {
    let error = match p.current() {
        END_KW => Diagnostic::syntax(p.range(), "this `end` closes nothing").fix("Remove `end`", p.range(), ""),
        SEMICOLON => Diagnostic::syntax(p.range(), "a declaration needs no `;`").fix("Remove `;`", p.range(), ""),
        COMMA => p.unexpected("a declaration").with_hint("declare each symbol with its own keyword"),
        _ if rules::at_certain_rule(p) => p
            .unexpected("a declaration")
            .with_hint("rules stand in `program … end`; if this one should, there is an `end` too many above"),
        _ => p.unexpected("a declaration").with_hint(
            "a declaration starts with `input`, `static`, `derived`, `dynamic`, `external`, `enum`, \
             `type`, `domain`, `use`, `invariant`, `property`, `fair`, `rule`, `init`, `program` or `test`",
        ),
    };
    p.report(error);
    skip_to_declaration(p);
}

fn skip_to_declaration(p: &mut Parser) {
    if !p.at(EOF) && !p.at_declaration() {
        p.node(ERROR, |p| {
            while !p.at(EOF) && !p.at_declaration() {
                p.bump();
            }
        });
    }
}

/// `"machine" NAME`
fn header(p: &mut Parser) {
    if p.position > 0 {
        p.report(Diagnostic::syntax(
            p.range(),
            "`machine` may stand only once, at the start of the file",
        ));
    }
    p.node(HEADER, |p| {
        p.bump();
        p.name("the machine's name");
    });
}

/// `KIND NAME [params] [":" type] ["=" term]`
fn symbol(p: &mut Parser) {
    let kind = p.current();
    p.node(SYMBOL_DECL, |p| {
        p.bump();
        p.name("a name");
        if p.at(L_PAREN) {
            if kind == INPUT_KW {
                let error =
                    Diagnostic::syntax(p.range(), "an input is a constant and takes no parameters");
                p.report(error.with_hint(
                    "use a list or a set, or declare a `static` or `external` function",
                ));
            }
            params(p);
        }
        optional_type(p);
        if p.at(ASSIGN) {
            p.bump_mistaken(EQ, "a declaration gives its term with `=`; `:=` is for rules");
            terms::enclosed(p);
        } else if p.eat(EQ) {
            terms::enclosed(p);
        } else if matches!(kind, STATIC_KW | DERIVED_KW) {
            p.expected("`=` and a term");
        }
    });
}

/// `params = "(" param {"," param} ")"` and `param = ["ancillary"] NAME [":" type]`
fn params(p: &mut Parser) {
    p.node(PARAM_LIST, |p| {
        p.bracketed(R_PAREN, "a parameter", |p| {
            if p.at_declaration()
                && p.starts_line(0)
                && !matches!(p.nth(2), COMMA | R_PAREN | COLON)
            {
                return p.expected("a parameter");
            }
            p.node(PARAM, |p| {
                p.eat(ANCILLARY_KW);
                p.name("a parameter");
                optional_type(p);
            });
        });
    });
}

/// `[":" NAME ["?"]]`
fn optional_type(p: &mut Parser) {
    if !p.eat(COLON) {
        return;
    }
    if !p.at(NAME) {
        return p.expected("a type");
    }
    p.node(TYPE, |p| {
        p.bump();
        p.eat(QUESTION);
    });
}

/// `"enum" NAME "=" "{" NAME {"," NAME} "}"`
fn enumeration(p: &mut Parser) {
    p.node(ENUM_DECL, |p| {
        p.bump();
        p.name("the enum's name");
        p.expect(EQ);
        members(p);
    });
}

fn members(p: &mut Parser) {
    if p.at(L_BRACE) {
        p.bracketed(R_BRACE, "a member", |p| p.name("a member"));
    } else {
        p.expected("`{` and the members");
    }
}

/// `"domain" NAME ["=" "{" NAME {"," NAME} "}"]`
fn domain(p: &mut Parser) {
    p.node(DOMAIN_DECL, |p| {
        p.bump_as(DOMAIN_KW);
        p.name("the domain's name");
        let name_end = p.previous_range().end();
        if !p.eat(EQ) {
            return;
        }
        if p.at(L_BRACE) && p.nth(1) == R_BRACE {
            let empty = TextRange::new(name_end, p.range_at(p.position + 1).end());
            let message = "a domain with no named member is declared by its name alone";
            p.report(Diagnostic::syntax(p.range(), message).fix("Remove `= {}`", empty, ""));
        }
        members(p);
    });
}

/// `"type" NAME "=" term`
fn named_type(p: &mut Parser) {
    p.node(TYPE_DECL, |p| {
        p.bump_as(TYPE_KW);
        p.name("the type's name");
        p.expect(EQ);
        terms::enclosed(p);
    });
}

/// `"use" STRING`
fn module_use(p: &mut Parser) {
    p.node(USE_DECL, |p| {
        p.bump_as(USE_KW);
        if !p.eat(STRING) {
            p.expected("the module's path in quotes");
        }
    });
}

/// `"property" NAME ":" term`
fn property(p: &mut Parser) {
    p.node(PROPERTY, |p| {
        p.bump_as(PROPERTY_KW);
        if p.at(NAME) && p.nth(1) == COLON {
            p.bump();
            p.bump();
        } else {
            let error = p.expectation("the property's name and `:`");
            p.report(error.with_hint("write `property safe: AG(…)`"));
        }
        terms::enclosed(p);
    });
}

/// `"invariant" [NAME ":"] term`
fn invariant(p: &mut Parser) {
    p.node(INVARIANT, |p| {
        p.bump();
        if p.at(NAME) && p.nth(1) == COLON {
            p.bump();
            p.bump();
        }
        terms::enclosed(p);
    });
}

/// `["ancillary"] "rule" NAME [params] block "end"`
fn named_rule(p: &mut Parser) {
    p.node(RULE_DECL, |p| {
        p.eat(ANCILLARY_KW);
        let opener = p.position;
        p.bump();
        p.name("the rule's name");
        if p.at(L_PAREN) {
            params(p);
        }
        if p.at(EQ) {
            let error = Diagnostic::syntax(p.range(), "a rule's body follows its name with no `=`");
            p.report(error.fix("Remove `=`", p.range(), ""));
            p.node(ERROR, Parser::bump);
        }
        rules::block(p);
        missing_end::expect_end(p, opener);
    });
}

/// `"test" STRING {command} "end"`
fn test(p: &mut Parser) {
    p.node(TEST, |p| {
        let opener = p.position;
        p.bump_as(TEST_KW);
        if !p.eat(STRING) {
            p.expected("the test's name in quotes");
        }
        let at_end = |p: &Parser| {
            p.at(END_KW)
                || p.at(EOF)
                || (p.at_declaration() && contextual::command_word(p, 0).is_none())
        };
        while !at_end(p) {
            p.recovering &= !p.starts_line(0);
            if let Some(word) = contextual::command_word(p, 0) {
                command(p, word);
                continue;
            }
            if p.at(ASSERT_KW) || p.at_word("expect") {
                let (found, range) = (p.current_text(), p.range());
                let message = format!("in a test, write `check` in place of `{found}`");
                let title = format!("Replace `{found}` with `check`");
                p.report(Diagnostic::syntax(range, message).fix(title, range, "check"));
                command(p, CHECK_KW);
                continue;
            }
            if p.at(SEMICOLON) {
                let error = Diagnostic::syntax(p.range(), "a command needs no `;`");
                p.report(error.fix("Remove `;`", p.range(), if p.starts_line(1) { "" } else { " " }));
                p.node(ERROR, Parser::bump);
                continue;
            }
            if rules::at_certain_rule(p) {
                p.report(Diagnostic::syntax(p.range(), "a test holds commands, not rules").with_hint(
                    "give an input or an answer with `set x = t`, or fire rules with `exec … end`",
                ));
            }
            p.report(
                p.unexpected("`set`, `pick`, `init`, `exec`, `check`, `run`, `step` or `back`"),
            );
            p.node(ERROR, |p| {
                p.bump();
                while !at_end(p) && !p.starts_line(0) {
                    p.bump();
                }
            });
        }
        missing_end::expect_end(p, opener);
    });
}

/// `"set" NAME [args] "=" term | "check" term | "run" | "step" [INTEGER | "until" term] | "back" [INTEGER | "all"]`,
/// or `"pick" NAME "=" term | "init" | "exec" block "end"`
fn command(p: &mut Parser, word: SyntaxKind) {
    p.node(COMMAND, |p| {
        let opener = p.position;
        p.bump_as(word);
        match word {
            SET_KW => {
                p.name("an input or an external");
                terms::optional_args(p);
                if p.at(ASSIGN) {
                    p.bump_mistaken(EQ, "`set` takes `=`; `:=` is for rules");
                } else {
                    p.expect(EQ);
                }
                terms::enclosed(p);
            }
            PICK_KW => {
                p.name("a name that a `choose` binds");
                if p.at(ASSIGN) {
                    p.bump_mistaken(EQ, "`pick` takes `=`; `:=` is for rules");
                } else {
                    p.expect(EQ);
                }
                terms::enclosed(p);
            }
            EXEC_KW => {
                rules::block(p);
                missing_end::expect_end(p, opener);
            }
            CHECK_KW => terms::enclosed(p),
            STEP_KW if p.at_word("until") => {
                p.bump_as(UNTIL_KW);
                terms::enclosed(p);
            }
            BACK_KW if p.at_word("all") => p.bump_as(ALL_KW),
            STEP_KW | BACK_KW if p.at(NUMBER) => {
                if p.current_text().contains(['.', 'e', 'E']) {
                    p.expected("a whole number of steps, in digits");
                }
                p.bump();
            }
            _ => {}
        }
    });
}
