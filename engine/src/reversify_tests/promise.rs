//! The whole promise, checked on the printed result after parsing it again.
//!
//! `REVASM_PROGRAMS=100000 cargo test --release -p revasm-engine the_promise -- --nocapture` tries more.

use std::ops::Range;

use revasm_syntax::apply_edits;

use super::{reversified, stripped};
use crate::run::{Computation, Control, FaultCode, Mode, Setup, Stop};
use crate::{
    Analysis, Firing, Query, Severity, Style, generate, green_light, reversify, with_large_stack,
};
use revasm_ir::SymbolKind;
use revasm_ir::value::Value;

const STEPS: u64 = 8;

fn start(analysis: &Analysis, mode: Mode, seed: u64) -> Option<Computation> {
    let setup = Setup { mode, seed: Some(seed), ..Setup::default() };
    let mut computation = Computation::new(analysis, &setup, Control::default()).ok()?;
    computation.start(Control::default()).ok()?;
    Some(computation)
}

/// Every location that is not at its default, bookkeeping included, with its value.
fn state(computation: &Computation) -> Vec<String> {
    let vocabulary = computation.vocabulary();
    let stored = vocabulary.symbol_ids().filter(|&id| vocabulary[id].kind.is_stored());
    let locations = stored.flat_map(|id| computation.locations(id, 0));
    locations
        .map(|(location, value)| {
            format!("{} = {}", location.display(vocabulary), value.display(vocabulary))
        })
        .collect()
}

/// Takes a step. Gives how it ended, its principal updates, and the externals that it asked.
fn step(computation: &mut Computation) -> (&'static str, Vec<String>, Vec<String>) {
    let machine = computation.machine().clone();
    let asked = computation.preview(Control::default()).answers;
    let (stop, updates) = computation.traced(|it| it.run(Some(1), Control::default()));
    let principal =
        updates.iter().filter(|it| machine[it.location.symbol].kind == SymbolKind::Dynamic);
    let mut updates: Vec<_> = principal
        .map(|it| format!("{} := {}", it.location.display(&machine), it.value.display(&machine)))
        .collect();
    updates.sort();
    updates.dedup();
    let ending = match stop {
        Stop::Terminal => "terminal",
        Stop::Failed(fault) if fault.code == FaultCode::Limit => "limit",
        Stop::Failed(_) => "failed",
        _ => "step",
    };
    (
        ending,
        updates,
        asked.iter().map(|(location, _)| location.display(&machine).to_string()).collect(),
    )
}

/// B mimics A and stops with it, and A's green light holds in just the nonterminal states.
fn check_faithful(a: &Analysis, b: &Analysis, seed: u64) -> u64 {
    let (Some(mut original), Some(mut instrumented)) =
        (start(a, Mode::Forwards, seed), start(b, Mode::Forwards, seed))
    else {
        assert!(
            start(a, Mode::Forwards, seed).is_none() && start(b, Mode::Forwards, seed).is_none()
        );
        return 0;
    };
    let light = green_light(a, Firing::Block(&a.machine().program.as_ref().unwrap().body));
    let query = Query::new(a.machine(), &light.text, &[]);
    for _ in 0..STEPS {
        let shines = query
            .as_ref()
            .ok()
            .and_then(|query| original.evaluate(query, &[], Control::default()).ok());
        let (wanted, found) = (step(&mut original), step(&mut instrumented));
        if wanted.0 == "limit" {
            break;
        }
        assert_eq!((wanted.0, &wanted.1), (found.0, &found.1));
        assert!(
            wanted.0 == "failed" || found.2.iter().all(|asked| wanted.2.contains(asked)),
            "{found:?} {wanted:?}"
        );
        // Substitution can put a literal where the checker refuses it; nothing else may be wrong.
        assert!(
            query.as_ref().err().is_none_or(|errors| errors[0].code == crate::DiagnosticCode::Type),
            "{}",
            light.text
        );
        if query.is_ok() && (light.inexact.is_none() || wanted.0 != "terminal") {
            assert_eq!(shines, Some(Value::Bool(wanted.0 != "terminal")), "{}", light.text);
        }
        if wanted.0 != "step" {
            break;
        }
    }
    original.step_number()
}

