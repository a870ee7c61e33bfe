//! Makes an assignment, such as the step counter's, fire if and only if a rule makes an update.
//!
//! If it fired otherwise, B would not halt where A does. There are three ways, best first: beside a
//! rule that is sure to fire; under the rule's green light; or, where no green light is exact, in a
//! later part of a `seq` that reads a flag which the rule's own assignments have raised.

use revasm_ir::{BinaryOp, Block, Rule, Term, TermKind};
use revasm_logic::Light;

use crate::context::{Context, Signal};
use crate::generated::{assign, guarded};
use crate::planner::Planner;
use crate::records::{Record, next_step};
use crate::shape::{Group, Item, Site};

impl<'m> Planner<'m, '_> {
    /// The assignment that `signal` stands for, as it is written at `site`.
    pub fn signal_rule(&self, signal: &Signal, site: &Site) -> Rule {
        match signal {
            Signal::CountStep => {
                assign(self.records.counter, Vec::new(), next_step(self.records.counter))
            }
            Signal::CountRound(count) => {
                let next =
                    Term::binary(BinaryOp::Add, &count.read_in_step(&site.keys), &Term::int(1));
                count.set(&site.keys, next)
            }
            Signal::Raise(flag) => flag.set(&site.keys, Term::truth(true)),
        }
    }

    /// Gives the signal at once if `group` is sure to fire, so that nothing inside has to.
    pub fn signal_if_sure(&mut self, group: &Group<'m>, context: &mut Context) {
        if let Some(site) = group.anchor().filter(|_| group.sure)
            && let Some(signal) = context.signal.take()
        {
            self.attach(site, vec![self.signal_rule(&signal, site)]);
        }
    }

    /// The paper's remark on the counter: one update, under the green light. Where the outer guards
    /// lead to a single block that is sure to fire, they are the green light.
    pub fn signal_once(&mut self, root: &Group<'m>, context: &mut Context) {
        let mut group = root;
        while let [item @ (Item::Branches(..) | Item::OnlyCall(..))] = &group.items[..]
            && !group.sure
        {
            let mut updating = item.groups().into_iter().filter(|inner| inner.updates());
            match (updating.next(), updating.next()) {
                (Some(only), None) if only.source.is_some() => group = only,
                _ => break,
            }
        }
        // A loop's green light would go through its bindings once more. `record_bindings` has them.
        if let [Item::Loop(_)] = group.items[..] {
            return;
        }
        let (Some((block, site)), Some(signal)) = (&group.source, &context.signal) else { return };
        let light = if group.sure {
            Some(Term::truth(true))
        } else {
            self.exact_light(block, site, context)
        };
        let Some(light) = light else { return };
        let bookkeeping = guarded(light, vec![self.signal_rule(signal, site)]);
        if self.is_harmless(&bookkeeping) {
            self.attachment(site.rule).before.extend(bookkeeping);
        } else {
            self.attach(&Site { rule: &block[block.len() - 1], ..site.clone() }, bookkeeping);
        }
        context.signal = None;
    }

    /// Gives the signal under the green light of the rule at `site`, if that is exact.
    pub fn signal_under_light(&mut self, site: &Site<'m>, context: &mut Context) {
        if let Some(signal) = &context.signal
            && let Some(light) = self.exact_light(std::slice::from_ref(site.rule), site, context)
        {
            self.attach(site, guarded(light, vec![self.signal_rule(signal, site)]));
            context.signal = None;
        }
    }

    fn exact_light(&mut self, block: &[Rule], site: &Site, context: &Context) -> Option<Term> {
        let light = self.lights.of_block(block);
        self.usable_light(light, site, context)
    }

    /// A light takes in the bodies of called rules, whose names may be hidden at `site`.
    pub fn usable_light(&self, light: Light, site: &Site, context: &Context) -> Option<Term> {
        let deepest = self.options.thresholds.depth;
        // Inside a recursion, looking ahead at every level would take quadratic time.
        let looks_ahead = |term: &Term| {
            self.lights.in_recursive_rule
                && term.any(&mut |part| matches!(part.kind(), TermKind::Enabled(..)))
        };
        light.if_exact().filter(|term| {
            context.depth <= deepest
                && term.depth() <= deepest
                && site.can_name(term)
                && !looks_ahead(term)
        })
    }

    /// B's rule that fires `body`, and the signal, if an earlier part of its `seq` raised `flag`.
    pub fn if_raised(
        &self,
        flag: &Record,
        site: &Site,
        mut body: Block,
        context: &Context,
    ) -> Block {
        body.extend(context.signal.iter().map(|signal| self.signal_rule(signal, site)));
        guarded(flag.read_in_step(&site.keys), body)
    }
}
