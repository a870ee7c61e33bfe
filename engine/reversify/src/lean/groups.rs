//! Undoes a group in the lean style.

use revasm_ir::{Binder, Binders, Block};

use crate::context::Context;
use crate::planner::Planner;
use crate::shape::{Group, Item, Loop, is_extend, may_take_a_value_twice};

impl<'m> Planner<'m, '_> {
    pub fn lean_group(&mut self, group: &Group<'m>, mut context: Context) -> Block {
        self.signal_if_sure(group, &mut context);
        let outer = self.transition.enter_group(group);
        // The new elements come first, since the assignments' locations often mention them.
        let mut retractions = Vec::new();
        for item in &group.items {
            if let Item::Extend(extension) = item {
                retractions.extend(self.retract(extension, &context));
            }
        }
        let mut undo = self.undo_assignments(group);
        let context = context.one_of(group.items.len());
        for item in &group.items {
            undo.extend(if let Item::Branches(site, branches) = item {
                self.undo_overwrites(site, branches, &context)
                    .unwrap_or_else(|| self.undo_branches(branches, &context))
            } else {
                self.structured(item, &context)
            });
        }
        self.transition.leave(outer);
        undo.extend(retractions);
        undo
    }

    /// The loop's bindings in terms of the new state, unless a record of them would spare others.
    pub fn recompute_bindings(&mut self, each: &Loop) -> Option<Binders> {
        // Each of two equal turns of C would undo the elements of both. A record has the value once.
        let may_repeat = |it: &Binder| may_take_a_value_twice(it, &self.transition.facts);
        if self.machine.has_domains()
            && each.written.each.iter().any(may_repeat)
            && self.machine.reaches(each.written_body, is_extend)
        {
            return None;
        }
        let transition = &mut self.transition;
        let binder = |it: &Binder| Some(Binder { domain: transition.old(&it.domain)?, ..*it });
        let binders = each.binders.each.iter().map(binder).collect::<Option<_>>()?;
        let filter = match &each.binders.filter {
            Some(filter) => Some(transition.old(filter)?),
            None => None,
        };
        let branches = each.body.items.iter().filter_map(Item::as_branches).flatten();
        let mut guards = branches.filter_map(|branch| branch.guard.as_ref());
        (each.body.sure || guards.all(|guard| transition.old(guard).is_some()))
            .then_some(Binders { each: binders, filter })
    }
}
