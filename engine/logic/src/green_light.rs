//! Green lights: the term that holds in just the states where a rule makes an update or fails.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::connectives::Connective::{And, Or};
use crate::{Facts, Types};
use revasm_ir::{
    Arm, BinaryOp, Binder, Binders, Binding, Builtin, Definition, LocalId, Quantifier, Rule,
    RuleId, RuleKind, Term, TermKind,
};

/// Calls may add this many nodes for each rule of the file, and `EXPANSION_FLOOR` in any case.
const EXPANSION_PER_RULE: usize = 50;
const EXPANSION_FLOOR: usize = 20_000;

/// A bound name is replaced by a term up to this size however often it occurs.
const INLINED_SIZE: u32 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Inexact {
    Choice,
    TooLarge,
    Recursion,
}

impl fmt::Display for Inexact {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Choice => "whether a `choose` makes an update depends on the choice",
            Self::Recursion => "a rule that calls itself cannot be expanded",
            Self::TooLarge => "expanding every call would make the term too large",
        })
    }
}

pub struct Light {
    pub term: Term,
    pub inexact: Option<Inexact>,
}

impl Light {
    fn exact(term: Term) -> Self {
        Self { term, inexact: None }
    }

    pub fn if_exact(self) -> Option<Term> {
        self.inexact.is_none().then_some(self.term)
    }
}

pub struct Lights<'a> {
    facts: Facts<'a>,
    inlined: FxHashMap<LocalId, Term>,
    /// How many more nodes calls may add, over all the lights that this value makes.
    budget: usize,
    /// The named rules that are being expanded.
    open_calls: FxHashSet<RuleId>,
    /// Set it for rules that stand in a recursive rule. No recursive rule is then expanded, since
    /// that could bind the names around them a second time.
    pub in_recursive_rule: bool,
}

impl<'a> Lights<'a> {
    pub fn new(types: &'a Types<'a>) -> Self {
        let rules: usize = types.machine.rules.iter().map(|named| Rule::count(&named.body)).sum();
        let budget = EXPANSION_FLOOR + EXPANSION_PER_RULE * rules;
        Self {
            facts: Facts::new(types),
            inlined: FxHashMap::default(),
            budget,
            open_calls: FxHashSet::default(),
            in_recursive_rule: false,
        }
    }

    /// Sets how many nodes calls may add, in place of the usual amount.
    pub fn with_expansion(self, nodes: Option<usize>) -> Self {
        Self { budget: nodes.unwrap_or(self.budget), ..self }
    }

    /// Also right for `seq`: a later part is reached in the same state if no earlier one fired.
    pub fn of_block(&mut self, block: &[Rule]) -> Light {
        if block
            .iter()
            .any(|rule| matches!(rule.kind, RuleKind::Assign(_) | RuleKind::Extend { .. }))
        {
            return Light::exact(Term::truth(true));
        }
        let (checkpoint, mut operands, mut inexact) = (self.facts.checkpoint(), Vec::new(), None);
        // A later rule matters only where the earlier ones do not fire. An inexact light can hold
        // although its rule does not fire, so only an exact one may be assumed false.
        for rule in block {
            let light = self.of_rule(rule);
            if self.facts.decide(&light.term) == Some(false) {
                continue;
            }
            if light.inexact.is_none() {
                self.facts.assume(&light.term, false);
                if self.facts.is_contradictory() {
                    self.facts.retract(checkpoint);
                    return Light::exact(Term::truth(true));
                }
            }
            inexact = inexact.or(light.inexact);
            operands.push(light.term);
        }
        self.facts.retract(checkpoint);
        Light { term: self.facts.join(Or, operands), inexact }
    }

