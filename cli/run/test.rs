//! `revasm test`

use std::path::{Path, PathBuf};

use revasm_engine::ir::Test;
use revasm_engine::limits::grouped;
use revasm_engine::run::{FaultCode, TestResult, Tester};
use serde_json::{Value, json};

use super::display;
use super::progress::watched;
use crate::outcome::{Outcome, Stop, print, print_json};
use crate::program::Program;
use crate::report::Report;
use crate::words::{clip, count};
use crate::{files, interrupt};

#[derive(clap::Args)]
pub struct Args {
    /// Files, folders of .rasm files, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose names contain this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Seed the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// List the assignments that no test fires
    #[arg(long)]
    coverage: bool,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Default, serde::Serialize)]
struct Results {
    passed: usize,
    failed: usize,
    tests: Vec<Value>,
    /// The files whose tests could not be run.
    broken: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    coverage: Vec<Value>,
}

pub fn run(args: &Args) -> Outcome {
    let mut results = Results::default();
    let outcome = files::for_each(&args.paths, |path| args.test_file(path, &mut results));
    if args.json {
        print_json(&results)?;
    } else {
        let (passed, failed) = (grouped(results.passed as u64), grouped(results.failed as u64));
        print(&match results.broken.len() {
            0 if results.tests.is_empty() => "no tests\n".to_owned(),
            0 => format!("{passed} passed, {failed} failed\n"),
            files => {
                format!("{passed} passed, {failed} failed, {} not run\n", count(files, "file"))
            }
        })?;
    }
    match (outcome, &args.filter) {
        (Ok(()), Some(filter)) if results.tests.is_empty() => {
            Err(Stop::Usage(format!("no test has `{filter}` in its name")))
        }
        (Ok(()), _) if results.failed > 0 => Err(Stop::Fault),
        (outcome, _) => outcome,
    }
}

impl Args {
    fn test_file(&self, path: &Path, results: &mut Results) -> Outcome {
        let program =
            Program::load(path).inspect_err(|_| results.broken.push(files::name(path)))?;
        interrupt::listen();
        let report = program.report();
        let mut tester = Tester::new(&program.analysis);
        tester.seed = self.seed;
        let wanted = |test: &&Test| self.filter.as_ref().is_none_or(|it| test.name.contains(it));
        for test in program.analysis.machine().tests.iter().filter(wanted) {
            let result = watched(true, |control| tester.run(test, control));
            if interrupt::is_requested() {
                self.say(format!("interrupted  {}: {}", program.name, clip(&test.name, 200)))?;
                return Err(Stop::Status(interrupt::STATUS));
            }
            results.add(&program, &report, test, &result);
            self.show(&program.name, &report, test, &result)?;
        }
        if self.coverage {
            results.coverage.push(self.coverage(&program, &report, &tester)?);
        }
        Ok(())
    }

    fn show(&self, file: &str, report: &Report, test: &Test, result: &TestResult) -> Outcome {
        let verdict = if result.fault.is_some() { "FAILED" } else { "ok    " };
        self.say(format!("{verdict} {file}: {}", clip(&test.name, 200)))?;
        if let Some(fault) = result.fault.as_ref().filter(|_| !self.json) {
            let mut notice = display::notice(fault);
            if matches!(fault.code, FaultCode::MissingInput | FaultCode::Unanswered) {
                notice.hint = Some("give it a value with `set` in the test".to_owned());
            }
            report.tell(&notice);
        }
        Ok(())
    }

    fn coverage(&self, program: &Program, report: &Report, tester: &Tester) -> Outcome<Value> {
        let assignments = tester.coverage().assignments;
        let mut unfired = Vec::new();
        for &(node, _) in assignments.iter().filter(|(_, fired)| !fired) {
            let range = program.analysis.machine().range(node);
            let text = program.source.text[range].split_whitespace().collect::<Vec<_>>().join(" ");
            self.say(format!("not fired {}: {}", report.place(range), clip(&text, 80)))?;
            let (line, column) = report.position(range.start());
            unfired.push(json!({"line": line, "column": column, "text": text}));
        }
        let fired = grouped((assignments.len() - unfired.len()) as u64);
        let total = count(assignments.len(), "assignment");
        self.say(format!("coverage {}: {fired} of {total} fired", program.name))?;
        Ok(json!({"file": program.name, "assignments": assignments.len(), "unfired": unfired}))
    }

    fn say(&self, line: String) -> Outcome {
        if self.json { Ok(()) } else { print(&(line + "\n")) }
    }
}

impl Results {
    fn add(&mut self, program: &Program, report: &Report, test: &Test, result: &TestResult) {
        let machine = program.analysis.machine();
        let mut record = json!({
            "file": program.name,
            "line": report.position(machine.range(test.node).start()).0,
            "name": test.name,
            "passed": result.fault.is_none(),
            "steps": result.steps,
        });
        match &result.fault {
            None => self.passed += 1,
            Some(fault) => {
                self.failed += 1;
                let line =
                    report.position(machine.focus(result.command.unwrap_or(test.node)).start()).0;
                record["error"] =
                    json!({"code": fault.code.name(), "message": fault.message, "line": line});
            }
        }
        self.tests.push(record);
    }
}
