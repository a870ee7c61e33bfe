//! The `never-halts` hint.

use crate::logic::{Lights, Types};
use crate::{Code, Diagnostic, Severity};

pub(super) fn hint(types: &Types) -> Option<Diagnostic> {
    let program = types.machine.program.as_ref()?;
    let always = Lights::new(types).of_block(&program.body).if_exact()?.as_truth()?;
    let message = "no state is terminal: the program's green light is `true`";
    always.then(|| {
        Diagnostic::new(Code::NeverHalts, Severity::Hint, program.keyword, message)
            .with_hint("that suits a reactive machine; bound its runs with `--steps`, or put its rules under a guard")
    })
}
