//! Locations and updates.

use std::fmt::{self, Display};

use revasm_ir::value::Value;
use revasm_ir::{Machine, NodeId, SymbolId};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub symbol: SymbolId,
    pub args: Vec<Value>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Update {
    pub location: Location,
    pub value: Value,
    /// The assignment that makes it. `None` for one that only the generated inverse has.
    pub node: Option<NodeId>,
}

/// How much of a value a message shows.
pub const MESSAGE_BYTES: usize = 200;

struct Canonical<'a>(&'a Location, &'a Machine);

impl Display for Canonical<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(location, machine) = self;
        f.write_str(&machine[location.symbol].name)?;
        for (index, arg) in location.args.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "(" } else { ", " }, arg.display(machine))?;
        }
        f.write_str(if location.args.is_empty() { "" } else { ")" })
    }
}

impl Location {
    /// Canonical text: `k` or `f(1, "a")`.
    pub fn display<'a>(&'a self, machine: &'a Machine) -> impl Display + 'a {
        Canonical(self, machine)
    }

    /// Canonical text, with each long argument cut short.
    pub fn abridged(&self, machine: &Machine) -> String {
        let name = &machine[self.symbol].name;
        let args: Vec<_> = self.args.iter().map(|it| it.abridged(machine, MESSAGE_BYTES)).collect();
        if args.is_empty() { name.clone() } else { format!("{name}({})", args.join(", ")) }
    }
}
