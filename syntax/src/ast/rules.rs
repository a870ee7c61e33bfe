use super::{ArgList, AstNode, Binder, Binding, Filter, Term, tokens};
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
}

impl Rule {
    /// The rule's first token: its keyword, or the name that it assigns or calls.
    pub fn head(&self) -> Option<SyntaxToken> {
        self.syntax().first_token()
    }

    pub fn has_scaffold_mark(&self) -> bool {
        let after_keyword =
            self.syntax().children_with_tokens().skip(1).map_while(SyntaxElement::into_token);
        matches!(self, Self::Let(_) | Self::Seq(_))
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
