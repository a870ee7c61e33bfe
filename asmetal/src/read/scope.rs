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
    /// What was declared here, as against imported.
    pub(super) own: Vec<(String, Symbol)>,
}

impl Scope {
    pub(super) fn get(&self, name: &str) -> &[Symbol] {
        self.symbols.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn add(&mut self, name: &str, symbol: Symbol) {
        let overloads = self.symbols.entry(name.to_owned()).or_default();
        if !overloads.contains(&symbol) {
            overloads.push(symbol);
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
        self.scope.own.push((name.to_owned(), symbol));
        Ok(())
    }

    /// What a name may mean. As in ASMETA, an import also reaches what a module does not export.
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
        if self.locals.len() >= limits::DEPTH {
            return Err(limits::too_deep(self.input.span()));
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
