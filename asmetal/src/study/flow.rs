//! Follows values through the whole model until the [`Facts`] of every function, variable and
//! term stop growing. They decide the declared types, and where `undef` and signs need care.

use std::collections::{HashMap, HashSet};

use la_arena::ArenaMap;

use super::facts::{Facts, Shape};
use super::macros::Copies;
use super::operation;
use crate::model::{
    Binder, Command, FunctionId, FunctionKind, Model, Node, Op, Rule, Term, TermId, Ty, VariableId,
};

/// From this round on, growing bounds jump ahead.
const WIDEN_FROM: usize = 6;
/// After this many rounds, nothing is taken as known.
const LAST_ROUND: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    Function(FunctionId),
    Variable(VariableId),
    /// A dynamic function's parameter, in updates only.
    Updated(VariableId),
}

/// The elements of a concrete domain that is defined by integer literals.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) bounds: Facts,
    pub(super) count: f64,
}

#[derive(Default)]
pub(crate) struct Flow {
    slots: HashMap<Slot, Facts>,
    terms: ArenaMap<TermId, Facts>,
    extents: HashMap<FunctionId, Extent>,
    /// Set when the rounds ran out.
    gave_up: bool,
}

impl Flow {
    pub(super) fn of(model: &Model, copies: &Copies) -> Flow {
        let sets =
            model.functions.iter().filter(|(_, function)| function.kind == FunctionKind::Elements);
        let extents =
            sets.filter_map(|(id, function)| Some((id, extent(model, function.body?)?))).collect();
        let mut solver =
            Solver { model, flow: Flow { extents, ..Flow::default() }, round: 0, grew: true };
        while solver.grew && !solver.flow.gave_up {
            solver.round += 1;
            solver.grew = false;
            solver.flow.gave_up = solver.round == LAST_ROUND;
            solver.visit_model(copies);
        }
        solver.flow
    }

    fn slot(&self, slot: Slot) -> Facts {
        if self.gave_up {
            Facts::ANY
        } else {
            self.slots.get(&slot).copied().unwrap_or(Facts::NONE)
        }
    }

    pub(crate) fn term(&self, term: TermId) -> Facts {
        self.terms.get(term).copied().unwrap_or(Facts::ANY)
    }

    pub(crate) fn function(&self, function: FunctionId) -> Facts {
        self.slot(Slot::Function(function))
    }

    pub(crate) fn variable(&self, variable: VariableId) -> Facts {
        self.slot(Slot::Variable(variable))
    }

    /// Of the arguments at which a dynamic function is updated.
    pub(crate) fn updated_at(&self, parameter: VariableId) -> Facts {
        self.slot(Slot::Updated(parameter))
    }

    pub(super) fn extent(&self, model: &Model, ty: &Ty) -> Option<Extent> {
        self.extents.get(&model.elements_of(ty)?).copied()
    }

    /// Of the proper values of a type.
    fn declared(&self, model: &Model, ty: &Ty) -> Facts {
        if let Some(extent) = self.extent(model, ty) {
            return extent.bounds;
        }
        match model.base(ty) {
            Ty::Natural => Facts::NATURAL,
            Ty::Boolean | Ty::String | Ty::Named(_) => Facts::NONE,
            Ty::Any | Ty::Undef => Facts { undef: true, holes: true, ..Facts::NUMBER },
            _ => Facts::NUMBER,
        }
    }

    /// Whether the value is sure to be `undef` or an element of the concrete domain `ty`.
    pub(crate) fn is_element(&self, model: &Model, value: TermId, ty: &Ty) -> bool {
        let facts = self.term(value);
        let is_integer =
            !facts.mixed && Shape::of(model, &model.terms[value].ty) == Some(Shape::Int);
        let fills = |extent: Extent| {
            extent.count == extent.bounds.width() && facts.lies_within(extent.bounds)
        };
        if model.terms[value].node == Node::Undef
            || is_integer && self.extent(model, ty).is_some_and(fills)
        {
            return true;
        }
        let listed = model
            .elements_of(ty)
            .and_then(|set| model.functions[set].body)
            .map(|body| &model.terms[body]);
        let (Some(Term { node: Node::Set, arguments, .. }), Some(literal)) =
            (listed, model.literal(value))
        else {
            return false;
        };
        arguments.iter().any(|&element| model.literal(element).as_ref() == Some(&literal))
    }

    /// Whether a `switch` has no `otherwise`, and needs none.
    pub(crate) fn is_exhaustive(&self, model: &Model, switch: &Term) -> bool {
        let subject = switch.arguments[0];
        let keys =
            switch.cases().map(|case| case.0).filter(|&key| self.may_match(model, subject, key));
        let distinct: HashSet<_> = keys.filter_map(|key| model.literal(key)).collect();
        model.terms[switch.last()].node == Node::Undef
            && self.value_count(model, subject) == Some(distinct.len() as f64)
    }

