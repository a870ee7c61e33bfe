//! How each controlled function gets its initial values.
//!
//! AsmetaL gives them by a formula, which ASMETA applies to any arguments, in the domain or not.
//! revasm has a default that is the same for all arguments, and an `init` that sets finitely many.

use std::collections::{HashMap, HashSet};

use revasm_syntax::DiagnosticCode;

use super::facts::Shape;
use super::flow::Flow;
use super::reads::Reads;
use crate::diagnostic::{BoxedHint, ErrorAt, Result};
use crate::model::{
    Function, FunctionId, FunctionKind, Item, Model, Node, Op, Term, TermId, Ty, VariableId,
};

pub(crate) enum Start {
    Default(TermId),
    /// `init` assigns each row's value at the row's arguments.
    Table {
        rows: Vec<(Vec<TermId>, TermId)>,
        default: Option<TermId>,
    },
    /// `init` assigns the formula for all arguments from these ranges.
    Everywhere(Vec<TermId>),
    /// The function is read through its formula wherever it has not been updated.
    Formula,
}

pub(crate) struct Starts {
    pub(crate) by_function: HashMap<FunctionId, Start>,
    /// The functions that `init` assigns. Those of a stage read only those of earlier ones.
    pub(crate) stages: Vec<Vec<FunctionId>>,
}

fn initialised(model: &Model) -> Vec<(FunctionId, TermId)> {
    let controlled =
        model.functions.iter().filter(|(_, function)| function.kind == FunctionKind::Controlled);
    controlled.filter_map(|(id, function)| Some((id, function.body?))).collect()
}

/// A formula that is read during the run must not see later states. So what it reads of the
/// state or the environment goes into variables that `init` sets and nothing changes. Returns
/// whether it made any, after which `flow` and `reads` are out of date.
pub(super) fn take_snapshots(
    model: &mut Model,
    flow: &Flow,
    reads: &Reads,
    updated: &HashSet<FunctionId>,
) -> Result<bool> {
    let known = model.functions.len();
    for (id, body) in changing(model, reads, updated) {
        if let Start::Formula = start(model, flow, reads, id, body)? {
            let frozen = Snapshots { model, reads, updated, owner: id }.freeze(body)?;
            model.functions[id].body = Some(frozen);
        }
    }
    Ok(model.functions.len() > known)
}

pub(super) fn warn_of_timing(model: &mut Model, reads: &Reads, updated: &HashSet<FunctionId>) {
    for (id, body) in changing(model, reads, updated) {
        let message = format!(
            "`{}` gets this value in state 0; ASMETA's simulator computes it when the location \
             is first read",
            model.functions[id].name
        );
        model.warn(model.terms[body].span, DiagnosticCode::Differs, message);
    }
}

/// The initial values that would come out differently in a later state.
fn changing(
    model: &Model,
    reads: &Reads,
    updated: &HashSet<FunctionId>,
) -> Vec<(FunctionId, TermId)> {
    let mut values = initialised(model);
    values.retain(|value| model.subterms(value.1).any(|term| changes(model, reads, updated, term)));
    values
}

/// Whether the term's head is a function that may differ from one state to the next.
fn changes(model: &Model, reads: &Reads, updated: &HashSet<FunctionId>, term: &Term) -> bool {
    let Node::Apply(function) = term.node else { return false };
    match model.functions[function].kind {
        FunctionKind::Controlled => updated.contains(&function),
        _ => !reads.functions[function].is_static(),
    }
}

struct Snapshots<'a> {
    model: &'a mut Model,
    reads: &'a Reads,
    updated: &'a HashSet<FunctionId>,
    owner: FunctionId,
}

impl Snapshots<'_> {
    fn freeze(&mut self, id: TermId) -> Result<TermId> {
        let term = self.model.terms[id].clone();
        if !changes(self.model, self.reads, self.updated, &term) {
            let arguments = term
                .arguments
                .iter()
                .map(|&argument| self.freeze(argument))
                .collect::<Result<_>>()?;
            return self.model.rebuilt(id, arguments);
        }
        let owner = &self.model.functions[self.owner].name;
        if !self.model.free_variables(id).is_empty() {
            return Err(term
                .span
                .unsupported(format!(
                    "this initial value of `{owner}`, which copies a changing \
                    function at unboundedly many arguments"
                ))
                .hinting("give the function a finite domain, and apply it only within that"));
        }
        let source =
            self.model.applied(id).map_or(owner, |source| &self.model.functions[source].name);
        let snapshot = self.model.functions.alloc(Function {
            name: format!("{source}_initial"),
            kind: FunctionKind::Controlled,
            parameters: Vec::new(),
            result: term.ty.clone(),
            body: Some(id),
            comments: Vec::new(),
            span: term.span,
        });
        let place = self
            .model
            .items
            .iter()
            .position(|item| matches!(item, Item::Function(other) if *other == self.owner));
        self.model.items.insert(place.unwrap_or(0), Item::Function(snapshot));
        self.model.leaf(Node::Apply(snapshot), term.ty, term.span)
    }
}

