//! The `never-fires` warning.

use super::walk::Dead;
use crate::ir::RuleKind;
use crate::{Code, Diagnostic};

pub(super) fn warning(dead: &Dead) -> Option<Diagnostic> {
    // A `skip` or an `assert` in a case that cannot arise is there on purpose.
    let lost = dead.body.iter().find(|rule| {
        !rule.bookkeeping && !matches!(rule.kind, RuleKind::Skip | RuleKind::Assert(_))
    })?;
    let warning = |message| {
        Diagnostic::warning(Code::NeverFires, dead.range, message)
            .with_related(lost.range, "this never fires")
    };
    Some(match dead.always_taken {
        Some(guard) => warning("this arm is never reached, so its rules never fire")
            .with_related(guard.range(), "this holds whenever it is tried"),
        None => warning("this guard cannot hold, so its rules never fire")
            .with_hint("it contradicts itself, the declared types, or the guards that lead to it"),
    })
}
