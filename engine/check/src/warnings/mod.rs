//! Warnings and hints. Each says only what is certain, so that none is a false alarm.
//!
//! Bookkeeping is left out, so reversifying a file never adds one.

mod ambiguous_comment;
mod clash;
mod duplicate_test;
mod expected_kinds;
mod misfit;
mod nested_range;
mod never_fires;
mod never_halts;
mod operand_advice;
#[cfg(test)]
mod tests;
mod unused;
mod walk;
mod written_terms;
mod wrong_operand;

use revasm_syntax::{MAX_ERRORS, Parse};

use crate::checked::Checked;
use revasm_ir::Machine;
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

    check_terms(machine, &mut found);
    duplicate_test::check(machine, &mut found);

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

fn check_terms(machine: &Machine, found: &mut Vec<Diagnostic>) {
    let types = expected_kinds::types(machine);
    let mut comments = ambiguous_comment::Comments::default();
    written_terms::visit(&mut expected_kinds::facts(&types), &mut |facts, term, role| {
        if found.len() <= MAX_ERRORS {
            found.extend(wrong_operand::check(facts, term, role));
            found.extend(nested_range::check(facts, term, role));
            found.extend(comments.check(facts, term));
        }
    });
}
