//! Warns of a `--set` term that does not mean what it seems to.

use revasm_engine::{Analysis, DiagnosticCode};

use crate::outcome::tell;
use crate::words::{clip, uncapitalized};

pub fn warn(settings: &[(String, String)]) {
    for (name, term) in settings {
        let say = |code: DiagnosticCode, message: String| {
            tell(&format!("warning[{}]: in `--set {}`, {message}", code.name(), clip(name, 80)));
        };
        let tokens = revasm_syntax::lex(term);
        if let Some(comment) = tokens.iter().find(|token| term[token.range].starts_with("//")) {
            let comment = clip(&term[comment.range], 80);
            let message =
                format!("`{comment}` is a comment, and is ignored; to divide, write `div`");
            say(DiagnosticCode::AmbiguousComment, message);
        }
        // The file's names are unknown here, and so may hold anything.
        let alone = Analysis::new(format!("external _ = {term}"));
        let slips = alone.diagnostics().iter().filter(|found| {
            matches!(found.code, DiagnosticCode::NestedRange | DiagnosticCode::WrongOperand)
        });
        for slip in slips.take(1) {
            let advice =
                slip.hint.clone().or(slip.fixes.first().map(|fix| uncapitalized(&fix.title)));
            say(
                slip.code,
                [Some(slip.message.clone()), advice]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join("; "),
            );
        }
    }
}
