use super::{AstNode, CaseArm, tokens};
use crate::{NodeOrToken, SyntaxKind, SyntaxToken};

alternatives!(Term {
    Literal(Literal) = LITERAL,
    Apply(ApplyTerm) = APPLY_TERM,
    Paren(ParenTerm) = PAREN_TERM,
    Unary(UnaryTerm) = UNARY_TERM,
    Binary(BinaryTerm) = BINARY_TERM,
    Chain(ChainTerm) = CHAIN_TERM,
    Index(IndexTerm) = INDEX_TERM,
    Collection(Collection) = COLLECTION,
    Comprehension(Comprehension) = COMPREHENSION,
    If(IfTerm) = IF_TERM,
    Case(CaseTerm) = CASE_TERM,
    Let(LetTerm) = LET_TERM,
    Quantified(QuantifiedTerm) = QUANTIFIED_TERM,
    Error(ErrorTerm) = ERROR_TERM,
});

nodes! {
    Literal LITERAL {}
    /// `NAME [args]`
    ApplyTerm APPLY_TERM { name: token NAME, args: one ArgList }
    ParenTerm PAREN_TERM { inner: one Term }
    UnaryTerm UNARY_TERM { operand: one Term }
    BinaryTerm BINARY_TERM { operands: all Term }
    /// Two or more operands of `and`, or of `or`.
    ChainTerm CHAIN_TERM { operands: all Term }
    /// `xs[i]`
    IndexTerm INDEX_TERM { operands: all Term }
    Collection COLLECTION { elements: all Term }
    Comprehension COMPREHENSION { element: one Term, binders: all Binder, filter: one Filter }
    /// Its parts are each guard and its result in turn, then the `else` result.
    IfTerm IF_TERM { parts: all Term }
    CaseTerm CASE_TERM { subject: one Term, arms: all CaseArm }
    LetTerm LET_TERM { bindings: all Binding, body: one Term }
    QuantifiedTerm QUANTIFIED_TERM { binders: all Binder, body: one Term }
    /// A term that is missing or malformed.
    ErrorTerm ERROR_TERM { inner: one Term }
    ArgList ARG_LIST { args: all Term }
    /// `NAME in term` or `pattern in term`
    Binder BINDER { name: token NAME, pattern: one Pattern, domain: one Term }
    /// `NAME = term` or `pattern = term`
    Binding BINDING { name: token NAME, pattern: one Pattern, value: one Term }
    /// `[a, [b, c]]`
    Pattern PATTERN {}
    /// `with φ`
    Filter FILTER { condition: one Term }
}

impl Term {
    /// The first token directly in the term: a literal, an operator, a keyword or a bracket.
    pub fn sign(&self) -> Option<SyntaxToken> {
        tokens(self.syntax()).next()
    }

    pub fn sign_kind(&self) -> SyntaxKind {
        self.sign().map_or(SyntaxKind::EOF, |token| token.kind())
    }
}

pub enum PatternItem {
    Name(SyntaxToken),
    List(Pattern),
}

impl Pattern {
    pub fn items(&self) -> impl Iterator<Item = PatternItem> + use<> {
        self.0.children_with_tokens().filter_map(|child| match child {
            NodeOrToken::Node(node) => Pattern::cast(node).map(PatternItem::List),
            NodeOrToken::Token(token) => {
                (token.kind() == SyntaxKind::NAME).then_some(PatternItem::Name(token))
            }
        })
    }
}
