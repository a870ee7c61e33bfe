//! Marks what `strip` removes.

use revasm_ir::{Block, Machine, Rule, RuleKind, SymbolKind, Term, TermKind};

pub(crate) fn mark(machine: &mut Machine) {
    for position in 0..machine.rule_order.len() {
        let id = machine.rule_order[position];
        let mut body = std::mem::take(&mut machine.rules[id].body);
        machine.rules[id].bookkeeping = mark_block(machine, &mut body) && !body.is_empty();
        machine.rules[id].body = body;
    }
    for section in Machine::SECTIONS {
        let Some(mut taken) = section(machine).take() else { continue };
        mark_block(machine, &mut taken.body);
        *section(machine) = Some(taken);
    }

    let from_inverse = machine.reached_from(machine.inverse.iter().map(|section| &section.body));
    let other_rules = machine
        .rules
        .iter()
        .zip(&from_inverse)
        .filter(|(_, reached)| !**reached)
        .map(|(rule, _)| &rule.body);
    let from_elsewhere = machine.reached_from(
        machine.init.iter().chain(&machine.program).map(|it| &it.body).chain(other_rules),
    );
    for (index, rule) in machine.rules.iter_mut().enumerate() {
        rule.only_inverse_reaches = from_inverse[index] && !from_elsewhere[index];
        rule.bookkeeping |= rule.only_inverse_reaches;
    }
}

/// Gives whether the block holds nothing but bookkeeping.
fn mark_block(machine: &Machine, block: &mut Block) -> bool {
    for rule in block.iter_mut() {
        let mut nothing_else = true;
        rule.blocks_mut().for_each(|inner| nothing_else &= mark_block(machine, inner));
        rule.bookkeeping = match &rule.kind {
            RuleKind::Assign(assignment) => {
                machine[assignment.symbol].kind == SymbolKind::Ancillary
            }
            RuleKind::Call { rule, .. } => machine[*rule].bookkeeping,
            RuleKind::If(_)
            | RuleKind::Skip
            | RuleKind::Assert(_)
            | RuleKind::Par(_)
            | RuleKind::Seq(_)
            | RuleKind::Let { .. }
            | RuleKind::Forall { .. }
            | RuleKind::Error
            | RuleKind::Choose { .. } => {
                nothing_else && rule.blocks().any(|inner| !inner.is_empty())
            }
        };
        rule.scaffold = rule.scaffold && is_scaffold(machine, rule);
    }
    block.iter().all(|rule| rule.bookkeeping)
}

/// A mark counts only where taking the rule away leaves the principal behaviour as it is.
fn is_scaffold(machine: &Machine, rule: &Rule) -> bool {
    let has_one_principal_rule =
        rule.blocks().flatten().filter(|inner| !inner.bookkeeping).count() == 1;
    let RuleKind::Let { bindings, body } = &rule.kind else { return has_one_principal_rule };
    let is_bound = |term: &Term| matches!(term.kind(), TermKind::Local(id) if bindings.iter().any(|it| it.local == *id));
    let mut used = false;
    each_principal_term(machine, body, &mut |term| {
        used = used || term.any(&mut |part| is_bound(part))
    });
    has_one_principal_rule && !used
}

/// Visits the terms in `block` that `strip` leaves.
pub(crate) fn each_principal_term<'a>(
    machine: &Machine,
    block: &'a [Rule],
    visit: &mut impl FnMut(&'a Term),
) {
    for rule in block.iter().filter(|rule| !rule.bookkeeping) {
        if let RuleKind::Call { rule, args, .. } = &rule.kind {
            let given = args.iter().zip(&machine[*rule].params);
            given.filter(|(_, param)| !machine[**param].ancillary).for_each(|(it, _)| visit(it));
        } else if !rule.scaffold {
            rule.each_term(&mut *visit);
        }
        rule.blocks().for_each(|inner| each_principal_term(machine, inner, visit));
    }
}