    fn value_count(&self, model: &Model, subject: TermId) -> Option<f64> {
        let (term, facts) = (&model.terms[subject], self.term(subject));
        if term.node == Node::List {
            return term.arguments.iter().map(|&part| self.value_count(model, part)).product();
        }
        match Shape::of(model, &term.ty).filter(|_| !facts.may_be_nil() && !facts.mixed)? {
            Shape::Bool => Some(2.0),
            Shape::Int => Some(facts.width()),
            Shape::Enum(domain) => Some(model.domains[domain].members.len() as f64),
            _ => None,
        }
    }

    /// Whether a literal key is one of the values that `value_count` counts.
    fn may_match(&self, model: &Model, subject: TermId, key: TermId) -> bool {
        let (left, right) = (&model.terms[subject], &model.terms[key]);
        if left.node == Node::List && right.node == Node::List {
            let mut pairs = left.arguments.iter().zip(&right.arguments);
            return left.arguments.len() == right.arguments.len()
                && pairs.all(|(&a, &b)| self.may_match(model, a, b));
        }
        Shape::of(model, &left.ty) == Shape::of(model, &right.ty)
            && self.term(key).lies_within(self.term(subject))
    }
}

fn extent(model: &Model, definition: TermId) -> Option<Extent> {
    let term = &model.terms[definition];
    let values = term.arguments.iter().map(|&argument| model.integer_value(argument));
    let values: HashSet<_> = values.collect::<Option<_>>()?;
    let bounds = Facts::between(*values.iter().min()? as f64, *values.iter().max()? as f64);
    let count = match term.node {
        Node::Set => values.len() as f64,
        Node::Op(Op::Range)
            if model.integer_value(term.arguments[0]) <= model.integer_value(term.last()) =>
        {
            bounds.width()
        }
        _ => return None,
    };
    bounds.width().is_finite().then_some(Extent { bounds, count })
}

struct Solver<'a> {
    model: &'a Model,
    flow: Flow,
    round: usize,
    grew: bool,
}