    fn of_rule(&mut self, rule: &Rule) -> Light {
        self.spend(1);
        match &rule.kind {
            RuleKind::Assign(_) | RuleKind::Extend { .. } | RuleKind::Error => {
                Light::exact(Term::truth(true))
            }
            RuleKind::Skip => Light::exact(Term::truth(false)),
            RuleKind::Assert(condition) => {
                let condition = self.condition(condition);
                Light::exact(self.facts.negate(&condition))
            }
            RuleKind::If(arms) => self.of_arms(arms),
            // The first round decides, and it starts in the present state.
            RuleKind::While { condition, body } => {
                let binders = Binders { each: Vec::new(), filter: Some(condition.clone()) };
                self.of_bindings(&binders, body).1
            }
            RuleKind::Retract(element) => {
                Light::exact(self.condition(&self.facts.types.machine.is_retractable(element)))
            }
            RuleKind::Par(body) | RuleKind::Seq(body) => self.of_block(body),
            RuleKind::Let { bindings, body } => {
                self.with_bound(bindings.iter().map(|it| (it.local, &it.value)), body)
            }
            RuleKind::Forall { binders, body } => {
                let (each, light) = self.of_bindings(binders, body);
                Light { term: exists(each, light.term), ..light }
            }
            RuleKind::Choose { binders, body, otherwise, .. } => {
                self.of_choice(binders, body, otherwise)
            }
            RuleKind::Call { rule, args, .. } if self.is_known_to_fire(*rule, args) => {
                Light::exact(Term::truth(true))
            }
            RuleKind::Call { .. } if self.budget == 0 => {
                Light { term: Term::truth(true), inexact: Some(Inexact::TooLarge) }
            }
            RuleKind::Call { rule, args, .. } => {
                let called = &self.facts.types.machine[*rule];
                if self.open_calls.len() > revasm_ir::MAX_DEPTH {
                    // Only a file with an error nests this deep.
                    self.budget = 0;
                }
                if (self.in_recursive_rule && called.recursive) || !self.open_calls.insert(*rule) {
                    return self.of_recursive_call(*rule, args);
                }
                let light = self.with_bound(called.params.iter().copied().zip(args), &called.body);
                self.open_calls.remove(rule);
                light
            }
        }
    }

    /// As in `choose a in S with enabled(act(a)) do act(a) end`, if `act` makes no choice.
    fn is_known_to_fire(&self, rule: RuleId, args: &[Term]) -> bool {
        let machine = self.facts.types.machine;
        self.facts.decide(&self.enabled(rule, args)) == Some(true)
            && !machine
                .reaches(&machine[rule].body, |it| matches!(it.kind, RuleKind::Choose { .. }))
    }

    fn enabled(&self, rule: RuleId, args: &[Term]) -> Term {
        let machine = self.facts.types.machine;
        let given = args.iter().zip(&machine[rule].params);
        let principal = given.filter(|(_, param)| !machine[**param].ancillary);
        let inlined = |arg: &Term| arg.substitute(&|local| self.inlined.get(&local).cloned());
        TermKind::Enabled(rule, principal.map(|(arg, _)| inlined(arg)).collect()).into()
    }

    /// `enabled` stands for the call, unless that is hidden or the rule has bookkeeping, which
    /// `enabled` does not see.
    fn of_recursive_call(&mut self, rule: RuleId, args: &[Term]) -> Light {
        let machine = self.facts.types.machine;
        let (mut has_bookkeeping, mut chooses) = (false, false);
        machine.reaches(&machine[rule].body, |inner| {
            self.spend(1);
            chooses |= matches!(inner.kind, RuleKind::Choose { .. });
            has_bookkeeping |= inner.bookkeeping;
            has_bookkeeping
        });
        if has_bookkeeping
            || machine[rule].bookkeeping
            || machine.lookup("enabled") != Some(Definition::Builtin(Builtin::Enabled))
        {
            return Light { term: Term::truth(true), inexact: Some(Inexact::Recursion) };
        }
        Light { term: self.enabled(rule, args), inexact: chooses.then_some(Inexact::Choice) }
    }

    pub fn of_arms(&mut self, arms: &[Arm]) -> Light {
        let (outside, mut results, mut inexact) = (self.facts.checkpoint(), Vec::new(), None);
        let mut otherwise = Term::truth(false);
        for arm in arms {
            let guard =
                arm.guard.as_ref().map_or_else(|| Term::truth(true), |guard| self.condition(guard));
            let before = self.facts.checkpoint();
            self.facts.assume(&guard, true);
            let light = (!self.facts.is_contradictory()).then(|| self.of_block(&arm.body));
            self.facts.retract(before);
            let Some(light) = light else { continue };
            inexact = inexact.or(light.inexact);
            self.facts.assume(&guard, false);
            if self.facts.is_contradictory() {
                otherwise = light.term;
                break;
            }
            results.push((guard, light.term));
        }
        self.facts.retract(outside);
        Light { term: self.facts.select(results, otherwise), inexact }
    }

    /// The condition, on the binders given with it, that a binding is taken and its body fires.
    pub fn of_bindings(&mut self, binders: &Binders, body: &[Rule]) -> (Vec<Binder>, Light) {
        let (each, filter, light) = self.inside(binders, body);
        (each, Light { term: self.facts.join(And, vec![filter, light.term]), ..light })
    }

    fn inside(&mut self, binders: &Binders, body: &[Rule]) -> (Vec<Binder>, Term, Light) {
        let checkpoint = self.facts.checkpoint();
        let each: Vec<_> = binders
            .each
            .iter()
            .map(|it| Binder { domain: self.inline(&it.domain), ..*it })
            .collect();
        each.iter().for_each(|binder| self.facts.assume_binder(binder));
        let filter = binders
            .filter
            .as_ref()
            .map_or_else(|| Term::truth(true), |filter| self.condition(filter));
        self.facts.assume(&filter, true);
        let light = if self.facts.is_contradictory() {
            Light::exact(Term::truth(false))
        } else {
            self.of_block(body)
        };
        self.facts.retract(checkpoint);
        (each, filter, light)
    }

