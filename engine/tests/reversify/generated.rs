//! The promise, on programs that are enumerated or generated.
//!
//! `REVASM_SCALE` multiplies the number that each test tries.

use revasm_engine::{Analysis, Style, with_large_stack};
use revasm_generate::{Enumeration, Forms};
use revasm_reversify::Refusal;

use crate::modules::split;
use crate::promise::{check_promise, check_result_is_ordinary, check_steps_back};

/// Fails unless the programs take a step each on average: one that takes none shows little.
fn check_all(
    name: &str,
    usual_count: u64,
    programs: impl Iterator<Item = Analysis>,
    check: fn(&Analysis, u64) -> u64,
) {
    let count = usual_count * std::env::var("REVASM_SCALE").map_or(1, |it| it.parse().unwrap());
    let steps: Vec<u64> = with_large_stack(|| {
        (0..count).zip(programs).map(|(seed, program)| check(&program, seed)).collect()
    });
    let (programs, steps) = (steps.len() as u64, steps.iter().sum::<u64>());
    println!("{name}: {programs} programs, {steps} steps");
    assert!(programs == count && steps > count, "too few steps succeed to show anything");
}

/// `None` if it has an error, or is the one kind of program that the reversifier refuses.
fn accepted(text: String) -> Option<Analysis> {
    let may_be_refused = text.contains("extend") && text.contains("forall");
    let is_refused = |analysis: &Analysis| {
        let outcome = revasm_reversify::reversify(analysis.machine(), Style::Theorem.into());
        matches!(outcome, Err(Refusal::IndistinguishableTurns(_)))
    };
    Some(Analysis::without_warnings(text))
        .filter(|it| !(it.has_errors() || may_be_refused && is_refused(it)))
}

fn in_order_of_size(all: &Enumeration) -> impl Iterator<Item = Analysis> {
    let numbers = (1..).flat_map(|size| (0..all.count(size)).map(move |number| (size, number)));
    numbers.filter_map(|(size, number)| accepted(all.program(size, number)?))
}

/// Every other one has loops, domains, recursion and the rest. Those without fail less often.
fn random(small: bool) -> impl Iterator<Item = Analysis> {
    (0u64..).map(move |seed| {
        let forms = if seed.is_multiple_of(2) { Forms::default() } else { Forms::ALL };
        revasm_generate::program_with(seed, small, forms, accepted)
    })
}

#[test]
fn the_smallest_programs_keep_the_promise() {
    check_all("smallest", 200, in_order_of_size(&Enumeration::new(8)), check_promise);
}

#[test]
fn the_smallest_programs_step_back() {
    check_all(
        "smallest, stepped back",
        2_000,
        in_order_of_size(&Enumeration::new(8)),
        check_steps_back,
    );
}

#[test]
fn a_sample_of_larger_enumerated_programs_keeps_the_promise() {
    let all = Enumeration::new(12);
    let sample = (0..).filter_map(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let size = random.usize(5..=12);
        accepted(all.program(size, random.u128(..all.count(size)))?)
    });
    check_all("sampled", 100, sample, check_promise);
}

#[test]
fn random_programs_keep_the_promise() {
    check_all("random", 30, random(false), |program, seed| {
        if seed % 8 < 2 {
            check_result_is_ordinary(program, seed);
        }
        check_promise(program, seed)
    });
}

/// Every second module is itself reversified.
#[test]
fn random_programs_keep_the_promise_with_their_rules_in_a_module() {
    let programs = random(false).filter(|program| !program.machine().rules.is_empty());
    check_all("in a module", 16, programs, |whole, seed| {
        let split = split(whole, seed.is_multiple_of(2));
        if seed.is_multiple_of(5) {
            check_result_is_ordinary(&split, seed);
        }
        let steps = check_promise(&split, seed);
        assert_eq!(steps, check_steps_back(whole, seed), "seed {seed}");
        steps
    });
}

#[test]
fn small_random_programs_step_back() {
    check_all("random, stepped back", 200, random(true), check_steps_back);
}
