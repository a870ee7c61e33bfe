//! A run, as the decisions that repeat it.

use revasm_ir::value::Value;
use revasm_ir::{SymbolId, SymbolKind};

use crate::run::{Computation, GivenAnswer, Pick};

/// All that decides a run which begins with `init`.
#[derive(Debug, Clone, Default)]
pub struct RecordedRun {
    pub inputs: Vec<(SymbolId, Value)>,
    pub seed: u64,
    pub answers: Vec<GivenAnswer>,
    /// Each with its step, in the order of the choices. 0 is `init`.
    pub picks: Vec<(u64, Pick)>,
    pub steps: u64,
}

impl RecordedRun {
    /// The run that has led to the present state.
    pub fn of(computation: &Computation) -> Self {
        let machine = computation.machine();
        let inputs = machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Input);
        Self {
            inputs: inputs.map(|id| (id, computation.read(id, &[]))).collect(),
            seed: computation.seed(),
            answers: computation.given_answers().to_vec(),
            picks: computation.given_picks(),
            steps: computation.step_number(),
        }
    }

    /// Lays the run's picks down in a computation that is to repeat it.
    pub fn give_picks(&self, computation: &mut Computation) {
        for picks in self.picks.chunk_by(|a, b| a.0 == b.0) {
            computation.set_picks(picks[0].0, picks.iter().map(|it| it.1.clone()).collect());
        }
    }
}
