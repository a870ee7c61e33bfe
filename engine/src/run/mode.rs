//! What a computation fires.

use revasm_ir::{Machine, Rule};
use revasm_vm::Bookkeeping;

#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Runs `program` and keeps no history.
    #[default]
    Forwards,
    /// Runs `program` with generated bookkeeping, so that it can step back.
    Reversible,
    /// Runs the file's own `inverse` in place of `program`. The step's number counts down.
    Inverse,
}

impl Mode {
    pub(super) fn bookkeeping(self) -> Bookkeeping {
        if self == Self::Inverse { Bookkeeping::Undone } else { Bookkeeping::Kept }
    }

    /// The user's rules for one step.
    pub(super) fn rules(self, machine: &Machine) -> &[Rule] {
        let section = if self == Self::Inverse { &machine.inverse } else { &machine.program };
        section.as_ref().map_or(&[], |section| &section.body)
    }
}
