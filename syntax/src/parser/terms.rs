//! Operators, and the lists of arguments, binders and bindings.

use super::{Parser, atoms, rules};
use crate::SyntaxKind::{self, *};
use crate::{Diagnostic, Level};

/// The level of an infix operator, and that of its right operand.
pub(super) fn infix(kind: SyntaxKind) -> Option<(Level, Level)> {
    Some(match kind {
        IMPLIES_KW => (Level::Implies, Level::Implies),
        OR_KW => (Level::Or, Level::And),
        AND_KW => (Level::And, Level::Not),
        EQ | NE | LT | LE | GT | GE | IN_KW | NOTIN_KW => (Level::Comparison, Level::Range),
        DOTS => (Level::Range, Level::Sum),
        PLUS | MINUS | UNION_KW => (Level::Sum, Level::Product),
        STAR | SLASH | DIV_KW | MOD_KW | INTERSECT_KW => (Level::Product, Level::Negation),
        CARET => (Level::Power, Level::Negation),
        L_BRACKET => (Level::Atom, Level::Implies),
        _ => return None,
    })
}

pub(super) fn is_infix(kind: SyntaxKind) -> bool {
    infix(kind).is_some()
}

pub(super) fn term(p: &mut Parser) {
    term_from(p, Level::Implies);
}

/// A term that no rule can follow directly.
pub(super) fn enclosed(p: &mut Parser) {
    let outer = std::mem::replace(&mut p.enclosed, true);
    term(p);
    p.enclosed = outer;
}

/// The operator ahead, reading a slip as what was meant.
fn operator(p: &Parser) -> SyntaxKind {
    match p.current() {
        BARS if p.enclosed && !rules::certain_rule(p, 1) => OR_KW,
        ASSIGN if p.enclosed && p.guard_continues() => EQ,
        NOT_KW if p.nth(1) == IN_KW => NOTIN_KW,
        kind => kind,
    }
}

impl Parser<'_> {
    /// Whether a `then` follows on this line, before anything that starts a rule.
    fn guard_continues(&self) -> bool {
        let mut line =
            (1..64).take_while(|&ahead| !self.starts_line(ahead)).map(|ahead| self.nth(ahead));
        line.find(|kind| matches!(kind, THEN_KW | IF_KW | ELSEIF_KW | END_KW | EOF))
            == Some(THEN_KW)
    }
}

fn bump_operator(p: &mut Parser) {
    match p.current() {
        BARS => {
            p.bump_mistaken(OR_KW, "`||` puts rules in parallel; between conditions, write `or`")
        }
        ASSIGN => p.bump_mistaken(EQ, "a comparison is written with `=`; `:=` assigns"),
        NOT_KW => {
            p.report(Diagnostic::misspelled(
                p.range().cover(p.range_at(p.position + 1)),
                "not in",
                NOTIN_KW,
            ));
            p.node(ERROR, Parser::bump);
            p.bump_as(NOTIN_KW);
        }
        _ => p.bump(),
    }
}

fn term_from(p: &mut Parser, loosest: Level) {
    if !atoms::at_term(p) {
        p.expected("a term");
        return p.empty_node(ERROR_TERM);
    }
    let start = p.checkpoint();
    let outer_deepest = std::mem::replace(&mut p.deepest, p.depth);
    operand(p, loosest);
    let mut previous = None;
    while let Some((level, right)) = infix(operator(p)).filter(|(level, _)| *level >= loosest) {
        if previous == Some(level) && matches!(level, Level::Comparison | Level::Range) {
            let error =
                Diagnostic::syntax(p.range(), format!("`{}` does not chain", p.current_text()));
            p.report(error.with_hint(
                "join two comparisons with `and`, as in `a < b and b < c`, or add parentheses",
            ));
        }
        previous = Some(level);
        p.reach(p.deepest + 1);
        if p.abandoned {
            break;
        }
        match level {
            // One flat node, so that a long disjunction is no deeper than a short one.
            Level::Or | Level::And => p.node_from(start, CHAIN_TERM, |p| {
                while infix(operator(p)).is_some_and(|(next, _)| next == level) {
                    bump_operator(p);
                    term_from(p, right);
                }
            }),
            Level::Atom => p.node_from(start, INDEX_TERM, |p| {
                p.bump();
                enclosed(p);
                p.expect(R_BRACKET);
            }),
            _ => p.node_from(start, BINARY_TERM, |p| {
                bump_operator(p);
                term_from(p, right);
            }),
        }
    }
    p.deepest = p.deepest.max(outer_deepest);
}

fn operand(p: &mut Parser, loosest: Level) {
    let level = match p.current() {
        NOT_KW => Level::Not,
        MINUS => Level::Negation,
        _ => return atoms::atom(p),
    };
    if level < loosest {
        let error = Diagnostic::syntax(p.range(), "`not` needs parentheses here");
        p.report(error.with_hint(
            "`not` binds more loosely than comparisons and arithmetic: write `(not …)`",
        ));
    }
    p.node(UNARY_TERM, |p| {
        p.bump();
        term_from(p, level);
    });
}

/// `["(" term {"," term} ")"]`
pub(super) fn optional_args(p: &mut Parser) {
    if p.at(L_PAREN) {
        p.node(ARG_LIST, |p| p.bracketed(R_PAREN, "an argument", enclosed));
    }
}

/// `pattern = NAME | "[" pattern {"," pattern} "]"`
fn pattern(p: &mut Parser) {
    if p.at(L_BRACKET) {
        p.node(PATTERN, |p| p.bracketed(R_BRACKET, "a name to bind", pattern));
    } else {
        p.name("a name to bind");
    }
}

/// `binders = pattern "in" range-term {"," pattern "in" range-term}`
pub(super) fn binders(p: &mut Parser) {
    loop {
        p.node(BINDER, |p| {
            pattern(p);
            p.expect(IN_KW);
            term_from(p, Level::Range);
        });
        if !p.eat(COMMA) || matches!(p.current(), R_BRACE | R_BRACKET) {
            return;
        }
    }
}

/// `binders ["with" term]`
pub(super) fn filtered_binders(p: &mut Parser) {
    binders(p);
    if p.at(WITH_KW) || p.at_word("where") {
        p.node(FILTER, |p| {
            if !p.eat(WITH_KW) {
                p.bump_mistaken(WITH_KW, "write `with` in place of `where`");
            }
            enclosed(p);
        });
    }
}

/// `pattern "=" term {"," pattern "=" term}`
pub(super) fn bindings(p: &mut Parser) {
    loop {
        p.node(BINDING, |p| {
            pattern(p);
            if p.at(ASSIGN) {
                p.bump_mistaken(EQ, "`let` binds a name with `=`; `:=` assigns");
            } else {
                p.expect(EQ);
            }
            enclosed(p);
        });
        if !p.eat(COMMA) {
            return;
        }
    }
}
