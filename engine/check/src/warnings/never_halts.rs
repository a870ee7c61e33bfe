//! The `never-halts` hint.

use revasm_logic::{Lights, Types};
use revasm_syntax::{Diagnostic, DiagnosticCode, Severity};

pub(super) fn hint(types: &Types) -> Option<Diagnostic> {
    let program = types.machine.program.as_ref()?;
    let always = Lights::new(types).of_block(&program.body).if_exact()?.as_truth()?;
    let message = "no state is terminal: the program's green light is `true`";
    always.then(|| {
        Diagnostic::new(DiagnosticCode::NeverHalts, Severity::Hint, types.machine.focus(program.node), message)
            .with_hint("that suits a reactive machine; bound its runs with `--steps`, or put its rules under a guard")
    })
}
