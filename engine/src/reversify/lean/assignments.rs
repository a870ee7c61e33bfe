//! Undoes the assignments of a group that is known to have fired.

use super::Reason;
use crate::print::Code;
use crate::reversify::plan::Planner;
use crate::reversify::records::Sharing;
use crate::reversify::shape::{Group, Write};
use revasm_ir::{SymbolKind, Term, TermKind};
use revasm_logic::{Kinds, Outcomes};

const MOST_COMPARED: usize = 12;

impl<'m> Planner<'m, '_> {
    pub(super) fn undo_assignments(&mut self, group: &Group<'m>) -> Vec<Code> {
        let mut writes: Vec<_> = group.writes().filter(|write| self.needs_undoing(write)).collect();
        // A record can spare others, so first come the variables that no other record would spare.
        let variables: Vec<_> = writes
            .iter()
            .filter(|it| it.assignment.args.is_empty())
            .take(MOST_COMPARED)
            .map(|it| it.location.clone())
            .collect();
        writes.sort_by_cached_key(|write| {
            let is_variable = write.assignment.args.is_empty();
            (
                !is_variable,
                is_variable
                    && variables.len() > 1
                    && self.scene.follows_from_others(&write.location, &variables),
            )
        });

        let (mut restores, mut clears) = (Vec::new(), Vec::new());
        for write in writes {
            let TermKind::Apply(symbol, args) = write.location.kind() else { continue };
            let args = args
                .iter()
                .enumerate()
                .map(|(at, argument)| self.recall(write, at + 1, argument, &mut clears))
                .collect();
            let value = self.recall(write, 0, &write.location, &mut clears);
            restores.push((write.position, Code::Assign(Term::apply(*symbol, args), value)));
        }
        restores.sort_by_key(|(position, _)| *position);
        let mut undo: Vec<_> =
            restores.into_iter().map(|(_, restore)| restore).chain(clears).collect();
        undo.dedup();
        undo
    }

    fn needs_undoing(&mut self, write: &Write) -> bool {
        let reason = if Some(write.assignment.symbol) == self.own_counter {
            Reason::IsCounter
        } else if self.scene.facts.outcomes(&write.location, &write.value).within(Outcomes::EQUAL)
            == Some(true)
        {
            Reason::ChangesNothing
        } else {
            return true;
        };
        self.explain(write, |_| reason);
        false
    }

    /// The old value of argument `index`, or with index 0 of the location: recomputed, or else recorded.
    fn recall(
        &mut self,
        write: &Write<'m>,
        index: usize,
        old: &Term,
        clears: &mut Vec<Code>,
    ) -> Term {
        if let Some(now) = self.scene.old(old) {
            if now != *old {
                self.explain(write, |_| Reason::Recomputed(old.clone(), now.clone()));
            }
            return now;
        }
        self.record(write, index, old, clears)
    }

    pub(super) fn record(
        &mut self,
        write: &Write<'m>,
        index: usize,
        old: &Term,
        clears: &mut Vec<Code>,
    ) -> Term {
        let sharing =
            Sharing { excluded: &self.scene.earlier_arms, scene: self.scene.id, frame: self.frame };
        let (record, fill) = self.records.part(write, index, &self.keys, Some(sharing));
        self.explain(write, |planner| {
            Reason::Recorded(old.clone(), record.read.clone(), planner.missing_types(write, old))
        });
        self.attach_at(&write.site, fill);
        self.scene.remember(old, &record);
        clears.push(record.clear());
        record.read
    }

    /// The untyped symbols of an assignment, if `old` could be recomputed were they numbers.
    fn missing_types(&mut self, write: &Write, old: &Term) -> Vec<Term> {
        let mut untyped = Vec::new();
        write.value.walk(&mut |part| {
            let TermKind::Apply(id, _) = part.kind() else { return };
            let symbol = &self.machine[*id];
            let is_enforced = symbol.kind.is_stored() || symbol.kind == SymbolKind::Input;
            let is_number = self.scene.facts.kinds(part).is(Kinds::NUMBER);
            if is_enforced && symbol.ty.is_none() && !is_number && !untyped.contains(part) {
                untyped.push(part.clone());
            }
        });
        let outer = self.scene.here();
        untyped.iter().for_each(|part| self.scene.facts.assume_kinds(part, Kinds::NUMBER));
        let would_help = !self.scene.facts.is_contradictory() && self.scene.old(old).is_some();
        self.scene.leave(outer);
        if would_help { untyped } else { Vec::new() }
    }

    pub(super) fn explain(&mut self, write: &Write, reason: impl FnOnce(&mut Self) -> Reason) {
        if let Some(number) = write.assignment.number.filter(|_| self.options.explain) {
            let reason = reason(self);
            self.plan.reasons.push((number, reason));
        }
    }
}
