//! The lean style: reconstruct rather than record, wherever that is provably right.
//!
//! C runs in the new state and needs terms of the old one. `scene` knows what a step may have
//! changed, `old_values` and `invert` turn an old term into a new one, `assignments` and `arms`
//! record what they cannot, and `start` adds what follows from how every run begins.

mod arms;
mod assignments;
mod invert;
mod old_values;
mod overwrites;
mod scene;
mod start;
mod telltales;

pub(super) use scene::Scene;
pub(super) use start::Start;

use super::plan::{Planner, Reach};
use super::shape::{Group, Item, Loop};
use crate::print::Code;
use revasm_ir::{Binder, Binders, Term};

/// Why the lean style treats an assignment as it does.
#[derive(Clone)]
pub(super) enum Reason {
    IsCounter,
    ChangesNothing,
    /// A term of the old state, and the same value in the new one.
    Recomputed(Term, Term),
    /// A term, its record, and the untyped symbols whose types would have spared that.
    Recorded(Term, Term, Vec<Term>),
    /// How C knows that it fired: a test, unless it fires at every step or the other arms tell.
    ToldBy(Option<Term>),
}

impl<'m> Planner<'m, '_> {
    pub(super) fn lean_group(&mut self, group: &Group<'m>, mut reach: Reach) -> Vec<Code> {
        if reach.uncounted
            && group.sure
            && let Some(site) = group.anchor()
        {
            self.attach_at(site, self.count());
            reach.uncounted = false;
        }
        let outer = self.scene.enter_group(group);
        let mut undo = self.undo_assignments(group);
        let reach = Reach { fired: reach.fired && group.items.len() == 1, ..reach };
        for item in &group.items {
            undo.extend(match item {
                Item::Cases(site, cases) => self
                    .undo_overwrites(site, cases, reach)
                    .unwrap_or_else(|| self.undo_cases(cases, reach)),
                _ => self.structured(item, reach),
            });
        }
        self.scene.leave(outer);
        undo
    }

    /// The loop's bindings in terms of the new state, unless a record of them would save others.
    pub(super) fn recompute_bindings(&mut self, each: &Loop) -> Option<Binders> {
        let binder =
            |binder: &Binder| Some(Binder { domain: self.scene.old(&binder.domain)?, ..*binder });
        let binders = each.binders.each.iter().map(binder).collect::<Option<_>>()?;
        let filter = match &each.binders.filter {
            Some(filter) => Some(self.scene.old(filter)?),
            None => None,
        };
        let mut guards = each
            .body
            .items
            .iter()
            .flat_map(|item| if let Item::Cases(_, cases) = item { &cases[..] } else { &[] })
            .filter_map(|case| case.guard.as_ref());
        (each.body.sure || guards.all(|guard| self.scene.old(guard).is_some()))
            .then_some(Binders { each: binders, filter })
    }
}
