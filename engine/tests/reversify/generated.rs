//! The promise, on programs that are enumerated or generated.
//!
//! `REVASM_PROGRAMS` sets how many each test tries, and `REVASM_FIRST_SEED` where they start.

use std::ops::Range;

use revasm_engine::{Analysis, Style, with_large_stack};
use revasm_generate::{Enumeration, Forms};

use revasm_reversify::Refusal;

use crate::promise::{check_promise, check_result_is_ordinary, check_steps_back};

fn seeds(usual_count: u64) -> Range<u64> {
    let setting = |name: &str| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let first = setting("REVASM_FIRST_SEED").unwrap_or(0);
    first..first + setting("REVASM_PROGRAMS").unwrap_or(usual_count)
}

/// It leaves out too the one kind of program that the reversifier refuses.
fn without_errors(text: String) -> Option<Analysis> {
    let is_refused = |analysis: &Analysis| {
        let outcome = revasm_reversify::reversify(analysis.machine(), Style::Theorem.into());
        matches!(outcome, Err(Refusal::IndistinguishableTurns(_)))
    };
    let may_be_refused = text.contains("extend");
    Some(Analysis::new(text)).filter(|it| !it.has_errors() && !(may_be_refused && is_refused(it)))
}

/// Every other one has loops, domains, recursion and the rest, and the others have denser faults.
fn generated(seed: u64, small: bool) -> Analysis {
    let forms = if seed.is_multiple_of(2) { Forms::default() } else { Forms::ALL };
    revasm_generate::program_with(seed, small, forms, without_errors)
}

/// Fails unless the programs take a step each on average: one that takes none shows little.
fn check_all(
    name: &str,
    seeds: Range<u64>,
    programs: impl Iterator<Item = Analysis>,
    check: fn(&Analysis, u64) -> u64,
) {
    let (mut count, mut steps) = (0, 0);
    for (seed, program) in seeds.zip(programs) {
        steps += check(&program, seed);
        count += 1;
    }
    println!("{name}: {count} programs, {steps} steps");
    assert!(count < 50 || steps > count, "too few steps succeed to show anything");
}

/// In order of size. The usual count takes in all those of up to two rules.
#[test]
fn the_smallest_programs_keep_the_promise() {
    let all = Enumeration::new(8);
    let numbers = (1..=8).flat_map(|size| (0..all.count(size)).map(move |number| (size, number)));
    let programs = numbers.filter_map(|(size, number)| without_errors(all.program(size, number)?));
    with_large_stack(|| {
        check_all("smallest", seeds(150), programs.skip(seeds(0).start as usize), check_promise)
    });
}

#[test]
fn a_sample_of_larger_enumerated_programs_keeps_the_promise() {
    let all = Enumeration::new(12);
    let sample = |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let size = random.usize(5..=12);
        std::iter::repeat_with(|| all.program(size, random.u128(..all.count(size))))
            .find_map(|text| without_errors(text?))
            .unwrap()
    };
    with_large_stack(|| check_all("sampled", seeds(200), seeds(200).map(sample), check_promise));
}

#[test]
fn random_programs_keep_the_promise() {
    let programs = seeds(60).map(|seed| generated(seed, false));
    let check = |program: &Analysis, seed: u64| {
        if seed % 8 < 2 {
            check_result_is_ordinary(program, seed);
        }
        check_promise(program, seed)
    };
    with_large_stack(|| check_all("random", seeds(60), programs, check));
}

/// Only the lean inverse, which is where reasoning can go wrong, and so on many more programs.
#[test]
fn small_programs_step_back() {
    let programs = seeds(600).map(|seed| generated(seed, true));
    with_large_stack(|| check_all("stepped back", seeds(600), programs, check_steps_back));
}
