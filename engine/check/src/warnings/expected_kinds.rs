//! The kinds that the writer expects of each name, which is more than a run enforces.
//!
//! `dynamic n = 0` has no type. But if its only assignment is `n := n + 1`, it is never a string.

use revasm_ir::{CommandKind, Machine, Rule, SymbolKind, Term};
use revasm_logic::{Facts, Kinds, Types};

/// Each round lets the kinds of one symbol inform those that are assigned from it.
const ROUNDS: usize = 2;

/// Narrows each input and dynamic symbol with no type to the kinds of the values that it is given.
pub(super) fn types(machine: &Machine) -> Types<'_> {
    let mut given: Vec<Vec<&Term>> = vec![Vec::new(); machine.symbols.len()];
    let commands = machine.tests.iter().flat_map(|test| &test.commands);
    for command in commands {
        if let CommandKind::Set { symbol, value, .. } = &command.kind {
            given[symbol.index()].push(value);
        }
    }
    for block in super::written_terms::blocks(machine) {
        Rule::walk(block, &mut |rule| {
            if let Some(assignment) = rule.as_assignment() {
                given[assignment.symbol.index()].push(&assignment.value);
            }
        });
    }
    let mut types = Types::new(machine);
    for id in (0..ROUNDS).flat_map(|_| machine.symbol_ids()) {
        let symbol = &machine[id];
        let first = match (symbol.kind, &symbol.term) {
            _ if symbol.ty.is_some() => continue,
            (SymbolKind::Dynamic | SymbolKind::Input, Some(term)) => Facts::new(&types).kinds(term),
            (SymbolKind::Dynamic, None) => Kinds::NIL,
            _ => continue,
        };
        let facts = Facts::new(&types);
        let kinds = given[id.index()].iter().fold(first, |all, value| all | facts.kinds(value));
        // `--set` or another file may give other values. They are taken to be of the same sort.
        if kinds != Kinds::NIL {
            types.narrow(id, kinds | Kinds::NUMBER.when(kinds.may_be(Kinds::NUMBER)));
        }
    }
    types
}

/// Takes each parameter to be of its declared type.
pub(super) fn facts<'t>(types: &'t Types) -> Facts<'t> {
    let mut facts = Facts::new(types);
    for (id, local) in types.machine.locals.iter_enumerated().filter(|it| it.1.ty.is_some()) {
        facts.assume_kinds(&Term::local(id), types.kinds_of_type(local.ty));
    }
    facts
}
