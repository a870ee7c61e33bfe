//! The rules that make updates, grouped by which fire together and which exclude each other.
//!
//! `let` and `par` leave no trace here, `choose` is a conditional like any other, and a rule that
//! is called from one place only is looked at in that place.

mod build;
mod groups;
mod regroup;
mod repetition;
mod whole;
mod writers;

pub(crate) use groups::{Branch, Extension, Group, Item, Loop, Rounds, Site, Write};
pub(crate) use repetition::{is_extend, may_take_a_value_twice};
pub(crate) use whole::{KeyedRule, Shape};
pub(crate) use writers::Writers;
