//! Finds the `choose` that each `pick` of a test is meant for.

use revasm_ir::{CommandKind, Definition, LocalId, Machine, Rule, RuleKind, Section};
use revasm_syntax::{Diagnostic, DiagnosticCode};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::checked::{Access, Checked, Reference};
use crate::lower::near_names::{SUGGESTIONS, nearest, suggest};

pub(crate) fn resolve(checked: &mut Checked) {
    let Checked { machine, diagnostics, references, .. } = checked;
    let mut commands = machine.tests.iter().flat_map(|test| &test.commands);
    if !commands.any(|command| matches!(command.kind, CommandKind::Pick { .. })) {
        return;
    }
    let mut binders: FxHashMap<&str, Vec<LocalId>> = FxHashMap::default();
    for body in machine.principal_bodies().chain(machine.exec_bodies()) {
        Rule::walk(body, &mut |rule| {
            chosen(rule).for_each(|it| binders.entry(&machine[it].name).or_default().push(it))
        });
    }
    for command in machine.tests.iter().flat_map(|test| &test.commands) {
        let CommandKind::Pick { name, .. } = &command.kind else { continue };
        let place = machine.focus(command.node);
        match binders.get(name.as_str()).map(Vec::as_slice) {
            Some(&[only]) => references.push(Reference {
                range: place.range,
                definition: Definition::Local(only),
                access: Access::Write,
            }),
            Some(_) => {}
            None => {
                let message = format!("no `choose` binds `{name}`");
                let error = Diagnostic::error(DiagnosticCode::UnknownSymbol, place, message);
                let near = (diagnostics.len() < SUGGESTIONS)
                    .then(|| nearest(name, binders.keys().copied()));
                diagnostics.push(match near.flatten() {
                    Some(near) => suggest(error, near),
                    None => error
                        .with_hint("`pick` decides a `choose`; to answer an external, use `set`"),
                });
            }
        }
    }
    mark_picks_for_init(machine);
}

/// The `pick`s that open a test are for `init` if the command `init` ends them. Otherwise one is
/// for `init` if that has such a `choose`, unless a step that has one too comes next.
fn mark_picks_for_init(machine: &mut Machine) {
    let [of_init, of_program] =
        [&machine.init, &machine.program].map(|it| chosen_names(machine, it));
    for test in &mut machine.tests {
        let length = test.opening().len();
        let (opening, rest) = test.commands.split_at_mut(length);
        let next = rest.first().map(|command| &command.kind);
        let steps = matches!(
            next,
            Some(CommandKind::Step(_) | CommandKind::StepUntil(_) | CommandKind::Run)
        );
        for command in opening {
            if let CommandKind::Pick { name, for_init, .. } = &mut command.kind {
                *for_init = matches!(next, Some(CommandKind::Init))
                    || (of_init.contains(name) && !(steps && of_program.contains(name)));
            }
        }
    }
}

fn chosen_names(machine: &Machine, section: &Option<Section>) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    machine.reaches(section.as_ref().map_or(&[], |it| &it.body), |rule| {
        names.extend(chosen(rule).map(|local| machine[local].name.clone()));
        false
    });
    names
}

fn chosen(rule: &Rule) -> impl Iterator<Item = LocalId> {
    let binders =
        if let RuleKind::Choose { binders, .. } = &rule.kind { &binders.each[..] } else { &[] };
    binders.iter().filter(|binder| !binder.hidden).map(|binder| binder.local)
}
