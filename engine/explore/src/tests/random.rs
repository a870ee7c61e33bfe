//! The search and CTL against the plain ones, on random machines.
//!
//! `REVASM_PROGRAMS=10000 cargo test --release -p revasm-explore random` tries more.

use revasm_engine::Analysis;
use revasm_ir::{Formula, Paths};

use super::plain_ctl::PlainCtl;
use super::plain_search::{PlainGraph, PlainMachine};
use super::*;
use crate::{Status, Totals};

fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("REVASM_PROGRAMS").map_or(default, |count| count.parse().unwrap())
}

fn totals(graph: &PlainGraph) -> Option<Totals> {
    let (states, depth) = (graph.nodes.len() as u64, *graph.depths.last()?);
    (!graph.is_cut).then_some(Totals { states, depth, terminal: graph.terminal })
}

#[test]
fn programs_of_every_form_have_the_states_and_faults_of_the_plain_search() {
    const STEPS: u64 = 3;
    let (mut faults, mut states) = (0, 0);
    for seed in seeds(150) {
        let accept = |text: String| Some(Analysis::new(text)).filter(|it| !it.has_errors());
        let analysis = revasm_generate::program(seed, accept);
        let source = analysis.text();
        let Some(graph) = PlainMachine::new(&analysis, false).and_then(|mut it| it.search(STEPS))
        else {
            continue;
        };
        let report = explored(source, &Options { steps: Some(STEPS), ..Options::default() });
        let Some(&(steps, _)) = graph.faults.first() else {
            let found =
                report.coverage.as_ref().map(|it| it.found).or(report.totals.map(|it| it.states));
            assert_eq!(
                (report.totals, found),
                (totals(&graph), Some(graph.nodes.len() as u64)),
                "{seed}\n{source}"
            );
            states += graph.nodes.len();
            continue;
        };
        let found = report.counterexample.unwrap_or_else(|| panic!("{seed}\n{source}"));
        assert!(
            found.run.steps == steps && graph.faults.contains(&(steps, found.fault.code)),
            "{seed}\n{source}"
        );
        let test = found.run.test.unwrap();
        let code = fault_of_test(source, &test).map(|it| it.code);
        assert_eq!(code, Some(found.fault.code), "{seed}\n{source}\n{test}");
        faults += 1;
    }
    assert!(faults > 20 && states > 150, "{faults} faults, {states} states");
}

#[test]
fn formulas_have_the_truth_that_fixed_points_give() {
    let (mut truths, mut loops, mut observing) = ([0, 0], 0, 0);
    for seed in seeds(50) {
        let source = revasm_generate::finite_machine(seed);
        let analysis = checked(&source);
        let observes_e =
            source[source.find("property").unwrap()..].split([' ', '(']).any(|word| word == "e");
        let mut machine = PlainMachine::new(&analysis, observes_e).unwrap();
        let Some(graph) = machine.search(u64::MAX) else { continue };
        let report = explored(&source, &Options::default());
        assert_eq!(report.totals, totals(&graph), "{seed}\n{source}");
        observing += usize::from(observes_e);

        let mut plain = PlainCtl { machine: &mut machine, graph: &graph, fairness: Vec::new() };
        for fairness in &analysis.machine().fairness {
            let nodes = plain.nodes(&Formula::State(fairness.condition.clone()), &[]);
            plain.fairness.push(nodes);
        }
        let in_first_states = |set: Vec<bool>| {
            set.iter().zip(&graph.depths).all(|(holds, depth)| *holds || *depth > 0)
        };
        assert_eq!(report.lacks_fair_path, !in_first_states(plain.fair()), "{seed}\n{source}");
        for (property, verdict) in analysis.machine().properties.iter().zip(&report.verdicts) {
            let context = format!("{seed}, {}\n{source}", property.name);
            assert_eq!(
                verdict.holds,
                in_first_states(plain.nodes(&property.formula, &[])),
                "{context}"
            );
            truths[usize::from(verdict.holds)] += 1;
            use Formula::{Always, Eventually, Next, Until};
            if matches!(
                property.formula,
                Next(Paths::All, _)
                    | Eventually(Paths::All, _)
                    | Always(Paths::All, _)
                    | Until(Paths::All, ..)
            ) {
                assert_eq!(verdict.run.is_none(), verdict.holds, "{context}");
            }
            if let Some(run) = &verdict.run {
                assert_eq!(fault_of_test(&source, run.test.as_ref().unwrap()), None, "{context}");
                loops += usize::from(run.loops_to.is_some());
            }
        }
        assert_eq!(report.status == Status::Holds, report.verdicts.iter().all(|it| it.holds));
    }
    assert!(
        truths[0] > 30 && truths[1] > 30 && loops > 4 && observing > 3,
        "{truths:?}, {loops}, {observing}"
    );
}
