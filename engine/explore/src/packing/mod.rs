//! States as bytes. Two states are the same exactly if their bytes are.
//!
//! A symbol whose parameters and values all have small finite types takes a few bits for each
//! location. Every other symbol, such as a counter, a set or a domain, follows in a segment of its
//! own: its length, and then the locations that differ from the default, in order.

mod finite;
mod layout;
mod packer;
mod values;

pub(crate) use layout::Layout;
pub(crate) use packer::{Packer, TooLarge};
