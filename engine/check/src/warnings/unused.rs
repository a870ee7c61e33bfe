//! The `unused` warning.

use rustc_hash::FxHashSet;

use crate::checked::Access;
use crate::checked::Checked;
use revasm_ir::{Definition, EnumId};
use revasm_syntax::{Diagnostic, DiagnosticCode};

pub(super) fn check(checked: &Checked, found: &mut Vec<Diagnostic>) {
    let machine = &checked.machine;
    let uses =
        checked.references.iter().filter(|reference| reference.access != Access::Declaration);
    let used: FxHashSet<Definition> = uses
        .filter_map(|reference| match reference.definition {
            Definition::Member(id) => Some(Definition::Enum(machine[id].owner)),
            // Calling itself does not make a function or a rule used.
            Definition::Symbol(id)
                if machine.range(machine[id].node).contains_range(reference.range) =>
            {
                None
            }
            Definition::Rule(id)
                if machine.range(machine[id].node).contains_range(reference.range) =>
            {
                None
            }
            Definition::Local(_) | Definition::Builtin(_) => None,
            definition => Some(definition),
        })
        .collect();

    let symbols = machine
        .symbol_ids()
        .map(|id| (Definition::Symbol(id), &machine[id].name, machine[id].node));
    let rules =
        machine.rule_ids().map(|id| (Definition::Rule(id), &machine[id].name, machine[id].node));
    let enums = machine
        .enums
        .iter()
        .enumerate()
        .map(|(index, it)| (Definition::Enum(EnumId::new(index)), &it.name, it.node));
    for (definition, name, node) in symbols.chain(rules).chain(enums) {
        if !used.contains(&definition)
            && !name.starts_with('_')
            && machine.declaration(definition).is_some_and(|it| !machine.is_in_module(it))
            && machine.names.get(name) == Some(&definition)
        {
            let warning = Diagnostic::warning(
                DiagnosticCode::Unused,
                machine.focus(node),
                format!("`{name}` is never used"),
            );
            found.push(warning.with_hint(format!("remove it, or name it `_{name}` to keep it")));
        }
    }
}