impl Solver<'_> {
    fn add(&mut self, slot: Slot, facts: Facts) {
        let known = self.flow.slots.entry(slot).or_insert(Facts::NONE);
        let grown = if self.round < WIDEN_FROM { known.join(facts) } else { known.widen(facts) };
        self.grew |= std::mem::replace(known, grown) != grown;
    }

    /// Of a term whose value goes where `ty` is declared.
    fn flowing(&mut self, term: TermId, ty: &Ty) -> Facts {
        let facts = self.term(term);
        Facts {
            mixed: facts.mixed || !Shape::admits(self.model, ty, &self.model.terms[term].ty),
            ..facts
        }
    }

    fn pass(&mut self, parameters: &[VariableId], arguments: &[TermId]) {
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            let facts = self.flowing(argument, &self.model.variables[parameter].ty);
            self.add(Slot::Variable(parameter), facts);
        }
    }

    /// A parameter's type admits all of its declared domain, whatever the model passes.
    fn admit_declared(&mut self, parameters: &[VariableId]) {
        for &parameter in parameters {
            let facts = self.flow.declared(self.model, &self.model.variables[parameter].ty);
            self.add(Slot::Variable(parameter), facts);
            self.add(Slot::Updated(parameter), facts);
        }
    }

    fn visit_model(&mut self, copies: &Copies) {
        let model = self.model;
        for (id, function) in model.functions.iter() {
            self.admit_declared(&function.parameters);
            let body = function.body.map(|body| self.flowing(body, &function.result));
            let declared = self.flow.declared(model, &function.result);
            let facts = match (function.kind, body) {
                (FunctionKind::Controlled, None) => Facts::UNDEF,
                // ASMETA never computes an initial value that is not read, so a faulty one must
                // not stop `init`.
                (FunctionKind::Controlled, Some(body)) => {
                    Facts { undef: body.may_be_nil(), partial: false, ..body }
                }
                (FunctionKind::Monitored | FunctionKind::Shared, _) | (_, None) => declared,
                (_, Some(body)) => body,
            };
            self.add(Slot::Function(id), facts);
        }
        for &copy in &copies.all {
            self.admit_declared(&model.macros[copy].parameters);
            model.macros[copy].substituted.iter().for_each(|binding| _ = self.term(binding.1));
            model.macros[copy].body.descendants().for_each(|rule| self.rule(rule));
        }
        model.stated_terms().for_each(|term| _ = self.term(term));
        for command in model.scenarios.iter().flat_map(|scenario| &scenario.commands) {
            if let Command::Set { target, value } = *command {
                self.store(target, value, false);
            }
        }
    }

    fn rule(&mut self, rule: &Rule) {
        match rule {
            Rule::Update { target, value } => self.store(*target, *value, true),
            Rule::Call { callee, arguments, .. } => {
                self.pass(&self.model.macros[*callee].parameters, arguments)
            }
            Rule::Let { bindings, .. } => {
                bindings.iter().for_each(|&(variable, value)| self.pass(&[variable], &[value]))
            }
            Rule::Forall { binders, guard, .. } | Rule::Choose { binders, guard, .. } => {
                binders.iter().for_each(|&(variable, range)| self.bind(variable, range));
                self.term(*guard);
            }
            Rule::Switch { subject, cases, .. } => {
                self.term(*subject);
                for (key, _) in cases {
                    self.term(*key);
                    self.compare(*subject, *key);
                }
            }
            _ => rule.terms().into_iter().for_each(|term| _ = self.term(term)),
        }
    }

    fn bind(&mut self, variable: VariableId, range: TermId) {
        let facts = Facts { partial: false, ..self.term(range).element() };
        self.add(Slot::Variable(variable), facts);
    }

    /// An update, whose value is asserted to be in a concrete codomain, or a scenario's `set`.
    fn store(&mut self, target: TermId, value: TermId, is_update: bool) {
        let model = self.model;
        let Some(id) = model.applied(target) else { return };
        let function = &model.functions[id];
        self.term(target);
        for (&parameter, &argument) in
            function.parameters.iter().zip(&model.terms[target].arguments)
        {
            let facts = self.flowing(argument, &model.variables[parameter].ty);
            self.add(Slot::Updated(parameter), facts);
        }
        // The declared type stops a partial value, as ASMETA's error would.
        let mut facts = Facts { partial: false, ..self.flowing(value, &function.result) };
        if let Some(extent) =
            self.flow.extent(model, &function.result).filter(|_| is_update && facts.has_numbers())
        {
            facts = facts.with_bounds(extent.bounds);
        }
        self.add(Slot::Function(id), facts);
    }

    /// A model that compares a monitored function with `undef` expects that answer.
    fn compare(&mut self, term: TermId, other: TermId) {
        let is_asked = |&function: &FunctionId| self.model.functions[function].kind.is_asked();
        if let (Some(function), Node::Undef) =
            (self.model.applied(term).filter(is_asked), &self.model.terms[other].node)
        {
            self.add(Slot::Function(function), Facts::UNDEF);
        }
    }

    fn term(&mut self, id: TermId) -> Facts {
        let model = self.model;
        let term = &model.terms[id];
        let facts = match &term.node {
            Node::Undef => Facts::UNDEF,
            Node::Boolean(_) | Node::Text(_) | Node::Member(_) | Node::Members(_) => Facts::NONE,
            Node::Number(digits) => Facts::of_literal(digits),
            Node::Variable(variable) => self.flow.variable(*variable),
            Node::Apply(function) => {
                self.pass(&model.functions[*function].parameters, &term.arguments);
                self.flow.function(*function)
            }
            Node::Op(op) => {
                let arguments: Vec<_> =
                    term.arguments.iter().map(|&argument| self.term(argument)).collect();
                if let (Op::Equal | Op::Unequal, &[left, right]) = (op, &*term.arguments) {
                    self.compare(left, right);
                    self.compare(right, left);
                }
                operation::result(*op, &arguments)
            }
            Node::List | Node::Set => self.any_of(term.arguments.iter().copied()).collection(),
            Node::If => {
                self.term(term.arguments[0]);
                self.any_of(term.arguments[1..].iter().copied())
            }
            Node::Switch => self.switch(term),
            Node::Let(variable) => {
                self.pass(&[*variable], &term.arguments);
                self.term(term.last())
            }
            Node::Bind(binder, variables) => {
                variables
                    .iter()
                    .zip(&term.arguments)
                    .for_each(|(&variable, &range)| self.bind(variable, range));
                let guard_and_element =
                    self.any_of(term.arguments[variables.len()..].iter().copied());
                if matches!(binder, Binder::List | Binder::Set) {
                    guard_and_element.collection()
                } else {
                    Facts::NONE
                }
            }
        };
        self.flow.terms.insert(id, facts);
        facts
    }

    fn any_of(&mut self, terms: impl Iterator<Item = TermId>) -> Facts {
        terms.fold(Facts::NONE, |facts, term| facts.join(self.term(term)))
    }

    fn switch(&mut self, switch: &Term) -> Facts {
        self.term(switch.arguments[0]);
        for (key, _) in switch.cases() {
            self.term(key);
            self.compare(switch.arguments[0], key);
        }
        let (results, otherwise) =
            (self.any_of(switch.cases().map(|case| case.1)), self.term(switch.last()));
        if self.flow.is_exhaustive(self.model, switch) { results } else { results.join(otherwise) }
    }
}
