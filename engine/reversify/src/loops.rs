//! `forall`: the body's records are keyed by the binding, and C loops over the same bindings.

use revasm_ir::{
    BinaryOp, Binder, Binders, Binding, Block, Collection, LocalKind, Rule, Term, TermKind,
};

use crate::context::{Context, Signal, Undone};
use crate::generated::{bind, empty_set, forall, guarded, tuple};
use crate::planner::Planner;
use crate::records::{Holds, Record};
use crate::shape::Loop;

/// How C knows what a loop ran over.
enum Bindings {
    Recomputed(Binders),
    Recorded(Record),
}

impl<'m> Planner<'m, '_> {
    pub fn forall(&mut self, each: &Loop<'m>, context: &Context) -> Block {
        let outer = self.transition.enter_loop(&each.binders);
        let mut inside = Context { undone: Undone::IfReached, ..context.clone() };
        let may_recompute = self.is_lean(context) && context.is_reached();
        let recomputed = may_recompute.then(|| self.recompute_bindings(each)).flatten();
        let mut clears = Vec::new();
        let bindings = match recomputed {
            Some(binders) => Bindings::Recomputed(binders),
            None => Bindings::Recorded(self.record_bindings(each, &mut inside, &mut clears)),
        };

        self.transition.facts.assume_binders(&each.binders);
        let keys = self.keys.iter().cloned().chain(each.variables().map(Term::local)).collect();
        let body = self.in_frame(keys, |planner| planner.group(&each.body, &inside));
        self.transition.leave(outer);

        let undo = (!body.is_empty()).then(|| match bindings {
            Bindings::Recomputed(binders) => forall(binders, body),
            Bindings::Recorded(record) => self.loop_over(&record, each, body),
        });
        undo.into_iter().chain(clears).collect()
    }

    /// Records the bindings whose body fires or, if no term tells which those are, all of them.
    fn record_bindings(
        &mut self,
        each: &Loop<'m>,
        inside: &mut Context,
        clears: &mut Block,
    ) -> Record {
        let (site, number) = (&each.site, each.body.number());
        let record = self.declare(format!("Loop{number}"), Holds::Bindings);
        clears.push(record.clear());
        let set_of = |binders: Binders| -> Term {
            let element = tuple(each.variables().map(Term::local).collect());
            TermKind::Comprehension(Collection::Set, element, binders).into()
        };
        match (self.firing_bindings(each, inside), inside.may_record) {
            (Some(firing), may_record) => {
                let bookkeeping = if may_record {
                    vec![record.set(&site.keys, set_of(firing))]
                } else {
                    self.record_unless_empty(each, &record, set_of(firing), inside)
                };
                self.attach(site, bookkeeping);
                // C skips the bindings that did not fire, so they must leave no record behind.
                (inside.undone, inside.may_record) = (Undone::IfFired, false);
            }
            (None, true) => {
                self.attach(site, vec![record.set(&site.keys, set_of(each.written.clone()))])
            }
            (None, false) => {
                // Only afterwards is it known whether the loop fired, and by then the state has
                // changed. So a scaffold computes the bindings first, without a filter that might
                // fail or run long where the loop itself would have stopped.
                let mut binders = each.written.clone();
                if binders.filter.take_if(|filter| !self.types.always_ends(filter)).is_some() {
                    inside.undone = Undone::Regardless;
                }
                let local = self.vocabulary.recurring_local("bindings", LocalKind::Let);
                let flag = self.declare(format!("Fired{number}"), Holds::Truth);
                let keep = vec![record.set(&site.keys, Term::local(local))];
                let afterwards = self.if_raised(&flag, site, keep, inside);
                let attachment = self.attachment(site.rule);
                attachment.bindings.push(Binding { local, value: set_of(binders) });
                attachment.afterwards = afterwards;
                clears.push(flag.clear());
                inside.signal = Some(Signal::Raise(flag));
            }
        }
        record
    }

    /// Binders that give just the bindings whose body makes an update or fails.
    fn firing_bindings(&mut self, each: &Loop<'m>, context: &Context) -> Option<Binders> {
        if each.body.sure {
            return Some(each.written.clone());
        }
        let (binders, light) = self.lights.of_bindings(each.written, each.written_body);
        let filter = self.usable_light(light, &each.site, context)?;
        Some(Binders { each: binders, filter: (filter.as_truth() != Some(true)).then_some(filter) })
    }

    /// `let firing = bindings do if firing != {} then record := firing end end`
    fn record_unless_empty(
        &mut self,
        each: &Loop<'m>,
        record: &Record,
        bindings: Term,
        inside: &mut Context,
    ) -> Block {
        let local = self.vocabulary.local("firing".to_owned(), LocalKind::Let);
        let mut keep = vec![record.set(&each.site.keys, Term::local(local))];
        if self.is_lean(inside) {
            keep.extend(inside.signal.take().map(|it| self.signal_rule(&it, &each.site)));
        }
        let any = Term::binary(BinaryOp::Ne, &Term::local(local), &empty_set());
        vec![bind(vec![Binding { local, value: bindings }], guarded(any, keep))]
    }

    /// C's loop over the recorded bindings.
    fn loop_over(&mut self, record: &Record, each: &Loop, body: Block) -> Rule {
        let over = |local| Binders {
            each: vec![Binder { local, domain: record.read(), hidden: false }],
            filter: None,
        };
        let variables: Vec<_> = each.variables().collect();
        if let [only] = variables[..] {
            return forall(over(only), body);
        }
        let tuple = self.vocabulary.local("binding".to_owned(), LocalKind::Binder);
        let unpack = |(local, index)| Binding {
            local,
            value: Term::binary(BinaryOp::Index, &Term::local(tuple), &Term::int(index)),
        };
        forall(over(tuple), vec![bind(variables.into_iter().zip(0..).map(unpack).collect(), body)])
    }
}
