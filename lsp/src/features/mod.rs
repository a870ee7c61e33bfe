//! The editor features. Each takes a [`File`] and offsets, and gives plain data with offsets.

pub(crate) mod calls;
pub(crate) mod completion;
#[cfg(test)]
mod damage;
mod file;
#[cfg(test)]
mod fixture;
pub(crate) mod folding;
pub(crate) mod formatting;
pub(crate) mod green_lights;
pub(crate) mod hints;
pub(crate) mod hover;
mod keywords;
pub(crate) mod markup;
pub(crate) mod navigation;
pub(crate) mod rename;
pub(crate) mod rewrites;
pub(crate) mod runs;
pub(crate) mod signature;
pub(crate) mod symbols;
pub(crate) mod tokens;
mod tree;

pub(crate) use file::File;
