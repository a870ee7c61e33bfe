//! What a declared name stands for.

use std::collections::HashMap;

use crate::model::{DomainId, FunctionId, MacroId, MemberId};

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

/// What a module exports.
pub(super) type Module = Vec<(String, Symbol)>;
