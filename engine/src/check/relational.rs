//! The paper's relational terms, and the `not-relational` error.

use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{TextEdit, TextRange, TextSize};

use super::lower::Lower;
use crate::ir::{Definition, LocalKind, Term, TermKind, Type, UnaryOp};
use crate::value::Value;
use crate::{Code, Diagnostic, Fix};

impl Lower<'_> {
    /// Lowers a term that must be relational. `role` says what it is: "a guard".
    pub fn condition(&mut self, node: Option<ast::Term>, role: &str) -> Term {
        let written = node.as_ref().map(AstNode::range).unwrap_or_default();
        let term = self.term(node);
        match term.kind() {
            TermKind::Error => self.declare_as_relational(term.range()),
            _ => {
                if let Some(head) = self.non_relational_head(&term) {
                    let error = self.not_relational(head, written, role);
                    self.diagnostics.push(error);
                }
            }
        }
        term
    }

    /// The part of `term` that keeps it from being relational.
    pub fn non_relational_head<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let relational = match term.kind() {
            TermKind::If(arms, otherwise) => {
                let mut results = arms.iter().map(|(_, result)| result).chain([otherwise]);
                return results.find_map(|result| self.non_relational_head(result));
            }
            TermKind::Let(_, body) => return self.non_relational_head(body),
            TermKind::Literal(value) => matches!(value, Value::Bool(_)),
            TermKind::Local(id) => self.local(*id).relational,
            TermKind::Apply(id, _) => {
                self.machine[*id].is_relational() || self.is_broken(self.machine[*id].range)
            }
            TermKind::Builtin(builtin, _) => builtin.is_relational(),
            TermKind::Unary(operator, _) => *operator == UnaryOp::Not,
            TermKind::Binary(operator, ..) => operator.is_relational(),
            TermKind::And(_) | TermKind::Or(_) | TermKind::Quantified(..) | TermKind::Error => true,
            TermKind::Pick { .. }
            | TermKind::Members(_)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..) => false,
        };
        (!relational).then_some(term)
    }

    fn not_relational(&self, head: &Term, written: TextRange, role: &str) -> Diagnostic {
        const COMPARE: &str = "a relational term is a comparison, a connective, a quantifier, `true`, `false` or a `: Bool` symbol";
        let error = |why: String| {
            Diagnostic::error(
                Code::NotRelational,
                head.range(),
                format!("{role} must be relational, but {why}"),
            )
            .with_label("not relational")
        };
        let compare =
            Fix::new("Compare it with `true`", TextRange::empty(written.end()), " = true");
        let (definition, name, ty, signature_end) = match head.kind() {
            TermKind::Apply(id, _) => {
                let symbol = &self.machine[*id];
                let end = symbol
                    .params
                    .first()
                    .map_or(symbol.name_range.end(), |&first| self.machine[first].scope.start());
                (Definition::Symbol(*id), &symbol.name, symbol.ty, end)
            }
            TermKind::Local(id) => {
                let local = self.local(*id);
                let why = match local.kind {
                    LocalKind::Parameter => None,
                    LocalKind::Let => Some("is bound to a term that is not"),
                    LocalKind::Binder => Some("ranges over a collection, which may hold anything"),
                };
                if let Some(why) = why {
                    let name = &local.name;
                    return error(format!("`{name}` {why}"))
                        .with_hint(format!("write `{name} = true`"))
                        .with_fix(compare);
                }
                (Definition::Local(*id), &local.name, local.ty, local.name_range.end())
            }
            TermKind::Builtin(builtin, _) => {
                return error(format!("`{}` is not a relation", builtin.name()))
                    .with_hint(COMPARE)
                    .with_fix(compare);
            }
            TermKind::Binary(operator, ..) => {
                return error(format!("`{}` is not a relation", operator.text()))
                    .with_hint(COMPARE)
                    .with_fix(compare);
            }
            TermKind::Literal(_) => {
                return error("this value is not `true` or `false`".to_owned()).with_hint(COMPARE);
            }
            _ => return error("this term is not".to_owned()).with_hint(COMPARE).with_fix(compare),
        };
        let mark = Fix {
            title: format!("Mark `{name}` as `: Bool`"),
            edits: vec![self.bool_annotation(signature_end, ty)],
        };
        let error = match ty {
            None => error(format!("`{name}` is not declared `: Bool`"))
                .with_hint(format!(
                    "add `: Bool` to the declaration of `{name}`, or compare it, as in `… = true`"
                ))
                .with_fix(mark),
            Some(ty) if (Type { optional: false, ..ty }) == Type::BOOL => {
                error(format!("`{name}` is `Bool?`, so it may be `nil`"))
                    .with_hint("compare it, as in `… = true`, or drop the `?` from its type")
                    .with_fix(mark)
            }
            Some(ty) => error(format!("`{name}` is of type `{}`", self.machine.type_name(ty)))
                .with_hint(COMPARE),
        };
        self.point_at_declaration(error.with_fix(compare), definition)
    }

    /// Adds `: Bool` after a signature, or removes the `?` from the `Bool?` that is there.
    fn bool_annotation(&self, signature_end: TextSize, ty: Option<Type>) -> TextEdit {
        let question = ty.and_then(|_| self.text.get(signature_end.into()..)?.find('?'));
        match question {
            Some(offset) => TextEdit::delete(TextRange::at(
                signature_end + TextSize::new(offset as u32),
                TextSize::new(1),
            )),
            None => TextEdit::insert(signature_end, ": Bool"),
        }
    }
}
