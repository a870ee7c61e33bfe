//! Named rules: each gets a rule that undoes it, and a key if it can be called twice in one step.
//!
//! Every call that a step can make has a key of its own, even one that only a failing step makes.
//! Otherwise the records of two calls would clash, and B would fail differently from A.
//!
//! A recursive rule has two keys, so that they do not grow with the depth. Its last call of itself
//! passes on `call` and adds one to `depth`. Any other call appends to the list `call`.

use revasm_ir::{BinaryOp, Block, NodeId, Rule, RuleId, RuleKind, Term};
use rustc_hash::FxHashMap;

use crate::assemble::UndoRule;
use crate::context::{Context, Signal, Undone};
use crate::generated::{call, guarded, list, tuple};
use crate::options::{Style, Thresholds};
use crate::planner::{Callee, Planner};
use crate::records::{Holds, Record};
use crate::shape::{Group, Item, KeyedRule, Site};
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
        rule.body.each_keyed_call(&mut |callee| {
            size = size.saturating_add(sizes.get(&callee).copied().unwrap_or(usize::MAX))
        });
        sizes.insert(rule.id, size);
        let callee = Callee {
            undo_rule: vocabulary.undo_rule(rule.id),
            params: rule.params.clone(),
            call_sites: rule.call_sites,
            calls_planned: 0,
            is_large: size > thresholds.unguarded_rule,
            descents: Vec::new(),
            always_reached: true,
            may_always_record: true,
            fired: None,
        };
        (rule.id, callee)
    };
    let mut callees: FxHashMap<_, _> = rules.iter().map(describe).collect();
    let is_recursive = |rule: RuleId| vocabulary.machine[rule].recursive;
    for caller in rules.iter().filter(|rule| is_recursive(rule.id)) {
        caller.body.each_keyed_call(&mut |id| {
            if let Some(callee) =
                callees.get_mut(&id).filter(|it| is_recursive(id) && it.descents.is_empty())
            {
                callee.descents = last_calls(&caller.body, id);
            }
        });
    }
    callees
}

/// A rule in parallel after a call must not see the call's updates, so the evaluator would set them
/// aside at each level of a recursion, in quadratic time.
fn put_calls_last(block: &mut Block) {
    block.sort_by_cached_key(|rule| {
        let mut calls = false;
        Rule::walk(std::slice::from_ref(rule), &mut |it| calls |= it.callee().is_some());
        calls
    });
    block.iter_mut().for_each(put_inner_calls_last);
}

fn put_inner_calls_last(rule: &mut Rule) {
    if let RuleKind::Seq(parts) = &mut rule.kind {
        parts.iter_mut().for_each(put_inner_calls_last);
    } else {
        rule.blocks_mut().for_each(put_calls_last);
    }
}

/// The last call of `callee` on each way through `group`, of those that are in no loop.
fn last_calls(group: &Group, callee: RuleId) -> Vec<NodeId> {
    let in_item = |item: &Item| match item {
        Item::KeyedCall(site, rule) => {
            (*rule == callee).then_some(site.rule.node).into_iter().collect()
        }
        Item::Branches(_, branches) => {
            branches.iter().flat_map(|it| last_calls(&it.group, callee)).collect()
        }
        Item::Seq(_, parts) => parts
            .iter()
            .rev()
            .map(|part| last_calls(part, callee))
            .find(|it| !it.is_empty())
            .unwrap_or_default(),
        Item::Write(_)
        | Item::Extend(_)
        | Item::Loop(_)
        | Item::Rounds(_)
        | Item::RepeatedExtend(..)
        | Item::OnlyCall(..) => Vec::new(),
    };
    group.items.iter().rev().map(in_item).find(|it| !it.is_empty()).unwrap_or_default()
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
        let is_descent = callee.descents.contains(&site.rule.node);
        let shares_key = is_descent && callee.descents.len() > 1;
        let (to_recursive, from_recursive) =
            (self.machine[rule].recursive, self.lights.in_recursive_rule);
        let args = |keys: &[Term]| {
            let path = [keys, ordinal.as_slice()].concat();
            let add = |left: &Term, right: Term| Term::binary(BinaryOp::Add, left, &right);
            match &path[..] {
                _ if !to_recursive => vec![tuple(path)],
                [call, depth, ..] if is_descent => vec![call.clone(), add(depth, Term::int(1))],
                [call, rest @ ..] if from_recursive => {
                    vec![add(call, list(rest.to_vec())), Term::int(0)]
                }
                _ => vec![list(path), Term::int(0)],
            }
        };
        self.attachment(site.rule).arguments = args(&site.keys);
        let mut undo = vec![call(undo_rule, args(&self.keys))];

        // The rule serves other callers too, so it cannot give this one's signal itself.
        let mut context = context.clone();
        self.signal_under_light(site, &mut context);
        let mut if_fired: Block =
            context.signal.iter().map(|signal| self.signal_rule(signal, site)).collect();
        // The key does not say which of the calls that share it was made, and only that one's undo
        // may follow it.
        if shares_key && !context.is_reached() {
            let name = format!("Called_{}", self.machine[rule].name);
            let called = self.declare(name, Holds::Truth);
            let mark = called.set(&site.keys, Term::truth(true));
            if context.may_record {
                self.attach(site, vec![mark]);
            } else {
                if_fired.push(mark);
            }
            undo.insert(0, called.clear());
            undo = guarded(called.read(), undo);
        }
        if !if_fired.is_empty() {
            let has_fired = self.fired_record(rule).read_in_step(&args(&site.keys));
            self.attachment(site.rule).afterwards = guarded(has_fired, if_fired);
        }
        undo
    }

    /// Plans a keyed rule. The rules that call it must have been planned, but for its own group.
    pub fn keyed_rule(&mut self, rule: &KeyedRule<'m>) {
        // The lean style undoes a rule that is sure to fire without asking whether it did.
        let relies_on_call = self.options.style == Style::Lean && rule.body.sure;
        // Some calls of a recursive rule are planned after it, so it may assume nothing of them.
        let is_recursive = self.machine[rule.id].recursive;
        self.lights.in_recursive_rule = is_recursive;
        let callee = self.callee(rule.id);
        if is_recursive || (!callee.always_reached && (callee.is_large || relies_on_call)) {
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
        if is_recursive {
            put_calls_last(&mut body);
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
