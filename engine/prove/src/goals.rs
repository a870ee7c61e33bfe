//! The claims, as formulas. Each says that its claim is *broken*, so a proof shows it impossible.

use crate::candidates::Fact;
use crate::encode::{Encoder, Flag, Phase, StateId};
use crate::smt::Expr;

/// Whether `fact` holds in `state`, for these arguments of its function.
pub fn instance(encoder: &mut Encoder, fact: &Fact, state: StateId, args: &[Expr]) -> Expr {
    let mut scope = encoder.scope(state);
    let Some(function) = fact.function else { return encoder.holds(&fact.condition, &scope) };
    scope.locals = encoder.machine[function].params.iter().copied().zip(args.to_vec()).collect();
    encoder.dag.implies(encoder.is_location(function, args), encoder.holds(&fact.condition, &scope))
}

/// Assumes that the file's invariants hold in `state`.
pub fn assume_invariants(encoder: &mut Encoder, state: StateId) {
    for invariant in &encoder.machine.invariants {
        let holds = encoder.holds(&invariant.condition, &encoder.scope(state));
        encoder.axioms.push(holds);
    }
}

pub struct InverseGoal {
    pub is_wrong: Expr,
    /// A `while` in it has too many rounds, and `is_wrong` means nothing.
    pub overruns: Expr,
}

/// The inverse updates or fails in `state`.
pub fn inverse_goes_on(encoder: &mut Encoder, state: StateId) -> InverseGoal {
    let effect = encoder.fire(Phase::Inverse, state);
    let [updates, fails, overruns] =
        [Flag::Updates, Flag::Fails, Flag::Overruns].map(|flag| encoder.flag(&effect, flag));
    InverseGoal { is_wrong: encoder.dag.or([updates, fails]), overruns }
}

/// The inverse fails in `after`, or leaves some location other than it is in `before`.
pub fn inverse_misses(encoder: &mut Encoder, before: StateId, after: StateId) -> InverseGoal {
    let (dag, machine) = (encoder.dag, encoder.machine);
    let effect = encoder.fire(Phase::Inverse, after);
    let mut faults = vec![encoder.flag(&effect, Flag::Fails)];
    for symbol in machine.symbol_ids().filter(|&id| machine[id].kind.is_stored()) {
        let args = encoder.any_location(symbol);
        let written = encoder.written(&effect, symbol, &args);
        let found = dag.ite(written.is_written, written.value, encoder.read(after, symbol, &args));
        let wanted = encoder.read(before, symbol, &args);
        faults.extend([written.clashes, dag.not(encoder.equal(found, wanted))]);
    }
    InverseGoal { is_wrong: dag.or(faults), overruns: encoder.flag(&effect, Flag::Overruns) }
}
