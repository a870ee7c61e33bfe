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

use crate::Diagnostic;
use crate::check::Checked;
use crate::logic::Types;

pub(crate) fn lint(checked: &Checked, parse: &Parse) -> Vec<Diagnostic> {
    let (machine, mut found) = (&checked.machine, Vec::new());
    let types = Types::new(machine);
    let sections = machine.init.iter().chain(&machine.program).map(|section| &section.body);
    for body in
        sections.chain(machine.rules.iter().filter(|rule| !rule.bookkeeping).map(|rule| &rule.body))
    {
        let mut clashes = clash::Clashes::new(body);
        walk::walk(&types, body, &mut |event, facts| match event {
            _ if found.len() > MAX_ERRORS => {}
            walk::Event::Reached(rule) => {
                misfit::check_rule(facts, rule, &mut found);
                clashes.check(facts, rule, &mut found);
            }
            walk::Event::Unreached(dead) => found.extend(never_fires::warning(&dead)),
        });
    }
    misfit::check_declarations(&types, &mut found);

    let erroneous: rustc_hash::FxHashSet<_> =
        checked.diagnostics.iter().map(|error| error.range).collect();
    found.retain(|warning| !erroneous.contains(&warning.range));
    if parse.errors().is_empty() {
        unused::check(checked, &mut found);
    }
    if checked.diagnostics.is_empty() {
        found.extend(never_halts::hint(&types));
    }
    found
}
