//! The states and steps of a search, as text to draw. The steps are computed again, so that a
//! search need not keep them.

use std::ops::ControlFlow;

use revasm_ir::SymbolKind;
use revasm_vm::{Control, Fault};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::exploration::Exploration;
use crate::recorder::{RecordedWay, equation};
use crate::stepper::{Found, Origin, Stepper, VisitEnd};
use crate::store;

/// More would not be read in a drawing.
const MAX_LOCATIONS: usize = 24;
const MAX_LABELS: usize = 3;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PictureState {
    pub id: u32,
    /// Such as `f(1) = 2`.
    pub locations: Vec<String>,
    pub is_first: bool,
    pub is_terminal: bool,
    /// The search ended before it had taken all the ways from here, or left some successor out.
    pub is_unfinished: bool,
    pub is_on_faulty_run: bool,
    /// The counterexample ends here.
    pub is_faulty: bool,
    pub edges: Vec<PictureEdge>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PictureEdge {
    pub target: u32,
    /// The choices and answers of each way that leads there.
    pub labels: Vec<String>,
    pub is_on_faulty_run: bool,
}

impl Exploration<'_> {
    /// The states that were found, each once whatever answers a property reads.
    pub fn state_count(&self) -> u32 {
        self.search.store.len()
    }

    /// The states of the run that the picture marks, in order.
    pub fn faulty_path(&self) -> &[u32] {
        &self.faulty_path
    }

    /// Describes `states`, one after another. A way that makes no update has an edge only where the
    /// faulty run takes it.
    pub fn picture<'p>(
        &'p self,
        states: impl Iterator<Item = u32> + 'p,
        control: Control<'p>,
    ) -> impl Iterator<Item = Result<PictureState, Fault>> + 'p {
        let mut stepper = Stepper::new(&self.model).ok();
        let on_run: FxHashSet<_> = self.faulty_path.iter().copied().collect();
        let run_steps: FxHashSet<_> =
            self.faulty_path.windows(2).map(|it| (it[0], it[1])).collect();
        states.map_while(move |id| {
            let state = self.describe(stepper.as_mut()?, id, &run_steps, control);
            Some(
                state.map(|state| PictureState { is_on_faulty_run: on_run.contains(&id), ..state }),
            )
        })
    }

    fn describe(
        &self,
        stepper: &mut Stepper,
        id: u32,
        run_steps: &FxHashSet<(u32, u32)>,
        control: Control,
    ) -> Result<PictureState, Fault> {
        let (model, machine, store) = (&self.model, self.model.machine(), &self.search.store);
        let is_first = store.parent(id) == store::NO_STATE;
        let origin = Origin::State { packed: store.get(id), is_first };
        stepper.evaluator.begin_work(true);
        stepper.load(origin);
        let symbols =
            machine.symbol_ids().filter(|&symbol| machine[symbol].kind == SymbolKind::Dynamic);
        let locations = symbols.flat_map(|symbol| stepper.evaluator.state().locations(symbol, 0));
        let mut state = PictureState {
            id,
            locations: locations
                .take(MAX_LOCATIONS + 1)
                .map(|it| equation(&it, "=", machine))
                .collect(),
            is_first,
            is_terminal: false,
            is_unfinished: id >= self.search.visited,
            is_on_faulty_run: false,
            is_faulty: self.report.counterexample.is_some() && self.faulty_path.last() == Some(&id),
            edges: Vec::new(),
        };
        state.locations.iter_mut().skip(MAX_LOCATIONS).for_each(|rest| *rest = "…".to_owned());
        if state.is_unfinished {
            return Ok(state);
        }
        let mut positions = FxHashMap::default();
        let outcome = stepper.visit(origin, false, control, &mut |stepper, found| {
            let Found::Successor { packed, updates } = found else {
                return ControlFlow::Continue(());
            };
            let Some(target) = store.find(packed, store::hash(packed)) else {
                state.is_unfinished = true;
                return ControlFlow::Continue(());
            };
            let is_on_faulty_run = run_steps.contains(&(id, target));
            if updates || is_on_faulty_run {
                let position = *positions.entry(target).or_insert_with(|| {
                    state.edges.push(PictureEdge { target, labels: Vec::new(), is_on_faulty_run });
                    state.edges.len() - 1
                });
                let labels = &mut state.edges[position].labels;
                if labels.len() <= MAX_LABELS {
                    stepper.load(origin);
                    let Stepper { evaluator, decider, .. } = stepper;
                    let way = RecordedWay::new(
                        evaluator,
                        &model.program,
                        model.previews.step,
                        decider,
                        control,
                    );
                    let answers = way.answers.iter().map(|it| equation(it, "=", machine));
                    let label = way
                        .chosen(machine)
                        .into_iter()
                        .chain(answers)
                        .collect::<Vec<_>>()
                        .join(", ");
                    if !label.is_empty() && !labels.contains(&label) {
                        labels.push(if labels.len() < MAX_LABELS {
                            label
                        } else {
                            "…".to_owned()
                        });
                    }
                }
            }
            ControlFlow::Continue(())
        });
        stepper.evaluator.end_work();
        match outcome {
            Ok(is_terminal) => Ok(PictureState { is_terminal, ..state }),
            Err(VisitEnd::Interrupted) => Err(Fault::interrupted()),
            Err(_) => Err(Fault::internal("a state that the search has passed now has a fault")),
        }
    }
}
