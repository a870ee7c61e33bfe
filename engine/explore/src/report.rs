//! What a search has found, as plain data.

use revasm_engine::RecordedRun;
use revasm_ir::NodeId;
use revasm_vm::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Holds,
    /// The limit on steps cut the search short, with no fault.
    Limit,
    Violated,
    /// Memory ran out.
    Unknown,
    Interrupted,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Limit => "limit",
            Self::Violated => "violated",
            Self::Unknown => "unknown",
            Self::Interrupted => "interrupted",
        }
    }
}

#[derive(Debug)]
pub struct Report {
    pub status: Status,
    /// After a whole search.
    pub totals: Option<Totals>,
    /// After a search that was cut short with no fault.
    pub coverage: Option<Coverage>,
    pub counterexample: Option<Counterexample>,
    /// Of each property, after a whole search.
    pub verdicts: Vec<Verdict>,
    /// The file has properties, and the search ended before they could be judged.
    pub has_unjudged_properties: bool,
    /// Some first state starts no fair path, so that every `A…` holds in it.
    pub lacks_fair_path: bool,
}

impl Report {
    /// The warning for [`Self::lacks_fair_path`].
    pub const NO_FAIR_PATH: &str =
        "a first state has no fair path, so every `A…` holds in it and no `E…` does";
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Totals {
    pub states: u64,
    /// The steps of the longest shortest run.
    pub depth: u64,
    pub terminal: u64,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Coverage {
    /// The states that were found. Not all of them have been checked.
    pub found: u64,
    /// Nothing is wrong within this many steps. `None` if not even the first states are known.
    pub checked_depth: Option<u64>,
    /// The symbols that take the most values, each with how many it takes at least.
    pub most_values: Vec<(String, u64)>,
}

#[derive(Debug)]
pub struct Counterexample {
    /// As the ordinary evaluator gave it, when it replayed the run.
    pub fault: Fault,
    pub run: Run,
}

#[derive(Debug)]
pub struct Verdict {
    pub name: String,
    pub node: NodeId,
    pub holds: bool,
    /// Why it is false, where one run can show that.
    pub run: Option<Run>,
}

/// A run that the ordinary evaluator has replayed.
#[derive(Debug, Clone)]
pub struct Run {
    /// The number of its last state.
    pub steps: u64,
    /// Of a long run, only the first and the last ones.
    pub rows: Vec<RunStep>,
    /// The last state is this one again, and the steps between repeat forever.
    pub loops_to: Option<u64>,
    /// All that it takes to repeat the run.
    pub recorded: RecordedRun,
    /// A `test` block that does so. `None` if no test can: a `pick` in the body of an external leads
    /// to a fault before there is an answer to set.
    pub test: Option<String>,
}

/// One row of a run's table. Its entries are text, such as `p = 1` and `f(1) := 2`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RunStep {
    /// 0 is `init`.
    pub number: u64,
    pub kind: StepKind,
    pub chosen: Vec<String>,
    pub answered: Vec<String>,
    pub changed: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StepKind {
    Taken,
    /// The way makes no update, so the state keeps its number.
    Idle,
    Fails,
    /// The run ends before it, but a property reads its answers.
    Coming,
}

impl StepKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Taken => "taken",
            Self::Idle => "idle",
            Self::Fails => "fails",
            Self::Coming => "coming",
        }
    }
}
