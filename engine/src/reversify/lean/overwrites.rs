//! An `if` whose arms only overwrite variables that need a record anyway.
//!
//! Recording those variables once, beside the `if`, makes it needless to know which arm was taken.
//! Sound because the `if` is sure to fire, and restoring a variable that it left alone changes nothing.

use super::Reason;
use crate::print::Code;
use crate::reversify::plan::{Planner, Reach};
use crate::reversify::shape::{Case, Item, Site, Write};

/// Each level of nesting looks at all the assignments below it, so only small rules are tried.
const MOST_ASSIGNMENTS: u32 = 24;

impl<'m> Planner<'m, '_> {
    pub(super) fn undo_overwrites(
        &mut self,
        site: &Site<'m>,
        cases: &[Case<'m>],
        reach: Reach,
    ) -> Option<Vec<Code>> {
        let is_small = cases.last()?.group.span.end - cases[0].group.span.start <= MOST_ASSIGNMENTS;
        let mut writes = Vec::new();
        (is_small && reach.known && cases.iter().all(|case| case.group.sure)).then_some(())?;
        self.survey(cases, &mut writes)?;
        let is_lost = |write: &Write| {
            writes.iter().any(|(other, lost)| *lost && other.location == write.location)
        };
        (writes.len() > 1 && writes.iter().all(|(write, _)| is_lost(write))).then_some(())?;

        if reach.watched {
            self.raise_flag(site);
        }
        let (mut restores, mut clears) = (Vec::new(), Vec::new());
        for (write, _) in writes {
            let beside = Write { site: site.clone(), ..write.clone() };
            let recorded = self.scene.knowledge.recorded.get(&write.location).cloned();
            match recorded {
                Some(record) => self.explain(write, |_| {
                    Reason::Recorded(write.location.clone(), record, Vec::new())
                }),
                None => restores.push(Code::Assign(
                    write.location.clone(),
                    self.record(&beside, 0, &write.location, &mut clears),
                )),
            }
        }
        Some([restores, clears].concat())
    }

    /// Lists the assignments, each with whether its old value is lost. None unless all are to variables.
    fn survey<'c>(
        &mut self,
        cases: &'c [Case<'m>],
        found: &mut Vec<(&'c Write<'m>, bool)>,
    ) -> Option<()> {
        let outer = self.scene.here();
        let surveyed = cases.iter().enumerate().try_for_each(|(index, case)| {
            let inside = self.scene.enter_case(cases, index);
            self.scene.enter_group(&case.group);
            let surveyed = case.group.items.iter().try_for_each(|item| match item {
                Item::Write(write) if write.assignment.args.is_empty() => {
                    found.push((write, self.scene.old(&write.location).is_none()));
                    Some(())
                }
                Item::Cases(_, inner) => self.survey(inner, found),
                _ => None,
            });
            self.scene.leave(inside);
            case.assume_passed(&mut self.scene.facts);
            surveyed
        });
        self.scene.leave(outer);
        surveyed
    }
}
