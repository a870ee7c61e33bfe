//! From the syntax tree to the IR, with every error that makes a file unfit to run, and the warnings.
//!
//! Names are declared first, since declarations come in any order. Bodies are then lowered one by
//! one, and the checks that need the whole machine run last, on the IR.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod analysis;
mod bookkeeping;
mod checked;
mod comparison;
mod dependencies;
mod errors;
mod explain;
#[cfg(test)]
mod fix_tests;
#[cfg(test)]
mod form_tests;
mod loading;
mod lower;
mod modules;
mod named_types;
mod numbering;
mod picks;
mod query;
mod rewriting;
#[cfg(test)]
mod tests;
mod warnings;

pub use analysis::Analysis;
pub use checked::{Access, Reference};
pub use comparison::first_difference;
pub use explain::explanations;
pub use loading::analyze;
pub use modules::loader::{LoadError, Loader};
pub use query::Query;
