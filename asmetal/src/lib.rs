//! Importer of AsmetaL models and Avalla scenarios.
//!
//! `read` builds a resolved `model`, `study` finds out what AsmetaL leaves implicit, and `write`
//! prints revasm. What has no faithful translation is refused. The crate opens no file itself.

mod diagnostic;
mod file;
mod helper;
mod lexer;
mod limits;
mod model;
mod read;
mod rehearsal;
mod study;
mod write;

use std::collections::BTreeSet;

use diagnostic::{BoxedHint, ErrorAt, Result};
pub use file::{File, Loader};
use index_vec::IndexVec;
use model::Model;
use rehearsal::Rehearsal;
use revasm_engine::{Analysis, with_large_stack};
use revasm_syntax::{Diagnostic, DiagnosticCode, FileId, Place, source};

#[derive(Debug)]
pub struct Import {
    /// A formatted program that checks without errors, or `None` if the model was refused.
    pub text: Option<String>,
    /// The one error of a refusal, or else the warnings in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The model, the scenarios, and then whatever was loaded.
    pub files: IndexVec<FileId, File>,
}

/// Translates a model, and each scenario into a test of it.
pub fn import(model: File, scenarios: Vec<File>, loader: &mut Loader) -> Import {
    let mut files: IndexVec<_, _> = [model].into_iter().chain(scenarios).collect();
    match with_large_stack(|| translate(&mut files, loader)) {
        Ok((text, diagnostics)) => Import { text: Some(text), diagnostics, files },
        Err(error) => Import { text: None, diagnostics: vec![*error], files },
    }
}

fn translate(
    files: &mut IndexVec<FileId, File>,
    loader: &mut Loader,
) -> Result<(String, Vec<Diagnostic>)> {
    let mut original = Model::default();
    read::read(&mut original, files, &mut |path| loader(path))?;
    let rehearsal = Rehearsal::new();
    let mut unset = BTreeSet::new();
    loop {
        let mut model = original.clone();
        let study = study::study(&mut model, &unset)?;
        let draft = write::write(&model, &study)?;
        let analysis = finish(draft.text, model.span)?;
        let known = unset.len();
        unset.extend(
            rehearsal.unanswered(&analysis).iter().filter_map(|name| draft.monitored.get(name)),
        );
        if unset.len() == known {
            model.warnings.sort_by_key(|warning| warning.place().sort_key());
            model.warnings.dedup();
            return Ok((analysis.text().to_owned(), model.warnings));
        }
    }
}

/// Formats and checks the translation, so that nobody is handed a program that does not work.
fn finish(draft: String, span: Place) -> Result<Analysis> {
    let text = revasm_syntax::format(&draft).unwrap_or(draft);
    if text.len() > source::MAX_SIZE {
        let message = format!("the translation is larger than {} MiB", source::MAX_SIZE >> 20);
        return Err(span.report(DiagnosticCode::Limit, message));
    }
    let analysis = Analysis::new(&*text);
    let Some(error) = analysis.diagnostics().iter().find(|diagnostic| diagnostic.is_error()) else {
        return Ok(analysis);
    };
    let code = if error.code == DiagnosticCode::Limit {
        DiagnosticCode::Limit
    } else {
        DiagnosticCode::Internal
    };
    let start = revasm_syntax::line_start(&text, error.range.start());
    let line: String = text[start.into()..].chars().take_while(|&c| c != '\n').take(120).collect();
    Err(span
        .report(code, format!("the translation is not a valid program: {}", error.message))
        .hinting(format!("the line at fault is `{}`", line.trim())))
}
