//! Declared names and variables.

use revasm_syntax::{DiagnosticCode, Place};

use super::reader::Reader;
use super::symbols::Symbol;
use crate::diagnostic::{ErrorAt, Result};
use crate::lexer::TokenKind;
use crate::limits;
use crate::model::{FunctionId, Ty, VariableId};

impl Reader<'_> {
    pub(super) fn declare(&mut self, name: &str, symbol: Symbol, span: Place) -> Result<()> {
        if self.everything.get(name).len() >= limits::OVERLOADS {
            let message = format!("`{name}` is declared more than {} times", limits::OVERLOADS);
            return Err(span.report(DiagnosticCode::Limit, message));
        }
        self.everything.add(name, symbol);
        self.scope.add(name, symbol);

        Ok(())
    }

    /// Whether the scope has the same domain, or a function with the same name and domain.
    pub(super) fn has_twin(&self, name: &str, symbol: Symbol) -> bool {
        let domain =
            |id: FunctionId| self.model.parameter_types(&self.model.functions[id].parameters);
        self.scope.get(name).iter().any(|&other| match (symbol, other) {
            (Symbol::Domain(_), Symbol::Domain(_)) => true,
            (Symbol::Function(a), Symbol::Function(b)) => domain(a) == domain(b),
            _ => false,
        })
    }

    /// What a name may mean. ASMETA, too, lets a module use some names that were not exported.
    pub(super) fn lookup(&self, name: &str) -> &[Symbol] {
        match self.scope.get(name) {
            [] => self.everything.get(name),
            visible => visible,
        }
    }

    /// A variable's name, without its `$`.
    pub(super) fn variable_name(&mut self) -> Result<String> {
        if self.input.kind() != TokenKind::Variable {
            return Err(self.input.expected("a variable such as `$x`"));
        }
        Ok(self.input.take().0[1..].to_owned())
    }

    pub(super) fn bind(&mut self, name: String, ty: Ty) -> Result<VariableId> {
        if self.locals.len() >= limits::VARIABLES {
            let message = format!("more than {} variables are in reach here", limits::VARIABLES);
            return Err(self.input.span().report(DiagnosticCode::Limit, message));
        }
        let variable = self.model.variable(&name, ty);
        self.locals.push((name, variable));
        Ok(variable)
    }

    pub(super) fn local(&self, name: &str) -> Option<VariableId> {
        self.locals.iter().rev().find(|local| local.0 == name).map(|local| local.1)
    }

    /// Reads something whose variables are out of reach afterwards.
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.locals.len();
        let result = read(self);
        self.locals.truncate(outer);
        result
    }
}
