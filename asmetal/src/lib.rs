//! Importer of AsmetaL models and Avalla scenarios.
//!
//! `read` builds a resolved `model`, `study` finds out what AsmetaL leaves implicit, and `write`
//! prints revasm. What has no faithful translation is refused. The crate opens no file itself.

mod diagnostic;
mod helper;
mod lexer;
mod limits;
mod model;
mod read;
mod rehearsal;
mod study;
mod write;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub use diagnostic::{Diagnostic, Kind};
use diagnostic::{Result, Span};
use model::Model;
use rehearsal::Rehearsal;
use revasm_engine::{Analysis, DiagnosticCode, with_large_stack};
use revasm_syntax::source;

/// A decoded source file. The paths that it mentions are relative to its own.
#[derive(Clone, Debug)]
pub struct File {
    pub path: PathBuf,
    pub text: String,
}

/// Gives the text of an imported module or a scenario with a block, or says why it cannot.
pub type Loader<'a> = dyn FnMut(&Path) -> std::result::Result<String, String> + Send + 'a;

#[derive(Debug)]
pub struct Import {
    /// A formatted program that checks without errors, or `None` if the model was refused.
    pub text: Option<String>,
    /// The one error of a refusal, or else the warnings in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The model, the scenarios, and then whatever was loaded.
    pub files: Vec<File>,
}

/// Translates a model, and each scenario into a test of it.
pub fn import(model: File, scenarios: Vec<File>, loader: &mut Loader) -> Import {
    let mut files: Vec<_> = [model].into_iter().chain(scenarios).collect();
    match with_large_stack(|| translate(&mut files, loader)) {
        Ok((text, diagnostics)) => Import { text: Some(text), diagnostics, files },
        Err(error) => Import { text: None, diagnostics: vec![*error], files },
    }
}

fn translate(files: &mut Vec<File>, loader: &mut Loader) -> Result<(String, Vec<Diagnostic>)> {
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
            model.warnings.sort_by_key(|warning| (warning.file, warning.range.start));
            model.warnings.dedup();
            return Ok((analysis.text().to_owned(), model.warnings));
        }
    }
}

/// Formats and checks the translation, so that nobody is handed a program that does not work.
fn finish(draft: String, span: Span) -> Result<Analysis> {
    let text = revasm_syntax::format(&draft).unwrap_or(draft);
    if text.len() > source::MAX_SIZE {
        let message = format!("the translation is larger than {} MiB", source::MAX_SIZE >> 20);
        return Err(span.report(Kind::Limit, message));
    }
    let analysis = Analysis::new(&*text);
    let Some(error) = analysis.diagnostics().iter().find(|diagnostic| diagnostic.is_error()) else {
        return Ok(analysis);
    };
    let kind = if error.code == DiagnosticCode::Limit { Kind::Limit } else { Kind::Internal };
    let start = revasm_syntax::line_start(&text, error.range.start());
    let line: String = text[start.into()..].chars().take_while(|&c| c != '\n').take(120).collect();
    Err(span
        .report(kind, format!("the translation is not a valid program: {}", error.message))
        .with_hint(format!("the line at fault is `{}`", line.trim())))
}
