//! The `misplaced` error for what would make an inverse or an invariant depend on more than the
//! state, and for `retract`.

use revasm_syntax::{Place, TextRange, TextSize};

use revasm_ir::{Machine, Rule, RuleKind, SymbolKind, Term, TermKind};
use revasm_syntax::{Diagnostic, DiagnosticCode};

/// A place that is not determined by the state, and what is wrong with it.
type Offence = (Place, String);

pub(crate) fn check(machine: &Machine, diagnostics: &mut Vec<Diagnostic>) {
    check_retract(machine, diagnostics);
    let mut report = |owner: &str, hint: &str, (place, what): Offence| {
        diagnostics.push(
            Diagnostic::error(
                DiagnosticCode::Misplaced,
                place,
                format!("{owner} cannot use {what}"),
            )
            .with_hint(hint),
        );
    };
    for invariant in &machine.invariants {
        externals(machine, &invariant.condition, &mut |offence| {
            report("an invariant", "it must hold of the state alone", offence)
        });
    }
    let Some(inverse) = &machine.inverse else { return };
    let mut in_rules: Vec<bool> = vec![false; machine.rules.len()];
    // Only rules that call one another need more than one pass.
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for &id in &machine.rule_order {
            let mut found = false;
            offences(machine, &machine[id].body, &in_rules, &mut |_| found = true);
            let was_found = std::mem::replace(&mut in_rules[id.index()], found);
            is_settled &= was_found == found || !machine[id].recursive;
        }
    }
    let hint =
        "a step back must follow from the state alone; record the answer in an ancillary symbol";
    offences(machine, &inverse.body, &in_rules, &mut |offence| report("`inverse`", hint, offence));
}

fn check_retract(machine: &Machine, diagnostics: &mut Vec<Diagnostic>) {
    for body in machine.principal_bodies().chain(machine.exec_bodies()) {
        Rule::walk(body, &mut |rule| {
            if let RuleKind::Retract(_) = rule.kind {
                let message =
                    "`retract` can stand only in `inverse`, and in rules that only it calls";
                let error =
                    Diagnostic::error(DiagnosticCode::Misplaced, machine.place(rule.node), message);
                diagnostics.push(error.with_hint(
                    "a domain only grows; keep the elements in use in a set or a relation",
                ));
            }
        });
    }
}

fn offences(machine: &Machine, block: &[Rule], in_rules: &[bool], found: &mut impl FnMut(Offence)) {
    Rule::walk(block, &mut |rule| {
        rule.each_term(|term| externals(machine, term, found));
        let place = machine.place(rule.node);
        if let RuleKind::Choose { .. } = rule.kind {
            let keyword = TextRange::at(place.start(), TextSize::of("choose"));
            found((place.with_range(keyword), "`choose`".to_owned()));
        } else if let Some(called) = rule.callee().filter(|called| in_rules[called.index()]) {
            let name = &machine[called].name;
            found((place, format!("`{name}`, which reaches an external or a `choose`")));
        }
    });
}

fn externals(machine: &Machine, term: &Term, found: &mut impl FnMut(Offence)) {
    term.walk(&mut |part| {
        if let TermKind::Enabled(rule, _) = part.kind() {
            let mut asks = false;
            machine.walk_enabling_conditions(*rule, &mut |read| {
                asks |= read.as_application().is_some_and(|(id, _)| machine[id].asks)
            });
            if asks {
                let what =
                    format!("`enabled` on `{}`, which asks an external", machine[*rule].name);
                found((machine.place(part.node()), what));
            }
        }
        let TermKind::Apply(id, _) = part.kind() else { return };
        let symbol = &machine[*id];
        if symbol.kind == SymbolKind::External {
            found((machine.place(part.node()), format!("the external `{}`", symbol.name)));
        } else if symbol.asks {
            found((
                machine.place(part.node()),
                format!("`{}`, which asks an external", symbol.name),
            ));
        }
    });
}
