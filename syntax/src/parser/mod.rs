//! A recursive-descent parser that always gives a lossless tree.
//!
//! A node starts and ends with a significant token: spaces and comments belong to the parent.
//! After an error, further ones are dropped until a rule begins a line or a declaration starts.

mod atoms;
mod builder;
mod case;
mod contextual;
#[cfg(test)]
mod contextual_tests;
mod declarations;
mod foreign_words;
mod habits;
mod missing_end;
mod rewrite;
mod rules;
mod terms;
#[cfg(test)]
mod tests;

use rowan::{GreenNode, TextRange, TextSize};

use self::builder::{Builder, Checkpoint};
pub use self::foreign_words::keyword_for;
pub use self::habits::built_in_type_for;

use crate::SyntaxKind::{self, *};
use crate::lexer::{Token, lex_reporting};
use crate::{Diagnostic, MAX_ERRORS, SyntaxNode, ast};

/// How deep the tree may be. An operator or a bracket is one level, an `if` rule three.
/// rowan frees a tree recursively, and a debug build overflows a 2 MiB stack past 5,000.
pub const MAX_DEPTH: usize = 2_000;

#[derive(Debug, Clone)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<Diagnostic>,
    masked_errors: Vec<Diagnostic>,
}

impl Parse {
    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn file(&self) -> ast::File {
        ast::File::from_root(self.syntax())
    }

    /// In source order.
    pub fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// Those that came right after another error, and so may be only its echo.
    pub fn masked_errors(&self) -> &[Diagnostic] {
        &self.masked_errors
    }
}

pub fn parse(text: &str) -> Parse {
    let mut errors = Vec::new();
    let mut tokens = lex_reporting(text, &mut errors);
    let strict = Parser::run(text, &tokens, errors.clone(), declarations::file);
    // `endif` and `IF` are good names, so they are taken for keywords only in a file that fails.
    if strict.errors.is_empty() {
        return strict;
    }
    let Some(infixes) = habits::reinterpret(text, &mut tokens, &mut errors) else { return strict };
    let mut lenient = Parser::run(text, &tokens, errors, declarations::file);
    let root = lenient.syntax();
    for infix in infixes {
        infix.add_fix(text, &root, &mut lenient.errors);
    }
    lenient
}

/// Parses a text that should be one term. See [`ast::File::lone_term`].
pub fn parse_term(text: &str) -> Parse {
    let mut errors = Vec::new();
    let tokens = lex_reporting(text, &mut errors);
    Parser::run(text, &tokens, errors, |p| {
        terms::enclosed(p);
        if !p.at(EOF) {
            p.expected("the end of the term");
        }
    })
}

#[derive(Clone, Copy)]
struct Significant {
    kind: SyntaxKind,
    /// Its position among all the tokens.
    index: usize,
    starts_line: bool,
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    significant: Vec<Significant>,
    position: usize,
    /// How many of `tokens` are in the tree.
    emitted: usize,
    builder: Builder,
    errors: Vec<Diagnostic>,
    masked_errors: Vec<Diagnostic>,
    depth: usize,
    /// The deepest level reached in the term being read, which an operator after it pushes down.
    deepest: usize,
    recovering: bool,
    /// The depth limit was passed: the parser sees the end of the file until the declaration is left.
    abandoned: bool,
    /// No rule can follow the term being read, so `||` and `:=` in it are slips.
    enclosed: bool,
    /// How many open rules could take an `else`.
    open_conditionals: usize,
    /// How many could take a `when`.
    open_cases: usize,
    /// The positions of each opener and its `end` in this declaration.
    closed: Vec<(usize, usize)>,
}

impl<'a> Parser<'a> {
    fn run(
        text: &'a str,
        tokens: &'a [Token],
        lexical: Vec<Diagnostic>,
        entry: fn(&mut Parser),
    ) -> Parse {
        let mut p = Parser {
            text,
            tokens,
            significant: significant(text, tokens),
            position: 0,
            emitted: 0,
            builder: Builder::new(),
            errors: Vec::new(),
            masked_errors: Vec::new(),
            depth: 0,
            deepest: 0,
            recovering: false,
            abandoned: false,
            enclosed: false,
            open_conditionals: 0,
            open_cases: 0,
            closed: Vec::new(),
        };

        entry(&mut p);
        p.emit_up_to(tokens.len());

        Parse {
            green: p.builder.finish(FILE),
            errors: merge_errors(text, tokens, p.errors, lexical),
            masked_errors: p.masked_errors,
        }
    }

    fn nth(&self, ahead: usize) -> SyntaxKind {
        match self.significant.get(self.position + ahead) {
            Some(token) if !self.abandoned => token.kind,
            _ => EOF,
        }
    }

    fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    fn at_word(&self, word: &str) -> bool {
        self.word(0) == Some(word)
    }

    /// The text of a token, if it is a name, or the contextual keyword that it was meant as.
    fn word(&self, ahead: usize) -> Option<&'a str> {
        (self.nth(ahead) == NAME).then(|| {
            let token = self.tokens[self.significant[self.position + ahead].index];
            foreign_words::contextual_word(token.kind).unwrap_or(&self.text[token.range])
        })
    }

    fn starts_line(&self, ahead: usize) -> bool {
        self.significant.get(self.position + ahead).is_none_or(|token| token.starts_line)
    }

    fn range_at(&self, position: usize) -> TextRange {
        let end = TextRange::empty(TextSize::of(self.text));
        self.significant.get(position).map_or(end, |token| self.tokens[token.index].range)
    }

    fn range(&self) -> TextRange {
        self.range_at(self.position)
    }

    fn previous_range(&self) -> TextRange {
        self.range_at(self.position.saturating_sub(1))
    }

    fn current_text(&self) -> &'a str {
        &self.text[self.range()]
    }

    fn emit_up_to(&mut self, end: usize) {
        for token in &self.tokens[self.emitted..end] {
            self.builder.token(token.kind, &self.text[token.range]);
        }
        self.emitted = end;
    }

    fn emit_trivia(&mut self) {
        if !self.at(EOF) {
            self.emit_up_to(self.significant[self.position].index);
        }
    }

    fn bump_as(&mut self, kind: SyntaxKind) {
        if self.at(EOF) {
            return;
        }
        self.emit_trivia();
        self.builder.token(kind, self.current_text());
        self.emitted += 1;
        self.position += 1;
    }

    fn bump(&mut self) {
        self.bump_as(self.current());
    }

    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn checkpoint(&mut self) -> Checkpoint {
        self.emit_trivia();
        self.builder.checkpoint()
    }

    fn node(&mut self, kind: SyntaxKind, contents: impl FnOnce(&mut Self)) {
        let start = self.checkpoint();
        self.node_from(start, kind, contents);
    }

    fn node_from(&mut self, start: Checkpoint, kind: SyntaxKind, contents: impl FnOnce(&mut Self)) {
        self.depth += 1;
        self.reach(self.depth);
        contents(self);
        self.depth -= 1;
        self.builder.wrap(start, kind);
    }

    /// A node with nothing in it, right after the last token.
    fn empty_node(&mut self, kind: SyntaxKind) {
        self.node_from(self.builder.checkpoint(), kind, |_| {});
    }

    fn reach(&mut self, depth: usize) {
        self.deepest = self.deepest.max(depth);
        if depth > MAX_DEPTH && !self.abandoned {
            let error = Diagnostic::syntax(self.range(), format!("this is nested more than {MAX_DEPTH} levels deep"))
                .with_hint("each operator and bracket is a level; name some parts with `static`, `derived` or `rule`");
            self.errors.push(Diagnostic { code: crate::DiagnosticCode::Limit, ..error });
            self.abandoned = true;
        }
    }

    fn report(&mut self, error: Diagnostic) {
        let errors = if self.recovering { &mut self.masked_errors } else { &mut self.errors };
        if !self.abandoned && errors.len() <= MAX_ERRORS {
            errors.push(error);
        }
        self.recovering = true;
    }

    /// Reports that the current token stands where `meant` should, and takes it for that.
    fn bump_mistaken(&mut self, meant: SyntaxKind, message: &str) {
        self.report(Diagnostic::syntax(self.range(), message).respell(self.current_text(), meant));
        self.bump_as(meant);
    }

    /// What is missing at the end of a line is reported there, not on the next line.
    fn expectation(&self, what: &str) -> Diagnostic {
        if self.starts_line(0) && self.position > 0 {
            let previous = self.previous_range();
            Diagnostic::syntax(
                previous,
                format!("expected {what} after {}", quote(&self.text[previous])),
            )
        } else {
            self.unexpected(what)
        }
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = match self.current() {
            EOF => "nothing".to_owned(),
            _ => quote(self.current_text()),
        };
        Diagnostic::syntax(self.range(), format!("expected {wanted}, found {found}"))
    }

    fn expected(&mut self, what: &str) {
        self.report(self.expectation(what));
    }

    /// Takes `kind`. If other tokens come before it on this line, they go into an error node.
    fn expect(&mut self, kind: SyntaxKind) {
        if self.eat(kind) {
            return;
        }
        let text = kind.text().unwrap_or_default();
        let error = self.expectation(&format!("`{text}`"));
        if let Some(distance) = self.distance_on_line(kind) {
            self.report(error);
            self.node(ERROR, |p| (0..distance).for_each(|_| p.bump()));
            self.bump();
        } else if matches!(
            (kind, self.current()),
            (THEN_KW, DO_KW | COLON)
                | (DO_KW, THEN_KW | COLON)
                | (HOLDS_KW, WITH_KW | COLON)
                | (WITH_KW, HOLDS_KW | COLON)
        ) {
            self.report(error.respell(self.current_text(), kind));
            self.bump_as(kind);
        } else {
            let space = if kind.is_keyword() || kind == EQ { " " } else { "" };
            let place = TextRange::empty(self.previous_range().end());
            self.report(error.fix(format!("Add `{text}`"), place, format!("{space}{text}")));
        }
    }

    fn distance_on_line(&self, kind: SyntaxKind) -> Option<usize> {
        const LOOKAHEAD: usize = 64;
        let mut brackets = 0usize;
        for ahead in (0..LOOKAHEAD).take_while(|&ahead| !self.starts_line(ahead)) {
            match self.nth(ahead) {
                found if found == kind && brackets == 0 => return Some(ahead),
                L_PAREN | L_BRACKET | L_BRACE => brackets += 1,
                R_PAREN | R_BRACKET | R_BRACE => brackets = brackets.saturating_sub(1),
                END_KW | IF_KW | THEN_KW | DO_KW | ELSE_KW | ELSEIF_KW | ASSIGN | EOF => {
                    return None;
                }
                found if found.starts_declaration() => return None,
                _ => {}
            }
        }
        None
    }

    fn name(&mut self, what: &str) {
        if self.eat(NAME) {
            return;
        }
        if self.current().is_keyword() && !self.starts_line(0) {
            let message =
                format!("`{}` is a reserved word, so it cannot be a name", self.current_text());
            self.report(Diagnostic::syntax(self.range(), message));
            self.node(ERROR, Self::bump);
        } else {
            self.expected(what);
        }
    }

    /// Items between an opener and `closer`, with commas between them and perhaps after the last.
    fn bracketed(&mut self, closer: SyntaxKind, what: &str, item: fn(&mut Self)) {
        let opener = self.range();
        self.bump();
        if self.at(closer) {
            let both = opener.cover(self.range());
            let error = Diagnostic::syntax(both, format!("expected {what} between these"));
            self.report(match closer {
                R_PAREN => error
                    .with_hint("with nothing to put in them, leave the parentheses out")
                    .fix("Remove `()`", both, ""),
                _ => error,
            });
        } else {
            item(self);
        }
        self.more_items(closer, item);
    }

    fn more_items(&mut self, closer: SyntaxKind, item: fn(&mut Self)) {
        while self.eat(COMMA) && !self.at(closer) {
            item(self);
        }
        self.expect(closer);
    }

    fn at_declaration(&self) -> bool {
        self.current().starts_declaration()
            || (self.nth(1) == STRING && self.at_word("test"))
            || contextual::at_certain_declaration(self)
    }
}

