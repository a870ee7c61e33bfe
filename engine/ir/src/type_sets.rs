//! The values of the declared `type`s. They may depend on the inputs, so each run has its own.

use rustc_hash::FxHashMap;

use crate::ids::SymbolId;
use crate::machine::Machine;
use crate::operator::BinaryOp;
use crate::term::Term;
use crate::value::{Items, Value};

#[derive(Debug, Clone, Default)]
pub struct TypeSets(FxHashMap<SymbolId, TypeSet>);

#[derive(Debug, Clone)]
pub enum TypeSet {
    /// The integers from the first through the second. Such a set is not built, so it may be huge.
    Range(Value, Value),
    Listed(Items),
}

impl TypeSets {
    /// `invalid` makes the error for a type whose term is empty or no set.
    pub fn compute<E>(
        machine: &Machine,
        mut evaluate: impl FnMut(&Term) -> Result<Value, E>,
        invalid: impl Fn(SymbolId, String) -> E,
    ) -> Result<Self, E> {
        const SHOWN_BYTES: usize = 80;
        let mut sets = Self::default();
        for (id, symbol) in machine.symbols.iter_enumerated() {
            let Some(term) = symbol.type_definition() else { continue };
            let show = |value: &Value| value.abridged(machine, SHOWN_BYTES);
            let set = if let Some((BinaryOp::Range, low, high)) = term.as_binary() {
                match (evaluate(low)?, evaluate(high)?) {
                    (low, high) if low.is_integer() && high.is_integer() && low <= high => {
                        Ok(TypeSet::Range(low, high))
                    }
                    (low, high) => Err(format!("{}..{}", show(&low), show(&high))),
                }
            } else {
                match evaluate(term)? {
                    Value::Set(items) if !items.is_empty() => Ok(TypeSet::Listed(items)),
                    other => Err(show(&other)),
                }
            };
            let name = &symbol.name;
            let message =
                |found| format!("the type `{name}` must be a non-empty set, but is {found}");
            sets.0.insert(id, set.map_err(|found| invalid(id, message(found)))?);
        }
        Ok(sets)
    }

    /// The set of the `type` that declares `symbol`.
    pub fn get(&self, symbol: SymbolId) -> Option<&TypeSet> {
        self.0.get(&symbol)
    }
}

impl TypeSet {
    pub fn contains(&self, value: &Value) -> bool {
        match self {
            Self::Range(low, high) => value.is_integer() && low <= value && value <= high,
            Self::Listed(items) => items.search(value).is_ok(),
        }
    }
}
