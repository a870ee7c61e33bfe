//! The `type` error.
//!
//! What counts as one is frozen, so that a cleverer checker never rejects a program: the term is
//! a literal or a symbol, and its kind or declared type shares no value with the target's type.

use revasm_syntax::ast;

use super::lower::Lower;
use crate::ir::{BaseType, LocalId, SymbolId, Term, TermKind, Type};
use crate::value::Value;
use crate::{Code, Diagnostic};

/// Where a term's value goes.
#[derive(Clone, Copy)]
pub(super) enum Target {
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
            Target::Value(id) => {
                (&machine[id].name, machine[id].name_range, machine[id].ty, "the value of", true)
            }
            Target::Argument { param, strict } => (
                &machine[param].name,
                machine[param].name_range,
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
        if let Some(found) = self.misfit(&term, ty).filter(|_| is_plain && strict) {
            let wanted = machine.type_name(ty);
            let message =
                format!("{role} `{name}` must be of type `{wanted}`, but this is {found}");
            let hint = match term.kind() {
                TermKind::Literal(Value::Nil) => format!("write `{wanted}?` to allow `nil`"),
                _ => "change the term or the type; with no type, any value is allowed".to_owned(),
            };
            let error = Diagnostic::error(Code::Type, term.range(), message).with_hint(hint);
            self.diagnostics
                .push(error.with_related(declared, format!("declared `{wanted}` here")));
        }
        term
    }

    /// What `term` is, if that shares no value with `wanted`.
    fn misfit(&self, term: &Term, wanted: Type) -> Option<String> {
        let of_type = |ty| (ty, format!("of type `{}`", self.machine.type_name(ty)));
        let plain = |base| Type { base, optional: false };
        let (found, description) = match term.kind() {
            TermKind::Literal(Value::Nil) => return (!wanted.optional).then(|| "`nil`".to_owned()),
            TermKind::Literal(Value::Bool(_)) => (Type::BOOL, "a Boolean".to_owned()),
            TermKind::Literal(Value::Member(id)) => {
                of_type(plain(BaseType::Enum(self.machine[*id].owner)))
            }
            TermKind::Literal(value) if value.is_number() => {
                (plain(BaseType::Real), "a number".to_owned())
            }
            TermKind::Literal(_) => (plain(BaseType::String), "a string".to_owned()),
            TermKind::Apply(id, _) => of_type(self.machine[*id].ty?),
            _ => return None,
        };
        let is_number =
            |ty: Type| matches!(ty.base, BaseType::Nat | BaseType::Int | BaseType::Real);
        let overlaps = found.base == wanted.base
            || (is_number(found) && is_number(wanted))
            || (found.optional && wanted.optional);
        (!overlaps).then_some(description)
    }
}
