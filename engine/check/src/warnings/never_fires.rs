//! The `never-fires` warning.

use super::walk::Dead;
use revasm_ir::{Machine, RuleKind};
use revasm_syntax::{Diagnostic, DiagnosticCode};

pub(super) fn warning(machine: &Machine, dead: &Dead) -> Option<Diagnostic> {
    // A `skip` or an `assert` in a case that cannot arise is there on purpose.
    let lost = dead.body.iter().find(|rule| {
        !rule.bookkeeping && !matches!(rule.kind, RuleKind::Skip | RuleKind::Assert(_))
    })?;
    let warning = |message| {
        Diagnostic::warning(DiagnosticCode::NeverFires, machine.place(dead.node), message)
            .with_related(machine.place(lost.node), "this never fires")
    };
    Some(match dead.always_taken {
        Some(guard) => warning("this arm is never reached, so its rules never fire")
            .with_related(machine.place(guard.node()), "this holds whenever it is tried"),
        None => warning("this guard cannot hold, so its rules never fire")
            .with_hint("it contradicts itself, the declared types, or the guards that lead to it"),
    })
}