    fn of_choice(&mut self, binders: &Binders, body: &[Rule], otherwise: &[Rule]) -> Light {
        let (each, filter, chosen) = self.inside(binders, body);
        let none = self.of_block(otherwise);
        let any = exists(each.clone(), filter.clone());
        if !each.iter().any(|binder| chosen.term.mentions(binder.local)) {
            return Light {
                term: self.facts.select(vec![(any, chosen.term)], none.term),
                inexact: chosen.inexact.or(none.inexact),
            };
        }
        let some_fires = exists(each, And.of(&[filter, chosen.term]));
        let falls_through = And.of(&[self.facts.negate(&any), none.term]);
        Light { term: Or.of(&[some_fires, falls_through]), inexact: Some(Inexact::Choice) }
    }

    /// A name stays bound by a `let` only if writing its term in its place would repeat a large one.
    fn with_bound<'t>(
        &mut self,
        bindings: impl Iterator<Item = (LocalId, &'t Term)>,
        body: &[Rule],
    ) -> Light {
        let (checkpoint, mut inlined, mut named) =
            (self.facts.checkpoint(), Vec::new(), Vec::new());
        for (local, value) in bindings {
            let value = self.inline(value);
            if value.size() <= INLINED_SIZE {
                self.inlined.insert(local, value);
                inlined.push(local);
            } else {
                self.facts.assume_bound(local, &value);
                named.push(Binding { local, value });
            }
        }
        let light = self.of_block(body);
        self.facts.retract(checkpoint);
        inlined.iter().for_each(|local| _ = self.inlined.remove(local));
        Light { term: named.into_iter().rev().fold(light.term, bind), ..light }
    }

    fn inline(&mut self, term: &Term) -> Term {
        self.spend(term.size() as usize);
        if self.inlined.is_empty() {
            term.clone()
        } else {
            term.substitute(&|local| self.inlined.get(&local).cloned())
        }
    }

    fn condition(&mut self, term: &Term) -> Term {
        let term = self.inline(term);
        self.facts.simplify(&term)
    }

    fn spend(&mut self, nodes: usize) {
        if !self.open_calls.is_empty() {
            self.budget = self.budget.saturating_sub(nodes);
        }
    }
}

fn exists(binders: Vec<Binder>, condition: Term) -> Term {
    let inhabited = || binders.iter().map(|binder| has_elements(&binder.domain));
    let ignores_them = || !binders.iter().any(|binder| condition.mentions(binder.local));
    if condition.as_truth() == Some(false) || inhabited().any(|it| it == Some(false)) {
        Term::truth(false)
    } else if inhabited().all(|it| it == Some(true)) && ignores_them() {
        condition
    } else {
        TermKind::Quantified(Quantifier::Exists, binders, condition).into()
    }
}

fn has_elements(domain: &Term) -> Option<bool> {
    match domain.kind() {
        TermKind::Members(_) => Some(true),
        TermKind::Collection(_, elements) => Some(!elements.is_empty()),
        TermKind::Binary(BinaryOp::Range, low, high) => Some(low.as_int()? <= high.as_int()?),
        TermKind::Literal(_)
        | TermKind::Local(_)
        | TermKind::Apply(..)
        | TermKind::Builtin(..)
        | TermKind::Pick { .. }
        | TermKind::Enabled(..)
        | TermKind::Unary(..)
        | TermKind::Binary(..)
        | TermKind::And(_)
        | TermKind::Or(_)
        | TermKind::Comprehension(..)
        | TermKind::Quantified(..)
        | TermKind::If(..)
        | TermKind::Let(..)
        | TermKind::Error => None,
    }
}

fn bind(body: Term, binding: Binding) -> Term {
    const SEARCHED_SIZE: u32 = 1_000;
    if body.size() <= SEARCHED_SIZE {
        let (mut uses, mut loops) = (0, false);
        body.walk(&mut |part| {
            uses += usize::from(*part.kind() == TermKind::Local(binding.local));
            loops |= matches!(part.kind(), TermKind::Quantified(..) | TermKind::Comprehension(..));
        });
        if uses == 0 || (uses == 1 && !loops) {
            return body
                .substitute(&|local| (local == binding.local).then(|| binding.value.clone()));
        }
    }
    if let TermKind::Let(later, inner) = body.kind()
        && later.len() < 8
    {
        let bindings = [binding].into_iter().chain(later.iter().cloned()).collect();
        return TermKind::Let(bindings, inner.clone()).into();
    }
    TermKind::Let(vec![binding], body).into()
}
