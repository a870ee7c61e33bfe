//! The language's definition, followed to the letter and with no thought of speed.
//! An external that has no term answers with its type's default.

use std::cell::RefCell;
use std::collections::BTreeMap;

use revasm_ir::value::{self, Value};
use revasm_ir::*;
use revasm_vm::{FaultCode, Location, random};

pub(super) type Updates = BTreeMap<Location, Value>;
type Outcome<T> = Result<T, FaultCode>;

pub(super) struct Plain<'a> {
    machine: &'a Machine,
    seed: u64,
    /// The number of the coming step.
    step: u64,
    /// An element of a domain is an argument of the domain's variable, with whether it is present.
    state: Updates,
    /// The highest number that this step has given out, in each domain.
    made: RefCell<BTreeMap<EnumId, u32>>,
}

#[derive(Clone)]
struct Scope<'a> {
    state: &'a Updates,
    locals: BTreeMap<LocalId, Value>,
    context: Vec<Value>,
}

fn limit<T>(result: Result<T, value::LimitError>) -> Outcome<T> {
    result.map_err(|_| FaultCode::Limit)
}

impl<'a> Plain<'a> {
    pub(super) fn new(machine: &'a Machine, seed: u64) -> Self {
        Self { machine, seed, step: 0, state: Updates::new(), made: RefCell::default() }
    }

    /// Fires `init` the first time, and `program` after that. Tells whether a step was taken.
    pub(super) fn advance(&mut self) -> Outcome<bool> {
        let section = if self.step == 0 { &self.machine.init } else { &self.machine.program };
        let mut updates = Updates::new();
        self.made.take();
        self.block(section.as_ref().map_or(&[], |it| &it.body), &self.top(), &mut updates)?;
        if updates.is_empty() && self.step > 0 {
            return Ok(false);
        }
        self.state.extend(updates);
        self.step += 1;
        for invariant in &self.machine.invariants {
            if !self.holds(&invariant.condition, &self.top())? {
                return Err(FaultCode::Invariant);
            }
        }
        Ok(true)
    }

    pub(super) fn state(&self) -> Vec<(Location, Value)> {
        let default = |symbol| self.default(symbol).unwrap();
        let mut state = self.state.clone();
        for symbol in self.machine.enums.iter().filter_map(|it| it.elements) {
            state.retain(|at, _| at.symbol != symbol);
            state.insert(
                Location { symbol, args: Vec::new() },
                self.domain(symbol, &self.state).unwrap(),
            );
        }
        state.retain(|at, value| at.args.is_empty() || *value != default(at.symbol));
        for symbol in self.machine.symbol_ids() {
            if self.machine[symbol].kind.is_stored() && self.machine[symbol].params.is_empty() {
                state.entry(Location { symbol, args: Vec::new() }).or_insert(default(symbol));
            }
        }
        state.into_iter().collect()
    }

