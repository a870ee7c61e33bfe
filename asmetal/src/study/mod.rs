//! Finds out what revasm wants stated and AsmetaL leaves implicit.

mod facts;
mod flow;
mod macros;
mod operation;
mod reads;
mod scenario;
mod start;

use std::collections::{BTreeSet, HashSet};

use revasm_syntax::{Diagnostic, DiagnosticCode};

pub(crate) use self::facts::{Facts, Shape};
pub(crate) use self::flow::Flow;
use self::macros::Copies;
use self::reads::Reads;
pub(crate) use self::start::{Start, Starts};
use crate::diagnostic::Result;
use crate::model::{FunctionId, FunctionKind, Model, Node, Rule};

pub(crate) struct Study {
    pub(crate) copies: Copies,
    pub(crate) reads: Reads,
    pub(crate) flow: Flow,
    pub(crate) starts: Starts,
    /// Functions that some rule updates.
    pub(crate) updated: HashSet<FunctionId>,
    /// Functions that the translation mentions.
    pub(crate) used: HashSet<FunctionId>,
    /// Shared functions that a scenario sets after the machine may have updated them.
    pub(crate) contested: HashSet<FunctionId>,
}

/// `unset` holds the monitored functions that a scenario reads before it sets them.
pub(crate) fn study(model: &mut Model, unset: &BTreeSet<FunctionId>) -> Result<Study> {
    let copies = macros::copy(model, &Reads::of(model))?;
    let updated = updated_functions(model, &copies);
    let contested = scenario::prepare(model, &used_functions(model, &copies), &updated, unset)?;
    warn_of_choices(model, &copies);

    let (mut flow, mut reads) = (Flow::of(model, &copies), Reads::of(model));
    start::warn_of_timing(model, &reads, &updated);
    while start::take_snapshots(model, &flow, &reads, &updated)? {
        (flow, reads) = (Flow::of(model, &copies), Reads::of(model));
    }
    let starts = start::plan(model, &flow, &reads)?;
    let used = used_functions(model, &copies);
    warn_of_missing_definitions(model, &used);
    // Planning made new terms.
    let reads = Reads::of(model);
    Ok(Study { copies, reads, flow, starts, updated, used, contested })
}

fn updated_functions(model: &Model, copies: &Copies) -> HashSet<FunctionId> {
    let targets = copies.rules(model).filter_map(|rule| match rule {
        Rule::Update { target, .. } => model.applied(*target),
        _ => None,
    });
    targets.collect()
}

fn used_functions(model: &Model, copies: &Copies) -> HashSet<FunctionId> {
    let bodies = model.functions.values().filter_map(|function| function.body);
    let roots = bodies.chain(copies.rules(model).flat_map(Rule::terms)).chain(model.stated_terms());
    let applied = roots.flat_map(|root| model.subterms(root)).filter_map(|term| match term.node {
        Node::Apply(function) => Some(function),
        _ => None,
    });
    applied.collect()
}

fn warn_of_choices(model: &mut Model, copies: &Copies) {
    let choices = copies.rules(model).filter_map(|rule| match rule {
        Rule::Choose { span, .. } => Some(*span),
        _ => None,
    });
    if let Some(span) =
        choices.min_by_key(|span| span.sort_key()).filter(|_| !model.scenarios.is_empty())
    {
        let message = "revasm's `choose` does not pick what ASMETA's picks, so a check that \
            depends on the choice may fail";
        model.warn(span, DiagnosticCode::Differs, message);
    }
}

fn warn_of_missing_definitions(model: &mut Model, used: &HashSet<FunctionId>) {
    for (id, function) in model.functions.iter() {
        let is_dropped = function.kind == FunctionKind::Elements && !used.contains(&id);
        if function.body.is_none() && !function.kind.is_dynamic() && !is_dropped {
            let message =
                format!("`{}` has no definition, so it becomes an external", function.name);
            model.warnings.push(Diagnostic::warning(
                DiagnosticCode::Differs,
                function.span,
                message,
            ));
        }
    }
}
