//! Warnings and hints. Each says only what is certain, so that none is a false alarm.
//!
//! Bookkeeping is left out, so reversifying a file never adds one.

mod clash;
mod misfit;
mod never_fires;
mod never_halts;
#[cfg(test)]
mod tests;
mod unused;
mod walk;

use revasm_syntax::{MAX_ERRORS, Parse};

use crate::checked::Checked;
use revasm_logic::Types;
use revasm_syntax::Diagnostic;

pub(crate) fn find(checked: &Checked, parse: &Parse) -> Vec<Diagnostic> {
    let (machine, mut found) = (&checked.machine, Vec::new());
    let types = Types::new(machine);
    for body in machine.principal_bodies() {
        let mut clashes = clash::Clashes::new(machine, body);
        walk::walk(&types, body, &mut |event, facts| match event {
            _ if found.len() > MAX_ERRORS => {}
            walk::Event::Reached(rule) => {
                misfit::check_rule(facts, rule, &mut found);
                clashes.check(facts, rule, &mut found);
            }
            walk::Event::Unreached(dead) => found.extend(never_fires::warning(machine, &dead)),
        });
    }
    misfit::check_declarations(&types, &mut found);

    let erroneous: rustc_hash::FxHashSet<_> =
        checked.diagnostics.iter().map(Diagnostic::place).collect();
    found.retain(|warning| !erroneous.contains(&warning.place()));
    if parse.errors().is_empty() {
        unused::check(checked, &mut found);
    }
    if checked.diagnostics.is_empty() {
        found.extend(never_halts::hint(&types));
    }
    found
}
