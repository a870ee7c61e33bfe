//! Named rules: each gets a twin that undoes it, and a key if it can be called twice in one step.

use super::plan::{Planner, Reach, Twin};
use super::records::Holds;
use super::shape::{Builder, Group, Item, Site};
use crate::print::{Code, Names};
use revasm_ir::{Collection, LocalId, Machine, RuleId, Term, TermKind};

/// C calls a twin whether or not A called the rule. Past this many assignments and calls, with
/// calls expanded, the call is recorded instead: otherwise C could take exponentially longer than A.
const HEAVY: usize = 1_000;

/// A rule that takes a key, and what holds at all of its calls.
#[derive(Clone, Default)]
pub(super) struct Callee {
    twin: Option<String>,
    sure: bool,
    heavy: bool,
    call_sites: usize,
    calls_planned: i64,
    ever_uncertain: bool,
    ever_watched: bool,
}

/// The shapes of the rules that take a key, each after those that it calls, and the key's name.
pub(super) fn keyed_bodies<'m>(
    machine: &'m Machine,
    root: &Group,
    builder: &mut Builder<'m>,
    names: &mut Names,
) -> (Vec<(RuleId, Group<'m>)>, Option<LocalId>) {
    let (mut keyed, mut bodies, mut key) = (vec![false; machine.rules.len()], Vec::new(), None);
    each_call(root, &mut |rule| keyed[rule.index()] = true);
    for &id in machine.rule_order.iter().rev() {
        if keyed[id.index()] {
            let key = *key.get_or_insert_with(|| names.new_local("call"));
            let body = builder.body(&machine[id].body, vec![Term::local(key)], names);
            each_call(&body, &mut |rule| keyed[rule.index()] = true);
            bodies.push((id, body));
        }
    }
    bodies.reverse();
    (bodies, key)
}

fn each_call(group: &Group, visit: &mut impl FnMut(RuleId)) {
    for item in &group.items {
        if let Item::Call(_, rule) = item {
            visit(*rule);
        }
        item.groups().into_iter().for_each(|inner| each_call(inner, visit));
    }
}

pub(super) fn callees(
    machine: &Machine,
    bodies: &[(RuleId, Group)],
    call_sites: &[usize],
) -> Vec<Callee> {
    let (mut callees, mut sizes) =
        (vec![Callee::default(); machine.rules.len()], vec![0; machine.rules.len()]);
    for (id, body) in bodies {
        let mut size = body.span.len();
        each_call(body, &mut |rule| size = size.saturating_add(sizes[rule.index()]));
        sizes[id.index()] = size;
        callees[id.index()] = Callee {
            sure: body.sure,
            heavy: size > HEAVY,
            call_sites: call_sites[id.index()],
            ..Callee::default()
        };
    }
    callees
}

impl<'m> Planner<'m, '_> {
    fn twin_name(&mut self, rule: RuleId) -> String {
        let wanted = format!("undo_{}", self.machine[rule].name);
        self.callees[rule.index()]
            .twin
            .get_or_insert_with(|| self.plan.names.fresh(&wanted))
            .clone()
    }

    pub fn inlined_call(&mut self, rule: RuleId, body: &Group<'m>, reach: Reach) -> Vec<Code> {
        let body = self.group(body, reach);
        if body.is_empty() {
            return body;
        }
        let name = self.twin_name(rule);
        self.plan.twins.push(Twin { of: rule, name: name.clone(), keyed: false, body });
        vec![Code::Call(name, Vec::new())]
    }

    pub fn keyed_call(&mut self, site: &Site<'m>, rule: RuleId, reach: Reach) -> Vec<Code> {
        let (name, is_lean) = (self.twin_name(rule), self.is_lean());
        let callee = &mut self.callees[rule.index()];
        callee.calls_planned += 1;
        let ordinal = (callee.call_sites > 1).then(|| Term::int(callee.calls_planned));
        // A rule that is sure to fire makes its caller sure too, and C then knows of the call.
        let recorded = callee.heavy && !(is_lean && callee.sure);
        let key = |keys: &[Term]| match &[keys, ordinal.as_slice()].concat()[..] {
            [only] => only.clone(),
            parts => TermKind::Collection(Collection::List, parts.to_vec()).into(),
        };
        self.attach(site.rule).key = Some(key(&site.keys));
        let mut undo = Code::Call(name, vec![key(&self.keys)]);

        // The rule may also be called in a `seq`, so it never moves the counter itself.
        let uncounted = reach.uncounted && !self.count_beside(site);
        let mut deferred = Vec::new();
        if recorded {
            let record = self.records.declare(
                format!("Called_{}", self.machine[rule].name),
                Holds::Truth,
                &self.keys,
            );
            let mark = self.records.set(&record, site, Term::truth(true));
            if reach.certain {
                self.attach_at(site, mark)
            } else {
                deferred.push(mark)
            }
            undo = Code::guarded(record.read.clone(), vec![record.clear(), undo]);
        }
        let scaffolded = uncounted || !deferred.is_empty();
        if scaffolded {
            self.once_fired(site, deferred, uncounted);
        }
        let callee = &mut self.callees[rule.index()];
        callee.ever_uncertain |= !reach.certain;
        callee.ever_watched |= reach.watched || scaffolded;

        vec![undo]
    }

    /// Plans a keyed rule, after all the rules that call it.
    pub fn twin(&mut self, rule: RuleId, body: &Group<'m>) {
        let callee = self.callees[rule.index()].clone();
        let (Some(name), Some(key)) = (callee.twin, self.plan.key_param) else { return };
        let reach = Reach {
            known: callee.sure || callee.heavy,
            fired: callee.sure,
            certain: !callee.ever_uncertain,
            uncounted: false,
            watched: callee.ever_watched,
        };
        self.scene.enter_keyed_rule();
        let body = self.in_frame(vec![Term::local(key)], |planner| planner.group(body, reach));
        self.plan.twins.push(Twin { of: rule, name, keyed: true, body });
    }
}
