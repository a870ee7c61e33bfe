//! Explore: a search of all the file's runs, and what is then shown beside its claims.

use revasm_engine::ir::{Machine, NodeId};
use revasm_engine::run::{Control, FaultCode};
use revasm_explore::{Counterexample, Options, Report, Run, Status, Supervisor};
use revasm_syntax::{Place, TextEdit, TextRange, TextSize};
use serde_json::{Map, Value, json};

use crate::commands::{Refusal, Summarized, describe_fault, refuse_errors};
use crate::file::File;
use crate::hints::{Hint, Lens};
use crate::markup::Markup;
use crate::replay::replay;
use crate::runs::steps;
use crate::state_graph::state_graph;

/// What a search has found out about one version of a file.
#[derive(Default)]
pub struct Findings {
    pub verdicts: Vec<ClaimVerdict>,
    pub counterexamples: Vec<FoundRun>,
}

pub struct ClaimVerdict {
    /// The invariant or the property; or the keyword `program`, for a fault that is not one's.
    pub range: TextRange,
    /// `None` if the search ended too soon to tell.
    pub holds: Option<bool>,
    pub label: String,
    /// The fault or the reason, as a sentence.
    pub message: String,
}

pub struct FoundRun {
    /// The property that it breaks. `None` for the fault that ended the search.
    pub property: Option<String>,
    /// That of its verdict.
    pub range: TextRange,
    pub test: Option<String>,
    /// The launch arguments that debug it.
    pub launch: Value,
}

impl Findings {
    /// The run that breaks this property; with no name, the first.
    pub fn counterexample(&self, property: Option<&str>) -> Option<&FoundRun> {
        self.counterexamples
            .iter()
            .find(|it| property.is_none() || it.property.as_deref() == property)
    }

    pub fn hints(&self, within: TextRange) -> impl Iterator<Item = Hint> {
        let visible =
            self.verdicts.iter().filter(move |it| within.contains_inclusive(it.range.end()));
        visible.map(|it| Hint {
            offset: it.range.end(),
            label: it.label.clone(),
            tooltip: Markup::default(),
        })
    }

    pub fn lenses(&self) -> impl Iterator<Item = (TextRange, Lens)> {
        self.counterexamples.iter().flat_map(|run| {
            let add = run.test.as_ref().map(|_| Lens::AddCounterexample(run.property.clone()));
            let lenses = [Lens::DebugCounterexample(run.property.clone())].into_iter().chain(add);
            lenses.map(|lens| (TextRange::empty(run.range.start()), lens))
        })
    }
}

/// The result is the object of `revasm explore --json`, with `summary`, `text` and maybe `graph`.
pub fn explore(
    file: &File,
    options: &Options,
    with_graph: bool,
    supervisor: Supervisor,
) -> Result<(Summarized<Value>, Findings), Refusal> {
    refuse_errors(file)?;
    let machine = file.machine();
    let refusal = |fault| Refusal { message: describe_fault(machine, &fault) };
    let exploration =
        revasm_explore::explore(file.analysis(), options, supervisor).map_err(refusal)?;
    let report = &exploration.report;
    let fault = report.counterexample.as_ref().map(|it| describe_fault(machine, &it.fault));
    let false_ones =
        report.verdicts.iter().filter(|it| !it.holds).map(|it| format!("`{}` is false", it.name));
    let warning = report.lacks_fair_path.then(|| Report::NO_FAIR_PATH.to_owned());
    let growth = report.growth().filter(|_| report.status != Status::Limit);
    let details = fault.iter().cloned().chain(false_ones).chain(warning.clone()).chain(growth);
    let summary = std::iter::once(report.summary()).chain(details).collect::<Vec<_>>().join("; ");

    let mut result = report.to_json();
    result["summary"] = summary.as_str().into();
    let heading: String = fault.into_iter().chain(warning).map(|line| line + "\n\n").collect();
    result["text"] = (heading + &report.text()).into();
    if with_graph {
        let control =
            Control { out_of_time: Some(supervisor.is_interrupted), ..Control::default() };
        match state_graph(&exploration, machine, control) {
            Ok(graph) => result["graph"] = graph,
            Err(fault) if fault.code == FaultCode::Interrupted => {}
            Err(fault) => return Err(refusal(fault)),
        }
    }
    let is_good = matches!(report.status, Status::Holds | Status::Limit) && !report.lacks_fair_path;
    Ok((Summarized { result, summary, is_good }, findings(machine, report, options)))
}

