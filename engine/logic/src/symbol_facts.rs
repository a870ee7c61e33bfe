//! Works out the [`Types`] of a machine from its declarations.

use revasm_ir::{Machine, SymbolKind};

use crate::facts::Facts;
use crate::kinds::Kinds;
use crate::types::Types;

impl<'m> Types<'m> {
    /// A type counts only where a run enforces it. A static or derived function is judged by its
    /// body, except that a relational one is Boolean by construction.
    pub fn new(machine: &'m Machine) -> Self {
        let count = machine.symbols.len();
        let mut types = Self { machine, kinds: vec![Kinds::ANY; count], cheap: vec![false; count] };
        for &id in &machine.symbol_order {
            let symbol = &machine[id];
            let body = symbol
                .term
                .as_ref()
                .filter(|_| matches!(symbol.kind, SymbolKind::Static | SymbolKind::Derived));
            (types.kinds[id.index()], types.cheap[id.index()]) = match body {
                Some(body) if symbol.is_relational() => (Kinds::BOOL, types.is_cheap(body)),
                Some(body) => (Facts::new(&types).kinds(body), types.is_cheap(body)),
                None => (Kinds::of_type(symbol.ty), !symbol.asks),
            };
        }
        types
    }
}
