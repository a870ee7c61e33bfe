//! Finds which groups are sure to fire and, for the lean style, brings together what belongs together.

use revasm_ir::{RuleId, Term, TermKind};
use revasm_logic::{Facts, Types};
use rustc_hash::FxHashSet;

use super::groups::{Branch, Group, Item, Write};
use crate::options::{Options, Style};

/// An assignment is undone in each arm only if there are this few.
const MOST_COPIES: usize = 3;

pub(super) struct Regrouper<'a> {
    types: &'a Types<'a>,
    options: &'a Options,
    sure_rules: FxHashSet<RuleId>,
}

impl<'a> Regrouper<'a> {
    pub fn new(types: &'a Types<'a>, options: &'a Options) -> Self {
        Self { types, options, sure_rules: FxHashSet::default() }
    }

    /// Call it on a rule before its callers.
    pub fn named_rule(&mut self, id: RuleId, body: &mut Group) {
        self.body(body);
        if body.sure {
            self.sure_rules.insert(id);
        }
    }

    pub fn body(&self, body: &mut Group) {
        if self.options.style == Style::Lean {
            self.join_conditionals(body, &mut Facts::new(self.types));
            self.drop_dead_groups(body, &mut Facts::new(self.types));
        }
        self.mark_sure_groups(body);
    }

    /// Neighbouring `if` rules with no `else` become one chain, where each guard of the second
    /// either is the first one's or contradicts them all.
    ///
    /// At most one of the chain's guards then holds, so their order does not matter. Its arms may
    /// share records, which must not clash even in a step that fails. So no `assert` is assumed.
    fn join_conditionals(&self, group: &mut Group, facts: &mut Facts) {
        let mut joined: Vec<Item> = Vec::new();
        let mut open_chain: Option<usize> = None;
        for item in std::mem::take(&mut group.items) {
            match (item, open_chain.map(|at| &mut joined[at])) {
                (Item::Branches(_, later), Some(Item::Branches(_, earlier)))
                    if self.can_join(earlier, &later, facts) =>
                {
                    join(earlier, later)
                }
                (item, _) => {
                    if item.as_branches().is_some() {
                        open_chain = Some(joined.len());
                    }
                    joined.push(item);
                }
            }
        }
        group.items = joined;
        each_inner_group(group, facts, &|inner, facts| self.join_conditionals(inner, facts));
    }

    fn can_join(&self, earlier: &[Branch], later: &[Branch], facts: &mut Facts) -> bool {
        let is_plain = |branch: &Branch| {
            let is_idle = !branch.group.updates() && branch.group.asserts.is_empty();
            branch.chosen.is_none() && (branch.guard.is_some() || is_idle)
        };
        if earlier.len() + later.len() > self.options.thresholds.compared
            || !earlier.iter().chain(later).all(is_plain)
        {
            return false;
        }
        let guards = |branches: &[Branch]| -> Vec<Term> {
            branches.iter().filter_map(|it| it.guard.clone()).collect()
        };
        let (earlier, later) = (guards(earlier), guards(later));
        let mut exclude = |a: &Term, b: &Term| {
            facts.rules_out(&TermKind::And(vec![a.clone(), b.clone()]).into(), true)
        };
        later.iter().enumerate().all(|(new_index, new)| {
            earlier.iter().enumerate().all(|(old_index, old)| {
                // Only first guards are tried in the same states, so only they can be taken for one.
                let are_first = (old_index, new_index) == (0, 0);
                (are_first && old == new) || exclude(old, new)
            })
        })
    }

    /// A step in which an assertion is false fails, so none of it is ever undone.
    ///
    /// A group with a keyed call stays: the called rule has bookkeeping, which needs the key.
    fn drop_dead_groups(&self, group: &mut Group, facts: &mut Facts) {
        group.asserts.iter().for_each(|condition| facts.assume(condition, true));
        if facts.is_contradictory() {
            let mut has_keyed_call = false;
            group.each_keyed_call(&mut |_| has_keyed_call = true);
            if !has_keyed_call {
                *group = Group { dead: true, ..Group::default() };
            }
            return;
        }
        each_inner_group(group, facts, &|inner, facts| self.drop_dead_groups(inner, facts));
        group.items.retain(Item::updates);
        self.sink_writes(group);
    }