/// The file's own inverse undoes each step, and makes no update in state 0.
fn check_reversible(b: &Analysis, seed: u64) {
    let Some(mut computation) = start(b, Mode::Forwards, seed) else { return };
    if let Stop::Failed(fault) = computation.verify(Some(STEPS), Control::default()).stop {
        assert_ne!(fault.code, FaultCode::WrongInverse, "{}", fault.message);
    }
}

/// Stepping back, with bookkeeping generated afresh, passes through the same states.
fn check_steps_back(analysis: &Analysis, seed: u64) {
    let Some(mut computation) = start(analysis, Mode::Reversible, seed) else {
        return assert!(start(analysis, Mode::Forwards, seed).is_none());
    };
    let mut states = vec![state(&computation)];
    while states.len() as u64 <= STEPS
        && matches!(computation.run(Some(1), Control::default()), Stop::Limit)
    {
        states.push(state(&computation));
    }
    while let Some(wanted) = states.pop() {
        assert_eq!(state(&computation), wanted, "state {}", states.len());
        computation.back(Some(1), Control::default());
    }
}

/// Gives the number of steps that the program took.
pub(super) fn check_promise(a: &Analysis, seed: u64) -> u64 {
    let warnings = |it: &Analysis| {
        it.diagnostics()
            .iter()
            .filter(|it| it.severity == Severity::Warning)
            .map(|it| it.message.clone())
            .collect::<Vec<_>>()
    };
    let mut steps = 0;
    for (style, other) in [(Style::Lean, Style::Theorem), (Style::Theorem, Style::Lean)] {
        let result = reversify(a, style).unwrap();
        let _shown = ShowOnPanic(seed, &result.text);
        assert_eq!(apply_edits(a.text(), &result.edits), result.text);
        assert_eq!(stripped(&result.text), a.text());
        let b = Analysis::new(result.text.as_str());
        assert!(
            warnings(&b).iter().all(|warning| warnings(a).contains(warning)),
            "{:?}",
            warnings(&b)
        );

        steps = check_faithful(a, &b, seed);
        check_reversible(&b, seed);
        if seed.is_multiple_of(4) {
            assert_eq!(reversify(&b, style).unwrap().edits, []);
            assert_eq!(
                apply_edits(b.text(), &reversify(&b, other).unwrap().edits),
                reversified(a.text(), other)
            );
            check_steps_back(&b, seed);
        }
    }
    let _shown = ShowOnPanic(seed, a.text());
    check_steps_back(a, seed);
    steps
}

struct ShowOnPanic<'a>(u64, &'a str);

impl Drop for ShowOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("seed {}:\n{}", self.0, self.1.replace("\r\n", "\n").replace('\r', "\n"));
        }
    }
}

fn seeds(default_count: u64) -> Range<u64> {
    let setting = |name: &str| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let first = setting("REVASM_FIRST_SEED").unwrap_or(0);
    first..first + setting("REVASM_PROGRAMS").unwrap_or(default_count)
}

#[test]
fn generated_programs_keep_the_promise() {
    let programs = seeds(200).count() as u64;
    let check = |seed| check_promise(&generate::program(seed), seed);
    let steps: u64 = with_large_stack(|| seeds(200).map(check).sum());
    println!("{programs} programs, {steps} steps");
    assert!(programs < 100 || steps > 2 * programs, "too few steps succeed to show anything");
}

/// Only the lean inverse, which is where reasoning can go wrong, and so on many more programs.
#[test]
fn small_programs_step_back() {
    with_large_stack(|| {
        for seed in seeds(1_500) {
            let program = generate::small_program(seed);
            let _shown = ShowOnPanic(seed, program.text());
            check_steps_back(&program, seed);
        }
    });
}
