//! The `ancillary-use` error: the paper's conditions E2 and E3, which make bookkeeping removable.

use super::bookkeeping::each_principal_term;
use crate::ir::{CommandKind, Machine, Rule, RuleKind, SymbolKind, Term, TermKind};
use crate::{Code, Diagnostic};

pub(super) fn check(machine: &Machine, diagnostics: &mut Vec<Diagnostic>) {
    if !machine.has_bookkeeping() {
        return;
    }
    Rule::walk(machine.init.as_ref().map_or(&[], |init| &init.body), &mut |rule| {
        if let RuleKind::Assign(assignment) = &rule.kind
            && rule.bookkeeping
        {
            let message =
                format!("`init` cannot assign the ancillary `{}`", machine[assignment.symbol].name);
            let hint =
                "bookkeeping holds its default in state 0; give the declaration a default instead";
            diagnostics
                .push(Diagnostic::error(Code::AncillaryUse, rule.range, message).with_hint(hint));
        }
    });

    let mut check_term =
        |term: &Term| term.walk(&mut |part| diagnostics.extend(ancillary_read(machine, part)));
    let sections = machine.init.iter().chain(&machine.program).map(|section| &section.body);
    for body in
        sections.chain(machine.rules.iter().filter(|rule| !rule.bookkeeping).map(|rule| &rule.body))
    {
        each_principal_term(machine, body, &mut check_term);
    }
    machine.symbols.iter().filter_map(|symbol| symbol.term.as_ref()).for_each(&mut check_term);
    machine.invariants.iter().for_each(|invariant| check_term(&invariant.condition));
    for command in machine.tests.iter().flat_map(|test| &test.commands) {
        match &command.kind {
            CommandKind::Set { args, value, .. } => {
                args.iter().chain([value]).for_each(&mut check_term)
            }
            CommandKind::Check(term) | CommandKind::StepUntil(term) => check_term(term),
            CommandKind::Run
            | CommandKind::Step(_)
            | CommandKind::Back(_)
            | CommandKind::BackAll => {}
        }
    }
}

fn ancillary_read(machine: &Machine, term: &Term) -> Option<Diagnostic> {
    let (name, declared) = match *term.kind() {
        TermKind::Apply(id, _) if machine[id].kind == SymbolKind::Ancillary => {
            (&machine[id].name, machine[id].name_range)
        }
        TermKind::Local(id) if machine[id].ancillary => (&machine[id].name, machine[id].name_range),
        _ => return None,
    };
    let error = Diagnostic::error(
        Code::AncillaryUse,
        term.range(),
        format!("only bookkeeping may read the ancillary `{name}`"),
    );
    let hint = "the machine must do the same with its bookkeeping stripped; if this value matters, it is not ancillary";
    Some(error.with_related(declared, "declared ancillary here").with_hint(hint))
}
