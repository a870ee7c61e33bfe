//! Lowers `case` to `if`: each arm's guard compares the subject with the arm's labels.

use revasm_ir::value::Value;
use revasm_ir::{Arm, BinaryOp, Binding, RuleKind, Term, TermKind};
use revasm_syntax::ast::{self, AstNode};

use super::context::Lower;

impl Lower<'_> {
    /// The guards share the subject. A `let` around them would be a rule that the user did not write.
    pub fn case_rule(&mut self, node: &ast::CaseRule) -> RuleKind {
        let subject = self.term(node.subject());
        let arms = node.arms().filter_map(|arm| {
            let guard = self.label_test(&subject, &arm);
            let node = self.node(arm.keyword()?.text_range());
            Some(Arm { node, guard, body: self.block(arm.body()) })
        });
        RuleKind::If(arms.collect())
    }

    /// The subject is computed once, so that neither nesting nor recursion multiplies the work.
    pub fn case_term(&mut self, node: &ast::CaseTerm) -> TermKind {
        let value = self.term(node.subject());
        let is_leaf = match value.as_application() {
            Some((id, args)) => args.is_empty() && self.machine[id].kind.is_stored(),
            None => value.size() == 1,
        };
        let local = (!is_leaf).then(|| self.unnamed_local("subject", node.range().start()));
        let subject = local.map_or_else(|| value.clone(), Term::local);
        let (mut arms, mut otherwise) = (Vec::new(), None);
        for arm in node.arms() {
            match self.label_test(&subject, &arm) {
                Some(guard) => arms.push((guard, self.term(arm.result()))),
                None => otherwise = Some(self.term(arm.result())),
            }
        }
        let otherwise = otherwise.unwrap_or_else(|| {
            // An error about the missing value points at `case`.
            let keyword = node.syntax().first_token().map_or(node.range(), |it| it.text_range());
            Term::new(TermKind::Literal(Value::Nil), self.node(keyword))
        });
        if arms.is_empty() {
            arms.push((Term::truth(false), Term::truth(false)));
        }
        let choice = TermKind::If(arms, otherwise);
        match local {
            Some(local) => TermKind::Let(vec![Binding { local, value }], choice.into()),
            None => choice,
        }
    }

    /// `None` for the `else` arm.
    fn label_test(&mut self, subject: &Term, arm: &ast::CaseArm) -> Option<Term> {
        let labels = arm.labels();
        let all = labels.first()?.range().cover(labels.last()?.range());
        let comparisons = labels.into_iter().map(|label| {
            let node = self.node(label.range());
            Term::new(TermKind::Binary(BinaryOp::Eq, subject.clone(), self.term(Some(label))), node)
        });
        let mut comparisons: Vec<_> = comparisons.collect();
        if comparisons.len() == 1 {
            return comparisons.pop();
        }
        Some(Term::new(TermKind::Or(comparisons), self.node(all)))
    }
}
