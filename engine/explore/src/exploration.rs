//! A whole check: the search, the properties, and the runs that explain what is wrong.

use revasm_engine::Analysis;
use revasm_ir::SymbolId;
use revasm_vm::{Control, Fault, FaultCode};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ctl::{Graph, GraphBuilder, Labelling, Witness};
use crate::externals;
use crate::model::Model;
use crate::options::{Options, Supervisor};
use crate::replay::Replay;
use crate::report::{Counterexample, Coverage, Report, Run, Status, Totals, Verdict};
use crate::search::{Search, SearchEnd};
use crate::stepper::Culprit;
use crate::store::{NO_STATE, StateId};
use crate::trace::{Tracer, Waypoint};

/// The values of the symbols are counted in this many states at most, spread over all.
const SAMPLED_STATES: usize = 100_000;
const LISTED_SYMBOLS: usize = 5;

/// The report, and the states behind it.
pub struct Exploration<'a> {
    pub report: Report,
    pub(crate) analysis: &'a Analysis,
    pub(crate) model: Model,
    pub(crate) search: Search,
    /// The states of the counterexample, or else of the first run that explains a property.
    pub(crate) faulty_path: Vec<StateId>,
}

/// Fails if the search cannot be made: the file has errors, an input has no value, or an external
/// has no finite type.
pub fn explore<'a>(
    analysis: &'a Analysis,
    options: &Options,
    supervisor: Supervisor,
) -> Result<Exploration<'a>, Fault> {
    let control = Control { out_of_time: Some(supervisor.is_interrupted), ..Control::default() };
    let model = Model::new(analysis, options, control)?;
    let (search, end) = Search::run(&model, supervisor);
    let report = Report {
        status: Status::Holds,
        totals: None,
        coverage: None,
        counterexample: None,
        verdicts: Vec::new(),
        has_unjudged_properties: model.needs_graph(),
        lacks_fair_path: false,
    };
    let mut exploration = Exploration { report, analysis, model, search, faulty_path: Vec::new() };
    let status = match end {
        SearchEnd::Whole => exploration.judge(supervisor.is_interrupted, control),
        SearchEnd::Fault { state, culprit, fault } => {
            exploration.show_fault(state, culprit, *fault, control)
        }
        SearchEnd::StepLimit => Ok(Status::Limit),
        SearchEnd::OutOfMemory => Ok(Status::Unknown),
        SearchEnd::Interrupted => Ok(Status::Interrupted),
    };
    exploration.report.status = match status {
        Err(fault) if fault.code == FaultCode::Interrupted => Status::Interrupted,
        status => status?,
    };
    if exploration.report.totals.is_none() && exploration.report.counterexample.is_none() {
        exploration.report.coverage = Some(exploration.coverage());
    }
    Ok(exploration)
}

