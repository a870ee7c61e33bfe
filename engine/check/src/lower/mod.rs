//! Turns the tree into the IR, with the errors that show in one place.

mod arity;
mod binders;
pub(crate) mod bodies;
mod case;
pub(crate) mod context;
pub(crate) mod declare;
mod domains;
mod duplicate;
mod enabled;
mod fit;
mod foreign_names;
mod formula;
pub(crate) mod near_names;
mod relational;
mod rules;
mod terms;
mod unknown_symbol;
