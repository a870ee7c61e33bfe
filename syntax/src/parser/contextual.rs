//! Tells where a word that is not reserved starts a form.
//!
//! `while`, `case`, `type` and the others are also good names: `while(x) := 1` is an assignment,
//! and `while (x) > 1 do` a loop. A word is a keyword only where no program could have it as a name.

use super::{Parser, terms};
use crate::SyntaxKind::{self, *};

/// How many tokens are searched for the end of a term, which keeps parsing linear.
const LOOKAHEAD: usize = 1_000;

const DECLARATIONS: [(&str, SyntaxKind); 5] = [
    ("type", TYPE_KW),
    ("domain", DOMAIN_KW),
    ("use", USE_KW),
    ("property", PROPERTY_KW),
    ("fair", FAIR_KW),
];

const COMMANDS: [(&str, SyntaxKind); 7] = [
    ("set", SET_KW),
    ("check", CHECK_KW),
    ("run", RUN_KW),
    ("step", STEP_KW),
    ("back", BACK_KW),
    ("pick", PICK_KW),
    ("exec", EXEC_KW),
];

fn find(p: &Parser, ahead: usize, words: &[(&str, SyntaxKind)]) -> Option<SyntaxKind> {
    let found = p.word(ahead)?;
    words.iter().find(|(word, _)| *word == found).map(|&(_, kind)| kind)
}

/// The keyword that the current name is, if a declaration starts here.
pub(super) fn declaration_word(p: &Parser) -> Option<SyntaxKind> {
    find(p, 0, &DECLARATIONS)
}

/// Whether such a declaration starts here, even if a rule or a term was expected.
pub(super) fn at_certain_declaration(p: &Parser) -> bool {
    declaration_word(p).is_some() && p.starts_line(0) && operand_follows(p, 0)
}

pub(super) fn command_word(p: &Parser, ahead: usize) -> Option<SyntaxKind> {
    // Any other `init` is the section, after a test that lacks its `end`.
    let is_init = p.nth(ahead) == INIT_KW
        && (matches!(p.nth(ahead + 1), END_KW | INIT_KW)
            || (find(p, ahead + 1, &COMMANDS).is_some() && p.nth(ahead + 2) != ASSIGN));
    if is_init { Some(INIT_KW) } else { find(p, ahead, &COMMANDS) }
}

/// The keyword that a name is, if a rule starts with it.
///
/// `retract(x)` reads as a call. The checker takes it for `retract` if no rule has that name.
pub(super) fn rule_word(p: &Parser, ahead: usize) -> Option<SyntaxKind> {
    let (kind, is_form) = match p.word(ahead)? {
        "while" => (WHILE_KW, heads_term(p, ahead, |end| p.nth(end) == DO_KW)),
        "case" => (CASE_KW, heads_term(p, ahead, |end| is_of(p, end))),
        "retract" => (RETRACT_KW, heads_term(p, ahead, |_| false)),
        "extend" => {
            let is_whole = p.nth(ahead + 1) == NAME && p.nth(ahead + 2) == WITH_KW;
            (EXTEND_KW, is_whole || (p.nth(ahead + 1) == NAME && !p.starts_line(ahead + 1)))
        }
        _ => return None,
    };
    is_form.then_some(kind)
}

/// Whether an arm of a `case` rule starts here.
pub(super) fn at_when(p: &Parser) -> bool {
    p.at_word("when") && heads_term(p, 0, |end| matches!(p.nth(end), THEN_KW | COMMA))
}

/// Whether a `case` term starts here. `case - 1` and `case[0]` are terms too, so `of` decides.
pub(super) fn at_case_term(p: &Parser) -> bool {
    if !p.at_word("case") {
        return false;
    }
    let mut end = operand_end(p, 1);
    while let Some(operator) = end.filter(|&end| terms::is_infix(p.nth(end))) {
        end = operand_end(p, operator + 1);
    }
    operand_follows(p, 0) || end.is_some_and(|end| is_of(p, end))
}

/// At the start of a line, `of` alone could be the next rule.
fn is_of(p: &Parser, ahead: usize) -> bool {
    p.word(ahead) == Some("of") && (!p.starts_line(ahead) || p.word(ahead + 1) == Some("when"))
}

/// Whether a word that stands where a rule may is followed by a term, and so is no call.
fn heads_term(p: &Parser, word: usize, ends_term: impl Fn(usize) -> bool) -> bool {
    let next = p.nth(word + 1);
    (!p.starts_line(word + 1)
        && next != L_PAREN
        && starts_term(next)
        && p.nth(word + 2) != ASSIGN
        && !(next == MINUS && p.nth(word + 2) == EQ))
        || operand_end(p, word + 1).is_some_and(|end| ends_term(end) || terms::is_infix(p.nth(end)))
}

/// Whether a word is followed on its line by what could not follow a name that ends a term.
fn operand_follows(p: &Parser, word: usize) -> bool {
    let next = p.nth(word + 1);
    // Commands and declarations may share a line: `check case step`.
    let starts_other = find(p, word + 1, &COMMANDS).is_some()
        || find(p, word + 1, &DECLARATIONS).is_some()
        || p.word(word + 1) == Some("test");
    !p.starts_line(word + 1)
        && starts_term(next)
        && !matches!(next, L_PAREN | L_BRACKET | MINUS)
        && !starts_other
}

fn starts_term(kind: SyntaxKind) -> bool {
    is_leaf(kind)
        || matches!(
            kind,
            L_PAREN | L_BRACKET | L_BRACE | NOT_KW | MINUS | IF_KW | LET_KW | FORALL_KW | EXISTS_KW
        )
}

pub(super) fn is_leaf(kind: SyntaxKind) -> bool {
    matches!(kind, NAME | NUMBER | STRING | MADE_ELEMENT | TRUE_KW | FALSE_KW | NIL_KW | EMPTY_SET)
}

/// The token after the operand at `from`, if that is a name, a literal or in brackets.
fn operand_end(p: &Parser, from: usize) -> Option<usize> {
    let mut ahead = (from..LOOKAHEAD).find(|&ahead| !matches!(p.nth(ahead), NOT_KW | MINUS))?;
    ahead = if is_leaf(p.nth(ahead)) { ahead + 1 } else { brackets_end(p, ahead)? };
    while matches!(p.nth(ahead), L_PAREN | L_BRACKET) {
        ahead = brackets_end(p, ahead)?;
    }
    Some(ahead)
}

fn brackets_end(p: &Parser, opener: usize) -> Option<usize> {
    let mut open = 0usize;
    for ahead in opener..LOOKAHEAD {
        match p.nth(ahead) {
            L_PAREN | L_BRACKET | L_BRACE => open += 1,
            _ if open == 0 => return None,
            R_PAREN | R_BRACKET | R_BRACE if open == 1 => return Some(ahead + 1),
            R_PAREN | R_BRACKET | R_BRACE => open -= 1,
            ASSIGN | EOF => return None,
            _ => {}
        }
    }
    None
}
