//! A term that is checked against a machine.

use revasm_ir::value::Value;
use revasm_ir::{
    BaseType, BinaryOp, Collection, Local, LocalId, Machine, SymbolId, Term, TermKind,
};
use revasm_syntax::{Diagnostic, parse_term};

use crate::lower::context::Lower;
use crate::numbering::salt;

/// A term from outside the file, such as a `--set` value or a watch expression.
/// The machine has no place for its nodes, and the ranges of its errors are in its own text.
#[derive(Debug)]
pub struct Query {
    pub term: Term,
    /// The machine's locals that it may use, as given.
    pub scope: Vec<LocalId>,
    /// The names that it binds. Their ids follow the machine's.
    pub locals: Vec<Local>,
    pub relational: bool,
    /// It uses no part of the state and no external.
    pub is_static: bool,
}

impl Query {
    /// In `scope`, a later local hides an earlier one of the same name.
    pub fn new(machine: &Machine, text: &str, scope: &[LocalId]) -> Result<Self, Vec<Diagnostic>> {
        Self::check(machine, text, scope, None)
    }

    /// A value for an input or an external. It may `pick`, as if it were the symbol's body.
    pub fn for_symbol(
        machine: &Machine,
        text: &str,
        symbol: SymbolId,
    ) -> Result<Self, Vec<Diagnostic>> {
        Self::check(machine, text, &[], Some(symbol))
    }

    /// A body that picks any value of an external's type. `None` unless that type is finite.
    pub fn any_value_of_type(machine: &Machine, external: SymbolId) -> Option<Term> {
        let ty = machine[external].ty?;
        let set = |elements| Term::from(TermKind::Collection(Collection::Set, elements));
        let mut from = match ty.base {
            BaseType::Bool => set([false, true].map(Term::truth).into()),
            BaseType::Enum(id) => match machine[id].elements {
                Some(present) => Term::apply(present, Vec::new()),
                None => TermKind::Members(id).into(),
            },
            BaseType::Named(id) => machine[id].type_definition()?.clone(),
            BaseType::Nat
            | BaseType::Int
            | BaseType::Real
            | BaseType::String
            | BaseType::List
            | BaseType::Set => return None,
        };
        if ty.optional {
            from = Term::binary(BinaryOp::Union, &from, &set(vec![Term::literal(Value::Nil)]));
        }
        Some(TermKind::Pick { from, salt: salt(&machine[external].name, 1) }.into())
    }

    fn check(
        machine: &Machine,
        text: &str,
        scope: &[LocalId],
        picks_for: Option<SymbolId>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let parse = parse_term(text);
        if !parse.errors().is_empty() {
            return Err(parse.errors().to_vec());
        }
        let mut lower = Lower::new(machine, text, None);
        lower.picks_for = picks_for;
        scope.iter().for_each(|&local| lower.bring_into_scope(local));
        let term = lower.term(parse.file().lone_term());
        let relational = lower.non_relational_head(&term).is_none();
        if !lower.diagnostics.is_empty() {
            // Related places and most fixes are in the file, which is not this text.
            let own = |found| Diagnostic { related: Vec::new(), fixes: Vec::new(), ..found };
            return Err(lower.diagnostics.into_iter().map(own).collect());
        }
        let is_static = machine.is_static(&term);
        Ok(Self { term, scope: scope.to_vec(), locals: lower.locals, relational, is_static })
    }
}