impl Exploration<'_> {
    /// A shortest run to a state that the search has found.
    pub fn run_to(&self, state: u32, control: Control) -> Result<Run, Fault> {
        let path = self.search.store.path_to(state);
        let trace = self.follow(&path, control)?.finish();
        self.replay(control).confirm_run(
            trace,
            self.search.store.get(state),
            None,
            &format!("the way to state {state}"),
        )
    }

    fn replay<'c>(&'c self, control: Control<'c>) -> Replay<'c> {
        Replay { analysis: self.analysis, model: &self.model, control }
    }

    fn follow<'c>(&'c self, path: &[StateId], control: Control<'c>) -> Result<Tracer<'c>, Fault> {
        let mut tracer =
            Tracer::new(&self.model, &self.search.store, self.search.first_states, control)?;
        path.iter().try_for_each(|&state| tracer.go_to(Waypoint { state, node: None }))?;
        Ok(tracer)
    }

    fn show_fault(
        &mut self,
        state: StateId,
        culprit: Culprit,
        fault: Fault,
        control: Control,
    ) -> Result<Status, Fault> {
        if let Some(question) = &fault.question {
            let (machine, symbol) = (self.model.machine(), question.symbol);
            return Err(match externals::values_of(machine, machine[symbol].ty) {
                _ if fault.code != FaultCode::Unanswered => fault,
                Some(_) => externals::unbounded(
                    machine,
                    symbol,
                    "has too many values, or none that is present",
                ),
                None => externals::unbounded(machine, symbol, "is not finite"),
            });
        }
        self.faulty_path = self.search.store.path_to(state);
        self.report.counterexample = Some(self.counterexample(state, culprit, fault, control)?);
        Ok(Status::Violated)
    }

    fn counterexample(
        &self,
        state: StateId,
        culprit: Culprit,
        fault: Fault,
        control: Control,
    ) -> Result<Counterexample, Fault> {
        let mut tracer = self.follow(&self.faulty_path, control)?;
        if matches!(culprit, Culprit::Step | Culprit::InverseAfterStep) {
            tracer.take_faulty_way()?;
        }
        let last = (state != NO_STATE).then(|| self.search.store.get(state));
        self.replay(control).confirm_fault(tracer.finish(), last, culprit, fault)
    }

    fn judge(
        &mut self,
        is_interrupted: &dyn Fn() -> bool,
        control: Control,
    ) -> Result<Status, Fault> {
        let Search { nodes: states, depth, terminal, .. } = self.search;
        self.report.totals = Some(Totals { states, depth, terminal });
        if !self.model.needs_graph() {
            return Ok(Status::Holds);
        }
        let formulas = &self.model.formulas;
        let graph = std::mem::replace(&mut self.search.graph, GraphBuilder::new(formulas)).finish();
        let labelling =
            Labelling::new(&graph, formulas, is_interrupted).ok_or_else(Fault::interrupted)?;
        let first_nodes = graph.nodes_before(self.search.first_states);
        let mut verdicts = Vec::new();
        for (property, &formula) in self.model.machine().properties.iter().zip(&formulas.properties)
        {
            let failing: Vec<_> =
                first_nodes.clone().filter(|&node| !labelling.holds(formula, node)).collect();
            let holds = failing.is_empty();
            let witness = if holds { None } else { Witness::find(&labelling, formula, failing) };
            if let Some(witness) = witness.as_ref().filter(|_| self.faulty_path.is_empty()) {
                self.faulty_path = witness.path.iter().map(|&node| graph.locate(node).0).collect();
            }
            let run =
                witness.map(|it| self.explain(&graph, &it, &property.name, control)).transpose()?;
            verdicts.push(Verdict { name: property.name.clone(), node: property.node, holds, run });
        }
        self.report.lacks_fair_path =
            first_nodes.clone().any(|node| !labelling.has_fair_path(node));
        (self.report.verdicts, self.report.has_unjudged_properties) = (verdicts, false);
        Ok(if self.report.verdicts.iter().all(|it| it.holds) {
            Status::Holds
        } else {
            Status::Violated
        })
    }

    fn explain(
        &self,
        graph: &Graph,
        witness: &Witness,
        property: &str,
        control: Control,
    ) -> Result<Run, Fault> {
        let mut tracer = self.follow(&[], control)?;
        let (mut last, mut loops_to) = (0, None);
        for (position, &node) in witness.path.iter().enumerate() {
            let (state, node) = graph.locate(node);
            tracer.go_to(Waypoint { state, node: Some(node) })?;
            if witness.loop_start == Some(position) {
                loops_to = Some(tracer.trace.run.steps);
            }
            last = state;
        }
        if loops_to.is_none() {
            tracer.show_coming_answers()?;
        }
        let name = format!("counterexample to {property}");
        self.replay(control).confirm_run(
            tracer.finish(),
            self.search.store.get(last),
            loops_to,
            &name,
        )
    }

    fn coverage(&self) -> Coverage {
        let (store, depth) = (&self.search.store, self.search.depth);
        let mut values: FxHashMap<SymbolId, FxHashSet<u64>> = FxHashMap::default();
        // Many symbols take fewer states, so that counting stays small beside the search.
        let sample = SAMPLED_STATES
            .min(10 * SAMPLED_STATES / self.model.machine().symbols.len().max(1))
            .max(1);
        for state in (0..store.len()).step_by((store.len() as usize).div_ceil(sample).max(1)) {
            for (symbol, hash) in self.model.layout.symbol_hashes(store.get(state)) {
                values.entry(symbol).or_default().insert(hash);
            }
        }
        let mut counts: Vec<_> =
            values.iter().map(|(&symbol, it)| (it.len() as u64, symbol)).collect();
        counts.sort_by_key(|&(count, symbol)| (std::cmp::Reverse(count), symbol));
        let most = counts.into_iter().filter(|&(count, _)| count > 1).take(LISTED_SYMBOLS);
        Coverage {
            found: store.len().into(),
            checked_depth: if self.report.status == Status::Limit {
                Some(depth)
            } else {
                depth.checked_sub(1)
            },
            most_values: most
                .map(|(count, symbol)| (self.model.machine()[symbol].name.clone(), count))
                .collect(),
        }
    }
}
