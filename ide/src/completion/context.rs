//! What may stand at the cursor, judged by the token before it and the constructs still open.

use revasm_syntax::SyntaxKind::{self, *};
use revasm_syntax::ast::{AstNode, ExtendRule};
use revasm_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize, is_word_character};

use crate::file::File;
use crate::tree;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    Declaration,
    Type,
    Rule,
    Term,
    /// After a whole term: an operator, or the word that the construct around it awaits.
    AfterTerm,
    Command,
    /// After a test's `set`.
    Settable,
    /// After a test's `pick`.
    Chosen,
    /// After `extend`.
    Domain,
    /// After `enabled(`.
    NamedRule,
    Word(&'static str),
    /// A comment, a literal, or a name that the user is making up.
    Nothing,
}

pub(super) struct CursorContext {
    pub expected: Expected,
    /// The word at the cursor, which a completion replaces.
    pub word: TextRange,
    pub previous: Option<SyntaxToken>,
    /// The nodes around the cursor, from the inside out.
    pub around: Vec<SyntaxNode>,
    enabled_is_built_in: bool,
}

impl CursorContext {
    pub fn new(file: &File, offset: TextSize) -> Self {
        let (root, text) = (file.root(), file.text());
        let touched = tree::token_before(&root, offset);
        let is_word = |token: &&SyntaxToken| {
            tree::is_word(token.kind()) && token.text().starts_with(is_word_character)
        };
        let word =
            touched.as_ref().filter(is_word).map_or(TextRange::empty(offset), |it| it.text_range());
        let previous = tree::significant_before(&root, word.start());
        let ancestors = previous.iter().flat_map(SyntaxToken::parent_ancestors);
        let around = ancestors.filter(|node| !tree::is_closed(node, word.start())).collect();
        let enabled_is_built_in = !file.machine().names.contains_key("enabled");
        let mut context =
            Self { expected: Expected::Declaration, word, previous, around, enabled_is_built_in };
        if touched.is_some_and(|token| continues_token(&token, offset)) {
            context.expected = Expected::Nothing;
        } else if let Some(previous) = &context.previous {
            let gap = TextRange::new(previous.text_range().end().min(word.start()), word.start());
            context.expected = context.after(previous, tree::has_line_break(&text[gap]));
        }
        context
    }

