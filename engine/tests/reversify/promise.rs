//! Checks all that reversification promises of one program, on the result's text.

use revasm_engine::ir::SymbolKind;
use revasm_engine::run::{Computation, Control, FaultCode, Mode, Setup, Stop};
use revasm_engine::value::Value;
use revasm_engine::{Analysis, Firing, Query, Severity, Style, green_light, reversify, strip};
use revasm_reversify::{Options, Thresholds};
use revasm_syntax::apply_edits;

const STEPS: u64 = 8;

pub fn reversified(source: &str, options: impl Into<Options>) -> String {
    reversify(&Analysis::new(source), options).unwrap_or_else(|it| panic!("{}", it.message)).text
}

pub fn stripped(source: &str) -> String {
    let edits = strip(&Analysis::new(source)).unwrap_or_else(|error| panic!("{}", error.message));
    apply_edits(source, &edits)
}

/// Checks both styles, and one of them with lowered thresholds. Gives the number of steps taken.
pub fn check_promise(a: &Analysis, seed: u64) -> u64 {
    let _shown = ShowOnPanic(seed, a.text());
    assert_eq!(a.first_error(), None);
    let steps = original_steps(a, seed);
    for options in [Style::Lean.into(), Style::Theorem.into(), lowered(seed)] {
        check_with(a, steps.as_deref(), options, seed);
    }
    check_steps_back(a, seed)
}

/// Checks that the result is an ordinary file, which can be reversified again and stepped back.
pub fn check_result_is_ordinary(a: &Analysis, seed: u64) {
    let warnings = |it: &Analysis| -> Vec<String> {
        let warnings = it.diagnostics().iter().filter(|it| it.severity == Severity::Warning);
        warnings.map(|warning| warning.message.clone()).collect()
    };
    let own_warnings = warnings(&a.edited(a.text().to_owned()));
    for (style, other) in [(Style::Lean, Style::Theorem), (Style::Theorem, Style::Lean)] {
        let b = a.edited(reversify(a, style).unwrap().text);
        let _shown = ShowOnPanic(seed, b.text());
        assert!(warnings(&b).iter().all(|it| own_warnings.contains(it)), "{:?}", warnings(&b));
        assert_eq!(reversify(&b, style).unwrap().edits, []);
        let edits = reversify(&b, other).unwrap().edits;
        assert_eq!(apply_edits(b.text(), &edits), reversify(a, other).unwrap().text);
        check_steps_back(&b, seed);
    }
}

/// Thresholds so low that small programs take the paths meant for huge ones, in a mixture.
fn lowered(seed: u64) -> Options {
    let (mut random, usual) = (fastrand::Rng::with_seed(seed), Thresholds::default());
    let style = if random.u8(..4) == 0 { Style::Theorem } else { Style::Lean };
    let mut below =
        |limit: u32, usual: u32| if random.bool() { random.u32(..limit) } else { usual };
    let thresholds = Thresholds {
        unguarded_rule: below(2, 1_000) as usize,
        green_light_expansion: Some(below(4, 20_000) as usize),
        depth: below(8, usual.depth),
        inlined_term: below(3, usual.inlined_term),
        equation: below(8, usual.equation),
        search: below(8, usual.search),
        growth: below(2, usual.growth),
        compared: below(5, usual.compared as u32) as usize,
        boolean_arms: below(2, usual.boolean_arms as u32) as usize,
    };
    Options { thresholds, ..Options::new(style) }
}

/// Checks one way of reversifying.
pub fn check_options(a: &Analysis, options: Options) {
    assert_eq!(a.first_error(), None, "{}", a.text());
    check_with(a, original_steps(a, 0).as_deref(), options, 0)
}

fn check_with(a: &Analysis, steps: Option<&[Step]>, options: Options, seed: u64) {
    let result = reversify(a, options).unwrap_or_else(|it| panic!("{}\n{options:?}", it.message));
    let _shown = ShowOnPanic(seed, &result.text);
    assert_eq!(apply_edits(a.text(), &result.edits), result.text);
    let b = a.edited_without_warnings(result.text.clone());
    assert_eq!(apply_edits(b.text(), &strip(&b).unwrap()), a.text());

    assert_eq!(start(&b, Mode::Forwards, seed).is_some(), steps.is_some());
    let Some(steps) = steps else { return };
    check_faithful(&b, a, steps, seed);
    // The evaluator holds back some faults of bookkeeping, and B must not depend on that. `init` and
    // `enabled` would act differently if the bookkeeping were principal.
    let fault = steps.last().and_then(|step| step.ending.fault());
    if fault.is_some()
        && !a.machine().has_modules()
        && a.machine().init.is_none()
        && !b.text().contains("enabled(")
    {
        let text = b.text().replace("ancillary call", "call").replace("ancillary depth", "depth");
        let text = text.replace("/* ancillary */", "").replace("ancillary ", "dynamic ");
        let as_principal = Analysis::without_warnings(text);
        let mut computation = start(&as_principal, Mode::Forwards, seed).unwrap();
        let found = computation.run(Some(STEPS), Control::default()).fault().map(|it| it.code);
        // A scaffold that is a `seq` in earnest holds a clash back, so a later fault can pass it.
        let has_passed_clash = fault == Some(FaultCode::Clash)
            && matches!(found, Some(FaultCode::Type | FaultCode::Assert));
        let same = if has_passed_clash { &steps[..steps.len() - 1] } else { steps };
        check_faithful(&as_principal, a, same, seed);
    }
    let mut computation = start(&b, Mode::Forwards, seed).unwrap();
    if let Stop::Failed(fault) = computation.verify(Some(STEPS), Control::default()).stop {
        assert_ne!(fault.code, FaultCode::WrongInverse, "{}", fault.message);
    }
}

