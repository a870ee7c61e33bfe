//! Externals that a run answers at random, by giving each a body that picks.

use std::sync::Arc;

use revasm_check::Query;
use revasm_ir::{BinaryOp, Machine, SymbolId, SymbolKind, Term, TermKind};

use super::setting::Setting;

/// The machine with the bodies that `settings` and `for_finite_types` ask for. A later setting
/// goes before an earlier one, and any before the external's own body.
pub(super) fn with_bodies(
    machine: &Arc<Machine>,
    settings: &[Setting],
    for_finite_types: bool,
) -> Arc<Machine> {
    let mut changed = machine.clone();
    for id in machine.symbol_ids().filter(|_| for_finite_types) {
        if machine[id].kind == SymbolKind::External
            && machine[id].term.is_none()
            && let Some(body) = Query::any_value_of_type(machine, id)
        {
            Arc::make_mut(&mut changed).symbols[id].term = Some(body);
        }
    }
    for setting in settings {
        let body = body(&changed, setting);
        Arc::make_mut(&mut changed).symbols[setting.symbol].term = Some(body);
    }
    changed
}

fn body(machine: &Machine, Setting { symbol, args, value }: &Setting) -> Term {
    if args.is_empty() {
        return value.clone();
    }
    let params = machine[*symbol].params.iter().map(|&param| Term::local(param));
    let tests = params.zip(args).map(|(param, arg)| Term::binary(BinaryOp::Eq, &param, arg));
    let guard = TermKind::And(tests.collect()).into();
    let otherwise = machine[*symbol].term.clone().unwrap_or_else(|| no_answer(machine, *symbol));
    TermKind::If(vec![(guard, value.clone())], otherwise).into()
}

/// The evaluator takes a generated question to the external itself for one that has no answer.
fn no_answer(machine: &Machine, symbol: SymbolId) -> Term {
    Term::apply(symbol, machine[symbol].params.iter().map(|&param| Term::local(param)).collect())
}
