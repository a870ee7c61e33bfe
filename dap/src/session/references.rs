//! The numbers by which the client asks for the children of a variable.

use revasm_engine::ir::{LocalId, SymbolId};
use revasm_engine::value::Value;

/// Something that has children.
#[derive(Clone)]
pub(super) enum Container {
    Symbols(Vec<SymbolId>),
    Locals(Vec<(LocalId, Value)>),
    Updates,
    Environment,
    Function(SymbolId),
    /// A list or a set.
    Elements(Value),
}

/// The containers that the client may expand, each with how many of its children to skip. No number
/// is used twice, so that one from an earlier stop is refused, not mistaken for another.
#[derive(Default)]
pub(super) struct References {
    expired: usize,
    live: Vec<(Container, usize)>,
}

impl References {
    pub fn expire(&mut self) {
        self.expired += self.live.len();
        self.live.clear();
    }

    pub fn add(&mut self, container: Container, skipped: usize) -> usize {
        self.live.push((container, skipped));
        self.expired + self.live.len()
    }

    pub fn get(&self, reference: usize) -> Option<&(Container, usize)> {
        self.live.get(reference.checked_sub(self.expired + 1)?)
    }
}
