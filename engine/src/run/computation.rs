//! A run of a machine.

use revasm_vm::{
    Context, Control, Entry, Evaluator, Fingerprint, Program, Reversal, Script, Watch,
};

use super::listener::Listener;
use super::mode::Mode;

/// A state and the means to leave it. Whatever stops it, it is in a whole state and can go on.
pub struct Computation {
    /// Its own, since queries, probes and previews are compiled into it.
    pub(super) program: Program,
    pub(super) evaluator: Evaluator,
    pub(super) script: Script,
    pub(super) mode: Mode,
    pub(super) first_step: u64,
    /// Of the state at `first_step`, if it can step back there.
    pub(super) first_state: Fingerprint,
    /// Until it has been fired.
    pub(super) init: Option<Entry>,
    /// The step as the user wrote it.
    pub(super) step: Entry,
    pub(super) reversal: Option<Reversal>,
    pub(super) invariants: Option<Entry>,
    pub(super) checks_invariants: bool,
    pub(super) watches: Vec<Watch>,
    pub(super) probe: Option<Entry>,
    /// Compiled assignments, one of which fires in each step that the probe would stop before.
    /// `None` if no set of them covers every such step.
    pub(super) witnesses: Option<Vec<usize>>,
    pub(super) preview: Option<Entry>,
    pub(super) listener: Option<Listener>,
}

impl Computation {
    pub(super) fn parts<'a>(
        &'a mut self,
        control: Control<'a>,
    ) -> (&'a mut Evaluator, Context<'a>) {
        (
            &mut self.evaluator,
            Context { program: &self.program, chooser: &mut self.script, control },
        )
    }

    /// Makes the present state the first: `init` is not fired, and `back` does not go past it.
    pub(super) fn mark_start(&mut self) {
        self.evaluator.mark_start();
        (self.init, self.first_step) = (None, self.evaluator.step);
        if self.reversal.is_some() {
            self.first_state = self.evaluator.state().fingerprint();
        }
    }
}
