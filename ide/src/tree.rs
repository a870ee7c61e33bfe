//! Queries on the syntax tree around a cursor.

use revasm_syntax::SyntaxKind::{self, *};
use revasm_syntax::{SyntaxNode, SyntaxToken, TextRange, TextSize};

/// The token that holds the byte at `offset`.
pub(crate) fn token_after(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let byte = TextRange::at(offset, 1.into());
    root.text_range().contains_range(byte).then(|| root.covering_element(byte).into_token())?
}

pub(crate) fn token_before(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    token_after(root, offset.checked_sub(1.into())?)
}

/// The last token that starts before `offset` and is neither space nor comment.
pub(crate) fn significant_before(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    // rowan's `prev_token` stops at an empty node, and half-typed files have those.
    let earlier = |token: &SyntaxToken| token_before(root, token.text_range().start());
    std::iter::successors(token_before(root, offset), earlier).find(|it| !it.kind().is_trivia())
}

/// The token that a cursor means: of the two that it touches, a word rather than a sign.
pub(crate) fn token_at(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let touching = [token_before(root, offset), token_after(root, offset)];
    touching.into_iter().flatten().max_by_key(|token| match token.kind() {
        NAME | MADE_ELEMENT | ASSIGN | BARS | DOTS => 3,
        kind if is_word(kind) => 3,
        NUMBER | STRING => 2,
        kind => u8::from(!kind.is_trivia()),
    })
}

pub(crate) fn is_word(kind: SyntaxKind) -> bool {
    kind == NAME || kind.is_keyword() || kind.is_contextual_keyword()
}

/// The tokens directly in `node`.
pub(crate) fn own_tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens().filter_map(|it| it.into_token()).filter(|it| !it.kind().is_trivia())
}

pub(crate) fn own_token(node: &SyntaxNode, kind: SyntaxKind) -> Option<SyntaxToken> {
    own_tokens(node).find(|token| token.kind() == kind)
}

/// Whether `node` has a token of this kind that ends by `offset`.
pub(crate) fn has_passed(node: &SyntaxNode, kind: SyntaxKind, offset: TextSize) -> bool {
    own_token(node, kind).is_some_and(|token| token.text_range().end() <= offset)
}

/// Whether `node` is closed by `end`.
pub(crate) fn takes_end(node: &SyntaxNode) -> bool {
    (node.kind() == COMMAND && own_token(node, EXEC_KW).is_some())
        || matches!(
            node.kind(),
            SECTION
                | RULE_DECL
                | TEST
                | IF_RULE
                | PAR_RULE
                | SEQ_RULE
                | LET_RULE
                | FORALL_RULE
                | CHOOSE_RULE
                | CASE_RULE
                | WHILE_RULE
                | EXTEND_RULE
                | CASE_TERM
                | IF_TERM
                | LET_TERM
        )
}

pub(crate) fn takes_bracket(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        ARG_LIST
            | PARAM_LIST
            | PAREN_TERM
            | INDEX_TERM
            | COLLECTION
            | COMPREHENSION
            | ENUM_DECL
            | DOMAIN_DECL
            | PATTERN
    )
}

/// The `end` or bracket that closes `node`.
pub(crate) fn closer(node: &SyntaxNode) -> Option<SyntaxToken> {
    own_tokens(node)
        .find(|it| matches!(it.kind(), END_KW | R_PAREN | R_BRACKET | R_BRACE | EMPTY_SET))
}

/// Whether `node` has been closed by `offset`.
pub(crate) fn is_closed(node: &SyntaxNode, offset: TextSize) -> bool {
    (takes_end(node) || takes_bracket(node.kind()))
        && closer(node).is_some_and(|token| token.text_range().end() <= offset)
}

pub(crate) fn has_line_break(text: &str) -> bool {
    text.contains(['\n', '\r'])
}
