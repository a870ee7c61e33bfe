//! From rules to their effects.

use std::rc::Rc;

use revasm_ir::{Assignment, Binder, Binders, EnumId, LocalId, Rule, RuleKind, Term};

use super::encoder::{Choice, Effect, Encoder, Flag, Loop, Phase, Scope};
use crate::smt::{Expr, Kind, Sort};

/// Of a `while`. A proof has to show that there are no more.
pub const MAX_ROUNDS: usize = 4;

type Shared<'a> = Rc<Effect<'a>>;

fn par<'a>(parts: impl IntoIterator<Item = Shared<'a>>) -> Shared<'a> {
    Rc::new(Effect::Par(parts.into_iter().collect()))
}

fn when(condition: Expr, effect: Effect) -> Shared {
    Rc::new(Effect::When(condition, Rc::new(effect)))
}

impl<'a> Encoder<'a> {
    pub(super) fn block(&mut self, block: &'a [Rule], scope: &Scope) -> Shared<'a> {
        par(block.iter().enumerate().map(|(index, rule)| {
            let inner = self.part(scope, index);
            self.rule(rule, &inner)
        }))
    }

    /// The effect of part `index` of a rule, which fires only if `condition` holds.
    fn guarded(
        &mut self,
        condition: Expr,
        scope: &Scope,
        index: usize,
        effect: impl FnOnce(&mut Self, &Scope) -> Shared<'a>,
    ) -> Shared<'a> {
        if self.dag.is_false(condition) {
            return par([]);
        }
        let reached = self.dag.and([scope.reached, condition]);
        let inner = Scope { reached, ..self.part(scope, index) };
        Rc::new(Effect::When(condition, effect(self, &inner)))
    }

