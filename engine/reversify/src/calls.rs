//! Named rules: each gets a rule that undoes it, and a key if it can be called twice in one step.
//!
//! Every call that a step can make has a key of its own, even one that only a failing step makes.
//! Otherwise the records of two calls would clash, and B would fail differently from A.

use revasm_ir::{Block, RuleId, Term};
use rustc_hash::FxHashMap;

use crate::assemble::UndoRule;
use crate::context::{Context, Signal, Undone};
use crate::generated::{call, guarded, tuple};
use crate::options::{Style, Thresholds};
use crate::planner::{Callee, Planner};
use crate::records::{Holds, Record};
use crate::shape::{Group, KeyedRule, Site};
use crate::vocabulary::Vocabulary;

/// `rules` come after those that they call.
pub(crate) fn callees(
    rules: &[KeyedRule],
    thresholds: &Thresholds,
    vocabulary: &mut Vocabulary,
) -> FxHashMap<RuleId, Callee> {
    let mut sizes = FxHashMap::<RuleId, usize>::default();
    let describe = |rule: &KeyedRule| {
        let mut size = rule.body.span.len();
        rule.body.each_keyed_call(&mut |callee| size = size.saturating_add(sizes[&callee]));
        sizes.insert(rule.id, size);
        let callee = Callee {
            undo_rule: vocabulary.undo_rule(rule.id),
            params: rule.params.clone(),
            call_sites: rule.call_sites,
            calls_planned: 0,
            is_large: size > thresholds.unguarded_rule,
            always_reached: true,
            may_always_record: true,
            fired: None,
        };
        (rule.id, callee)
    };
    rules.iter().map(describe).collect()
}

impl<'m> Planner<'m, '_> {
    /// A rule with one call is planned at that call, with all that is known there.
    pub fn only_call(&mut self, original: RuleId, body: &Group<'m>, context: &Context) -> Block {
        let body = self.group(body, context);
        if body.is_empty() {
            return body;
        }
        let id = self.vocabulary.undo_rule(original);
        self.undo_rules.push(UndoRule { id, original, params: Vec::new(), body });
        vec![call(id, Vec::new())]
    }

    pub fn keyed_call(&mut self, site: &Site<'m>, rule: RuleId, context: &Context) -> Block {
        let callee = self.callee(rule);
        callee.calls_planned += 1;
        callee.always_reached &= context.is_reached();
        callee.may_always_record &= context.may_record;
        let undo_rule = callee.undo_rule;
        let ordinal = (callee.call_sites > 1).then(|| Term::int(callee.calls_planned));
        let args = |keys: &[Term]| vec![tuple([keys, ordinal.as_slice()].concat())];
        self.attachment(site.rule).arguments = args(&site.keys);

        // The rule serves other callers too, so it cannot give this one's signal itself.
        let mut context = context.clone();
        self.signal_under_light(site, &mut context);
        if let Some(signal) = &context.signal {
            let has_fired = self.fired_record(rule).read_in_step(&args(&site.keys));
            self.attachment(site.rule).afterwards =
                guarded(has_fired, vec![self.signal_rule(signal, site)]);
        }
        vec![call(undo_rule, args(&self.keys))]
    }

    /// Plans a keyed rule. The rules that call it must have been planned.
    pub fn keyed_rule(&mut self, rule: &KeyedRule<'m>) {
        // The lean style undoes a rule that is sure to fire without asking whether it did.
        let relies_on_call = self.options.style == Style::Lean && rule.body.sure;
        let callee = self.callee(rule.id);
        if !callee.always_reached && (callee.is_large || relies_on_call) {
            self.fired_record(rule.id);
        }
        let callee = self.callee(rule.id);
        let (id, fired) = (callee.undo_rule, callee.fired.clone());
        let context = Context {
            undone: match (&fired, callee.always_reached) {
                (Some(_), _) => Undone::IfFired,
                (None, true) if rule.body.sure => Undone::IfFired,
                (None, true) => Undone::IfReached,
                (None, false) => Undone::Regardless,
            },
            may_record: callee.may_always_record && fired.is_none(),
            signal: fired.clone().map(Signal::Raise),
            depth: 0,
        };
        self.transition.enter_keyed_rule();
        let keys = rule.params.iter().copied().map(Term::local).collect();
        let mut body = self.in_frame(keys, |planner| planner.group(&rule.body, &context));
        if let Some(fired) = fired {
            body.push(fired.clear());
            body = guarded(fired.read(), body);
        }
        self.undo_rules.push(UndoRule { id, original: rule.id, params: rule.params.clone(), body });
    }

    fn callee(&mut self, rule: RuleId) -> &mut Callee {
        self.callees.get_mut(&rule).expect("every rule with a keyed call is a callee")
    }

    /// The flag that a call of `rule` raises if it makes an update.
    fn fired_record(&mut self, rule: RuleId) -> Record {
        if let Some(record) = &self.callee(rule).fired {
            return record.clone();
        }
        let keys: Vec<_> = self.callee(rule).params.iter().copied().map(Term::local).collect();
        let name = format!("Fired_{}", self.machine[rule].name);
        let record = self.records.declare(name, Holds::Truth, &keys, &mut self.vocabulary);
        self.callee(rule).fired.insert(record).clone()
    }
}
