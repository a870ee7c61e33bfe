//! CTL with fairness, on the graph of a whole search. Each operator takes time linear in the graph.

mod formulas;
mod graph;
mod labelling;
mod witness;

pub(crate) use formulas::Formulas;
pub(crate) use graph::{Graph, GraphBuilder};
pub(crate) use labelling::Labelling;
pub(crate) use witness::Witness;
