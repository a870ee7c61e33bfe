//! Undoes the assignments of a group that is known to have fired.

use revasm_ir::{Block, SymbolId, SymbolKind, Term};
use revasm_logic::{Kinds, Outcomes};

use crate::explanation::Reason;
use crate::generated::assign;
use crate::planner::Planner;
use crate::records::{Part, Sharing};
use crate::shape::{Group, Write};

impl<'m> Planner<'m, '_> {
    pub(super) fn undo_assignments(&mut self, group: &Group<'m>) -> Block {
        let mut writes: Vec<_> = group.writes().filter(|write| self.needs_undoing(write)).collect();
        // A record can spare others, so first come the variables that no other record would spare.
        let variables = writes.iter().filter(|write| write.assignment.args.is_empty());
        let variables: Vec<_> = variables
            .take(self.options.thresholds.compared)
            .map(|it| it.location.clone())
            .collect();
        writes.sort_by_cached_key(|write| {
            let is_variable = write.assignment.args.is_empty();
            let can_wait =
                is_variable && self.transition.follows_from_others(&write.location, &variables);
            (!is_variable, can_wait)
        });

        let (mut restores, mut clears) = (Vec::new(), Vec::new());
        for write in writes {
            let Some((symbol, args)) = write.location.as_application() else { continue };
            let recall =
                |(at, argument)| self.recall(write, Part::Argument(at), argument, &mut clears);
            let args = args.iter().enumerate().map(recall).collect();
            let value = self.recall(write, Part::OldValue, &write.location, &mut clears);
            restores.push((write.position, assign(symbol, args, value)));
        }
        restores.sort_by_key(|(position, _)| *position);
        let mut undo: Block =
            restores.into_iter().map(|(_, restore)| restore).chain(clears).collect();
        undo.dedup();
        undo
    }

    fn needs_undoing(&mut self, write: &Write) -> bool {
        let outcomes = self.transition.facts.outcomes(&write.location, &write.value);
        let reason = if write.assignment.symbol == self.records.counter {
            Reason::IsCounter
        } else if outcomes.within(Outcomes::EQUAL) == Some(true) {
            Reason::ChangesNothing
        } else {
            return true;
        };
        self.explain(write, |_| reason);
        false
    }

    /// C's term for `old`, which is one part of the assignment: recomputed, or else recorded.
    fn recall(&mut self, write: &Write<'m>, part: Part, old: &Term, clears: &mut Block) -> Term {
        let Some(now) = self.transition.old(old) else {
            return self.record(write, part, old, clears);
        };
        if now != *old {
            self.explain(write, |_| Reason::Recomputed { old: old.clone(), now: now.clone() });
        }
        now
    }

    pub(super) fn record(
        &mut self,
        write: &Write<'m>,
        part: Part,
        old: &Term,
        clears: &mut Block,
    ) -> Term {
        let sharing = Sharing {
            excluded: &self.transition.earlier_arms,
            transition: self.transition.id,
            frame: self.frame,
            most_compared: self.options.thresholds.compared,
        };
        let record =
            self.records.shared_for_part(write, part, &self.keys, &sharing, &mut self.vocabulary);
        self.explain(write, |planner| Reason::Recorded {
            old: old.clone(),
            record: record.read(),
            untyped: planner.missing_types(write, old),
        });
        self.attach(&write.site, vec![record.set(&write.site.keys, part.of(write))]);
        self.transition.remember(old, &record);
        clears.push(record.clear());
        record.read()
    }

    /// The untyped symbols of an assignment, if `old` could be recomputed were they numbers.
    fn missing_types(&mut self, write: &Write, old: &Term) -> Vec<SymbolId> {
        let (outer, mut untyped) = (self.transition.here(), Vec::new());
        write.value.walk(&mut |part| {
            let Some((id, _)) = part.as_application() else { return };
            let (symbol, facts) = (&self.machine[id], &mut self.transition.facts);
            let is_enforced = symbol.kind.is_stored() || symbol.kind == SymbolKind::Input;
            if is_enforced && symbol.ty.is_none() && !facts.kinds(part).is(Kinds::NUMBER) {
                facts.assume_kinds(part, Kinds::NUMBER);
                untyped.extend((!untyped.contains(&id)).then_some(id));
            }
        });
        let would_help =
            !self.transition.facts.is_contradictory() && self.transition.old(old).is_some();
        self.transition.leave(outer);
        if would_help { untyped } else { Vec::new() }
    }

    pub(super) fn explain(&mut self, write: &Write, reason: impl FnOnce(&mut Self) -> Reason) {
        if let Some(number) = write.assignment.number.filter(|_| self.options.explain) {
            let reason = reason(self);
            self.explanations.lean.push((number, reason));
        }
    }
}
