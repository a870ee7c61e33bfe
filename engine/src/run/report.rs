//! The object that `run --json` prints and the language server's commands answer with.

use std::fmt::Display;

use revasm_ir::Machine;
use revasm_vm::Fault;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::computation::Computation;
use super::stop::Stop;

/// It is written as it is serialized, so a large state needs no copy in memory.
pub struct Report<'a> {
    machine: &'a Machine,
    computation: Option<&'a Computation>,
    pub status: &'static str,
    pub steps: u64,
    pub fault: Option<&'a Fault>,
    /// The steps taken back afterwards, if that was asked for.
    pub back: Option<u64>,
    /// Lists no more locations than this, and adds `"truncated": true` if there are more.
    pub max_locations: Option<usize>,
}

impl<'a> Report<'a> {
    /// Reports the state that the computation is in now, and `stop` as how the run ended.
    pub fn new(computation: &'a Computation, stop: &'a Stop, steps: u64) -> Self {
        Self {
            computation: Some(computation),
            steps,
            ..Self::without_state(computation.machine(), stop)
        }
    }

    /// For a computation that could not be made.
    pub fn without_state(machine: &'a Machine, stop: &'a Stop) -> Self {
        let status = match stop {
            Stop::Terminal => "terminal",
            Stop::Limit | Stop::AtStart | Stop::Watch(_) => "limit",
            Stop::Interrupted => "interrupted",
            Stop::HistoryFull(_) | Stop::Failed(_) => "failed",
        };
        let fault = stop.fault();
        Self {
            machine,
            computation: None,
            status,
            steps: 0,
            fault,
            back: None,
            max_locations: None,
        }
    }
}

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("status", self.status)?;
        map.serialize_entry("steps", &self.steps)?;
        if let Some(back) = self.back {
            map.serialize_entry("back", &back)?;
        }
        let max = self.max_locations.unwrap_or(usize::MAX);
        map.serialize_entry("state", &StateJson { computation: self.computation, max })?;
        if let (Some(computation), Some(max)) = (self.computation, self.max_locations)
            && computation.state().nth(max).is_some()
        {
            map.serialize_entry("truncated", &true)?;
        }
        if let Some(fault) = self.fault {
            let mut error =
                serde_json::json!({"code": fault.code.name(), "message": fault.message});
            if let Some(question) = &fault.question {
                error["name"] = question.display(self.machine).to_string().into();
            }
            map.serialize_entry("error", &error)?;
        }
        map.end()
    }
}

/// Locations and their values, in canonical text.
pub(super) struct StateJson<'a> {
    pub computation: Option<&'a Computation>,
    pub max: usize,
}

impl Serialize for StateJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(computation) = self.computation {
            let machine = computation.machine();
            for (location, value) in computation.state().take(self.max) {
                map.serialize_entry(
                    &Text(location.display(machine)),
                    &Text(value.display(machine)),
                )?;
            }
        }
        map.end()
    }
}

struct Text<T>(T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}
