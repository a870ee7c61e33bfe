//! The values of a machine's locations.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use revasm_ir::value::Value;
use revasm_ir::{Machine, SymbolId};
use rustc_hash::FxBuildHasher;

use crate::location::Location;
use crate::program::Program;
use crate::random::mix;
use crate::registers::Registers;
use crate::table::Table;

/// Values share their parts, so a small state can have very many. A fingerprint reads about this
/// many, and takes only the size of a value that is over its share.
const FINGERPRINTED_PARTS: usize = 1 << 26;

/// States of one program compare and hash by content, however their tables are laid out.
#[derive(Debug)]
pub struct State {
    vocabulary: Arc<Machine>,
    /// Register n holds symbol n. In an evaluator's own state, its other registers follow.
    pub(crate) registers: Registers,
    /// By symbol. Only those of dynamic and ancillary functions are used.
    pub(crate) tables: Vec<Table>,
}

/// A hash of each symbol's locations.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Fingerprint(Vec<(SymbolId, u64)>);

impl Fingerprint {
    /// A symbol that differs between the two states.
    pub fn difference(&self, other: &Self) -> Option<SymbolId> {
        self.0.iter().zip(&other.0).find(|(own, other)| own != other).map(|(own, _)| own.0)
    }
}

impl State {
    /// Every location holds its default.
    pub(crate) fn new(program: &Program) -> Self {
        let vocabulary = program.vocabulary.clone();
        let table = |id: SymbolId| Table::new(vocabulary[id].params.len(), program.default_of(id));
        let tables = vocabulary.symbol_ids().map(table).collect();
        Self { registers: program.registers.clone(), tables, vocabulary }
    }

    /// The value of an input, or of a dynamic or ancillary symbol at `args`.
    ///
    /// A domain's variable also has a location for each element, which tells if that is present.
    /// `extend` and `retract` update these, so that parallel ones do not clash.
    #[inline]
    pub fn read(&self, symbol: SymbolId, args: &[Value]) -> Value {
        match args {
            [] => self.registers.get(symbol.raw()).into_owned(),
            [element] if self.is_variable(symbol) => {
                Value::Bool(self.registers.get(symbol.raw()).has_element(element))
            }
            _ => self.tables[symbol.index()].get(args),
        }
    }

    /// The caller has checked that the types allow it: compiled code relies on them.
    #[inline]
    pub fn write(&mut self, symbol: SymbolId, args: &[Value], value: Value) {
        match args {
            [] => self.registers.set(symbol.raw(), value),
            [element] if self.is_variable(symbol) => {
                let elements =
                    self.registers.get(symbol.raw()).with_element(element, value.is_true());
                self.registers.set(symbol.raw(), elements)
            }
            _ => self.tables[symbol.index()].set(args, value),
        }
    }

    /// Gives each location of a function its default. A variable stays as it is.
    pub fn clear(&mut self, symbol: SymbolId) {
        let table = &mut self.tables[symbol.index()];
        if table.len() > 0 {
            *table = Table::new(self.vocabulary[symbol].params.len(), table.default().clone());
        }
    }

    pub fn default_of(&self, symbol: SymbolId) -> &Value {
        self.tables[symbol.index()].default()
    }

    /// How many locations [`Self::locations`] lists.
    pub fn count(&self, symbol: SymbolId) -> usize {
        if self.is_variable(symbol) { 1 } else { self.tables[symbol.index()].len() }
    }

    /// A variable's one location, or those of a function that differ from its default, in the order
    /// of their arguments and without the first `skip`.
    pub fn locations(
        &self,
        symbol: SymbolId,
        skip: usize,
    ) -> impl Iterator<Item = (Location, Value)> {
        let variable =
            (self.is_variable(symbol) && skip == 0).then(|| (Vec::new(), self.read(symbol, &[])));
        let entries = self.tables[symbol.index()].entries().skip(skip);
        let entries = entries.map(|(key, value)| (key.into_args(), value.into_owned()));
        variable
            .into_iter()
            .chain(entries)
            .map(move |(args, value)| (Location { symbol, args }, value))
    }

    /// It takes one pass over the state, and no copy of it.
    pub fn fingerprint(&self) -> Fingerprint {
        let locations: usize = self.stored().map(|symbol| self.count(symbol)).sum();
        let share = (FINGERPRINTED_PARTS / locations.max(1)).max(64);
        let hash = |value: &Value| match value {
            Value::Int(small) => *small as u64,
            _ if value.weight() > share => mix(0, value.weight() as u64),
            _ => mix(1, FxBuildHasher.hash_one(value)),
        };
        let of_symbol = |symbol: SymbolId| {
            if self.is_variable(symbol) {
                return hash(&self.read(symbol, &[]));
            }
            // A sum does not depend on the order of the entries.
            let mut sum = 0_u64;
            self.tables[symbol.index()].each_entry(|args, value| {
                sum = sum.wrapping_add(args.iter().chain([value]).map(hash).fold(0, mix));
            });
            sum
        };
        Fingerprint(self.stored().map(|symbol| (symbol, of_symbol(symbol))).collect())
    }

    fn stored(&self) -> impl Iterator<Item = SymbolId> {
        self.vocabulary.symbol_ids().filter(|&symbol| self.vocabulary[symbol].kind.is_stored())
    }

    fn is_variable(&self, symbol: SymbolId) -> bool {
        self.vocabulary[symbol].params.is_empty()
    }

    /// Takes the locations of `other`, and keeps its own constants and working registers.
    pub fn load(&mut self, other: &Self) {
        for symbol in other.stored() {
            self.registers.set(symbol.raw(), other.read(symbol, &[]));
            self.tables[symbol.index()].clone_from(&other.tables[symbol.index()]);
        }
    }
}

impl Clone for State {
    fn clone(&self) -> Self {
        let mut registers = Registers::default();
        registers.resize(self.tables.len() as u32);
        for symbol in self.vocabulary.symbol_ids() {
            registers.set(symbol.raw(), self.read(symbol, &[]));
        }
        Self { vocabulary: self.vocabulary.clone(), registers, tables: self.tables.clone() }
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.stored().all(|symbol| self.locations(symbol, 0).eq(other.locations(symbol, 0)))
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.fingerprint().hash(hasher);
    }
}
