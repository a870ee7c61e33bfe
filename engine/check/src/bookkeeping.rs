//! Marks what `strip` removes.

use revasm_ir::{Block, CommandKind, Machine, Rule, RuleId, RuleKind, SymbolKind, Term, TermKind};

/// `groups` are the rules that reach one another, each after those that it calls.
pub(crate) fn mark(machine: &mut Machine, groups: &[Vec<RuleId>]) {
    groups.iter().for_each(|group| mark_group(machine, group));
    let mut originals = std::mem::take(&mut machine.originals);
    originals.values_mut().for_each(|original| _ = mark_block(machine, &mut original.body));
    machine.originals = originals;
    let mut tests = std::mem::take(&mut machine.tests);
    for command in tests.iter_mut().flat_map(|test| &mut test.commands) {
        if let CommandKind::Exec(body) = &mut command.kind {
            mark_block(machine, body);
        }
    }
    machine.tests = tests;
    for section in Machine::SECTIONS {
        let Some(mut taken) = section(machine).take() else { continue };
        mark_block(machine, &mut taken.body);
        *section(machine) = Some(taken);
    }

    let from_inverse = machine.reached_from(machine.inverse.iter().map(|section| &section.body));
    let is_used: Vec<_> = machine.rule_ids().map(|id| machine.is_used_rule(id)).collect();
    let other_rules = machine
        .rules
        .iter()
        .zip(&from_inverse)
        .zip(&is_used)
        .filter(|((_, reached), is_used)| !**reached || **is_used)
        .map(|((rule, _), _)| &rule.body);
    let from_elsewhere = machine.reached_from(
        machine
            .init
            .iter()
            .chain(&machine.program)
            .map(|it| &it.body)
            .chain(other_rules)
            .chain(machine.exec_bodies()),
    );
    for (index, rule) in machine.rules.iter_mut().enumerate() {
        rule.only_inverse_reaches =
            from_inverse[index] && !from_elsewhere[index] && !is_used[index];
        rule.bookkeeping |= rule.only_inverse_reaches;
    }
}

/// Rules that call one another are bookkeeping if they hold some, and nothing else but those calls.
fn mark_group(machine: &mut Machine, group: &[RuleId]) {
    let mark_assuming = |machine: &mut Machine, assumed: bool| {
        group.iter().for_each(|&id| machine.rules[id].bookkeeping = assumed);
        let mut all = true;
        for &id in group {
            let mut body = std::mem::take(&mut machine.rules[id].body);
            all &= mark_block(machine, &mut body) && !body.is_empty() && !machine.is_used_rule(id);
            machine.rules[id].body = body;
        }
        all
    };
    let is_recursive = machine[group[0]].recursive;
    let is_ancillary = |machine: &Machine, rule: &Rule| {
        rule.as_assignment().is_some_and(|it| machine[it.symbol].kind == SymbolKind::Ancillary)
    };
    if is_recursive {
        let may_be = machine.has_bookkeeping()
            && machine.reaches(&machine[group[0]].body, |rule| is_ancillary(machine, rule));
        // A wrong guess would clear the marks of scaffolds, so the bodies are then put back.
        let bodies: Vec<_> = group.iter().map(|&id| machine[id].body.clone()).collect();
        if !(may_be && mark_assuming(machine, true)) {
            group.iter().zip(bodies).for_each(|(&id, body)| machine.rules[id].body = body);
            mark_assuming(machine, false);
        }
    } else {
        machine.rules[group[0]].bookkeeping = mark_assuming(machine, false);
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
            RuleKind::Extend { .. } | RuleKind::Retract(_) => false,
            RuleKind::If(_)
            | RuleKind::While { .. }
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
