//! The editor features. Each takes a [`File`] and offsets, and gives plain data with offsets.
//!
//! They know no protocol, and use no threads, clock or files, so that they can also run in a browser.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

pub mod calls;
pub mod commands;
pub mod completion;
#[cfg(test)]
mod damaged_text_tests;
pub mod exploring;
mod file;
#[cfg(test)]
mod fixture;
pub mod folding;
#[cfg(test)]
mod form_tests;
pub mod formatting;
pub mod green_lights;
pub mod hints;
pub mod hover;
mod keywords;
pub mod markup;
pub mod modules;
pub mod navigation;
pub mod rename;
mod replay;
pub mod rewrites;
pub mod runs;
pub mod signature;
mod state_graph;
pub mod symbols;
pub mod tokens;
mod tree;

pub use file::File;
