//! Finds which groups are sure to fire and, given facts, brings together what belongs together.

use super::{Case, Group, Item, Write};
use crate::print::Names;
use revasm_ir::{Term, TermKind};
use revasm_logic::Facts;

/// Guards are compared pair by pair, so only short chains are joined.
const LONGEST_JOINED_CHAIN: usize = 16;
const MOST_COPIES: usize = 3;

/// `sure_rules` tells which named rules are sure to fire. With no facts, the shape stays as written.
pub(in crate::reversify) fn regroup(
    group: &mut Group,
    facts: Option<&mut Facts>,
    sure_rules: &[bool],
    names: &Names,
) {
    let Some(facts) = facts else {
        group
            .items
            .iter_mut()
            .flat_map(Item::groups_mut)
            .for_each(|inner| regroup(inner, None, sure_rules, names));
        return settle(group, sure_rules);
    };
    facts.scoped(|facts| {
        // A step in which an assertion is false fails, so none of it is ever undone.
        group.asserts.iter().for_each(|condition| facts.assume(condition, true));
        if facts.is_contradictory() {
            *group = Group { dead: true, sure: true, ..Group::default() };
            return;
        }
        join_conditionals(group, facts);
        group.items.iter_mut().for_each(|item| regroup_inside(item, facts, sure_rules, names));
        group.items.retain(|item| {
            matches!(item, Item::Write(_) | Item::Call(..))
                || item.groups().iter().any(|it| it.updates())
        });
        sink_writes(group, names);
        settle(group, sure_rules);
    });
}

fn regroup_inside(item: &mut Item, facts: &mut Facts, sure_rules: &[bool], names: &Names) {
    let inner =
        |group: &mut Group, facts: &mut Facts| regroup(group, Some(facts), sure_rules, names);
    facts.scoped(|facts| match item {
        Item::Cases(_, cases) => {
            for case in cases {
                facts.scoped(|facts| {
                    case.assume(facts);
                    inner(&mut case.group, facts);
                });
                case.assume_passed(facts);
            }
        }
        Item::Seq(_, parts) => {
            for (index, part) in parts.iter_mut().enumerate() {
                if index == 0 {
                    inner(part, facts)
                } else {
                    inner(part, &mut Facts::new(facts.types))
                }
            }
        }
        Item::Loop(each) => {
            facts.assume_binders(&each.binders);
            inner(&mut each.body, facts);
        }
        Item::Inlined(_, _, body) => inner(body, facts),
        Item::Write(_) | Item::Call(..) => {}
    });
}

fn settle(group: &mut Group, sure_rules: &[bool]) {
    group.sure = group.items.iter().any(|item| match item {
        Item::Write(_) => true,
        Item::Cases(_, cases) => cases.iter().all(|case| case.group.sure),
        Item::Seq(..) | Item::Inlined(..) => item.groups().iter().any(|inner| inner.sure),
        Item::Loop(_) => false,
        Item::Call(_, rule) => sure_rules[rule.index()],
    });
}

/// Neighbouring `if` rules with no `else` become one chain, where each guard of the second either
/// is one of the first's or contradicts them all.
///
/// Sound because at most one of the chain's guards then holds, so their order does not matter.
fn join_conditionals(group: &mut Group, facts: &mut Facts) {
    let mut joined: Vec<Item> = Vec::new();
    let mut open_chain: Option<usize> = None;
    for item in std::mem::take(&mut group.items) {
        match (item, open_chain.map(|at| &mut joined[at])) {
            (Item::Cases(_, later), Some(Item::Cases(_, earlier)))
                if can_join(earlier, &later, facts) =>
            {
                join(earlier, later)
            }
            (item, _) => {
                if matches!(item, Item::Cases(..)) {
                    open_chain = Some(joined.len());
                }
                joined.push(item);
            }
        }
    }
    group.items = joined;
}

fn can_join(earlier: &[Case], later: &[Case], facts: &mut Facts) -> bool {
    let is_plain = |case: &Case| {
        case.chosen.is_none()
            && (case.guard.is_some() || (!case.group.updates() && case.group.asserts.is_empty()))
    };
    let guards =
        |cases: &[Case]| cases.iter().filter_map(|case| case.guard.clone()).collect::<Vec<_>>();
    if earlier.len() + later.len() > LONGEST_JOINED_CHAIN
        || !earlier.iter().chain(later).all(is_plain)
    {
        return false;
    }
    let (earlier, later) = (guards(earlier), guards(later));
    let mut exclude = |a: &Term, b: &Term| {
        facts.rules_out(&TermKind::And(vec![a.clone(), b.clone()]).into(), true)
    };
    later.iter().enumerate().all(|(index, new)| {
        // Only first guards are tried in the same states, so only they can be taken for one.
        earlier
            .iter()
            .enumerate()
            .all(|(position, old)| (index + position == 0 && old == new) || exclude(old, new))
    })
}

fn join<'m>(earlier: &mut Vec<Case<'m>>, later: Vec<Case<'m>>) {
    earlier.pop();
    for (index, case) in later.into_iter().enumerate() {
        if index == 0 && case.guard == earlier[0].guard {
            let both = &mut earlier[0].group;
            both.items.extend(case.group.items);
            both.asserts.extend(case.group.asserts);
            both.source = None;
        } else {
            earlier.push(case);
        }
    }
}

/// In `tape(head) := 1 || if tape(head) = 0 then head := head + 1 else … end`, only the arm knows
/// the old `head` and the old value. So the assignment is undone within each arm.
///
/// Sound because exactly one arm is taken whenever the assignment fires, in the same state.
fn sink_writes(group: &mut Group, names: &Names) {
    let is_short = |item: &Item| match item {
        Item::Cases(_, cases) => {
            cases.len() <= MOST_COPIES
                && cases.iter().all(|case| case.group.dead || case.group.writes().next().is_some())
        }
        _ => false,
    };
    let Some(Item::Cases(_, cases)) = group.items.iter().find(|item| is_short(item)) else {
        return;
    };
    let assigned: Vec<Term> = cases
        .iter()
        .flat_map(|case| case.group.writes())
        .map(|write| write.location.clone())
        .take(64)
        .collect();
    let guards: Vec<Term> = cases.iter().filter_map(|case| case.guard.clone()).collect();
    let gains = |write: &Write| {
        let is_tested = guards.iter().any(|guard| guard.any(&mut |part| *part == write.location));
        let moves = write
            .assignment
            .args
            .iter()
            .any(|argument| argument.any(&mut |part| assigned.contains(part)));
        !write.assignment.args.is_empty()
            && (is_tested || moves)
            && reads_alike_anywhere(write, names)
    };
    let sunk: Vec<_> = group
        .items
        .extract_if(.., |item| matches!(item, Item::Write(write) if gains(write)))
        .collect();
    let Some(Item::Cases(_, cases)) = group.items.iter_mut().find(|item| is_short(item)) else {
        return;
    };
    for case in cases {
        let Some(site) = case.group.anchor().cloned() else { continue };
        let copies = sunk.iter().filter_map(|item| match item {
            Item::Write(write) => Some(Item::Write(Write { site: site.clone(), ..write.clone() })),
            _ => None,
        });
        case.group.items.splice(0..0, copies);
    }
}

/// Its records will be written in the arms, where other names may be bound.
fn reads_alike_anywhere(write: &Write, names: &Names) -> bool {
    let location = Term::apply(write.assignment.symbol, write.assignment.args.clone());
    !location.any(&mut |part| {
        matches!(part.kind(), TermKind::Local(_))
            || names.declared(part).is_some_and(|name| names.is_bound_anywhere(name))
    })
}
