//! The `type` error.

use revasm_syntax::ast;

use super::context::Lower;
use revasm_ir::value::Value;
use revasm_ir::{LocalId, SymbolId, Term, Type};
use revasm_syntax::{Diagnostic, DiagnosticCode};

/// Where a term's value goes.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    Value(SymbolId),
    /// Unless `strict`, a value of another type is no error.
    Argument {
        param: LocalId,
        strict: bool,
    },
}

impl Lower<'_> {
    pub fn fitted(&mut self, node: Option<ast::Term>, target: Target) -> Term {
        let machine = self.machine;
        let (name, declared, ty, role, strict) = match target {
            Target::Value(id) => (
                &machine[id].name,
                machine.focus(machine[id].node),
                machine[id].ty,
                "the value of",
                true,
            ),
            Target::Argument { param, strict } => (
                &machine[param].name,
                machine.focus(machine[param].node),
                machine[param].ty,
                "the argument for",
                strict,
            ),
        };
        let Some(ty) = ty else { return self.term(node) };
        if ty == Type::BOOL {
            return self.condition(node, &format!("{role} `{name}: Bool`"));
        }
        let is_plain = matches!(node, Some(ast::Term::Literal(_) | ast::Term::Apply(_)));
        let term = self.term(node);
        if is_plain && strict && machine.is_misfit(&term, ty) {
            let found = self.describe_type(&term);
            let wanted = machine.type_name(ty);
            let message =
                format!("{role} `{name}` must be of type `{wanted}`, but this is {found}");
            let hint = match term.as_literal() {
                Some(Value::Nil) => format!("write `{wanted}?` to allow `nil`"),
                _ => "change the term or the type; with no type, any value is allowed".to_owned(),
            };
            let error = Diagnostic::error(DiagnosticCode::Type, self.place(term.node()), message)
                .with_hint(hint);
            self.diagnostics
                .push(error.with_related(declared, format!("declared `{wanted}` here")));
        }
        term
    }

    /// What a literal or a symbol is, to follow "this is".
    fn describe_type(&self, term: &Term) -> String {
        match (term.as_literal(), self.machine.evident_type(term)) {
            (_, None) => "`nil`".to_owned(),
            (Some(Value::Bool(_)), _) => "a Boolean".to_owned(),
            (Some(Value::Int(_) | Value::Number(_)), _) => "a number".to_owned(),
            (Some(Value::String(_)), _) => "a string".to_owned(),
            (_, Some(ty)) => format!("of type `{}`", self.machine.type_name(ty)),
        }
    }
}
