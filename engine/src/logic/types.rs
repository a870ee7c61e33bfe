//! What holds of each symbol in every state.

use super::{Facts, Kinds};
use crate::ir::{BaseType, BinaryOp, EnumId, Machine, SymbolId, SymbolKind, Term, TermKind};

pub(crate) struct Types<'m> {
    pub machine: &'m Machine,
    kinds: Vec<Kinds>,
    cheap: Vec<bool>,
}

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

    /// Generated symbols, whose ids follow the machine's, may hold anything.
    pub fn kinds(&self, symbol: SymbolId) -> Kinds {
        self.kinds.get(symbol.index()).copied().unwrap_or(Kinds::ANY)
    }

    /// Narrows a symbol by something that the caller has proved of every reachable state.
    pub fn narrow(&mut self, symbol: SymbolId, kinds: Kinds) {
        self.kinds[symbol.index()] = self.kinds(symbol) & kinds;
    }

    /// The enum that `term` is a member of, unless it is `nil`.
    pub fn enum_of(&self, term: &Term) -> Option<EnumId> {
        let TermKind::Apply(id, _) = term.kind() else { return None };
        let symbol = self.machine.symbols.get(id.index())?;
        match symbol.ty?.base {
            BaseType::Enum(id)
                if !matches!(symbol.kind, SymbolKind::Static | SymbolKind::Derived) =>
            {
                Some(id)
            }
            _ => None,
        }
    }

    /// Whether `term` can be evaluated where the program would not have: it asks no external,
    /// and has no recursion, loop or power that its guard may be keeping within the limits.
    pub fn is_cheap(&self, term: &Term) -> bool {
        !term.any(&mut |part| match part.kind() {
            TermKind::Apply(id, _) => self.cheap.get(id.index()) == Some(&false),
            TermKind::Binary(operator, ..) => matches!(operator, BinaryOp::Power | BinaryOp::Range),
            TermKind::Comprehension(..) | TermKind::Quantified(..) | TermKind::Pick { .. } => true,
            _ => false,
        })
    }
}
