//! The promise, on programs that are enumerated or generated.
//!
//! `REVASM_PROGRAMS` sets how many each test tries, and `REVASM_FIRST_SEED` where they start.

use std::ops::Range;

use revasm_engine::{Analysis, with_large_stack};
use revasm_generate::Enumeration;

use crate::promise::{check_promise, check_result_is_ordinary, check_steps_back};

fn seeds(usual_count: u64) -> Range<u64> {
    let setting = |name: &str| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let first = setting("REVASM_FIRST_SEED").unwrap_or(0);
    first..first + setting("REVASM_PROGRAMS").unwrap_or(usual_count)
}

fn without_errors(text: String) -> Option<Analysis> {
    Some(Analysis::new(text)).filter(|analysis| !analysis.has_errors())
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
        check_all("smallest", seeds(300), programs.skip(seeds(0).start as usize), check_promise)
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
    with_large_stack(|| check_all("sampled", seeds(500), seeds(500).map(sample), check_promise));
}

#[test]
fn random_programs_keep_the_promise() {
    let programs = seeds(100).map(|seed| revasm_generate::program(seed, without_errors));
    let check = |program: &Analysis, seed: u64| {
        if seed.is_multiple_of(4) {
            check_result_is_ordinary(program, seed);
        }
        check_promise(program, seed)
    };
    with_large_stack(|| check_all("random", seeds(100), programs, check));
}

/// Only the lean inverse, which is where reasoning can go wrong, and so on many more programs.
#[test]
fn small_programs_step_back() {
    let programs = seeds(1_000).map(|seed| revasm_generate::small_program(seed, without_errors));
    with_large_stack(|| check_all("stepped back", seeds(1_000), programs, check_steps_back));
}
