use super::{
    ArgList, AstNode, Binder, Binding, Filter, Term, later_names, name_after_keyword, tokens,
};
use crate::{SyntaxElement, SyntaxKind, SyntaxToken};

/// After `let` or `seq`, marks a rule that is there only for the bookkeeping of the rule in it.
pub const SCAFFOLD_MARK: &str = "/* ancillary */";

alternatives!(Rule {
    Assign(AssignRule) = ASSIGN_RULE,
    Call(CallRule) = CALL_RULE,
    If(IfRule) = IF_RULE,
    Skip(SkipRule) = SKIP_RULE,
    Assert(AssertRule) = ASSERT_RULE,
    Par(ParRule) = PAR_RULE,
    Seq(SeqRule) = SEQ_RULE,
    Let(LetRule) = LET_RULE,
    Forall(ForallRule) = FORALL_RULE,
    Choose(ChooseRule) = CHOOSE_RULE,
    Case(CaseRule) = CASE_RULE,
    While(WhileRule) = WHILE_RULE,
    Extend(ExtendRule) = EXTEND_RULE,
    Retract(RetractRule) = RETRACT_RULE,
});

nodes! {
    Block BLOCK { rules: all Rule }
    AssignRule ASSIGN_RULE { name: token NAME, args: one ArgList, operator: token ASSIGN, value: one Term }
    CallRule CALL_RULE { name: token NAME, args: one ArgList }
    IfRule IF_RULE { arms: all Arm }
    /// `if φ then …`, `elseif φ then …` or `else …`
    Arm ARM { guard: one Term, body: one Block }
    SkipRule SKIP_RULE {}
    AssertRule ASSERT_RULE { condition: one Term }
    ParRule PAR_RULE { body: one Block }
    SeqRule SEQ_RULE { body: one Block }
    LetRule LET_RULE { bindings: all Binding, body: one Block }
    ForallRule FORALL_RULE { binders: all Binder, filter: one Filter, body: one Block }
    ChooseRule CHOOSE_RULE { binders: all Binder, filter: one Filter, body: one Block }
    CaseRule CASE_RULE { subject: one Term, arms: all CaseArm }
    /// `when a, b then …` or `else …`. That of a rule has a `body`, that of a term a `result`.
    CaseArm CASE_ARM { body: one Block }
    WhileRule WHILE_RULE { condition: one Term, body: one Block }
    ExtendRule EXTEND_RULE { body: one Block }
    RetractRule RETRACT_RULE { element: one Term }
}

impl Rule {
    /// The rule's first token: its keyword, or the name that it assigns or calls.
    pub fn head(&self) -> Option<SyntaxToken> {
        self.syntax().first_token()
    }

    pub fn has_scaffold_mark(&self) -> bool {
        let after_keyword =
            self.syntax().children_with_tokens().skip(1).map_while(SyntaxElement::into_token);
        matches!(self, Self::Let(_) | Self::Seq(_) | Self::Par(_))
            && after_keyword
                .take_while(|token| token.kind().is_trivia())
                .find(|token| token.kind() != SyntaxKind::WHITESPACE)
                .is_some_and(|comment| comment.text() == SCAFFOLD_MARK)
    }
}

impl Arm {
    pub fn keyword(&self) -> Option<SyntaxToken> {
        tokens(&self.0).next()
    }
}

impl ChooseRule {
    pub fn otherwise(&self) -> Option<Block> {
        self.0.children().filter_map(Block::cast).nth(1)
    }
}

impl CaseArm {
    pub fn keyword(&self) -> Option<SyntaxToken> {
        tokens(&self.0).next()
    }

    /// Empty for `else`.
    pub fn labels(&self) -> Vec<Term> {
        let mut terms: Vec<_> = self.0.children().filter_map(Term::cast).collect();
        if self.body().is_none() {
            terms.pop();
        }
        terms
    }

    pub fn result(&self) -> Option<Term> {
        self.0.last_child().and_then(Term::cast)
    }
}

impl ExtendRule {
    pub fn domain(&self) -> Option<SyntaxToken> {
        name_after_keyword(&self.0)
    }

    /// The names of the new elements.
    pub fn names(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        later_names(&self.0)
    }
}
