//! Puts the source's tokens on the page, in order, and the comments between them.
//!
//! A comment waits until something else is written. So one that ends a line falls outside the
//! groups that close before it, and does not break them.

use std::collections::VecDeque;

use super::page::{Item, Page};
use crate::SyntaxKind::{self, *};
use crate::{TextRange, Token, lex};

struct Comment<'a> {
    text: &'a str,
    lines_before: usize,
    lines_after: usize,
    column: usize,
    /// It goes with the token after it, not the one before.
    leads: bool,
}

impl Comment<'_> {
    fn is_inline(&self) -> bool {
        self.lines_before + self.lines_after == 0
    }
}

pub(super) struct Writer<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    line_ends: Vec<usize>,
    page: Page<'a>,
    /// The next significant token.
    next: usize,
    waiting: VecDeque<Comment<'a>>,
    /// Whether the next token is on another line than the one before it.
    starts_line: bool,
    lines_before_next: usize,
    owed_lines: usize,
    owed_space: bool,
    last: Last,
    /// No break was offered since the last token, so one that a comment forces is indented further.
    hanging: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Last {
    Break,
    Token(SyntaxKind),
    Comment,
}

impl<'a> Writer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut writer = Self {
            text,
            tokens: lex(text),
            line_ends: text.match_indices(['\r', '\n']).map(|(at, _)| at).collect(),
            page: Page::default(),
            next: 0,
            waiting: VecDeque::new(),
            starts_line: false,
            lines_before_next: 0,
            owed_lines: 0,
            owed_space: false,
            last: Last::Break,
            hanging: false,
        };
        writer.read_gap(None);
        writer
    }

    pub(super) fn finish(mut self) -> Page<'a> {
        self.closing_comments(true);
        self.page
    }

    pub(super) fn next_text(&self) -> &'a str {
        self.tokens.get(self.next).map_or("", |token| &self.text[token.range])
    }

    pub(super) fn next_starts_line(&self) -> bool {
        self.starts_line
    }

    pub(super) fn has_comments(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(super) fn spans_lines(&self, range: TextRange) -> bool {
        let before = |offset| self.line_ends.partition_point(|&at| at < usize::from(offset));
        before(range.start()) < before(range.end())
    }

    /// Writes the next token of the source.
    pub(super) fn token(&mut self) {
        self.write_comments(|_| true);
        let (kind, text) = self.advance();
        self.write_token(kind, text);
    }

    /// Writes the next token, an operator, after a break. Comments that end its line go before it.
    pub(super) fn break_then_operator(&mut self) {
        let gap = self.tokens[self.next + 1..].iter().take_while(|it| it.kind.is_trivia());
        if !gap.filter(|it| it.kind == WHITESPACE).any(|it| self.spans_lines(it.range)) {
            self.line();
            return self.token();
        }
        let (kind, text) = self.advance();
        self.line();
        self.write_comments(|_| true);
        self.write_token(kind, text);
    }

    /// Writes the next token, a comma, ahead of any comment that ends the line.
    pub(super) fn comma(&mut self) {
        self.write_comments(|comment| comment.is_inline());
        let (kind, text) = self.advance();
        self.write_token(kind, text);
    }

    /// A comma after the last item, if the group breaks.
    pub(super) fn trailing_comma(&mut self) {
        self.write_comments(|comment| comment.is_inline());
        self.page.push(Item::IfBroken(","));
    }

    /// Writes the next token, which separates two rules, only if they stay on one line.
    pub(super) fn separator(&mut self) {
        self.write_comments(|_| true);
        let (kind, text) = self.advance();
        self.page.push(Item::IfFlat(if kind == BARS { " " } else { "" }));
        self.page.push(Item::IfFlat(text));
    }

    pub(super) fn drop_token(&mut self) {
        self.advance();
    }

    pub(super) fn space(&mut self) {
        self.owed_space = true;
    }

    /// A space, or a new line if the group breaks.
    pub(super) fn line(&mut self) {
        self.offer_break(true, 1);
    }

    /// Nothing, or a new line if the group breaks.
    pub(super) fn soft_line(&mut self) {
        self.offer_break(false, 1);
    }

    /// A new line, after an empty one if the source has any here or `blank` asks for it.
    pub(super) fn new_line(&mut self, blank: bool) {
        let first = self.waiting.iter().find(|comment| comment.lines_before > 0);
        let lines = first.map_or(self.lines_before_next, |comment| comment.lines_before);
        self.break_group();
        self.offer_break(false, if blank || lines > 1 { 2 } else { 1 });
    }

    pub(super) fn break_group(&mut self) {
        self.page.break_group();
    }

    /// A group that starts with a token. The comments before that token stay outside.
    pub(super) fn group(&mut self, content: impl FnOnce(&mut Self)) {
        self.write_comments(|_| true);
        self.settle(true);
        self.group_from_break(content);
    }

    /// A group that starts with a break.
    pub(super) fn group_from_break(&mut self, content: impl FnOnce(&mut Self)) {
        self.page.open();
        content(self);
        self.page.close();
    }

    pub(super) fn indented(&mut self, content: impl FnOnce(&mut Self)) {
        self.page.push(Item::Indent);
        content(self);
        self.page.push(Item::Dedent);
    }

    /// Like [`Self::indented`], but a break that a comment forces at the start indents no further.
    pub(super) fn indented_once(&mut self, content: impl FnOnce(&mut Self)) {
        self.hanging = false;
        self.indented(content);
    }

    /// Writes the comments at the end of a block or a list, so that they are indented with it.
    /// Those lined up with a following `else` or `elseif` are about that arm, and are left.
    pub(super) fn closing_comments(&mut self, after_content: bool) {
        self.write_comments(|comment| comment.lines_before == 0);
        let arm = self.tokens.get(self.next).filter(|it| matches!(it.kind, ELSE_KW | ELSEIF_KW));
        let arm_column = arm.map(|token| self.column(token));
        let inside =
            |comment: &Comment| comment.lines_before == 0 || Some(comment.column) != arm_column;
        if self.waiting.front().is_some_and(inside) {
            if after_content {
                self.new_line(false);
            } else {
                self.line();
            }
            self.write_comments(inside);
        }
    }

    fn offer_break(&mut self, space: bool, lines: u8) {
        self.write_comments(|comment| !comment.leads);
        if std::mem::take(&mut self.owed_lines) > 0 {
            self.break_group();
        }
        self.page.push(Item::Break { space, lines, hanging: false });
        (self.last, self.hanging, self.owed_space) = (Last::Break, false, false);
    }

    fn write_token(&mut self, kind: SyntaxKind, text: &'a str) {
        self.settle(!matches!(kind, R_PAREN | R_BRACKET | R_BRACE | COMMA | SEMICOLON | COLON));
        self.page.push(Item::Text(text));
        (self.last, self.hanging) = (Last::Token(kind), true);
    }

    /// Writes the line ends or the space that must come before more text.
    fn settle(&mut self, apart_from_comment: bool) {
        let lines = std::mem::take(&mut self.owed_lines);
        let space = std::mem::take(&mut self.owed_space);
        if lines > 0 {
            self.break_group();
            let lines = if lines > 1 { 2 } else { 1 };
            self.page.push(Item::Break { space: false, lines, hanging: self.hanging });
            self.last = Last::Break;
        } else if self.last != Last::Break
            && (space || (self.last == Last::Comment && apart_from_comment))
        {
            self.page.push(Item::Text(" "));
            self.last = Last::Break;
        }
    }

    /// Writes waiting comments for as long as they are `wanted`.
    fn write_comments(&mut self, wanted: impl Fn(&Comment) -> bool) {
        while self.waiting.front().is_some_and(&wanted) {
            let Some(comment) = self.waiting.pop_front() else { return };
            let owed_space = self.owed_space;
            self.owed_lines = self.owed_lines.max(comment.lines_before.min(1));
            let spans_lines = comment.text.contains(['\r', '\n']);
            let aside = spans_lines || comment.text.starts_with("//");
            let opens = matches!(self.last, Last::Token(L_PAREN | L_BRACKET | L_BRACE));
            self.owed_space = false;
            if self.owed_lines > 0 {
                self.settle(false);
            } else if self.last != Last::Break && !(opens && comment.leads) {
                self.page.push(if aside { Item::Aside(" ") } else { Item::Text(" ") });
            }
            self.page.push(if aside {
                Item::Aside(comment.text)
            } else {
                Item::Text(comment.text)
            });
            if spans_lines {
                self.break_group();
            }
            (self.last, self.owed_space) = (Last::Comment, owed_space);
            // An empty line is kept between rules and between items, but not inside a term.
            let on_own_line = comment.leads && !self.hanging;
            self.owed_lines = comment.lines_after.min(if on_own_line { 2 } else { 1 });
        }
    }

    fn advance(&mut self) -> (SyntaxKind, &'a str) {
        let token = self.tokens[self.next];
        self.next += 1;
        self.read_gap(Some(token.kind));
        (token.kind, &self.text[token.range])
    }

    /// Moves past the spaces and comments after a token of kind `previous`.
    fn read_gap(&mut self, previous: Option<SyntaxKind>) {
        let first = self.waiting.len();
        let mut lines = 0;
        self.starts_line = false;
        // A token that is written out of turn must not leave a comment inside another.
        let mut least = self.waiting.back().map_or(0, |comment| comment.lines_after.min(1));
        let mut leads = previous.is_none() || self.waiting.back().is_some_and(|it| it.leads);
        while let Some(&token) = self.tokens.get(self.next).filter(|it| it.kind.is_trivia()) {
            let text = &self.text[token.range];
            self.next += 1;
            if token.kind == WHITESPACE {
                lines = text.matches(['\r', '\n']).count() - text.matches("\r\n").count();
                self.starts_line |= lines > 0;
                if let Some(comment) = self.waiting.range_mut(first..).next_back() {
                    comment.lines_after = lines;
                }
                continue;
            }
            let lines_before = std::mem::take(&mut lines).max(std::mem::take(&mut least));
            leads |= lines_before > 0;
            let column = if lines_before > 0 { self.column(&token) } else { 0 };
            let text = text.trim_end();
            self.waiting.push_back(Comment { text, lines_before, lines_after: 0, column, leads });
        }
        self.lines_before_next = lines;
        let before_item = matches!(previous, Some(L_PAREN | L_BRACKET | L_BRACE | COMMA))
            && !matches!(self.next_text(), ")" | "]" | "}");
        if before_item && !self.starts_line {
            self.waiting.range_mut(first..).for_each(|comment| comment.leads = true);
        }
    }

    fn column(&self, token: &Token) -> usize {
        let start = usize::from(token.range.start());
        let line = self.line_ends.partition_point(|&at| at < start);
        start - line.checked_sub(1).map_or(0, |previous| self.line_ends[previous] + 1)
    }
}