pub(super) fn plan(model: &mut Model, flow: &Flow, reads: &Reads) -> Result<Starts> {
    let mut by_function = HashMap::new();
    let mut assigned = Vec::new();
    for (id, body) in initialised(model) {
        let start = start(model, flow, reads, id, body)?;
        if matches!(start, Start::Table { .. } | Start::Everywhere(_)) {
            assigned.push(id);
        }
        by_function.insert(id, start);
    }
    let mut waiting: Vec<_> =
        assigned.iter().map(|&id| (id, prerequisites(model, reads, &by_function, id))).collect();
    let mut stages = Vec::new();
    while let Some(&(first, _)) = waiting.first() {
        let unset: HashSet<_> = waiting.iter().map(|entry| entry.0).collect();
        let ready: Vec<_> = waiting
            .extract_if(.., |entry| entry.1.is_disjoint(&unset))
            .map(|entry| entry.0)
            .collect();
        if ready.is_empty() {
            let function = &model.functions[first];
            let span = function.body.map_or(function.span, |body| model.terms[body].span);
            return Err(span.unsupported(format!(
                "the initial value of `{}`, which rests on a circle of initial values",
                function.name
            )));
        }
        stages.push(ready);
    }
    Ok(Starts { by_function, stages })
}

/// The functions that are read while the initial values of `id` are computed.
fn prerequisites(
    model: &Model,
    reads: &Reads,
    starts: &HashMap<FunctionId, Start>,
    id: FunctionId,
) -> HashSet<FunctionId> {
    let mut reached = HashSet::new();
    let mut pending: Vec<_> = model.functions[id].body.into_iter().collect();
    while let Some(body) = pending.pop() {
        for term in model.subterms(body) {
            let Node::Apply(function) = term.node else { continue };
            let is_computed = !model.functions[function].kind.is_dynamic()
                || matches!(starts.get(&function), Some(Start::Formula));
            if reads.functions[function].state && reached.insert(function) && is_computed {
                pending.extend(model.functions[function].body);
            }
        }
    }
    reached
}

fn start(
    model: &mut Model,
    flow: &Flow,
    reads: &Reads,
    id: FunctionId,
    body: TermId,
) -> Result<Start> {
    let parameters = model.functions[id].parameters.clone();
    if is_constant(model, reads, body) {
        return Ok(Start::Default(body));
    }
    if let Some(table) = table(model, flow, reads, &parameters, body) {
        return Ok(table);
    }
    let mut ranges = Vec::new();
    for parameter in parameters {
        match range(model, flow, parameter, body)? {
            Some(range) => ranges.push(range),
            None => return Ok(Start::Formula),
        }
    }
    Ok(Start::Everywhere(ranges))
}

fn is_constant(model: &Model, reads: &Reads, term: TermId) -> bool {
    reads.terms[term].is_static() && model.free_variables(term).is_empty()
}

/// A `switch` on the parameters, with a literal for each case.
fn table(
    model: &Model,
    flow: &Flow,
    reads: &Reads,
    parameters: &[VariableId],
    body: TermId,
) -> Option<Start> {
    let switch = Some(&model.terms[body]).filter(|term| term.node == Node::Switch)?;
    let parts = |term: TermId| match parameters {
        [_] => Some(vec![term]),
        _ => Some(&model.terms[term])
            .filter(|term| term.node == Node::List)
            .map(|term| term.arguments.clone()),
    };
    let subject = parts(switch.arguments[0])?;
    let is_parameters = subject
        .iter()
        .map(|&part| model.terms[part].node.clone())
        .eq(parameters.iter().map(|&p| Node::Variable(p)));
    if !is_parameters
        || !model.are_distinct_literals(switch.cases().map(|case| case.0))
        || !is_constant(model, reads, switch.last())
    {
        return None;
    }
    let fits = |(&key, &parameter): (&TermId, &VariableId)| {
        let known = flow.variable(parameter);
        known.join(flow.term(key)) == known
            && Shape::admits(model, &model.variables[parameter].ty, &model.terms[key].ty)
    };
    let row = |(key, value)| {
        let arguments = parts(key).filter(|keys| {
            keys.len() == parameters.len() && keys.iter().zip(parameters).all(fits)
        })?;
        model.free_variables(value).is_empty().then_some((arguments, value))
    };
    let default = Some(switch.last()).filter(|&term| model.terms[term].node != Node::Undef);
    Some(Start::Table { rows: switch.cases().map(row).collect::<Option<_>>()?, default })
}

/// A finite set with all the values that a parameter takes, if it is not much more than its domain.
fn range(
    model: &mut Model,
    flow: &Flow,
    parameter: VariableId,
    body: TermId,
) -> Result<Option<TermId>> {
    let (ty, facts, span) =
        (model.variables[parameter].ty.clone(), flow.variable(parameter), model.terms[body].span);
    let base = model.base(&ty).clone();
    let set = Ty::Set(Box::new(base.clone()));
    let proper = match flow.extent(model, &ty) {
        _ if facts.mixed => None,
        Some(extent) if facts.width() == extent.count => model.all_of(&ty, span)?,
        Some(extent) if base != Ty::Real && facts.width() <= 2.0 * extent.count + 2.0 => {
            let bounds =
                [model.integer(facts.low as i64, span)?, model.integer(facts.high as i64, span)?];
            Some(model.op(Op::Range, &bounds, set.clone(), span)?)
        }
        Some(_) => None,
        None if matches!(base, Ty::Boolean | Ty::Named(_)) => model.all_of(&base, span)?,
        None => None,
    };
    let Some(proper) = proper.filter(|_| facts.undef) else { return Ok(proper) };
    let undef = model.undef(span)?;
    let just_undef = model.term(Node::Set, vec![undef], set.clone(), span)?;
    model.op(Op::Union, &[proper, just_undef], set, span).map(Some)
}