    fn after(&self, previous: &SyntaxToken, on_new_line: bool) -> Expected {
        let parent = previous.parent().map_or(FILE, |node| node.kind());
        let grandparent = previous.parent_ancestors().nth(1);
        match (previous.kind(), parent) {
            (THEN_KW | ELSE_KW, CASE_ARM)
                if grandparent.as_ref().is_some_and(|it| it.kind() == CASE_TERM) =>
            {
                Expected::Term
            }
            (L_PAREN, ARG_LIST)
                if grandparent
                    .and_then(|it| it.first_token())
                    .is_some_and(|it| it.text() == "enabled")
                    && self.enabled_is_built_in =>
            {
                Expected::NamedRule
            }
            (OF_KW, _) => Expected::Word("when"),
            (EXTEND_KW, _) => Expected::Domain,
            (NAME, EXTEND_RULE) if self.awaited_words() == ["with"] => Expected::Word("with"),
            (NAME, EXTEND_RULE) => Expected::Word("do"),
            (R_BRACKET, PATTERN) if self.around.first().is_some_and(|it| it.kind() == BINDER) => {
                Expected::Word("in")
            }
            (WITH_KW | COMMA, EXTEND_RULE)
            | (_, PATTERN)
            | (TYPE_KW | DOMAIN_KW | PROPERTY_KW | USE_KW, _) => Expected::Nothing,
            (PICK_KW, _) => Expected::Chosen,
            // Until something follows them, these words read as calls.
            (NAME, CALL_RULE) if !on_new_line && previous.text() == "extend" => Expected::Domain,
            (NAME, CALL_RULE)
                if !on_new_line
                    && matches!(previous.text(), "while" | "case" | "retract" | "when") =>
            {
                Expected::Term
            }
            (NAME, APPLY_TERM) if !on_new_line && previous.text() == "case" => Expected::Term,
            (COLON, SYMBOL_DECL | PARAM) => Expected::Type,
            (THEN_KW | ELSE_KW | DO_KW, IF_TERM | LET_TERM) => Expected::Term,
            (THEN_KW | ELSE_KW | DO_KW | BARS | SEMICOLON | PAR_KW | SEQ_KW, _)
            | (INIT_KW | PROGRAM_KW | INVERSE_KW | EXEC_KW, _) => self.at_line_start(),
            (L_PAREN | L_BRACE | COMMA | EQ, PARAM_LIST | ENUM_DECL | DOMAIN_DECL) => {
                Expected::Nothing
            }
            (
                COMMA,
                LET_RULE | FORALL_RULE | CHOOSE_RULE | LET_TERM | QUANTIFIED_TERM | COMPREHENSION,
            )
            | (LET_KW | FORALL_KW | CHOOSE_KW | EXISTS_KW | FOR_KW | TEST_KW, _) => {
                Expected::Nothing
            }
            (INVARIANT_KW, _) => Expected::Term,
            (kind, _) if kind.starts_declaration() => Expected::Nothing,
            (SET_KW, _) => Expected::Settable,
            (STEP_KW, _) if !on_new_line => Expected::Word("until"),
            (BACK_KW, _) if !on_new_line => Expected::Word("all"),
            (NAME, BINDER) => Expected::Word("in"),
            (kind, _) if !can_end_a_line(kind) => Expected::Term,
            _ if on_new_line => self.at_line_start(),
            // `rule r(x) …` may go on with its body.
            (NAME, RULE_DECL) | (R_PAREN, PARAM_LIST)
                if self.declaration_kind() == Some(RULE_KW) =>
            {
                Expected::Rule
            }
            _ => Expected::AfterTerm,
        }
    }

    fn at_line_start(&self) -> Expected {
        let at = self.word.start();
        let expected = self.around.iter().find_map(|node| match node.kind() {
            TEST => Some(Expected::Command),
            IF_TERM | LET_TERM | CASE_TERM => Some(Expected::AfterTerm),
            // A bracket that is never closed is a slip on an earlier line.
            kind if tree::takes_bracket(kind) => tree::closer(node).map(|_| Expected::AfterTerm),
            ARM if !tree::has_passed(node, THEN_KW, at)
                && tree::own_token(node, THEN_KW).is_some() =>
            {
                Some(Expected::AfterTerm)
            }
            _ => tree::takes_end(node).then_some(Expected::Rule),
        });
        expected.unwrap_or(Expected::Declaration)
    }

    /// The declaration around the cursor.
    pub fn declaration(&self) -> Option<&SyntaxNode> {
        self.around.iter().find(|node| node.parent().is_some_and(|parent| parent.kind() == FILE))
    }

    /// The keyword of the declaration around the cursor.
    pub fn declaration_kind(&self) -> Option<SyntaxKind> {
        tree::own_tokens(self.declaration()?).next().map(|token| token.kind())
    }

