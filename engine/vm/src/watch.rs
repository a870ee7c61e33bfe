//! What a run can be told to stop at.

use revasm_ir::value::Value;
use revasm_ir::{NodeId, SymbolId, Term};

use crate::location::Location;

#[derive(Debug, Clone)]
pub enum Watch {
    /// Stops on arriving in a state from which a rule fires. `node` is a rule or an
    /// arm. The condition, a query's term, may use the names bound there:
    /// for a `let`, `forall` or `choose`, also its own.
    Rule { node: NodeId, condition: Option<Term> },
    /// Stops on crossing a step that changes a location, or with no `args` any of a function's.
    Data { symbol: SymbolId, args: Option<Vec<Value>> },
    /// Stops on arriving in a state in which the term is true.
    Condition(Term),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hit {
    /// An index into the watches that were set.
    pub watch: usize,
    /// For [`Watch::Data`]: the first location that changed.
    pub change: Option<Change>,
}

/// `before` is the value in the state with the lower step number, whichever way the run went.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub location: Location,
    pub before: Value,
    pub after: Value,
}