fn significant(text: &str, tokens: &[Token]) -> Vec<Significant> {
    let mut found = Vec::with_capacity(tokens.len() / 2);
    let mut starts_line = true;
    for (index, token) in tokens.iter().enumerate() {
        if token.kind.is_trivia() {
            starts_line |= text[token.range].contains(['\n', '\r']);
        } else {
            let kind = if token.kind.is_contextual_keyword() { NAME } else { token.kind };
            found.push(Significant { kind, index, starts_line });
            starts_line = false;
        }
    }
    found
}

/// An unclosed string or comment swallows text, so what the parser then misses is the same slip.
fn merge_errors(
    text: &str,
    tokens: &[Token],
    mut errors: Vec<Diagnostic>,
    lexical: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let swallowed_rest = tokens.last().is_some_and(|last| {
        last.kind == BLOCK_COMMENT
            && lexical.iter().any(|error| error.range.start() == last.range.start())
    });
    let swallowed_line = lexical.iter().any(|error| text[error.range].starts_with('"'));
    if swallowed_rest || swallowed_line {
        errors.retain(|error| !missing_end::is_missing_end(error));
    }
    let (strings, others): (Vec<_>, Vec<_>) =
        lexical.into_iter().partition(|error| text[error.range].starts_with('"'));
    // Of two errors at one place the first is kept, and the parser knows a sign's context best.
    let mut errors: Vec<_> = strings.into_iter().chain(errors).chain(others).collect();
    errors.sort_by_key(|error| error.range.start());
    errors.dedup_by_key(|error| error.range.start());
    errors.iter_mut().for_each(|error| error.space_fixes(text));
    errors
}

/// A token for a message: short, and with nothing that a terminal would act on.
fn quote(token: &str) -> String {
    const SHOWN: usize = 24;
    let mut shown = String::new();
    for character in token.chars().take(SHOWN) {
        if character.is_control() {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    let more = if token.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{shown}{more}`")
}