    /// The words that go on with, or close, the innermost open construct.
    pub fn awaited_words(&self) -> &'static [&'static str] {
        let at = self.word.start();
        let mut filtered = false;
        for node in &self.around {
            let passed = |kind| tree::has_passed(node, kind, at);
            let last_passed =
                || tree::own_tokens(node).take_while(|it| it.text_range().end() <= at).last();
            return match node.kind() {
                FILTER => {
                    filtered = true;
                    continue;
                }
                ARM | CASE_ARM if passed(ELSE_KW) => &["end"],
                CASE_ARM if passed(THEN_KW) => &["when", "else", "end"],
                CASE_RULE | CASE_TERM if !passed(OF_KW) => &["of"],
                EXTEND_RULE if !passed(WITH_KW) => &["with"],
                ARM if passed(THEN_KW) => &["elseif", "else", "end"],
                ARM | CASE_ARM => &["then"],
                IF_TERM => match last_passed().map(|token| token.kind()) {
                    Some(THEN_KW) => &["elseif", "else"],
                    Some(ELSE_KW) => &["end"],
                    _ => &["then"],
                },
                FORALL_RULE | CHOOSE_RULE if !passed(DO_KW) && !filtered => &["with", "do"],
                FORALL_RULE | CHOOSE_RULE | LET_RULE | LET_TERM | WHILE_RULE | EXTEND_RULE
                    if !passed(DO_KW) =>
                {
                    &["do"]
                }
                CHOOSE_RULE if !passed(ELSE_KW) => &["else", "end"],
                QUANTIFIED_TERM if passed(HOLDS_KW) || passed(WITH_KW) => continue,
                QUANTIFIED_TERM if passed(FORALL_KW) => &["holds"],
                QUANTIFIED_TERM => &["with"],
                COMPREHENSION if passed(FOR_KW) && !filtered => &["with"],
                COLLECTION if !passed(COMMA) => &["for"],
                _ if tree::takes_end(node) => &["end"],
                kind if tree::takes_bracket(kind) && self.expected != Expected::Rule => &[],
                _ => continue,
            };
        }
        &[]
    }

    /// The names of the parameters and bound names in scope, from the innermost out.
    pub fn bound_names(&self) -> Vec<SyntaxToken> {
        let at = self.word.start();
        let mut names = Vec::new();
        for node in &self.around {
            if let Some(extend) = ExtendRule::cast(node.clone()) {
                names.extend(extend.names());
            }
            let has_default = || matches!(self.declaration_kind(), Some(DYNAMIC_KW | ANCILLARY_KW));
            let holder = match node.kind() {
                SYMBOL_DECL if has_default() => None,
                SYMBOL_DECL | RULE_DECL => node.children().find(|it| it.kind() == PARAM_LIST),
                CHOOSE_RULE if tree::has_passed(node, ELSE_KW, at) => None,
                LET_RULE | FORALL_RULE | CHOOSE_RULE | LET_TERM | QUANTIFIED_TERM
                | COMPREHENSION => Some(node.clone()),
                _ => None,
            };
            // A comprehension's element stands before the binders that it sees.
            let sees_all = node.kind() == COMPREHENSION && !tree::has_passed(node, FOR_KW, at);
            let is_seen = |it: &SyntaxNode| {
                sees_all || (it.text_range().end() <= at && !self.around.contains(it))
            };
            let binders = holder
                .iter()
                .flat_map(SyntaxNode::children)
                .filter(|it| matches!(it.kind(), PARAM | BINDER | BINDING));
            let own: Vec<_> = binders.filter(is_seen).flat_map(|it| declared_names(&it)).collect();
            names.extend(own.into_iter().rev());
        }
        names
    }
}

/// The name of a parameter or a binder, or those in its pattern.
fn declared_names(binder: &SyntaxNode) -> Vec<SyntaxToken> {
    let patterns =
        binder.children().filter(|it| it.kind() == PATTERN).flat_map(|it| it.descendants());
    let tokens = tree::own_tokens(binder).chain(patterns.flat_map(|it| tree::own_tokens(&it)));
    tokens.filter(|token| token.kind() == NAME).collect()
}

/// Whether typing at `offset` goes on with `token`, which is not a word.
fn continues_token(token: &SyntaxToken, offset: TextSize) -> bool {
    let inside = offset < token.text_range().end();
    match token.kind() {
        LINE_COMMENT | DOC_COMMENT | NUMBER | STRING | MADE_ELEMENT => true,
        BLOCK_COMMENT => inside || !token.text().ends_with("*/"),
        WHITESPACE => false,
        kind => inside && !tree::is_word(kind),
    }
}

fn can_end_a_line(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        NAME | NUMBER
            | MADE_ELEMENT
            | STRING
            | TRUE_KW
            | FALSE_KW
            | NIL_KW
            | EMPTY_SET
            | R_PAREN
            | R_BRACKET
            | R_BRACE
            | QUESTION
            | END_KW
            | SKIP_KW
            | RUN_KW
            | STEP_KW
            | BACK_KW
            | ALL_KW
            | UNKNOWN
    )
}
