//! An AsmetaL model with its modules flattened and every name resolved.

mod data;
mod op;
mod rule;
mod term;
mod ty;

use revasm_syntax::{Diagnostic, DiagnosticCode, Place};

pub(crate) use self::data::{
    Binder, Command, Comment, Domain, DomainId, DomainKind, Function, FunctionId, FunctionKind,
    Item, Macro, MacroId, Member, MemberId, Model, Node, Rule, Scenario, Term, TermId, Ty,
    Variable, VariableId,
};
pub(crate) use self::op::Op;
use crate::diagnostic::Result;
use crate::limits;

impl Model {
    pub(crate) fn warn(&mut self, span: Place, code: DiagnosticCode, message: impl Into<String>) {
        self.warnings.push(Diagnostic::warning(code, span, message));
    }

    /// Accounts for rules or terms that the translation writes once more than the author did.
    pub(crate) fn repeat(&mut self, size: usize, span: Place) -> Result<()> {
        self.repeated = self.repeated.saturating_add(size);
        if self.repeated > limits::SIZE { Err(limits::too_large(span)) } else { Ok(()) }
    }

    pub(crate) fn variable(&mut self, name: &str, ty: Ty) -> VariableId {
        self.variables.alloc(Variable { name: name.to_owned(), ty })
    }

    pub(crate) fn parameter_types(&self, parameters: &[VariableId]) -> Vec<Ty> {
        parameters.iter().map(|&parameter| self.variables[parameter].ty.clone()).collect()
    }

    /// The terms of invariants and scenarios.
    pub(crate) fn stated_terms(&self) -> impl Iterator<Item = TermId> {
        let invariants = self.items.iter().filter_map(|item| match item {
            Item::Invariant { body, .. } => Some(*body),
            _ => None,
        });
        let commands = self.scenarios.iter().flat_map(|scenario| &scenario.commands);
        let in_commands = commands.flat_map(|command| match *command {
            Command::Set { target, value } => vec![target, value],
            Command::Check(term) | Command::StepUntil(term) => vec![term],
            Command::Comment(_) | Command::Step => Vec::new(),
        });
        invariants
            .chain(self.scenarios.iter().flat_map(|scenario| scenario.invariants.clone()))
            .chain(in_commands)
    }
}
