//! `forall`: the body's records are keyed by the binding, and C loops over the same bindings.

use super::plan::{Planner, Reach};
use super::records::{Holds, Record};
use super::shape::Loop;
use crate::print::Code;
use revasm_ir::{
    BinaryOp, Binder, Binders, Binding, Collection, LocalId, RuleKind, Term, TermKind,
};

impl<'m> Planner<'m, '_> {
    pub fn forall(&mut self, each: &Loop<'m>, reach: Reach) -> Vec<Code> {
        let visible: Vec<_> = each
            .binders
            .each
            .iter()
            .filter(|binder| !binder.hidden)
            .map(|binder| binder.local)
            .collect();
        let outer = self.scene.enter_loop(&each.binders);
        let recomputed =
            (self.is_lean() && reach.known).then(|| self.recompute_bindings(each)).flatten();
        let mut inside = Reach { known: true, fired: false, ..reach };
        let record =
            recomputed.is_none().then(|| self.record_bindings(each, &visible, &mut inside));

        self.scene.facts.assume_binders(&each.binders);
        let keys =
            self.keys.iter().cloned().chain(visible.iter().copied().map(Term::local)).collect();
        let body = self.in_frame(keys, |planner| planner.group(&each.body, inside));
        self.scene.leave(outer);

        let clear = record.as_ref().map(Record::clear);
        let undo = match (recomputed, record) {
            _ if body.is_empty() => None,
            (Some(binders), _) => Some(Code::Forall(binders, body)),
            (None, record) => record.map(|record| self.loop_over(record.read, &visible, body)),
        };
        undo.into_iter().chain(clear).collect()
    }

    /// Records the bindings whose body fires or, if no term tells, all that the loop takes.
    fn record_bindings(
        &mut self,
        each: &Loop<'m>,
        visible: &[LocalId],
        inside: &mut Reach,
    ) -> Record {
        let site = &each.site;
        let record = self.records.declare(
            format!("Loop{}", each.body.number()),
            Holds::Bindings,
            &self.keys,
        );
        let RuleKind::Forall { binders: written, body } = &site.rule.kind else { return record };

        let (binders, light) = self.lights.of_bindings(written, body);
        let firing = if each.body.sure {
            Some(written.clone())
        } else {
            self.usable(light, site).map(|filter| Binders {
                each: binders,
                filter: (filter.as_truth() != Some(true)).then_some(filter),
            })
        };
        let exact = firing.is_some();
        inside.fired = exact;
        let element = match visible {
            [only] => Term::local(*only),
            _ => TermKind::Collection(
                Collection::List,
                visible.iter().copied().map(Term::local).collect(),
            )
            .into(),
        };
        let bindings: Term = TermKind::Comprehension(
            Collection::Set,
            element,
            firing.unwrap_or_else(|| written.clone()),
        )
        .into();
        if inside.certain {
            self.attach_at(site, self.records.set(&record, site, bindings));
            // C skips the bindings that did not fire, so they must leave no record behind.
            inside.certain = !exact;
        } else if exact {
            let local = self.scratch_local("firing");
            let any = Term::binary(
                BinaryOp::Ne,
                &Term::local(local),
                &TermKind::Collection(Collection::Set, Vec::new()).into(),
            );
            let mut keep = vec![self.records.set(&record, site, Term::local(local))];
            if self.is_lean() && std::mem::take(&mut inside.uncounted) {
                keep.push(self.count());
            }
            let keep = Code::guarded(any, keep);
            self.attach_at(site, Code::Let(vec![Binding { local, value: bindings }], vec![keep]));
        } else {
            // Only afterwards is it known whether the loop fired, and by then the state has changed.
            let local = self.scratch_local("bindings");
            self.attach(site.rule).bindings.push(Binding { local, value: bindings });
            self.once_fired(
                site,
                vec![self.records.set(&record, site, Term::local(local))],
                inside.uncounted,
            );
            *inside = Reach { uncounted: false, watched: true, ..*inside };
        }
        record
    }

    fn loop_over(&mut self, domain: Term, visible: &[LocalId], body: Vec<Code>) -> Code {
        let over =
            |local| Binders { each: vec![Binder { local, domain, hidden: false }], filter: None };
        if let [only] = visible {
            return Code::Forall(over(*only), body);
        }
        let tuple = self.scratch_local("binding");
        let unpack = |(&local, index)| Binding {
            local,
            value: Term::binary(BinaryOp::Index, &Term::local(tuple), &Term::int(index)),
        };
        Code::Forall(
            over(tuple),
            vec![Code::Let(visible.iter().zip(0..).map(unpack).collect(), body)],
        )
    }
}
