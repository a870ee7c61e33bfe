//! Works out the [`Types`] of a machine from its declarations.

use revasm_ir::{BaseType, Machine, SymbolKind, Term, Type};

use crate::facts::Facts;
use crate::kinds::Kinds;
use crate::types::Types;

impl<'m> Types<'m> {
    /// A type counts only where a run enforces it. A static or derived function is judged by its
    /// body, except that a relational one is Boolean by construction.
    pub fn new(machine: &'m Machine) -> Self {
        let count = machine.symbols.len();
        let mut types = Self { machine, kinds: vec![Kinds::ANY; count], cheap: vec![false; count] };
        // What is static comes first, since the sets of declared types are.
        let (fixed, changing): (Vec<_>, Vec<_>) =
            machine.symbol_order.iter().copied().partition(|&id| machine[id].kind.is_static());
        for id in fixed.into_iter().chain(changing) {
            let symbol = &machine[id];
            let body = symbol
                .term
                .as_ref()
                .filter(|_| matches!(symbol.kind, SymbolKind::Static | SymbolKind::Derived));
            (types.kinds[id.index()], types.cheap[id.index()]) = match body {
                Some(body) if symbol.is_relational() => (Kinds::BOOL, types.is_cheap(body)),
                Some(body) => (Facts::new(&types).kinds(body), types.is_cheap(body)),
                None => (types.kinds_of_type(symbol.ty), !symbol.asks),
            };
        }
        types
    }

    /// Like [`Kinds::of_type`], but it looks into the set of a declared `type`.
    pub fn kinds_of_type(&self, ty: Option<Type>) -> Kinds {
        let Some(Type { base: BaseType::Named(id), optional }) = ty else {
            return Kinds::of_type(ty);
        };
        Facts::new(self).element_kinds(&Term::apply(id, Vec::new())) | Kinds::NIL.when(optional)
    }
}
