//! The paper's relational terms, and the `not-relational` error.

use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{TextEdit, TextRange, TextSize};

use super::context::Lower;
use revasm_ir::{BaseType, Definition, LocalKind, Term, TermKind, Type};
use revasm_syntax::{Diagnostic, DiagnosticCode, Fix};

impl Lower<'_> {
    /// Lowers a term that must be relational. `role` says what it is: "a guard".
    pub fn condition(&mut self, node: Option<ast::Term>, role: &str) -> Term {
        let written = node.as_ref().map(AstNode::range).unwrap_or_default();
        let term = self.term(node);
        if *term.kind() == TermKind::Error {
            self.declare_as_relational(self.place(term.node()).range);
        } else if let Some(head) = self.non_relational_head(&term) {
            let error = self.not_relational(head, written, role);
            self.diagnostics.push(error);
        }
        term
    }

    /// The part of `term` that keeps it from being relational.
    pub fn non_relational_head<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let machine = self.machine;
        term.non_relational_head(
            &|id| machine[id].is_relational() || self.is_broken(machine.place(machine[id].node)),
            &|id| self.local(id).relational,
        )
    }

    fn not_relational(&self, head: &Term, written: TextRange, role: &str) -> Diagnostic {
        const COMPARE: &str = "a relational term is a comparison, a connective, a quantifier, `true`, `false` or a `: Bool` symbol";
        let error = |why: String| {
            Diagnostic::error(
                DiagnosticCode::NotRelational,
                self.place(head.node()),
                format!("{role} must be relational, but {why}"),
            )
            .with_label("not relational")
        };
        let compare =
            Fix::new("Compare it with `true`", TextRange::empty(written.end()), " = true");
        let (definition, name, ty, signature_end) = match head.kind() {
            TermKind::Apply(id, _) if self.machine[*id].values_of.is_some() => {
                let name = &self.machine[*id].name;
                return error(format!("`{name}` is a set"))
                    .with_hint(format!("write `x in {name}`"));
            }
            TermKind::Apply(id, _) => {
                let symbol = &self.machine[*id];
                let end = self.machine.signature_end(symbol.node, &symbol.params);
                (Definition::Symbol(*id), &symbol.name, symbol.ty, end)
            }
            TermKind::Local(id) => {
                let local = self.local(*id);
                let why = match local.kind {
                    LocalKind::Parameter => None,
                    LocalKind::Let | LocalKind::Unnamed => Some("is bound to a term that is not"),
                    LocalKind::NewElement => Some("is a new element"),
                    LocalKind::Binder => Some("ranges over a collection, which may hold anything"),
                };
                if let Some(why) = why {
                    let name = &local.name;
                    return error(format!("`{name}` {why}"))
                        .with_hint(format!("write `{name} = true`"))
                        .with_fix(compare);
                }
                (Definition::Local(*id), &local.name, local.ty, self.focus(local.node).end())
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
            TermKind::Literal(_) if &self.text[self.place(head.node()).range] == "case" => {
                return error("this `case` is `nil` where no arm fits".to_owned())
                    .with_hint("add `else false`");
            }
            TermKind::Literal(_) => {
                return error("this value is not `true` or `false`".to_owned()).with_hint(COMPARE);
            }
            TermKind::Pick { .. }
            | TermKind::Members(_)
            | TermKind::Enabled(..)
            | TermKind::Unary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => {
                return error("this term is not".to_owned()).with_hint(COMPARE).with_fix(compare);
            }
        };
        let mark = || Fix {
            title: format!("Mark `{name}` as `: Bool`"),
            edits: vec![self.bool_annotation(signature_end, ty)],
        };
        let mut error = match ty {
            None => error(format!("`{name}` is not declared `: Bool`")).with_hint(format!(
                "add `: Bool` to the declaration of `{name}`, or compare it, as in `… = true`"
            )),
            Some(ty) if (Type { optional: false, ..ty }) == Type::BOOL => {
                error(format!("`{name}` is `Bool?`, so it may be `nil`"))
                    .with_hint("compare it, as in `… = true`, or drop the `?` from its type")
            }
            Some(ty) => error(format!("`{name}` is of type `{}`", self.machine.type_name(ty)))
                .with_hint(COMPARE),
        };
        if ty.is_none_or(|ty| ty.base == BaseType::Bool) && self.is_declared_here(definition) {
            error = error.with_fix(mark());
        }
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
