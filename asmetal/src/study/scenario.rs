//! Spells out what ASMETA's validator does with a scenario beyond its written commands.

use std::collections::{BTreeSet, HashSet};
use std::mem;

use revasm_syntax::{DiagnosticCode, Place};

use super::reads::Reads;
use crate::diagnostic::Result;
use crate::model::{Command, Comment, FunctionId, FunctionKind, Model, Node, Op, TermId, Ty};

/// The most locations of one monitored function that a test sets from the model's initial state.
const MOST_INITIAL_ANSWERS: usize = 500;

/// Completes each scenario, and returns the updated shared functions that one sets after a step.
pub(super) fn prepare(
    model: &mut Model,
    used: &HashSet<FunctionId>,
    updated: &HashSet<FunctionId>,
    unset: &BTreeSet<FunctionId>,
) -> Result<HashSet<FunctionId>> {
    let mut contested = HashSet::new();
    if model.scenarios.is_empty() {
        return Ok(contested);
    }
    let initial = initial_answers(model, used, unset)?;
    let reads = Reads::of(model);
    let init_asks = model.functions.values().any(|function| {
        function.kind == FunctionKind::Controlled
            && function.body.is_some_and(|body| reads.terms[body].external)
    });
    for index in 0..model.scenarios.len() {
        let written = mem::take(&mut model.scenarios[index].commands);
        let invariants = model.scenarios[index].invariants.clone();
        let mut commands = Vec::new();
        let mut states: Vec<_> = written.split_inclusive(is_step).collect();
        if written.last().is_none_or(is_step) {
            states.push(&[]);
        }
        for (number, state) in states.into_iter().enumerate() {
            if number == 0 {
                model.repeat(initial.len(), model.span)?;
                commands.extend(not_overridden(model, &initial, state));
            } else {
                let set =
                    state.iter().filter_map(target).filter_map(|target| model.applied(target));
                contested.extend(set.filter(|function| updated.contains(function)));
            }
            commands.extend(in_order(model, &reads, state, &invariants, number == 0 && init_asks)?);
        }
        model.scenarios[index].commands = commands;
    }
    Ok(contested)
}

fn is_step(command: &Command) -> bool {
    matches!(command, Command::Step | Command::StepUntil(_))
}

fn target(command: &Command) -> Option<TermId> {
    match command {
        Command::Set { target, .. } => Some(*target),
        _ => None,
    }
}

/// The commands of one state, up to and with its step. The validator runs all of a state's `set`s
/// before its `check`s, and checks the scenario's invariants in every state. The author's order is
/// kept unless a `check` could tell, or `sets_first` is given.
fn in_order(
    model: &mut Model,
    reads: &Reads,
    state: &[Command],
    invariants: &[TermId],
    sets_first: bool,
) -> Result<Vec<Command>> {
    let mut commands = state.to_vec();
    let step = commands.pop_if(|command| is_step(command));
    let last_set = commands.iter().rposition(|command| target(command).is_some()).unwrap_or(0);
    if sets_first
        || commands[..last_set]
            .iter()
            .any(|command| matches!(command, Command::Check(term) if reads.terms[*term].external))
    {
        commands.sort_by_key(|command| target(command).is_none());
    }
    for &invariant in invariants {
        model.repeat(model.terms[invariant].size, model.terms[invariant].span)?;
        commands.push(Command::Check(invariant));
    }
    let Some(Command::StepUntil(goal)) = step else {
        return Ok(commands.into_iter().chain(step).collect());
    };
    // It stops early at a broken invariant, for the checks after it to report.
    let span = model.terms[goal].span;
    let mut stop = goal;
    for &invariant in invariants {
        let broken = model.op(Op::Not, &[invariant], Ty::Boolean, span)?;
        stop = model.op(Op::Or, &[stop, broken], Ty::Boolean, span)?;
    }
    commands.push(Command::StepUntil(stop));
    Ok(commands)
}

