//! Soundness, on random programs. `PROVE_SEEDS=100..5000` takes other seeds than the first few.

use std::ops::Range;
use std::time::Duration;

use fastrand::Rng;
use revasm_engine::run::{Computation, Control, Setup, Stop};
use revasm_engine::{Analysis, Style, reversify, with_large_stack};
use revasm_generate::{Forms, program_with};
use revasm_ir::SymbolKind;

use super::support::with_session;
use crate::Options;
use crate::encode::{Encoder, Phase, StateId};
use crate::prover::Prover;
use crate::replay::Target;
use crate::smt::{Answer, Dag};
use crate::trials::run_guesses;

/// A query that takes a share of this shows nothing, and the test goes on.
const TIMEOUT: Duration = Duration::from_secs(15);

fn seeds(usual: u64) -> Range<u64> {
    let given = std::env::var("PROVE_SEEDS").ok();
    given.map_or(0..usual, |text| {
        let (first, end) = text.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    })
}

fn checked(text: String) -> Option<Analysis> {
    Some(Analysis::without_warnings(text)).filter(|it| !it.has_errors())
}

fn random_program(seed: u64) -> Analysis {
    let forms =
        if seed % 3 == 2 { Forms { recursion: false, ..Forms::ALL } } else { Forms::default() };
    program_with(seed, true, forms, checked)
}

fn reversified(seed: u64) -> Analysis {
    let style = if seed % 4 == 3 { Style::Theorem } else { Style::Lean };
    checked(reversify(&random_program(seed), style).unwrap().text).unwrap()
}

/// The rule that all proofs rest on.
#[test]
fn the_encoding_allows_every_real_run() {
    with_large_stack(|| {
        let mut allowed = 0;
        for seed in seeds(60) {
            let (analysis, control) = (random_program(seed), Control::default());
            let Ok(mut run) = Computation::new(&analysis, &Setup::default(), control) else {
                continue;
            };
            if !matches!(run.run(Some(2), control), Stop::Limit | Stop::Terminal) {
                continue;
            }
            let (machine, prover, dag) = (
                analysis.machine(),
                Prover::new(&analysis, Options::default()).unwrap(),
                Dag::default(),
            );
            let mut encoder = Encoder::new(&dag, prover.subject());
            let mut step = encoder.take_step(Phase::Init, StateId::DEFAULTS);
            let (mut overruns, mut equations) = (vec![step.overruns], Vec::new());
            for _ in 0..run.step_number() {
                step = encoder.take_step(Phase::Program, step.after);
                overruns.push(step.overruns);
            }
            for id in machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Input) {
                equations.push((encoder.constant(id), run.read(id, &[])));
            }
            for (at, value) in run.state().filter(|(at, _)| machine[at.symbol].values_of.is_none())
            {
                let args: Vec<_> = at.args.iter().map(|it| encoder.literal(it)).collect();
                equations.push((encoder.read(step.after, at.symbol, &args), value));
            }
            overruns.push(dag.and(equations.into_iter().map(|(found, wanted)| {
                let wanted = encoder.literal(&wanted);
                encoder.equal(found, wanted)
            })));
            encoder.instantiate();
            if encoder.refusal.is_none() {
                encoder.axioms.push(dag.or(overruns));
                let answer = with_session(TIMEOUT, |it| it.check(&dag, &encoder.axioms, &[], 0.2));
                assert!(!matches!(answer, Answer::Impossible), "seed {seed}:\n{}", analysis.text());
                allowed += u64::from(matches!(answer, Answer::Possible(_)));
            }
        }
        println!("{allowed} runs allowed");
        assert!(allowed > (seeds(60).count() / 4) as u64);
    });
}

/// The file with one slip in its `inverse`.
fn mutant(text: &str, random: &mut Rng) -> Option<Analysis> {
    const SLIPS: &[(&str, &str)] = &[
        (" - ", " + "),
        (" + ", " - "),
        (" > ", " >= "),
        (" < ", " <= "),
        (" <= ", " < "),
        (" >= ", " > "),
        (" = ", " != "),
        (" != ", " = "),
        (" and ", " or "),
        (" or ", " and "),
        ("not ", ""),
        ("if ", "if not "),
        (" 1", " 2"),
        (" 0", " 1"),
        ("false", "true"),
        ("nil", "0"),
        ("(kappa", "(kappa - 1"),
        ("seq", "par"),
    ];
    let start = text.find("\ninverse")?;
    let mut edits = Vec::new();
    for &(old, new) in SLIPS {
        edits.extend(
            text[start..]
                .match_indices(old)
                .map(|(at, _)| (start + at..start + at + old.len(), new)),
        );
    }
    for (at, _) in text.match_indices(" := ").filter(|it| it.0 > start) {
        edits.push((text[..at].rfind('\n')?..at + text[at..].find('\n')?, " skip"));
    }
    let (range, new) = random.choice(edits)?;
    checked([&text[..range.start], new, &text[range.end..]].concat())
}

#[test]
fn no_inverse_that_a_run_shows_wrong_is_proved() {
    with_large_stack(|| {
        let (mut proved, mut wrong) = (0, 0);
        for seed in seeds(10) {
            let (original, mut random) = (reversified(seed), Rng::with_seed(seed));
            let prover = Prover::new(&original, Options::default()).unwrap();
            let fault = run_guesses(prover.replayer(Target::Inverse)).map(|it| it.fault);
            assert_eq!(fault, None, "seed {seed}:\n{}", original.text());
            // Mutants of what cannot be proved anyway would test nothing.
            if let Err(failure) = with_session(TIMEOUT, |it| prover.prove_inverse(it)) {
                println!("seed {seed}: {}", failure.unknown.reason);
                continue;
            }
            proved += 1;
            let mut mutants: Vec<_> =
                (0..8).filter_map(|_| mutant(original.text(), &mut random)).collect();
            mutants.sort_by(|a, b| a.text().cmp(b.text()));
            mutants.dedup_by(|a, b| a.text() == b.text());
            for mutant in mutants {
                let prover = Prover::new(&mutant, Options::default()).unwrap();
                if run_guesses(prover.replayer(Target::Inverse)).is_some() {
                    wrong += 1;
                    assert!(
                        with_session(TIMEOUT, |it| prover.prove_inverse(it)).is_err(),
                        "seed {seed}:\n{}",
                        mutant.text()
                    );
                }
            }
        }
        println!(
            "{proved} of {} inverses proved; {wrong} wrong mutants, none proved",
            seeds(10).count()
        );
        assert!(wrong > 0);
    });
}
