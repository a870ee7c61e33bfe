//! The engine's diagnostics, as the client can show them.

use std::time::{Duration, Instant};

use revasm_engine::run::Control;
use revasm_engine::{Diagnostic, DiagnosticCode, Severity};
use revasm_ide::modules::describe_line;
use revasm_ide::runs;
use tower_lsp::lsp_types as lsp;

use crate::view::View;

/// More than this help nobody, and slow the editor down.
const MAX_SHOWN: usize = 1000;
/// How long the run that looks for a wrong inverse may take.
const BACKGROUND_TIME: Duration = Duration::from_secs(1);

pub(crate) fn all(view: &View) -> Vec<lsp::Diagnostic> {
    let mut found: Vec<_> = view.document.diagnostics().collect();
    if found.len() > MAX_SHOWN {
        found.sort_by_key(|diagnostic| diagnostic.severity);
    }
    let mut shown: Vec<_> = found.iter().take(MAX_SHOWN).map(|it| convert(view, it)).collect();
    if let Some(next) = found.get(MAX_SHOWN) {
        let message = format!(
            "{} more diagnostics, from this one on, are not shown",
            found.len() - MAX_SHOWN
        );
        shown.push(convert(
            view,
            &Diagnostic::new(DiagnosticCode::Limit, next.severity, next.place(), message),
        ));
    }
    shown
}

/// All the diagnostics anew, if a short run shows the file's inverse to be wrong.
pub(crate) fn with_wrong_inverse(view: &View) -> Option<Vec<lsp::Diagnostic>> {
    let stop = Control::stopped_by(view.document.superseded.flag());
    let began = Instant::now();
    let control = Control { out_of_time: Some(&|| began.elapsed() >= BACKGROUND_TIME), ..stop };
    let warning = runs::wrong_inverse(view.file(), control)?;
    view.document.wrong_inverse.set(warning).ok()?;
    Some(all(view))
}

pub(super) fn convert(view: &View, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let mut lines = vec![diagnostic.message.clone()];
    let mut related = Vec::new();
    for (place, label) in &diagnostic.related {
        if view.support.related_information {
            related.push(lsp::DiagnosticRelatedInformation {
                location: view.location_of(*place),
                message: label.clone(),
            });
        } else {
            lines.push(format!("{}: {label}", describe_line(view.file().machine(), *place)));
        }
    }
    lines.extend(diagnostic.hint.iter().map(|hint| format!("hint: {hint}")));
    let is_faded = matches!(diagnostic.code, DiagnosticCode::Unused | DiagnosticCode::NeverFires)
        && view.support.unnecessary_tag;
    lsp::Diagnostic {
        range: view.range(diagnostic.range),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name().to_string())),
        source: Some("revasm".to_string()),
        message: lines.join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        tags: is_faded.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
