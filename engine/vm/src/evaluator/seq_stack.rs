//! The `seq`s that are under way.

use crate::registers::Registers;

#[derive(Default)]
pub(super) struct SeqStack {
    pub open: Vec<OpenSeq>,
    /// The updates that they have applied, and at the same positions the values displaced.
    pub applied: Vec<usize>,
    pub displaced: Registers,
}

/// Positions in the update set and in `applied`.
pub(super) struct OpenSeq {
    pub start: usize,
    pub part_start: usize,
    pub applied: usize,
    /// From here on, the present part's updates are those of an inner `seq`, and are applied.
    pub inner_start: Option<usize>,
}
