//! Declared names and variables.

use std::collections::HashMap;

use super::Reader;
use crate::diagnostic::{Kind, Result, Span};
use crate::lexer::TokenKind;
use crate::limits;
use crate::model::{DomainId, FunctionId, MacroId, MemberId, Ty, VariableId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symbol {
    Domain(DomainId),
    Member(MemberId),
    Function(FunctionId),
    Macro(MacroId),
}

#[derive(Default)]
pub(super) struct Scope {
    /// Overloads in the order of their declaration.
    symbols: HashMap<String, Vec<Symbol>>,
    /// All of them, in the order in which they came.
    pub(super) entries: Vec<(String, Symbol)>,
}

impl Scope {
    pub(super) fn get(&self, name: &str) -> &[Symbol] {
        self.symbols.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn add(&mut self, name: &str, symbol: Symbol) {
        let overloads = self.symbols.entry(name.to_owned()).or_default();
        if !overloads.contains(&symbol) {
            overloads.push(symbol);
            self.entries.push((name.to_owned(), symbol));
        }
    }
}

impl Reader<'_> {
    pub(super) fn declare(&mut self, name: &str, symbol: Symbol, span: Span) -> Result<()> {
        if self.everything.get(name).len() >= limits::OVERLOADS {
            let message = format!("`{name}` is declared more than {} times", limits::OVERLOADS);
            return Err(span.report(Kind::Limit, message));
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
            return Err(self.input.span().report(Kind::Limit, message));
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
