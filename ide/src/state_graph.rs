//! As much of a search's graph as a drawing can show.

use revasm_engine::ir::Machine;
use revasm_engine::run::{Control, Fault};
use revasm_explore::{Exploration, PictureEdge, PictureState};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::replay::replay;

/// Laying out more takes seconds, and nobody could read it.
const MAX_STATES: usize = 120;
const MAX_EDGES: usize = 400;

/// The faulty run, and then the states nearest to the first ones. Each has the way to it.
pub(crate) fn state_graph(
    exploration: &Exploration,
    machine: &Machine,
    control: Control,
) -> Result<Value, Fault> {
    let mut wanted = FxHashSet::default();
    let ids = exploration.faulty_path().iter().copied().chain(0..exploration.state_count());
    let ids: Vec<_> = ids.filter(|&id| wanted.insert(id)).take(MAX_STATES).collect();
    let (mut states, mut edge_count) = (Vec::new(), 0);
    for state in exploration.picture(ids.into_iter(), control) {
        let state = state?;
        edge_count += state.edges.iter().filter(|edge| wanted.contains(&edge.target)).count();
        if edge_count > MAX_EDGES && !state.is_on_faulty_run && !states.is_empty() {
            break;
        }
        states.push(state);
    }
    let shown: FxHashSet<_> = states.iter().map(|state| state.id).collect();
    // The faulty run's states may have too many edges among themselves.
    let mut spare_edges = MAX_EDGES;
    let mut describe = |state: &PictureState| {
        let mut is_drawn = |edge: &&PictureEdge| {
            let fits = shown.contains(&edge.target) && (edge.is_on_faulty_run || spare_edges > 0);
            spare_edges = spare_edges.saturating_sub(usize::from(fits));
            fits
        };
        let edge = |it: &PictureEdge| json!({"target": it.target, "labels": it.labels, "marked": it.is_on_faulty_run});
        let edges: Vec<_> = state.edges.iter().filter(&mut is_drawn).map(edge).collect();
        let way = match &exploration.report.counterexample {
            Some(counterexample) if state.is_faulty => replay(&counterexample.run, machine),
            _ => replay(&exploration.run_to(state.id, control)?, machine),
        };
        Ok(json!({
            "id": state.id,
            "locations": state.locations,
            "first": state.is_first,
            "terminal": state.is_terminal,
            "unfinished": state.is_unfinished || edges.len() < state.edges.len(),
            "marked": state.is_on_faulty_run,
            "faulty": state.is_faulty,
            "edges": edges,
            "replay": way,
        }))
    };
    let states = states.iter().map(&mut describe).collect::<Result<Vec<_>, Fault>>()?;
    Ok(json!({"total": exploration.state_count(), "states": states}))
}
