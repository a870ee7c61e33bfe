//! The `misplaced` error for what would make an inverse or an invariant depend on more than the state.

use revasm_syntax::{TextRange, TextSize};

use crate::ir::{Machine, Rule, RuleKind, SymbolKind, Term, TermKind};
use crate::{Code, Diagnostic};

/// A place that is not determined by the state, and what is wrong with it.
type Offence = (TextRange, String);

pub(super) fn check(machine: &Machine, diagnostics: &mut Vec<Diagnostic>) {
    let mut report = |owner: &str, hint: &str, (range, what): Offence| {
        diagnostics.push(
            Diagnostic::error(Code::Misplaced, range, format!("{owner} cannot use {what}"))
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
    for &id in &machine.rule_order {
        let mut found = false;
        offences(machine, &machine[id].body, &in_rules, &mut |_| found = true);
        in_rules[id.index()] = found;
    }
    let hint =
        "a step back must follow from the state alone; record the answer in an ancillary symbol";
    offences(machine, &inverse.body, &in_rules, &mut |offence| report("`inverse`", hint, offence));
}

fn offences(machine: &Machine, block: &[Rule], in_rules: &[bool], found: &mut impl FnMut(Offence)) {
    Rule::walk(block, &mut |rule| {
        rule.each_term(|term| externals(machine, term, found));
        match rule.kind {
            RuleKind::Choose { .. } => found((
                TextRange::at(rule.range.start(), TextSize::of("choose")),
                "`choose`".to_owned(),
            )),
            RuleKind::Call { rule: called, .. } if in_rules[called.index()] => found((
                rule.range,
                format!("`{}`, which reaches an external or a `choose`", machine[called].name),
            )),
            _ => {}
        }
    });
}

fn externals(machine: &Machine, term: &Term, found: &mut impl FnMut(Offence)) {
    term.walk(&mut |part| {
        let TermKind::Apply(id, _) = part.kind() else { return };
        let symbol = &machine[*id];
        if symbol.kind == SymbolKind::External {
            found((part.range(), format!("the external `{}`", symbol.name)));
        } else if symbol.asks {
            found((part.range(), format!("`{}`, which asks an external", symbol.name)));
        }
    });
}
