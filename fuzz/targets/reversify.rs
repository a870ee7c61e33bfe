//! Any text can be checked, and a file without errors keeps the promise of reversification.
#![no_main]

use std::time::{Duration, Instant};

use revasm_engine::ir::SymbolKind;
use revasm_engine::run::{Computation, Control, FaultCode, Setup, Stop};
use revasm_engine::{Analysis, DiagnosticCode, Style, reversify, strip, with_large_stack};
use revasm_syntax::apply_edits;

const STEPS: Option<u64> = Some(20);
const PATIENCE: Duration = Duration::from_millis(100);

/// How a short run ends: its status, its length and the principal state.
/// None if it cannot start, takes too long or meets a limit.
fn outcome(analysis: &Analysis, verified: bool) -> Option<(Option<FaultCode>, u64, Vec<String>)> {
    let began = Instant::now();
    let out_of_time = || began.elapsed() >= PATIENCE;
    let control = Control { out_of_time: Some(&out_of_time), ..Control::default() };
    let mut run = Computation::new(analysis, &Setup::default(), control).ok()?;
    let stop = if verified { run.verify(STEPS, control).stop } else { run.run(STEPS, control) };
    let fault = stop.fault().map(|fault| fault.code);
    assert_ne!(fault, Some(FaultCode::WrongInverse), "{stop:?}\n{}", analysis.text());
    if stop == Stop::Interrupted || fault == Some(FaultCode::Limit) {
        return None;
    }
    let machine = analysis.machine();
    let principal = run.state().filter(|(at, _)| machine[at.symbol].kind == SymbolKind::Dynamic);
    let state =
        principal.map(|(at, it)| format!("{} = {}", at.display(machine), it.display(machine)));
    Some((fault, run.step_number(), state.collect()))
}

fn stripped(analysis: &Analysis) -> String {
    apply_edits(analysis.text(), &strip(analysis).unwrap())
}

fn keeps_the_promise(original: &Analysis, style: Style) {
    let reversible = match reversify(original, style) {
        Ok(result) => Analysis::new(result.text),
        Err(error) => return assert_eq!(error.code, DiagnosticCode::Limit, "{}", error.message),
    };
    assert_eq!(reversible.first_error(), None, "{}", reversible.text());
    assert_eq!(stripped(&reversible), original.text());
    assert_eq!(reversify(&reversible, style).unwrap().text, reversible.text());
    if let (Some(a), Some(b)) = (outcome(original, false), outcome(&reversible, true)) {
        assert_eq!(a, b, "{}", reversible.text());
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = str::from_utf8(bytes) else { return };
    with_large_stack(|| {
        let analysis = Analysis::new(text);
        if analysis.has_errors() {
            return;
        }
        let original = Analysis::new(stripped(&analysis));
        assert_eq!(original.first_error(), None, "{}", original.text());
        if original.machine().program.is_some() {
            keeps_the_promise(&original, Style::Lean);
            keeps_the_promise(&original, Style::Theorem);
        }
    });
});