/// The validator starts a monitored function from the model's initial value, or else from `undef`.
fn initial_answers(
    model: &mut Model,
    used: &HashSet<FunctionId>,
    unset: &BTreeSet<FunctionId>,
) -> Result<Vec<(TermId, TermId)>> {
    let asked = model
        .functions
        .iter()
        .filter(|(id, function)| function.kind.is_asked() && used.contains(id));
    let asked: Vec<_> = asked.map(|(id, function)| (id, function.body, function.span)).collect();
    let mut answers = Vec::new();
    for (id, body, span) in asked {
        let body = match body {
            Some(body) => body,
            None if unset.contains(&id) => {
                let name = &model.functions[id].name;
                let message = format!(
                    "a scenario reads `{name}` before it sets it; as in ASMETA's validator, it \
                     starts as `undef`"
                );
                model.warn(span, DiagnosticCode::Differs, message);
                model.undef(span)?
            }
            None => continue,
        };
        let (parameters, span) = (model.functions[id].parameters.clone(), model.terms[body].span);
        let Some(locations) = locations(model, &model.parameter_types(&parameters), span)? else {
            let name = &model.functions[id].name;
            let message = format!(
                "`{name}` has too many locations for a test to give each its initial value; set \
                 those that are read"
            );
            model.warn(span, DiagnosticCode::Differs, message);
            continue;
        };
        for arguments in locations {
            let bindings: Vec<_> =
                parameters.iter().copied().zip(arguments.iter().copied()).collect();
            let target =
                model.term(Node::Apply(id), arguments, model.functions[id].result.clone(), span)?;
            answers.push((target, model.substitute(body, &bindings)?));
        }
    }
    Ok(answers)
}

/// Every combination of arguments, if they are few.
fn locations(model: &mut Model, types: &[Ty], span: Place) -> Result<Option<Vec<Vec<TermId>>>> {
    let mut combinations = vec![Vec::new()];
    for ty in types {
        let values = values(model, ty, span)?
            .filter(|values| values.len() * combinations.len() <= MOST_INITIAL_ANSWERS);
        let Some(values) = values else { return Ok(None) };
        let longer = combinations
            .iter()
            .flat_map(|start| values.iter().map(|&value| [&start[..], &[value]].concat()));
        combinations = longer.collect();
    }
    Ok(Some(combinations))
}

fn values(model: &mut Model, ty: &Ty, span: Place) -> Result<Option<Vec<TermId>>> {
    let set = match model.elements_of(ty) {
        Some(function) => model.functions[function].body,
        None => model.all_of(ty, span)?,
    };
    let Some(set) = set.map(|set| model.terms[set].clone()) else { return Ok(None) };
    let bounds: Vec<_> = set.arguments.iter().map(|&bound| model.integer_value(bound)).collect();
    let values: Result<_> = match (set.node, &*bounds) {
        (Node::Set, _) => Ok(set.arguments),
        (Node::Members(domain), _) => {
            let members = model.domains[domain].members.clone();
            members
                .into_iter()
                .map(|member| model.leaf(Node::Member(member), ty.clone(), span))
                .collect()
        }
        (Node::Op(Op::Range), &[Some(low), Some(high)]) => (low..=high)
            .take(MOST_INITIAL_ANSWERS + 1)
            .map(|value| model.integer(value, span))
            .collect(),
        _ => return Ok(None),
    };
    values.map(Some)
}

/// `set` commands for the initial answers that the scenario's opening does not give itself.
fn not_overridden(
    model: &Model,
    initial: &[(TermId, TermId)],
    opening: &[Command],
) -> Vec<Command> {
    let location = |target: TermId| {
        let arguments: Option<Vec<_>> =
            model.terms[target].arguments.iter().map(|&argument| model.literal(argument)).collect();
        Some((model.applied(target)?, arguments?))
    };
    let given: HashSet<_> = opening.iter().filter_map(target).filter_map(location).collect();
    let needed = initial
        .iter()
        .filter(|answer| location(answer.0).is_none_or(|location| !given.contains(&location)));
    let mut commands: Vec<_> =
        needed.map(|&(target, value)| Command::Set { target, value }).collect();
    if !commands.is_empty() {
        let remark = |text: &str| Command::Comment(Comment { text: text.to_owned(), breaks: 1 });
        commands.insert(0, remark("// Initial values:"));
        commands.push(remark("// From the scenario:"));
    }
    commands
}
