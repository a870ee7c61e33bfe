//! An `if` whose arms only overwrite variables that need a record anyway.
//!
//! Recording those variables once, beside the `if`, makes it needless to know which arm was taken:
//! the `if` is sure to fire, and restoring a variable that it left alone changes nothing.

use revasm_ir::Block;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::explanation::Reason;
use crate::generated::assign;
use crate::planner::Planner;
use crate::records::Part;
use crate::shape::{Branch, Item, Site, Write};

struct Overwrite<'g, 'm> {
    write: &'g Write<'m>,
    /// Its old value cannot be recomputed.
    loses_value: bool,
}

impl<'m> Planner<'m, '_> {
    pub(super) fn undo_overwrites(
        &mut self,
        site: &Site<'m>,
        branches: &[Branch<'m>],
        context: &Context,
    ) -> Option<Block> {
        // Each level of nesting looks at all the assignments below it, so only small rules are tried.
        let span = branches.first()?.group.span.start..branches.last()?.group.span.end;
        let is_small = span.len() <= self.options.thresholds.compared;
        if !(is_small && context.is_reached() && branches.iter().all(|it| it.group.sure)) {
            return None;
        }
        let mut found = Vec::new();
        self.find_overwrites(branches, &mut found)?;
        let is_recorded_anyway = |write: &Write| {
            found.iter().any(|other| other.loses_value && other.write.location == write.location)
        };
        let suits =
            |it: &Overwrite| is_recorded_anyway(it.write) && site.can_name(&it.write.location);
        if found.len() < 2 || !found.iter().all(suits) {
            return None;
        }

        let (mut restores, mut clears) = (Vec::new(), Vec::new());
        let mut records = FxHashMap::default();
        for Overwrite { write, .. } in found {
            let old = write.location.clone();
            if let Some(record) = records.get(&old).cloned() {
                self.explain(write, |_| Reason::Recorded { old, record, untyped: Vec::new() });
            } else {
                let moved = Write { site: site.clone(), ..write.clone() };
                let value = self.record(&moved, Part::OldValue, &old, &mut clears);
                records.insert(old, value.clone());
                restores.push(assign(write.assignment.symbol, Vec::new(), value));
            }
        }
        Some([restores, clears].concat())
    }

    /// Lists the assignments. `None` unless there is nothing else, and all are to variables.
    fn find_overwrites<'g>(
        &mut self,
        branches: &'g [Branch<'m>],
        found: &mut Vec<Overwrite<'g, 'm>>,
    ) -> Option<()> {
        let outer = self.transition.here();
        let outcome = branches.iter().enumerate().try_for_each(|(index, branch)| {
            let inside = self.transition.enter_branch(branches, index);
            self.transition.enter_group(&branch.group);
            let outcome = branch.group.items.iter().try_for_each(|item| {
                let Item::Write(write) = item else {
                    return self.find_overwrites(item.as_branches()?, found);
                };
                let loses_value = self.transition.old(&write.location).is_none();
                write
                    .assignment
                    .args
                    .is_empty()
                    .then(|| found.push(Overwrite { write, loses_value }))
            });
            self.transition.leave(inside);
            branch.assume_passed(&mut self.transition.facts);
            outcome
        });
        self.transition.leave(outer);
        outcome
    }
}
