//! The significant tokens, for a habit to look at and to give other kinds.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::SyntaxKind::{self, *};
use crate::parser::contextual::is_leaf;
use crate::{Diagnostic, Fix, MAX_ERRORS, TextEdit, TextRange, Token};

/// How many tokens a habit may span, which keeps the scan linear.
pub(super) const LOOKAHEAD: usize = 200;

pub(super) struct Scan<'a> {
    pub text: &'a str,
    tokens: Vec<Token>,
    /// For each bracket, the position of its partner.
    partners: Vec<Option<usize>>,
    /// Names that are declared with parameters, or as rules.
    functions: HashSet<&'a str>,
    /// Words that were left out, each with the position that it would follow.
    missing: Vec<(usize, SyntaxKind)>,
    errors: &'a mut Vec<Diagnostic>,
}

impl<'a> Scan<'a> {
    /// Calls `habits` at each position.
    pub fn run(
        text: &'a str,
        all: &mut Vec<Token>,
        errors: &'a mut Vec<Diagnostic>,
        mut habits: impl FnMut(&mut Self, usize),
    ) {
        let tokens: Vec<_> = all.iter().copied().filter(|token| !token.kind.is_trivia()).collect();
        let declared = tokens.windows(3).filter(|three| {
            three[0].kind == RULE_KW
                || (declares_signature(three[0].kind) && three[2].kind == L_PAREN)
        });
        let functions = declared.map(|three| &text[three[1].range]).collect();
        let partners = partners(&tokens);
        let mut scan = Self { text, tokens, partners, functions, missing: Vec::new(), errors };
        for at in 0..scan.tokens.len() {
            if scan.errors.len() <= MAX_ERRORS {
                habits(&mut scan, at);
            }
        }
        scan.missing.sort_by_key(|&(after, _)| after);
        let mut missing = scan.missing.into_iter().peekable();
        let mut changed = scan.tokens.into_iter().enumerate();
        for old in std::mem::take(all) {
            let Some((at, new)) = (!old.kind.is_trivia()).then(|| changed.next()).flatten() else {
                all.push(old);
                continue;
            };
            all.push(new);
            while let Some((_, kind)) = missing.next_if(|&(after, _)| after == at) {
                all.push(Token { kind, range: TextRange::empty(new.range.end()) });
            }
        }
    }

    pub fn kind(&self, at: usize) -> SyntaxKind {
        self.tokens.get(at).map_or(EOF, |token| token.kind)
    }

    pub fn kind_before(&self, at: usize) -> SyntaxKind {
        at.checked_sub(1).map_or(EOF, |before| self.kind(before))
    }

    pub fn range(&self, at: usize) -> TextRange {
        let end = TextRange::empty(crate::TextSize::of(self.text));
        self.tokens.get(at).map_or(end, |token| token.range)
    }

    pub fn word(&self, at: usize) -> &'a str {
        &self.text[self.range(at)]
    }

    pub fn span(&self, positions: RangeInclusive<usize>) -> TextRange {
        self.range(*positions.start()).cover(self.range(*positions.end()))
    }

    /// The text between two tokens, without the spaces around it.
    pub fn between(&self, left: usize, right: usize) -> &'a str {
        if left + 1 >= right { "" } else { &self.text[self.span(left + 1..=right - 1)] }
    }

    /// A token, with the spaces and comments before it.
    pub fn with_gap(&self, at: usize) -> TextRange {
        TextRange::new(self.range(at - 1).end(), self.range(at).end())
    }

    pub fn starts_line(&self, at: usize) -> bool {
        at == 0 || at >= self.tokens.len() || self.text[self.with_gap(at)].contains(['\n', '\r'])
    }

    /// Whether nothing stands between a token and the one before it.
    pub fn is_attached(&self, at: usize) -> bool {
        at > 0 && self.with_gap(at) == self.range(at)
    }

    pub fn partner(&self, at: usize) -> Option<usize> {
        *self.partners.get(at)?
    }

    pub fn is_function(&self, at: usize) -> bool {
        self.functions.contains(self.word(at))
    }

    /// The positions from `from` on, passing over what is inside brackets, up to a closing one.
    pub fn outside_brackets(&self, from: usize) -> impl Iterator<Item = usize> {
        let next = |&at: &usize| Some(self.partner(at).unwrap_or(at).max(at) + 1);
        std::iter::successors(Some(from), next)
            .take_while(|&at| !matches!(self.kind(at), R_PAREN | R_BRACKET | R_BRACE | EOF))
            .take(LOOKAHEAD)
    }

    pub fn take_as(&mut self, at: usize, kind: SyntaxKind) {
        self.tokens[at].kind = kind;
    }

    pub fn skip(&mut self, positions: RangeInclusive<usize>) {
        positions.for_each(|at| self.take_as(at, SKIPPED));
    }

    /// The parser sees the word, but the tree does not have it.
    pub fn supply_after(&mut self, at: usize, kind: SyntaxKind) {
        self.missing.push((at, kind));
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.errors.push(error);
    }

    /// Takes back what the lexer said of a sign that turns out to be part of a habit.
    pub fn withdraw_errors(&mut self, sign: TextRange) {
        self.errors.retain(|error| error.range != sign);
    }

    /// Reports an error with a fix of several edits, which are in order.
    pub fn report_with(&mut self, error: Diagnostic, title: &str, edits: Vec<TextEdit>) {
        self.report(error.with_fix(Fix { title: title.to_owned(), edits }));
    }
}

pub(super) fn declares_signature(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        INPUT_KW | STATIC_KW | DERIVED_KW | DYNAMIC_KW | ANCILLARY_KW | EXTERNAL_KW | RULE_KW
    )
}

pub(super) fn ends_operand(kind: SyntaxKind) -> bool {
    is_leaf(kind) || matches!(kind, R_PAREN | R_BRACKET | R_BRACE)
}

pub(super) fn starts_operand(kind: SyntaxKind) -> bool {
    is_leaf(kind) || matches!(kind, L_PAREN | L_BRACKET | L_BRACE | NOT_KW | MINUS)
}

fn partners(tokens: &[Token]) -> Vec<Option<usize>> {
    let mut partners = vec![None; tokens.len()];
    let mut open: Vec<usize> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let opener = match token.kind {
            L_PAREN | L_BRACKET | L_BRACE => {
                open.push(at);
                continue;
            }
            R_PAREN => L_PAREN,
            R_BRACKET => L_BRACKET,
            R_BRACE => L_BRACE,
            _ => continue,
        };
        if let Some(start) = open.pop().filter(|&start| tokens[start].kind == opener) {
            (partners[start], partners[at]) = (Some(at), Some(start));
        }
    }
    partners
}
