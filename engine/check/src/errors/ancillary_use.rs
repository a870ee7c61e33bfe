//! The `ancillary-use` error: the paper's conditions E2 and E3, which make bookkeeping removable.

use crate::bookkeeping::each_principal_term;
use revasm_ir::{CommandKind, Machine, Rule, RuleKind, SymbolKind, Term, TermKind};
use revasm_syntax::{Diagnostic, DiagnosticCode};

pub(crate) fn check(machine: &Machine, diagnostics: &mut Vec<Diagnostic>) {
    if !machine.has_bookkeeping() {
        return;
    }
    let init = machine.init.iter().map(|init| ("init", &init.body));
    for (owner, body) in init.chain(machine.exec_bodies().map(|body| ("exec", body))) {
        Rule::walk(body, &mut |rule| {
            if let RuleKind::Assign(assignment) = &rule.kind
                && rule.bookkeeping
            {
                let message = format!(
                    "`{owner}` cannot assign the ancillary `{}`",
                    machine[assignment.symbol].name
                );
                let hint = "bookkeeping holds its default in state 0; give the declaration a default instead";
                diagnostics.push(
                    Diagnostic::error(
                        DiagnosticCode::AncillaryUse,
                        machine.place(rule.node),
                        message,
                    )
                    .with_hint(hint),
                );
            }
        });
    }

    let mut check_term =
        |term: &Term| term.walk(&mut |part| diagnostics.extend(ancillary_read(machine, part)));
    for body in machine.principal_bodies().chain(machine.exec_bodies()) {
        each_principal_term(machine, body, &mut check_term);
    }
    machine.symbols.iter().filter_map(|symbol| symbol.term.as_ref()).for_each(&mut check_term);
    machine.invariants.iter().for_each(|invariant| check_term(&invariant.condition));
    machine.properties.iter().for_each(|property| property.formula.each_term(&mut check_term));
    machine.fairness.iter().for_each(|fairness| check_term(&fairness.condition));
    for command in machine.tests.iter().flat_map(|test| &test.commands) {
        match &command.kind {
            CommandKind::Set { args, value, .. } => {
                args.iter().chain([value]).for_each(&mut check_term)
            }
            CommandKind::Check(term)
            | CommandKind::StepUntil(term)
            | CommandKind::Pick { value: term, .. } => check_term(term),
            CommandKind::Run
            | CommandKind::Init
            | CommandKind::Exec(_)
            | CommandKind::Step(_)
            | CommandKind::Back(_)
            | CommandKind::BackAll => {}
        }
    }
}

fn ancillary_read(machine: &Machine, term: &Term) -> Option<Diagnostic> {
    if let TermKind::Enabled(rule, _) = term.kind()
        && machine[*rule].bookkeeping
    {
        let message =
            format!("`enabled` cannot ask about `{}`, which is bookkeeping", machine[*rule].name);
        let error =
            Diagnostic::error(DiagnosticCode::AncillaryUse, machine.place(term.node()), message);
        return Some(
            error.with_related(machine.focus(machine[*rule].node), "`strip` removes this rule"),
        );
    }
    let (name, declared) = match (term.as_application(), term.as_local()) {
        (Some((id, _)), _) if machine[id].kind == SymbolKind::Ancillary => {
            (&machine[id].name, machine[id].node)
        }
        (_, Some(id)) if machine[id].ancillary => (&machine[id].name, machine[id].node),
        _ => return None,
    };
    let error = Diagnostic::error(
        DiagnosticCode::AncillaryUse,
        machine.place(term.node()),
        format!("only bookkeeping may read the ancillary `{name}`"),
    );
    let hint = "the machine must do the same with its bookkeeping stripped; if this value matters, it is not ancillary";
    Some(error.with_related(machine.focus(declared), "declared ancillary here").with_hint(hint))
}
