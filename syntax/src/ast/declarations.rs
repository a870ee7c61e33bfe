use super::{ArgList, AstNode, Block, Term, later_names, name_after_keyword, tokens};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

alternatives!(Declaration {
    Header(Header) = HEADER,
    Symbol(SymbolDecl) = SYMBOL_DECL,
    Enum(EnumDecl) = ENUM_DECL,
    Invariant(Invariant) = INVARIANT,
    Rule(RuleDecl) = RULE_DECL,
    Section(Section) = SECTION,
    Test(Test) = TEST,
    Type(TypeDecl) = TYPE_DECL,
    Domain(DomainDecl) = DOMAIN_DECL,
    Use(UseDecl) = USE_DECL,
    Property(Property) = PROPERTY,
    Fairness(Fairness) = FAIRNESS,
});

nodes! {
    File FILE { declarations: all Declaration, lone_term: one Term }
    /// `machine NAME`
    Header HEADER { name: token NAME }
    SymbolDecl SYMBOL_DECL { name: token NAME, params: one ParamList, ty: one Type, term: one Term }
    EnumDecl ENUM_DECL {}
    /// `type NAME = set`
    TypeDecl TYPE_DECL { name: token NAME, values: one Term }
    DomainDecl DOMAIN_DECL {}
    /// `use "path"`
    UseDecl USE_DECL { path: token STRING }
    /// `property NAME: formula`
    Property PROPERTY { name: token NAME, formula: one Term }
    /// `fair φ`
    Fairness FAIRNESS { condition: one Term }
    Invariant INVARIANT { name: token NAME, condition: one Term }
    RuleDecl RULE_DECL { ancillary: token ANCILLARY_KW, name: token NAME, params: one ParamList, body: one Block }
    /// `init`, `program` or `inverse`
    Section SECTION { body: one Block }
    Test TEST { name: token STRING, commands: all Command }
    Command COMMAND { name: token NAME, args: one ArgList, term: one Term, count: token NUMBER, body: one Block }
    ParamList PARAM_LIST { params: all Param }
    Param PARAM { ancillary: token ANCILLARY_KW, name: token NAME, ty: one Type }
    Type TYPE { name: token NAME, question: token QUESTION }
}

impl File {
    pub(crate) fn from_root(root: SyntaxNode) -> Self {
        Self(root)
    }
}

impl Declaration {
    /// The `///` comments right above, from the last to the first.
    pub fn doc_comments(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        let before = std::iter::successors(self.syntax().prev_sibling_or_token(), |it| {
            it.prev_sibling_or_token()
        });
        before
            .map_while(|element| element.into_token())
            .take_while(|token| match token.kind() {
                SyntaxKind::WHITESPACE => line_breaks(token.text()) <= 1,
                kind => kind == SyntaxKind::DOC_COMMENT && begins_line(token),
            })
            .filter(|token| token.kind() == SyntaxKind::DOC_COMMENT)
    }

    pub fn doc(&self) -> Option<String> {
        let comments: Vec<_> = self.doc_comments().collect();
        let lines = comments.iter().rev().map(|comment| &comment.text()["///".len()..]);
        let lines: Vec<_> =
            lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

fn line_breaks(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

fn begins_line(token: &SyntaxToken) -> bool {
    token.prev_sibling_or_token().is_none_or(|before| {
        let space = before.into_token().filter(|it| it.kind() == SyntaxKind::WHITESPACE);
        space.is_some_and(|space| line_breaks(space.text()) > 0 || space.index() == 0)
    })
}

impl SymbolDecl {
    pub fn keyword(&self) -> Option<SyntaxToken> {
        tokens(&self.0).next()
    }
}

impl Section {
    pub fn keyword(&self) -> Option<SyntaxToken> {
        tokens(&self.0).next()
    }
}

impl Command {
    pub fn keyword(&self) -> Option<SyntaxToken> {
        tokens(&self.0).next()
    }
}

impl EnumDecl {
    pub fn name(&self) -> Option<SyntaxToken> {
        name_after_keyword(&self.0)
    }

    pub fn members(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        later_names(&self.0)
    }
}

impl DomainDecl {
    pub fn name(&self) -> Option<SyntaxToken> {
        name_after_keyword(&self.0)
    }

    pub fn members(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        later_names(&self.0)
    }
}
