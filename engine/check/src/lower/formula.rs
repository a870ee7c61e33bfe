//! Lowers a `property`. Its temporal operators are written like functions, so a declaration or a
//! bound name hides one.

use revasm_ir::{Formula, Paths, Quantifier, TermKind};
use revasm_syntax::SyntaxKind::*;
use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{DiagnosticCode, SyntaxToken, TextSize};

use super::context::Lower;

impl Lower<'_> {
    pub fn formula(&mut self, node: Option<ast::Term>) -> Formula {
        let tokens = node.iter().flat_map(|node| node.syntax().descendants_with_tokens());
        let operators = tokens.filter_map(|it| it.into_token()).filter(|it| self.is_temporal(it));
        let operators: Vec<_> = operators.map(|it| it.text_range().start()).collect();
        self.subformula(node, &operators)
    }

    fn is_temporal(&self, name: &SyntaxToken) -> bool {
        Formula::OPERATORS.iter().any(|(operator, _)| *operator == name.text())
            && self.meaning(name.text()).is_none()
    }

    /// `operators` holds the places of the property's temporal operators, in order.
    fn subformula(&mut self, node: Option<ast::Term>, operators: &[TextSize]) -> Formula {
        let has_operator = |node: &&ast::Term| {
            let first = operators.partition_point(|&at| at < node.range().start());
            operators.get(first).is_some_and(|&at| at < node.range().end())
        };
        let temporal = node.as_ref().filter(has_operator);
        match temporal.and_then(|node| self.temporal(node, operators)) {
            Some(formula) => formula,
            None => Formula::State(self.condition(node, "a property")),
        }
    }

    /// `None` if the head of `node` cannot take formulas.
    fn temporal(&mut self, node: &ast::Term, operators: &[TextSize]) -> Option<Formula> {
        let part = |lower: &mut Self, node| Box::new(lower.subformula(node, operators));
        Some(match (node, node.sign_kind()) {
            (ast::Term::Paren(it), _) => *part(self, it.inner()),
            (ast::Term::Unary(it), NOT_KW) => Formula::Not(part(self, it.operand())),
            (ast::Term::Chain(it), sign) => {
                let operands = it.operands().map(|it| *part(self, Some(it))).collect();
                if sign == AND_KW { Formula::And(operands) } else { Formula::Or(operands) }
            }
            (ast::Term::Binary(it), IMPLIES_KW) => {
                let mut operands = it.operands();
                Formula::Implies(part(self, operands.next()), part(self, operands.next()))
            }
            (ast::Term::Quantified(it), sign) => self.scoped(|lower| {
                let binders = lower.binders(it.binders(), None).each;
                for binder in binders.iter().filter(|it| !lower.machine.is_static(&it.domain)) {
                    let message = "a quantifier around a temporal operator needs a static set";
                    let range = lower.place(binder.domain.node()).range;
                    lower.diagnostics.push(lower.error(DiagnosticCode::NotStatic, range, message).with_hint(
                        "run through an enum or a `type`, and put the condition on the state inside",
                    ));
                }
                let quantifier = if sign == FORALL_KW { Quantifier::Forall } else { Quantifier::Exists };
                Formula::Quantified(quantifier, binders, part(lower, it.body()))
            }),
            (ast::Term::Apply(it), _) => {
                let name = it.name().filter(|name| self.is_temporal(name))?;
                let args = it.args().into_iter().flat_map(|list| list.args());
                let operands = args.map(|it| self.subformula(Some(it), operators)).collect();
                self.temporal_operator(&name, operands)
            }
            _ => return None,
        })
    }

    fn temporal_operator(&mut self, name: &SyntaxToken, operands: Vec<Formula>) -> Formula {
        let (paths, operator) = name.text().split_at(1);
        let paths = if paths == "A" { Paths::All } else { Paths::Some };
        let mut operands = operands.into_iter().map(Box::new);
        match (operator, operands.next(), operands.next(), operands.next()) {
            ("X", Some(only), None, _) => Formula::Next(paths, only),
            ("F", Some(only), None, _) => Formula::Eventually(paths, only),
            ("G", Some(only), None, _) => Formula::Always(paths, only),
            ("U", Some(first), Some(second), None) => Formula::Until(paths, first, second),
            _ => {
                let (count, form) =
                    if operator == "U" { ("2 formulas", "φ, ψ") } else { ("1 formula", "φ") };
                let error = self.error(
                    DiagnosticCode::Arity,
                    name.text_range(),
                    format!("`{name}` takes {count}"),
                );
                self.diagnostics.push(error.with_hint(format!("write `{name}({form})`")));
                Formula::State(TermKind::Error.into())
            }
        }
    }

    /// Reports a temporal operator that stands in a term. Gives whether `name` is one.
    pub fn misplaced_temporal(&mut self, name: &SyntaxToken) -> bool {
        let is_temporal = self.is_temporal(name);
        if is_temporal {
            let message = format!("the temporal operator `{name}` cannot stand here");
            let hint = "it belongs in a `property`, inside nothing but connectives, quantifiers and other temporal operators";
            self.diagnostics.push(
                self.error(DiagnosticCode::Misplaced, name.text_range(), message).with_hint(hint),
            );
        }
        is_temporal
    }
}