    fn mark_sure_groups(&self, group: &mut Group) {
        let inner = group.items.iter_mut().flat_map(Item::groups_mut);
        inner.for_each(|inner| self.mark_sure_groups(inner));
        let is_sure = |item: &Item| match item {
            Item::Write(_) | Item::Extend(_) | Item::RepeatedExtend(..) => true,
            Item::Branches(_, branches) => branches.iter().all(|branch| branch.group.sure),
            Item::Seq(..) | Item::OnlyCall(..) => item.groups().iter().any(|inner| inner.sure),
            Item::Loop(_) | Item::Rounds(_) => false,
            Item::KeyedCall(_, rule) => self.sure_rules.contains(rule),
        };
        group.sure = group.dead || group.items.iter().any(is_sure);
    }

    /// In `tape(head) := 1 || if tape(head) = 0 then head := head + 1 else … end`, only the arm
    /// knows the old `head` and the old value. So the assignment is undone within each arm.
    ///
    /// Exactly one arm is taken whenever the assignment fires, and in the same state.
    fn sink_writes<'m>(&self, group: &mut Group<'m>) {
        let is_short = |branches: &[Branch]| {
            let assigns = |it: &Branch| it.group.dead || it.group.writes().next().is_some();
            branches.len() <= MOST_COPIES && branches.iter().all(assigns)
        };
        let is_target = |item: &Item| item.as_branches().is_some_and(is_short);
        let Some(branches) =
            group.items.iter().find(|it| is_target(it)).and_then(Item::as_branches)
        else {
            return;
        };
        let writes = branches.iter().flat_map(|branch| branch.group.writes());
        let assigned: Vec<_> =
            writes.take(self.options.thresholds.compared).map(|it| it.location.clone()).collect();
        let guards: Vec<_> = branches.iter().filter_map(|it| it.guard.clone()).collect();
        let sites: Vec<_> = branches.iter().filter_map(|it| it.group.anchor().cloned()).collect();

        let gains = |write: &Write| {
            let args = &write.assignment.args;
            let is_tested = guards.iter().any(|it| it.any(&mut |part| *part == write.location));
            let moves = args.iter().any(|it| it.any(&mut |part| assigned.contains(part)));
            !args.is_empty() && (is_tested || moves)
        };
        // Its records will be written in the arms: outside the `let`s around it, and perhaps earlier.
        let can_move = |write: &Write| {
            let written = write.assignment.location();
            !written.any(&mut |part| part.as_local().is_some())
                && self.types.always_ends(&written)
                && sites.iter().all(|site| site.can_name(&written))
        };
        let is_sunk = |item: &mut Item| item.as_write().is_some_and(|it| gains(it) && can_move(it));
        let sunk: Vec<_> = group.items.extract_if(.., is_sunk).collect();

        let Some(Item::Branches(_, branches)) = group.items.iter_mut().find(|it| is_target(it))
        else {
            return;
        };
        for branch in branches {
            let Some(site) = branch.group.anchor().cloned() else { continue };
            let copy =
                |write: &Write<'m>| Item::Write(Write { site: site.clone(), ..write.clone() });
            branch.group.items.splice(0..0, sunk.iter().filter_map(Item::as_write).map(copy));
        }
    }
}

/// Visits the groups directly inside `group`, each with the facts that hold where it is reached.
fn each_inner_group(group: &mut Group, facts: &mut Facts, visit: &dyn Fn(&mut Group, &mut Facts)) {
    for item in &mut group.items {
        facts.scoped(|facts| match item {
            Item::Branches(_, branches) => {
                for branch in branches {
                    facts.scoped(|facts| {
                        branch.assume_taken(facts);
                        visit(&mut branch.group, facts);
                    });
                    branch.assume_passed(facts);
                }
            }
            Item::Seq(_, parts) => {
                let Some((first, later)) = parts.split_first_mut() else { return };
                visit(first, facts);
                later.iter_mut().for_each(|part| visit(part, &mut Facts::new(facts.types)));
            }
            Item::Loop(each) => {
                facts.assume_binders(&each.binders);
                visit(&mut each.body, facts);
            }
            Item::Rounds(rounds) => {
                let mut facts = Facts::new(facts.types);
                facts.assume(&rounds.condition, true);
                visit(&mut rounds.body, &mut facts);
            }
            Item::OnlyCall(_, _, body) | Item::RepeatedExtend(_, _, body) => visit(body, facts),
            Item::Write(_) | Item::Extend(_) | Item::KeyedCall(..) => {}
        });
    }
}

fn join<'m>(earlier: &mut Vec<Branch<'m>>, later: Vec<Branch<'m>>) {
    earlier.pop();
    for (index, branch) in later.into_iter().enumerate() {
        if index == 0 && branch.guard == earlier[0].guard {
            let both = &mut earlier[0].group;
            both.items.extend(branch.group.items);
            both.asserts.extend(branch.group.asserts);
            both.source = None;
        } else {
            earlier.push(branch);
        }
    }
}
