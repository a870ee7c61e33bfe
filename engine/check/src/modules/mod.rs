//! `use`: how several files become one machine.
//!
//! The files are loaded into a graph, and their declarations are put in one list. From there on
//! the checker works as it does on one file, except that a module sees only part of the names.

pub(crate) mod joined;
pub(crate) mod loader;
pub(crate) mod messages;
pub(crate) mod module;