    fn refused(&mut self, construct: &str) -> Shared<'a> {
        self.refuse(format!("{construct} is not encoded"));
        par([])
    }

    fn rule(&mut self, rule: &'a Rule, scope: &Scope) -> Shared<'a> {
        let (dag, machine) = (self.dag, self.machine);
        if self.gives_up() || (rule.bookkeeping && self.firings[scope.firing].phase == Phase::Init)
        {
            return par([]);
        }
        match &rule.kind {
            RuleKind::Skip => par([]),
            RuleKind::Assign(assignment) => self.assignment(assignment, scope),
            RuleKind::Assert(condition) => {
                when(dag.not(self.holds(condition, scope)), Effect::Fail)
            }
            RuleKind::Par(body) => self.block(body, scope),
            RuleKind::If(arms) => {
                let mut is_open = dag.truth(true);
                par(arms.iter().enumerate().map(|(index, arm)| {
                    let holds = self.passes(arm.guard.as_ref(), scope);
                    let is_taken = dag.and([is_open, holds]);
                    is_open = dag.and([is_open, dag.not(holds)]);
                    self.guarded(is_taken, scope, index, |this, it| this.block(&arm.body, it))
                }))
            }
            RuleKind::Seq(parts) => {
                let mut state = scope.state;
                let effects = parts.iter().enumerate().map(|(index, part)| {
                    let inner = Scope { state, ..self.part(scope, index) };
                    let effect = self.rule(part, &inner);
                    state = self.state_after(state, effect.clone());
                    effect
                });
                Rc::new(Effect::Seq(effects.collect()))
            }
            RuleKind::Let { bindings, body } => {
                let inner = self.bind(bindings, scope);
                self.block(body, &inner)
            }
            RuleKind::Forall { binders, body } => {
                self.forall(&binders.each, binders.filter.as_ref(), body, scope)
            }
            RuleKind::Choose { binders, body, otherwise, .. } => {
                let (found, inner) = self.choose(binders, scope);
                par([
                    self.guarded(found, &inner, 0, |this, it| this.block(body, it)),
                    self.guarded(dag.not(found), scope, 1, |this, it| this.block(otherwise, it)),
                ])
            }
            RuleKind::Call { rule, .. } if machine[*rule].recursive => {
                self.refused(&format!("the recursive rule `{}`", machine[*rule].name))
            }
            RuleKind::Call { rule, args, .. } => {
                let args = self.terms(args, scope);
                let inner = scope.calling(machine[*rule].params.iter().copied(), &args);
                self.block(&machine[*rule].body, &inner)
            }
            RuleKind::While { condition, body } => self.rounds(rule, condition, body, scope),
            RuleKind::Extend { domain, locals, body } => self.extend(*domain, locals, body, scope),
            RuleKind::Retract(element) => {
                let element = self.term(element, scope);
                par(machine.enums.iter().filter_map(|it| it.elements).map(|symbol| {
                    let is_present = dag.is_true(self.read(scope.state, symbol, &[element]));
                    let value = dag.wrap(Kind::Bool, dag.truth(false));
                    when(is_present, Effect::Write { symbol, args: vec![element], value })
                }))
            }
            RuleKind::Error => self.refused("a rule with an error"),
        }
    }

    fn assignment(&mut self, assignment: &Assignment, scope: &Scope) -> Shared<'a> {
        let (dag, machine, symbol) = (self.dag, self.machine, assignment.symbol);
        let (args, value) =
            (self.terms(&assignment.args, scope), self.term(&assignment.value, scope));
        let mut fit = vec![self.fits(value, machine[symbol].ty)];
        let params = args.iter().zip(&machine[symbol].params);
        fit.extend(params.map(|(&arg, &param)| self.fits(arg, machine[param].ty)));
        // A value of another kind fails the step, so whatever reads this one may know its kind.
        let ty = machine[symbol].ty.filter(|ty| !ty.optional);
        let value = match ty.and_then(|ty| self.kind_of(ty.base)) {
            Some(kind) => dag.wrap(kind, dag.payload(kind, value)),
            None => value,
        };
        par([
            when(dag.not(dag.and(fit)), Effect::Fail),
            Rc::new(Effect::Write { symbol, args, value }),
        ])
    }

    fn forall(
        &mut self,
        binders: &'a [Binder],
        filter: Option<&'a Term>,
        body: &'a [Rule],
        scope: &Scope,
    ) -> Shared<'a> {
        let Some((first, rest)) = binders.split_first() else {
            let passes = self.passes(filter, scope);
            return self.guarded(passes, scope, 0, |this, it| this.block(body, it));
        };
        let domain = self.term(&first.domain, scope);
        let chooses = self.machine.reaches(body, |it| matches!(it.kind, RuleKind::Choose { .. }));
        // Inside another loop, a choice must have the same path for all of that loop's values.
        if (!chooses || scope.loop_values.is_empty())
            && let Some(visits) = self.unrolled(domain)
        {
            return par(visits.into_iter().enumerate().map(|(index, (is_visited, element))| {
                let inner = scope.with(first.local, element);
                self.guarded(is_visited, &inner, index, |this, it| {
                    this.forall(rest, filter, body, it)
                })
            }));
        }
        // A list can have one value twice, and each time could choose differently.
        if chooses && !self.dag.is_false(self.dag.is(Kind::List, domain)) {
            return self.refused("a `choose` inside a `forall` that may run through a list");
        }
        if self.machine.reaches(body, |it| matches!(it.kind, RuleKind::Extend { .. })) {
            return self.refused("an `extend` inside a `forall` of unknown length");
        }
        self.loop_count += 1;
        let (scope, number) = (scope.clone(), self.loop_count);
        Rc::new(Effect::Each(Rc::new(Loop { domain, binders, filter, body, scope, number })))
    }

    /// What a loop does for one value, if that is in its domain.
    pub(super) fn loop_body(&mut self, each: &Loop<'a>, value: Expr) -> Shared<'a> {
        if let Some(known) = self.loop_bodies.get(&(each.number, value)) {
            return known.clone();
        }
        let mut inner = each.scope.with(each.binders[0].local, value);
        inner.loop_values.push(value);
        let effect = self.forall(&each.binders[1..], each.filter, each.body, &inner);
        self.loop_bodies.insert((each.number, value), effect.clone());
        effect
    }

    /// Whether there is a candidate, and the scope with any one of them.
    fn choose(&mut self, binders: &Binders, scope: &Scope) -> (Expr, Scope) {
        let (dag, mut inner, mut conditions) = (self.dag, scope.clone(), Vec::new());
        for (position, binder) in binders.each.iter().enumerate() {
            let domain = self.term(&binder.domain, &inner);
            let name = format!("choice {position} at {} in {}", scope.path, scope.firing);
            let value =
                self.named_witness(&name, &scope.loop_values, self.bounds(domain).is_some());
            conditions.push(self.contains(domain, value));
            inner = inner.with(binder.local, value);
        }
        conditions.push(self.passes(binders.filter.as_ref(), &inner));
        let (found, filter) = (dag.and(conditions), binders.filter.clone());
        let passes = move |this: &mut Self, it: &Scope| this.passes(filter.as_ref(), it);
        let has_candidate = self.exists(&binders.each, scope, Rc::new(passes));
        self.assume(dag.implies(has_candidate, found));
        if scope.loop_values.is_empty() {
            let (step, is_made) = (scope.firing as u64 - 1, dag.and([scope.reached, found]));
            let bound = binders.each.iter().zip(&inner.locals[scope.locals.len()..]);
            for (_, &(local, value)) in bound.filter(|(binder, _)| !binder.hidden) {
                self.choices.push(Choice { step, local, is_made, value });
            }
        }
        (found, inner)
    }

    fn rounds(
        &mut self,
        rule: &Rule,
        condition: &Term,
        body: &'a [Rule],
        scope: &Scope,
    ) -> Shared<'a> {
        let dag = self.dag;
        let (mut inner, mut goes_on, mut effects) = (scope.clone(), dag.truth(true), Vec::new());
        for round in 0..MAX_ROUNDS {
            let fires = dag.and([goes_on, self.holds(condition, &inner)]);
            let effect = self.guarded(fires, &inner, round, |this, it| this.block(body, it));
            goes_on = self.flag(&effect, Flag::Updates);
            inner.state = self.state_after(inner.state, effect.clone());
            if !rule.bookkeeping {
                // A round of bookkeeping alone ends some loops and not others, so a proof has none.
                let counts = self.flag(&effect, Flag::UpdatesPrincipal);
                effects.push(when(dag.and([goes_on, dag.not(counts)]), Effect::Overrun));
            }
            effects.push(effect);
        }
        effects.push(when(dag.and([goes_on, self.holds(condition, &inner)]), Effect::Overrun));
        Rc::new(Effect::Seq(effects))
    }

    /// The new elements are any that are absent and distinct. Their numbers are left open.
    fn extend(
        &mut self,
        domain: EnumId,
        locals: &[LocalId],
        body: &'a [Rule],
        scope: &Scope,
    ) -> Shared<'a> {
        let (dag, firing) = (self.dag, &self.firings[scope.firing]);
        let (start, is_forwards) = (firing.start, firing.phase != Phase::Inverse);
        let Some(symbol) = self.machine[domain].elements.filter(|_| is_forwards) else {
            return self.refused("an `extend` in `inverse`");
        };
        self.note_approximation("the numbers of new elements");
        let (mut inner, mut effects) = (scope.clone(), Vec::new());
        for &local in locals {
            let code = dag.fresh(Sort::Int);
            let (element, value) =
                (dag.wrap(Kind::Made, code), dag.wrap(Kind::Bool, dag.truth(true)));
            let was_present = dag.is_true(self.read(start, symbol, &[element]));
            let is_taken =
                dag.or(self.firings[scope.firing].made.iter().map(|&it| dag.same(it, code)));
            self.assume(dag.and([
                self.is_made_in(domain, element),
                dag.not(was_present),
                dag.not(is_taken),
            ]));
            self.firings[scope.firing].made.push(code);
            effects.push(Rc::new(Effect::Write { symbol, args: vec![element], value }));
            inner = inner.with(local, element);
        }
        effects.push(self.block(body, &inner));
        par(effects)
    }
}