    fn top(&self) -> Scope<'_> {
        Scope { state: &self.state, locals: BTreeMap::new(), context: Vec::new() }
    }

    fn default(&self, symbol: SymbolId) -> Outcome<Value> {
        match &self.machine[symbol].term {
            Some(term) => self.term(term, &self.top()),
            None => Ok(Value::default_of(self.machine[symbol].ty, self.machine)),
        }
    }

    fn domain(&self, symbol: SymbolId, state: &Updates) -> Outcome<Value> {
        let made = state.iter().filter(|(at, present)| at.symbol == symbol && present.is_true());
        let made = limit(Value::set(made.map(|(at, _)| at.args[0].clone()).collect()))?;
        limit(value::binary(BinaryOp::Union, &self.default(symbol)?, &made))
    }

    /// Tries each rule and each candidate, until one would make a principal update or fail.
    fn is_enabled(&self, block: &[Rule], scope: &Scope) -> Outcome<bool> {
        for rule in block.iter().filter(|rule| !rule.bookkeeping) {
            let is_enabled = match &rule.kind {
                RuleKind::Assign(_) | RuleKind::Extend { .. } | RuleKind::Error => true,
                RuleKind::Skip => false,
                RuleKind::Assert(it) => !self.holds(it, scope)?,
                RuleKind::Retract(_) => unimplemented!("only `inverse` has it"),
                RuleKind::Par(body) | RuleKind::Seq(body) => self.is_enabled(body, scope)?,
                RuleKind::Let { body, .. } if rule.scaffold => self.is_enabled(body, scope)?,
                RuleKind::Let { bindings, body } => {
                    self.is_enabled(body, &self.bind(bindings, scope)?)?
                }
                RuleKind::While { condition, body } => {
                    self.holds(condition, scope)? && self.is_enabled(body, scope)?
                }
                RuleKind::If(arms) => self.is_enabled(self.taken_arm(arms, scope)?, scope)?,
                RuleKind::Forall { binders, body } | RuleKind::Choose { binders, body, .. } => {
                    let mut outcomes = Vec::new();
                    self.each(binders, scope, &mut |it| {
                        self.is_enabled(body, it).map(|it| outcomes.push(it))
                    })?;
                    match rule.blocks().nth(1) {
                        Some(otherwise) if outcomes.is_empty() => {
                            self.is_enabled(otherwise, scope)?
                        }
                        _ => outcomes.contains(&true),
                    }
                }
                RuleKind::Call { rule, args, .. } => {
                    let given = self.machine[*rule].params.iter().zip(args);
                    let args = given
                        .filter(|(it, _)| !self.machine[**it].ancillary)
                        .map(|it| it.1.clone());
                    self.holds(&TermKind::Enabled(*rule, args.collect()).into(), scope)?
                }
            };
            if is_enabled {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn taken_arm<'r>(&self, arms: &'r [Arm], scope: &Scope) -> Outcome<&'r [Rule]> {
        for arm in arms {
            if arm.guard.as_ref().map_or(Ok(true), |guard| self.holds(guard, scope))? {
                return Ok(&arm.body);
            }
        }
        Ok(&[])
    }

    fn check(&self, value: &Value, ty: Option<Type>) -> Outcome<()> {
        let fits = match ty {
            Some(Type { base: BaseType::Named(set), optional }) => {
                (optional && *value == Value::Nil)
                    || self.elements(&Term::apply(set, Vec::new()), &self.top())?.contains(value)
            }
            _ => ty.is_none_or(|ty| value.fits(ty, self.machine, &TypeSets::default())),
        };
        fits.then_some(()).ok_or(FaultCode::Type)
    }

    fn key(&self, place: u64, scope: &Scope) -> u64 {
        random::key(self.seed, self.step, place, scope.context.iter(), self.machine)
    }

    fn draw<T: Clone>(&self, candidates: &[T], place: u64, scope: &Scope) -> Option<T> {
        let winner = random::winner(self.key(place, scope), candidates.len() as i64);
        candidates.get(winner as usize).cloned()
    }

    fn block(&self, block: &[Rule], scope: &Scope, out: &mut Updates) -> Outcome<()> {
        let mut fired = block.iter().filter(|rule| !(rule.bookkeeping && self.step == 0));
        fired.try_for_each(|rule| self.rule(rule, scope, out))
    }

    fn rule(&self, rule: &Rule, scope: &Scope, out: &mut Updates) -> Outcome<()> {
        let mut add = |location, value: Value| match out.insert(location, value.clone()) {
            Some(other) if other != value => Err(FaultCode::Clash),
            _ => Ok(()),
        };
        match &rule.kind {
            RuleKind::Assign(Assignment { symbol, args, value, .. }) => {
                let (args, value) = (self.terms(args, scope)?, self.term(value, scope)?);
                for (arg, param) in args.iter().zip(&self.machine[*symbol].params) {
                    self.check(arg, self.machine[*param].ty)?;
                }
                self.check(&value, self.machine[*symbol].ty)?;
                add(Location { symbol: *symbol, args }, value)
            }
            RuleKind::If(arms) => self.block(self.taken_arm(arms, scope)?, scope, out),
            RuleKind::While { condition, body } => {
                let (mut state, mut all) = (scope.state.clone(), Updates::new());
                for round in 0.. {
                    let (mut inner, mut updates) =
                        (Scope { state: &state, ..scope.clone() }, Updates::new());
                    inner.context.push(Value::Int(round));
                    if self.holds(condition, &inner)? {
                        self.block(body, &inner, &mut updates)?;
                    }
                    state.extend(updates.clone());
                    let counts = |at: &Location| {
                        rule.bookkeeping || self.machine[at.symbol].kind != SymbolKind::Ancillary
                    };
                    let goes_on = updates.keys().any(counts);
                    all.extend(updates);
                    if !goes_on {
                        break;
                    }
                }
                all.into_iter().try_for_each(|(location, value)| add(location, value))
            }
            RuleKind::Extend { domain, locals, body } => {
                let (symbol, mut inner) = (self.machine[*domain].elements.unwrap(), scope.clone());
                let present = self.state.keys().filter(|at| at.symbol == symbol).count() as u32;
                for &local in locals {
                    let number = *self
                        .made
                        .borrow_mut()
                        .entry(*domain)
                        .and_modify(|it| *it += 1)
                        .or_insert(present + 1);
                    let element = Value::made(*domain, number, self.machine).unwrap();
                    add(Location { symbol, args: vec![element.clone()] }, Value::Bool(true))?;
                    inner.locals.insert(local, element);
                }
                self.block(body, &inner, out)
            }
            RuleKind::Retract(_) => unimplemented!("only `inverse` has it"),
            RuleKind::Skip | RuleKind::Error => Ok(()),
            RuleKind::Assert(it) => self.holds(it, scope)?.then_some(()).ok_or(FaultCode::Assert),
            RuleKind::Par(body) => self.block(body, scope, out),
            RuleKind::Seq(parts) => {
                let (mut state, mut all) = (scope.state.clone(), Updates::new());
                for part in parts.chunks(1) {
                    let mut updates = Updates::new();
                    self.block(part, &Scope { state: &state, ..scope.clone() }, &mut updates)?;
                    state.extend(updates.clone());
                    all.extend(updates);
                }
                all.into_iter().try_for_each(|(location, value)| add(location, value))
            }
            RuleKind::Let { bindings, body } => self.block(body, &self.bind(bindings, scope)?, out),
            RuleKind::Forall { binders, body } => {
                self.each(binders, scope, &mut |inner| self.block(body, inner, out))
            }
            RuleKind::Choose { binders, body, otherwise, salt: place } => {
                let mut candidates = Vec::new();
                self.each(binders, scope, &mut |inner| {
                    candidates.push((inner.locals.clone(), inner.context.clone()));
                    Ok(())
                })?;
                match self.draw(&candidates, *place, scope) {
                    Some((locals, context)) => {
                        self.block(body, &Scope { state: scope.state, locals, context }, out)
                    }
                    None => self.block(otherwise, scope, out),
                }
            }
            RuleKind::Call { rule, args, salt: place } => {
                let params = self.machine[*rule].params.iter().copied();
                let locals = params.zip(self.terms(args, scope)?).collect();
                let context = vec![Value::Int(self.key(*place, scope) as i64)];
                self.block(
                    &self.machine[*rule].body,
                    &Scope { state: scope.state, locals, context },
                    out,
                )
            }
        }
    }

    fn bind<'s>(&self, bindings: &[Binding], scope: &Scope<'s>) -> Outcome<Scope<'s>> {
        let mut inner = scope.clone();
        for binding in bindings {
            inner.locals.insert(binding.local, self.term(&binding.value, &inner)?);
        }
        Ok(inner)
    }

    fn each(
        &self,
        binders: &Binders,
        scope: &Scope,
        visit: &mut dyn FnMut(&Scope) -> Outcome<()>,
    ) -> Outcome<()> {
        let filter =
            |inner: &Scope| binders.filter.as_ref().map_or(Ok(true), |it| self.holds(it, inner));
        let mut never =
            |inner: &Scope| filter(inner)?.then(|| visit(inner)).transpose().map(|_| false);
        self.any(&binders.each, scope, &mut never).map(drop)
    }

    fn any(
        &self,
        binders: &[Binder],
        scope: &Scope,
        test: &mut dyn FnMut(&Scope) -> Outcome<bool>,
    ) -> Outcome<bool> {
        let Some((binder, rest)) = binders.split_first() else { return test(scope) };
        for element in self.elements(&binder.domain, scope)? {
            let mut inner = scope.clone();
            inner.context.extend((!binder.hidden).then(|| element.clone()));
            inner.locals.insert(binder.local, element);
            if self.any(rest, &inner, test)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn elements(&self, term: &Term, scope: &Scope) -> Outcome<Vec<Value>> {
        Ok(self.term(term, scope)?.items().iter().flat_map(|it| it.iter()).cloned().collect())
    }

    fn holds(&self, term: &Term, scope: &Scope) -> Outcome<bool> {
        Ok(self.term(term, scope)?.is_true())
    }

    fn terms(&self, terms: &[Term], scope: &Scope) -> Outcome<Vec<Value>> {
        terms.iter().map(|term| self.term(term, scope)).collect()
    }

    fn term(&self, term: &Term, scope: &Scope) -> Outcome<Value> {
        let build = |kind: &Collection, elements| match kind {
            Collection::Set => limit(Value::set(elements)),
            Collection::List => limit(Value::list(elements)),
        };
        Ok(match term.kind() {
            TermKind::Literal(value) => value.clone(),
            TermKind::Local(local) => scope.locals[local].clone(),
            TermKind::Apply(symbol, args) => {
                self.apply(*symbol, self.terms(args, scope)?, scope)?
            }
            TermKind::Builtin(function, args) => {
                limit(revasm_ir::apply_builtin(*function, &self.terms(args, scope)?, self.machine))?
            }
            TermKind::Pick { from, salt: place } => {
                self.draw(&self.elements(from, scope)?, *place, scope).unwrap_or_default()
            }
            TermKind::Enabled(rule, args) => {
                let locals =
                    self.machine.principal_params(*rule).zip(self.terms(args, scope)?).collect();
                let inner = Scope { state: scope.state, locals, context: Vec::new() };
                Value::Bool(self.is_enabled(&self.machine[*rule].body, &inner)?)
            }
            TermKind::Members(id) => Value::members(*id, self.machine),
            TermKind::Unary(op, operand) => limit(value::unary(*op, &self.term(operand, scope)?))?,
            TermKind::Binary(BinaryOp::Implies, a, b) => {
                Value::Bool(!self.holds(a, scope)? || self.holds(b, scope)?)
            }
            TermKind::Binary(op, a, b) => {
                limit(value::binary(*op, &self.term(a, scope)?, &self.term(b, scope)?))?
            }
            TermKind::And(all) => Value::Bool(
                all.iter().try_fold(true, |so_far, it| Ok(so_far && self.holds(it, scope)?))?,
            ),
            TermKind::Or(all) => Value::Bool(
                all.iter().try_fold(false, |so_far, it| Ok(so_far || self.holds(it, scope)?))?,
            ),
            TermKind::Collection(kind, elements) => build(kind, self.terms(elements, scope)?)?,
            TermKind::Comprehension(kind, element, binders) => {
                let mut elements = Vec::new();
                self.each(binders, scope, &mut |it| {
                    self.term(element, it).map(|it| elements.push(it))
                })?;
                build(kind, elements)?
            }
            TermKind::Quantified(quantifier, binders, body) => {
                let exists = *quantifier == Quantifier::Exists;
                let found =
                    self.any(binders, scope, &mut |it| Ok(self.holds(body, it)? == exists))?;
                Value::Bool(found == exists)
            }
            TermKind::If(arms, otherwise) => {
                for (guard, result) in arms {
                    if self.holds(guard, scope)? {
                        return self.term(result, scope);
                    }
                }
                self.term(otherwise, scope)?
            }
            TermKind::Let(bindings, body) => self.term(body, &self.bind(bindings, scope)?)?,
            TermKind::Error => Value::Nil,
        })
    }

    fn apply(&self, symbol: SymbolId, args: Vec<Value>, scope: &Scope) -> Outcome<Value> {
        let (declaration, location) =
            (&self.machine[symbol], Location { symbol, args: args.clone() });
        if declaration.kind.is_stored() && declaration.values_of.is_some() {
            return self.domain(symbol, scope.state);
        }
        if let Some(value) = scope.state.get(&location) {
            return Ok(value.clone());
        }
        let locals = declaration.params.iter().copied().zip(args.clone()).collect();
        match (declaration.kind, &declaration.term) {
            (SymbolKind::Dynamic | SymbolKind::Ancillary, _) | (_, None) => self.default(symbol),
            (SymbolKind::External, Some(body)) => {
                let answer =
                    self.term(body, &Scope { state: &self.state, locals, context: args })?;
                self.check(&answer, declaration.ty).map(|()| answer)
            }
            (_, Some(body)) => {
                self.term(body, &Scope { state: scope.state, locals, context: Vec::new() })
            }
        }
    }
}
