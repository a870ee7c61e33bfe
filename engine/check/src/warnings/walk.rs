//! Visits the principal rules of a body, each with the facts that hold where it fires.

use revasm_ir::cancellation::stop_if_cancelled;
use revasm_ir::{Arm, NodeId, Rule, RuleKind, Term};
use revasm_logic::{Facts, Kinds, Types};

pub(super) enum Event<'m> {
    Reached(&'m Rule),
    Unreached(Dead<'m>),
}

/// A block that no state reaches.
pub(super) struct Dead<'m> {
    /// The guard that cannot hold, or the keyword of an arm that is never tried.
    pub node: NodeId,
    pub body: &'m [Rule],
    /// An earlier guard of the same `if` that holds whenever it is tried.
    pub always_taken: Option<&'m Term>,
}

type Visit<'v, 'm> = &'v mut dyn FnMut(Event<'m>, &mut Facts);

pub(super) fn walk<'m>(types: &Types, body: &'m [Rule], visit: Visit<'_, 'm>) {
    block(&mut Facts::new(types), body, visit);
}

fn block<'m>(facts: &mut Facts, body: &'m [Rule], visit: Visit<'_, 'm>) {
    body.iter().filter(|it| !it.bookkeeping).for_each(|it| rule(facts, it, visit));
}

fn rule<'m>(facts: &mut Facts, it: &'m Rule, visit: Visit<'_, 'm>) {
    stop_if_cancelled();
    visit(Event::Reached(it), facts);
    facts.scoped(|facts| match &it.kind {
        RuleKind::If(arms) => conditional(facts, arms, visit),
        RuleKind::Seq(parts) => {
            let mut parts = parts.iter().filter(|part| !part.bookkeeping);
            parts.next().into_iter().for_each(|first| rule(facts, first, visit));
            // A later part runs in another state, of which the guards around say nothing.
            parts.for_each(|later| rule(&mut Facts::new(facts.types), later, visit));
        }
        RuleKind::Let { bindings, body } => {
            bindings.iter().for_each(|binding| facts.assume_bound(binding.local, &binding.value));
            block(facts, body, visit);
        }
        RuleKind::Forall { binders, body } | RuleKind::Choose { binders, body, .. } => {
            facts.scoped(|facts| {
                facts.assume_binders(binders);
                let node = binders.filter.as_ref().map_or(it.node, Term::node);
                enter(facts, Dead { node, body, always_taken: None }, visit);
            });
            it.blocks().skip(1).for_each(|otherwise| block(facts, otherwise, visit));
        }
        RuleKind::While { condition, body } => {
            let dead = || Dead { node: condition.node(), body, always_taken: None };
            if facts.rules_out(condition, true) {
                return visit(Event::Unreached(dead()), facts);
            }
            // Of the state of a later round, only the condition is known.
            let mut later = Facts::new(facts.types);
            later.assume(condition, true);
            enter(&mut later, dead(), visit);
        }
        RuleKind::Extend { locals, body, .. } => {
            locals.iter().for_each(|&it| facts.assume_kinds(&Term::local(it), Kinds::MEMBER));
            block(facts, body, visit);
        }
        RuleKind::Par(body) => block(facts, body, visit),
        RuleKind::Assign(_)
        | RuleKind::Retract(_)
        | RuleKind::Skip
        | RuleKind::Assert(_)
        | RuleKind::Call { .. }
        | RuleKind::Error => {}
    });
}

fn conditional<'m>(facts: &mut Facts, arms: &'m [Arm], visit: Visit<'_, 'm>) {
    let mut always_taken = None;
    for (index, arm) in arms.iter().enumerate() {
        let node =
            arm.guard.as_ref().filter(|_| always_taken.is_none()).map_or(arm.node, Term::node);
        facts.scoped(|facts| {
            arm.guard.iter().for_each(|guard| facts.assume(guard, true));
            enter(facts, Dead { node, body: &arm.body, always_taken }, visit);
        });
        if let Some(guard) =
            arm.guard.as_ref().filter(|_| always_taken.is_none() && index + 1 < arms.len())
        {
            facts.assume(guard, false);
            always_taken = facts.is_contradictory().then_some(guard);
        }
    }
}

fn enter<'m>(facts: &mut Facts, if_dead: Dead<'m>, visit: Visit<'_, 'm>) {
    if facts.is_contradictory() {
        visit(Event::Unreached(if_dead), facts)
    } else {
        block(facts, if_dead.body, visit)
    }
}
