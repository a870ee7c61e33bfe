//! Plain runs with guessed inputs. They find most faults sooner than the solver does.

use fastrand::Rng;
use revasm_ir::value::{Value, binary};
use revasm_ir::{BaseType, BinaryOp, Machine, SymbolId, SymbolKind};

use crate::replay::{Proposal, Replayer};
use crate::report::Counterexample;

const STEPS: u64 = 300;
const GUESSED_RUNS: u64 = 24;

/// Runs with these inputs, and with guesses for the answers of externals.
pub fn run_with(
    replayer: Replayer,
    inputs: Vec<(SymbolId, Value)>,
    seed: u64,
) -> Option<Counterexample> {
    run_proposal(replayer, &Proposal { inputs, steps: STEPS, ..Proposal::default() }, seed)
}

pub fn run_proposal(replayer: Replayer, proposal: &Proposal, seed: u64) -> Option<Counterexample> {
    let mut random = Rng::with_seed(seed);
    replayer.confirm(proposal, &mut |symbol| guess(replayer.subject.machine, symbol, &mut random))
}

/// Tries the inputs' own terms, and then small values for some of them.
pub fn run_guesses(replayer: Replayer) -> Option<Counterexample> {
    let machine = replayer.subject.machine;
    let is_open =
        |id: SymbolId| matches!(machine[id].kind, SymbolKind::Input | SymbolKind::External);
    let runs = if machine.symbol_ids().any(is_open) { GUESSED_RUNS } else { 1 };
    (0..runs).find_map(|seed| {
        let (mut random, mut inputs) = (Rng::with_seed(seed), Vec::new());
        for id in machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Input) {
            if machine[id].term.is_none() || (seed > 0 && random.u8(..3) > 0) {
                inputs.push((id, guess(machine, id, &mut random)));
            }
        }
        run_with(replayer, inputs, seed)
    })
}

/// A value that is likely to fit the symbol's type.
fn guess(machine: &Machine, symbol: SymbolId, random: &mut Rng) -> Value {
    let ty = machine[symbol].ty;
    if let Some(value) = ty.and_then(|ty| random.choice(Value::all_of(ty, machine)?)) {
        return value;
    }
    let few =
        |random: &mut Rng| (0..random.u8(..5)).map(|_| Value::Int(random.i64(0..4))).collect();
    let guessed = match ty.map(|ty| ty.base) {
        _ if ty.is_none_or(|ty| ty.optional) && random.u8(..6) == 0 => Ok(Value::Nil),
        Some(BaseType::Nat | BaseType::Named(_)) => Ok(Value::Int(random.i64(0..7))),
        Some(BaseType::Real) => {
            binary(BinaryOp::Divide, &Value::Int(random.i64(-6..9)), &Value::Int(2))
        }
        Some(BaseType::String) => Ok(Value::string(&"aba"[..random.usize(..4)])),
        Some(BaseType::List) => Value::list(few(random)),
        Some(BaseType::Set) => Value::set(few(random)),
        Some(BaseType::Int | BaseType::Bool | BaseType::Enum(_)) | None => {
            Ok(Value::Int(random.i64(-3..7)))
        }
    };
    guessed.unwrap_or_default()
}