fn start(analysis: &Analysis, mode: Mode, seed: u64) -> Option<Computation> {
    let setup = Setup { mode, seed: Some(seed), ..Setup::default() };
    let mut computation = Computation::new(analysis, &setup, Control::default()).ok()?;
    computation.start(Control::default()).ok()?;
    Some(computation)
}

#[derive(Debug, PartialEq)]
enum Ending {
    Taken,
    Terminal,
    Failed(FaultCode),
}

impl Ending {
    fn fault(&self) -> Option<FaultCode> {
        if let Self::Failed(code) = self { Some(*code) } else { None }
    }
}

#[derive(Debug)]
struct Step {
    ending: Ending,
    updates: Vec<String>,
    asked: Vec<String>,
}

/// Takes a step, and keeps its updates to the symbols of `a`.
fn step(computation: &mut Computation, a: &Analysis) -> Step {
    let machine = computation.machine().clone();
    let asks =
        machine.symbols.iter().any(|it| it.kind == SymbolKind::External && it.term.is_some());
    let answers = if asks { computation.preview(Control::default()).answers } else { Vec::new() };
    let asked = answers.iter().map(|(at, _)| at.display(&machine).to_string()).collect();
    let (stop, updates) = computation.traced(|it| it.run(Some(1), Control::default()));
    let mut updates: Vec<_> = (updates.iter())
        .filter(|it| a.machine().names.contains_key(&machine[it.location.symbol].name))
        .map(|it| format!("{} := {}", it.location.display(&machine), it.value.display(&machine)))
        .collect();
    updates.sort();
    let ending = match stop {
        Stop::Terminal => Ending::Terminal,
        Stop::Failed(fault) => Ending::Failed(fault.code),
        _ => Ending::Taken,
    };
    Step { ending, updates, asked }
}

/// A's first steps, unless it cannot start. Its green light must hold before all but a terminal one.
fn original_steps(a: &Analysis, seed: u64) -> Option<Vec<Step>> {
    let mut computation = start(a, Mode::Forwards, seed)?;
    let light = green_light(a, Firing::Block(&a.machine().program.as_ref().unwrap().body));
    let query = Query::new(a.machine(), &light.text, &[]).expect(&light.text);
    let mut steps: Vec<Step> = Vec::new();
    while steps.len() < STEPS as usize && steps.last().is_none_or(|it| it.ending == Ending::Taken) {
        let shines = computation.evaluate(&query, &[], Control::default());
        let step = step(&mut computation, a);
        match (&step.ending, shines) {
            (Ending::Failed(FaultCode::Limit), _) => break,
            (Ending::Failed(FaultCode::Unanswered), _) | (Ending::Failed(_), Err(_)) => {}
            (Ending::Terminal, _) if light.inexact.is_some() => {}
            (ending, shines) => {
                assert_eq!(shines, Ok(Value::Bool(*ending != Ending::Terminal)), "{}", light.text);
            }
        }
        steps.push(step);
    }
    Some(steps)
}

/// B makes A's updates, ends or fails as A does, and asks nothing more.
fn check_faithful(b: &Analysis, a: &Analysis, steps: &[Step], seed: u64) {
    let mut computation = start(b, Mode::Forwards, seed).unwrap();
    for wanted in steps {
        let found = step(&mut computation, a);
        assert_eq!((&found.ending, &found.updates), (&wanted.ending, &wanted.updates));
        assert!(found.asked.iter().all(|it| wanted.asked.contains(it)), "{found:?} {wanted:?}");
    }
}

/// Every location that is not at its default, bookkeeping included, with its value.
fn state(computation: &Computation) -> Vec<String> {
    let vocabulary = computation.vocabulary();
    let stored = vocabulary.symbol_ids().filter(|&id| vocabulary[id].kind.is_stored());
    (stored.flat_map(|id| computation.locations(id, 0)))
        .map(|(at, value)| format!("{} = {}", at.display(vocabulary), value.display(vocabulary)))
        .collect()
}

/// A run that can step back goes as a plain one does, and returns through the same states.
/// Gives the number of steps taken.
pub fn check_steps_back(analysis: &Analysis, seed: u64) -> u64 {
    let _shown = ShowOnPanic(seed, analysis.text());
    let Some(mut computation) = start(analysis, Mode::Reversible, seed) else {
        assert!(start(analysis, Mode::Forwards, seed).is_none());
        return 0;
    };
    let mut states = vec![state(&computation)];
    let mut stop = Stop::Limit;
    while states.len() as u64 <= STEPS && stop == Stop::Limit {
        stop = computation.run(Some(1), Control::default());
        states.extend((stop == Stop::Limit).then(|| state(&computation)));
    }
    let steps = computation.step_number();
    let mut plain = start(analysis, Mode::Forwards, seed).unwrap();
    let ending = plain.run(Some(STEPS), Control::default());
    if ending.fault().is_none_or(|fault| fault.code != FaultCode::Limit) {
        assert_eq!((stop, steps), (ending, plain.step_number()));
        assert!(computation.state().eq(plain.state()));
    }
    for (number, wanted) in states.iter().enumerate().rev().skip(1) {
        assert_eq!(computation.back(Some(1), Control::default()), Stop::Limit);
        assert_eq!(state(&computation), *wanted, "state {number}");
    }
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
