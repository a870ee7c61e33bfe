//! The compiled evaluator against the plain one, and against itself in the other direction.

use super::plain::Plain;
use super::*;
use revasm_generate::{Forms, edge_value_program, program_with};
use revasm_ir::value::Value;
use revasm_ir::{Rule, RuleKind, SymbolKind};

const STEPS: u64 = 9;

fn set_up(analysis: &Analysis, mode: Mode, seed: u64) -> Result<Computation, Fault> {
    let setup = Setup { mode, seed: Some(seed), ..Setup::default() };
    let mut computation = Computation::new(analysis, &setup, FREE)?;
    let machine = analysis.machine();
    for symbol in machine.symbol_ids() {
        if machine[symbol].kind == SymbolKind::External && machine[symbol].term.is_none() {
            let answer = Value::default_of(machine[symbol].ty, machine);
            computation.answer(Location { symbol, args: Vec::new() }, answer, Scope::Always)?;
        }
    }
    Ok(computation)
}

/// Gives the number of steps compared.
fn compare_with_plain(analysis: &Analysis, seed: u64) -> u64 {
    let source = analysis.text();
    let mut plain = Plain::new(analysis.machine(), seed);
    let mut tuned = set_up(analysis, Mode::Forwards, seed).unwrap();
    for step in 0..=STEPS {
        let found = match tuned.run(Some(step.min(1)), FREE) {
            Stop::Failed(fault) => Err(fault.code),
            stop => Ok(stop == Stop::Limit),
        };
        assert_eq!(found, plain.advance(), "seed {seed}, step {step} of\n{source}");
        let state: Vec<_> = tuned.state().collect();
        assert_eq!(state, plain.state(), "seed {seed}, step {step} of\n{source}");
        if found != Ok(true) {
            break;
        }
    }
    tuned.step_number()
}

#[test]
fn the_tuned_evaluator_agrees_with_the_plain_one() {
    let steps: u64 =
        (0..500).map(|seed| compare_with_plain(&checked(&edge_value_program(seed)), seed)).sum();
    assert!(steps > 1500, "the programs fail too early to show much: {steps} steps");
}

#[test]
fn they_agree_on_loops_domains_recursion_and_enabled() {
    let compare = |seed| {
        let analysis = program_with(seed, seed % 3 == 0, Forms::ALL, |text| {
            Some(Analysis::new(text)).filter(|it| !it.has_errors())
        });
        compare_with_plain(&analysis, seed)
    };
    let steps: u64 = (0..600).map(compare).sum();
    assert!(steps > 1000, "the programs end too early to show much: {steps} steps");
}

#[test]
fn they_agree_also_on_programs_with_bookkeeping() {
    let compare = |seed| {
        let reversified = crate::reversify(&crate::generate::program(seed), crate::Style::Lean);
        compare_with_plain(&checked(&reversified.unwrap().text), seed)
    };
    let steps: u64 = (0..100).map(compare).sum();
    assert!(steps > 200, "the programs end too early to show much: {steps} steps");
}

/// Of each rule and arm of the program and of the named rules.
fn all_rule_nodes(analysis: &Analysis) -> Vec<NodeId> {
    let (machine, mut nodes) = (analysis.machine(), Vec::new());
    let named = machine.rules.iter().map(|rule| &rule.body);
    for block in named.chain(machine.program.iter().map(|section| &section.body)) {
        Rule::walk(block, &mut |rule| {
            if let RuleKind::If(arms) = &rule.kind {
                nodes.extend(arms.iter().map(|arm| arm.node))
            } else {
                nodes.push(rule.node)
            }
        });
    }
    nodes
}

#[test]
fn a_walk_both_ways_meets_the_same_states_and_stops_where_watched_rules_fire() {
    let (mut hits, mut steps_back) = (0, 0);
    for seed in 0..160 {
        let analysis = if seed % 2 == 0 {
            checked(&edge_value_program(seed))
        } else {
            crate::generate::program(seed)
        };
        let (source, mut rng) = (analysis.text(), fastrand::Rng::with_seed(seed));
        let mut fresh = set_up(&analysis, Mode::Forwards, seed).unwrap();
        let mut states = Vec::new();
        while fresh.run(Some(states.len().min(1) as u64), FREE) == Stop::Limit && states.len() < 8 {
            states.push(state(&fresh));
        }
        if states.len() < 3 {
            continue;
        }
        // The step from the last state may fail, and a preview then stops short.
        let last = states.len() as u64 - 2;
        let mut walker = set_up(&analysis, Mode::Reversible, seed).unwrap();
        let node = rng.choice(all_rule_nodes(&analysis)).unwrap();
        walker.set_watches(&[Watch::Rule { node, condition: None }]);
        for _ in 0..16 {
            let here = walker.step_number();
            let stop = if here == 0 || (here < last && rng.bool()) {
                walker.run(Some(1), FREE)
            } else {
                steps_back += 1;
                walker.back(Some(1), FREE)
            };
            assert_eq!(walker.step_number().abs_diff(here), 1, "{stop:?}, seed {seed}\n{source}");
            assert_eq!(
                state(&walker),
                states[walker.step_number() as usize],
                "seed {seed}\n{source}"
            );
            let fires = walker.preview(FREE).events.iter().any(|event| event.node == node);
            assert_eq!(matches!(stop, Stop::Watch(_)), fires, "seed {seed}, {node:?}\n{source}");
            hits += usize::from(fires);
        }
    }
    assert!(hits > 100 && steps_back > 300, "{hits} hits, {steps_back} steps back");
}
