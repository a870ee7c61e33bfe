//! `revasm check`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use revasm_engine::Severity;
use revasm_loader::identity;
use revasm_syntax::TextRange;
use revasm_syntax::source::Refusal;
use serde_json::{Value, json};

use crate::files;
use crate::outcome::{Outcome, Stop, print_json, tell};
use crate::program::{Program, encoding_warning, refuse};
use crate::words::count;

#[derive(clap::Args)]
pub struct Args {
    /// Files, folders of .rasm files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print the diagnostics as one JSON array
    #[arg(long)]
    json: bool,
    /// Exit with 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Default)]
struct Findings {
    files: usize,
    errors: usize,
    warnings: usize,
    records: Vec<Value>,
    /// What is wrong in a module is said once, however many of the files use it.
    shown: HashSet<(PathBuf, TextRange, String)>,
}

pub fn run(args: &Args) -> Outcome {
    let mut findings = Findings::default();
    let outcome = files::for_each(&args.paths, |path| findings.add(path, args.json));
    let Findings { files, errors, warnings, records, .. } = findings;
    if args.json {
        print_json(&records)?;
    } else if files > 0 {
        let found = [(errors, "error"), (warnings, "warning")].into_iter().filter(|it| it.0 > 0);
        let found: Vec<_> = found.map(|(number, noun)| count(number, noun)).collect();
        let found = if found.is_empty() { "no errors".to_owned() } else { found.join(", ") };
        tell(&format!("checked {}: {found}", count(files, "file")));
    }
    outcome?;
    if errors > 0 || (args.deny_warnings && warnings > 0) { Err(Stop::Fault) } else { Ok(()) }
}

impl Findings {
    fn add(&mut self, path: &Path, as_json: bool) -> Outcome {
        let read = Program::read(path)?;
        self.files += 1;
        let program = match read {
            Ok(program) => program,
            Err(refusal) => {
                self.errors += 1;
                if !as_json {
                    return Err(refuse(path, refusal));
                }
                let line = if let Refusal::Damaged { line, .. } = refusal { line } else { 1 };
                self.record(
                    &files::name(path),
                    (line, 1),
                    Severity::Error,
                    refusal.code(),
                    &refusal.to_string(),
                );
                return Ok(());
            }
        };
        let encoding = encoding_warning(&program.source);
        let report = program.report();
        let mut found: Vec<_> = encoding.iter().chain(program.analysis.diagnostics()).collect();
        let files = program.analysis.machine().places.files.iter();
        let identities: Vec<_> = files.map(|file| identity(Path::new(&*file.name))).collect();
        found.retain(|it| {
            let file = identities[it.file.index()].clone();
            self.shown.insert((file, it.range, it.message.clone()))
        });
        let diagnostics = || found.iter().copied();
        self.errors += diagnostics().filter(|it| it.severity == Severity::Error).count();
        self.warnings += diagnostics().filter(|it| it.severity == Severity::Warning).count();
        if !as_json {
            report.show(diagnostics());
            return Ok(());
        }
        for diagnostic in diagnostics() {
            let position = report.position(diagnostic.place());
            let code = diagnostic.code.name();
            self.record(
                report.file_name(diagnostic.place()),
                position,
                diagnostic.severity,
                code,
                &diagnostic.message,
            );
        }
        Ok(())
    }

    fn record(
        &mut self,
        file: &str,
        at: (usize, usize),
        severity: Severity,
        code: &str,
        message: &str,
    ) {
        self.records.push(json!({
            "file": file,
            "line": at.0,
            "column": at.1,
            "severity": severity.name(),
            "code": code,
            "message": message,
        }));
    }
}
