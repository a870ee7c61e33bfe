//! A run of a search, as the debugger takes it.

use revasm_engine::ir::Machine;
use revasm_explore::{Run, StepKind};
use serde_json::{Value, json};

/// The launch argument `replay`. A last step that fails is taken too.
pub(crate) fn replay(run: &Run, machine: &Machine) -> Value {
    let decision = |step: u64, name: String, value: &revasm_engine::value::Value| json!({"step": step, "name": name, "value": value.display(machine).to_string()});
    let recorded = &run.recorded;
    let picks =
        recorded.picks.iter().map(|(step, pick)| decision(*step, pick.name.clone(), &pick.value));
    let answers = recorded
        .answers
        .iter()
        .map(|it| decision(it.step, it.location.display(machine).to_string(), &it.value));
    let fails = run.rows.last().is_some_and(|row| row.kind == StepKind::Fails);
    json!({
        "steps": run.steps + u64::from(fails),
        "picks": picks.collect::<Value>(),
        "answers": answers.collect::<Value>(),
    })
}
