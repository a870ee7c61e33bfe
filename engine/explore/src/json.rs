//! The object that `explore --json` prints.

use serde_json::{Map, Value, json};

use crate::report::{Report, Run, RunStep};

impl Report {
    pub fn to_json(&self) -> Value {
        let mut object = json!({"status": self.status.name()});
        if let Some(totals) = self.totals {
            object["states"] = totals.states.into();
            object["depth"] = totals.depth.into();
            object["terminal"] = totals.terminal.into();
        }
        if !self.verdicts.is_empty() {
            let verdicts = self.verdicts.iter().map(|it| (it.name.clone(), it.holds.into()));
            object["properties"] = verdicts.collect::<Map<_, _>>().into();
        }
        let runs = self
            .verdicts
            .iter()
            .filter_map(|it| Some((it.name.clone(), it.run.as_ref()?.to_json())));
        let runs: Map<_, _> = runs.collect();
        if !runs.is_empty() {
            object["explanations"] = runs.into();
        }
        if self.lacks_fair_path {
            object["warning"] = Self::NO_FAIR_PATH.into();
        }
        if let Some(counterexample) = &self.counterexample {
            let fault = &counterexample.fault;
            object["error"] = json!({"code": fault.code.name(), "message": fault.message});
            counterexample.run.add_fields(&mut object);
        }
        if let Some(coverage) = &self.coverage {
            object["found"] = coverage.found.into();
            object["checked"] = coverage.checked_depth.into();
            let values =
                coverage.most_values.iter().map(|(name, count)| (name.clone(), (*count).into()));
            object["values"] = values.collect::<Map<_, _>>().into();
        }
        object
    }
}

impl Run {
    pub fn to_json(&self) -> Value {
        let mut object = json!({});
        self.add_fields(&mut object);
        object
    }

    fn add_fields(&self, object: &mut Value) {
        let row = |row: &RunStep| {
            let RunStep { number, kind, chosen, answered, changed } = row;
            json!({"step": number, "kind": kind.name(), "chose": chosen, "answers": answered, "changed": changed})
        };
        object["steps"] = self.steps.into();
        object["run"] = self.rows.iter().map(row).collect();
        if let Some(start) = self.loops_to {
            object["loop"] = start.into();
        }
        if let Some(test) = &self.test {
            object["test"] = test.as_str().into();
        }
    }
}