/// Appends a test to the file.
pub fn add_test(file: &File, test: &str) -> TextEdit {
    let text = file.text();
    let gap = if text.ends_with(['\n', '\r']) { "\n" } else { "\n\n" };
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    TextEdit::replace(
        TextRange::empty(TextSize::of(text)),
        format!("{gap}{test}").replace('\n', line_end),
    )
}

fn findings(machine: &Machine, report: &Report, options: &Options) -> Findings {
    let in_this_file =
        |node: NodeId| Some(machine.place(node)).filter(|it| *it == Place::in_root(it.range));
    let set: Map<_, _> =
        options.set.iter().map(|(name, term)| (name.clone(), term.as_str().into())).collect();
    let found_run = |property, range, run: &Run| {
        let launch = json!({"set": set, "replay": replay(run, machine)});
        FoundRun { property, range, test: run.test.clone(), launch }
    };
    let verdict = |range, holds: Option<bool>, label: &str, message: &str| {
        let sign = holds.map_or("?", |holds| if holds { "✓" } else { "✗" });
        ClaimVerdict { range, holds, label: format!("{sign} {label}"), message: message.to_owned() }
    };
    let (mut findings, summary) = (Findings::default(), report.summary());
    let mut unplaced = report.counterexample.as_ref();
    for place in machine.invariants.iter().filter_map(|invariant| in_this_file(invariant.node)) {
        let is_broken = |it: &&Counterexample| {
            it.fault.code == FaultCode::Invariant
                && it.fault.labels.iter().any(|label| place.contains(label.place))
        };
        let checked = report.coverage.as_ref().and_then(|coverage| coverage.checked_depth);
        findings.verdicts.push(match (report.counterexample.as_ref().filter(is_broken), checked) {
            (Some(broken), _) => {
                // One state may break several. The run goes with the first.
                let first = unplaced.take().map(|it| found_run(None, place.range, &it.run));
                findings.counterexamples.extend(first);
                let label = format!("broken after {}", steps(broken.run.steps));
                verdict(place.range, Some(false), &label, &broken.fault.message)
            }
            _ if report.totals.is_some() => verdict(place.range, Some(true), "holds", &summary),
            (None, Some(depth)) => {
                verdict(place.range, None, &format!("holds for {}", steps(depth)), &summary)
            }
            (None, None) => verdict(place.range, None, "not known", &summary),
        });
    }
    if let (Some(found), Some(program)) = (unplaced, &machine.program) {
        let range = machine.focus(program.node).range;
        let label = format!("{} after {}", found.fault.code.name(), steps(found.run.steps));
        findings.verdicts.push(verdict(range, Some(false), &label, &found.fault.message));
        findings.counterexamples.push(found_run(None, range, &found.run));
    }
    for (index, property) in machine.properties.iter().enumerate() {
        let (range, name) = (machine.range(property.node), &property.name);
        findings.verdicts.push(match report.verdicts.get(index) {
            Some(judged) if judged.holds => verdict(range, Some(true), "holds", &summary),
            Some(judged) => {
                findings
                    .counterexamples
                    .extend(judged.run.iter().map(|run| found_run(Some(name.clone()), range, run)));
                verdict(range, Some(false), "false", &format!("the property `{name}` is false"))
            }
            None => verdict(range, None, "not known", &summary),
        });
    }
    findings
}
