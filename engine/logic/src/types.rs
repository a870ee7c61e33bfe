//! What holds of each symbol in every state.

use crate::kinds::Kinds;
use revasm_ir::{BaseType, BinaryOp, EnumId, Machine, SymbolId, SymbolKind, Term, TermKind};

pub struct Types<'m> {
    pub machine: &'m Machine,
    pub(crate) kinds: Vec<Kinds>,
    pub(crate) cheap: Vec<bool>,
}

impl<'m> Types<'m> {
    /// Generated symbols, whose ids follow the machine's, may hold anything.
    pub fn kinds(&self, symbol: SymbolId) -> Kinds {
        self.kinds.get(symbol.index()).copied().unwrap_or(Kinds::ANY)
    }

    /// Narrows a symbol by something that the caller has proved of every reachable state.
    pub fn narrow(&mut self, symbol: SymbolId, kinds: Kinds) {
        self.kinds[symbol.index()] = self.kinds(symbol) & kinds;
    }

    /// The enum that `term` is a member of, unless it is `nil`. Never a domain, which has more.
    pub fn enum_of(&self, term: &Term) -> Option<EnumId> {
        let TermKind::Apply(id, _) = term.kind() else { return None };
        let symbol = self.machine.symbols.get(*id)?;
        match symbol.ty?.base {
            BaseType::Enum(id)
                if !matches!(symbol.kind, SymbolKind::Static | SymbolKind::Derived)
                    && self.machine[id].elements.is_none() =>
            {
                Some(id)
            }
            _ => None,
        }
    }

    /// Whether `term` can be evaluated where the program would not have: it asks no external,
    /// and has no recursion, loop or power that its guard may be keeping within the limits.
    pub fn is_cheap(&self, term: &Term) -> bool {
        !term.any(&mut |part| self.is_costly(part))
    }

    /// Like [`Self::is_cheap`], but it allows loops over collections that exist or are small.
    pub fn always_ends(&self, term: &Term) -> bool {
        const SMALL_RANGE: i64 = 1_000;
        let is_bounded = |part: &Term| match part.as_binary() {
            Some((BinaryOp::Range, low, high)) => (low.as_int().zip(high.as_int()))
                .is_some_and(|(low, high)| high.saturating_sub(low) < SMALL_RANGE),
            _ => matches!(part.kind(), TermKind::Comprehension(..) | TermKind::Quantified(..)),
        };
        !term.any(&mut |part| self.is_costly(part) && !is_bounded(part))
    }

    /// Judges the head of `term` alone.
    fn is_costly(&self, term: &Term) -> bool {
        match term.kind() {
            TermKind::Apply(id, _) => self.cheap.get(id.index()) == Some(&false),
            TermKind::Binary(operator, ..) => matches!(operator, BinaryOp::Power | BinaryOp::Range),
            TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..) => true,
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Builtin(..)
            | TermKind::Members(_)
            | TermKind::Unary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => false,
        }
    }
}
