//! Fixes that put one term in the place of another, with the parentheses that its place needs.

use super::terms::infix;
use crate::SyntaxKind::{self, *};
use crate::{Fix, Level, TextRange, is_word_character, lex};

/// How many bytes on each side are searched for a neighbouring operator.
const NEAR: usize = 400;
const LONGEST_TITLE: usize = 60;

impl Fix {
    /// Replaces the term at `range` of `text`. In the template, `$0` is the first of `parts`, `#0`
    /// is the same in parentheses unless it is an atom, and `@0` and `@1` are unused names.
    pub fn rewrite(text: &str, range: TextRange, template: &str, parts: &[&str]) -> Self {
        let mut term = fill(template, parts);
        let title = if term.len() <= LONGEST_TITLE && !term.contains(['\n', '\r']) {
            format!("Write `{term}`")
        } else {
            format!("Write it as `{}`", fill(template, &["a", "b", "c"]))
        };
        let (before, after) = (&text[..range.start().into()], &text[range.end().into()..]);
        if needs_parentheses(level(&term), before, after) {
            term = format!("({term})");
        }
        if before.ends_with(is_word_character) && term.starts_with(is_word_character) {
            term.insert(0, ' ');
        }
        if after.starts_with(is_word_character) && term.ends_with(is_word_character) {
            term.push(' ');
        }
        Self::new(title, range, term)
    }
}

fn fill(template: &str, parts: &[&str]) -> String {
    let is_unused = |name: &String| {
        parts.iter().all(|part| part.split(|c| !is_word_character(c)).all(|word| word != name))
    };
    let names = ["i", "e", "j", "k"].map(str::to_owned).into_iter();
    let names: Vec<_> =
        names.chain((1..).map(|n| format!("i{n}"))).filter(is_unused).take(2).collect();
    let mut filled = String::new();
    let mut characters = template.chars();
    while let Some(character) = characters.next() {
        if !matches!(character, '$' | '#' | '@') {
            filled.push(character);
            continue;
        }
        let index = characters.next().and_then(|digit| digit.to_digit(10));
        let index = index.expect("a digit follows a placeholder's sign") as usize;
        match character {
            '@' => filled += &names[index],
            '#' if level(parts[index]) < Level::Atom => filled += &format!("({})", parts[index]),
            _ => filled += parts[index],
        }
    }
    filled
}

fn kinds(text: &str) -> impl DoubleEndedIterator<Item = SyntaxKind> {
    lex(text).into_iter().map(|token| token.kind).filter(|kind| !kind.is_trivia())
}

/// The level of the loosest operator outside all brackets.
fn level(term: &str) -> Level {
    let (mut open, mut loosest) = (0usize, Level::Atom);
    for kind in kinds(term) {
        match kind {
            L_PAREN | L_BRACKET | L_BRACE => open += 1,
            R_PAREN | R_BRACKET | R_BRACE => open = open.saturating_sub(1),
            _ if open > 0 => {}
            FORALL_KW | EXISTS_KW => return Level::Quantifier,
            NOT_KW => loosest = loosest.min(Level::Not),
            _ => loosest = loosest.min(infix(kind).map_or(Level::Atom, |levels| levels.0)),
        }
    }
    loosest
}

fn needs_parentheses(own: Level, before: &str, after: &str) -> bool {
    let from = (before.len().saturating_sub(NEAR)..).find(|&at| before.is_char_boundary(at));
    let to = (0..=after.len().min(NEAR)).rfind(|&at| after.is_char_boundary(at));
    let before = &before[from.unwrap_or(0)..];
    // Starting at a line, the lexer is not in the middle of a string.
    let before = before.find('\n').filter(|_| from != Some(0)).map_or(before, |at| &before[at..]);
    let left = match kinds(before).next_back() {
        Some(MINUS) => Some(Level::Negation),
        Some(NOT_KW) => Some(Level::Not),
        Some(L_BRACKET) | None => None,
        Some(kind) => infix(kind).map(|levels| levels.0),
    };
    let right = kinds(&after[..to.unwrap_or(0)]).next().and_then(infix).map(|levels| levels.0);
    own < Level::Atom && [left, right].into_iter().flatten().any(|neighbour| neighbour >= own)
}
