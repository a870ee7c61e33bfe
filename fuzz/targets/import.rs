//! A model is translated into a valid program, or refused. A scenario may follow it in the input.
#![no_main]

use revasm_asmetal::{File, import};
use revasm_syntax::DiagnosticCode;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = str::from_utf8(bytes) else { return };
    let (model, scenario) = text.split_at(text.find("\nscenario ").unwrap_or(text.len()));
    let file = |path: &str, text: &str| File { path: path.into(), text: text.to_owned() };
    let scenarios = (!scenario.is_empty()).then(|| file("model.avalla", scenario));
    let mut no_files = |_: &_| Err("there is no such file".to_owned());
    let result = import(file("model.asm", model), Vec::from_iter(scenarios), &mut no_files);
    let refused = result.diagnostics.iter().any(|diagnostic| diagnostic.is_error());
    assert_eq!(result.text.is_none(), refused);
    assert!(result.diagnostics.iter().all(|it| it.code != DiagnosticCode::Internal), "{result:?}");
});
