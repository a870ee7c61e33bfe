//! `revasm test`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use revasm_engine::ir::Test;
use revasm_engine::limits::grouped;
use revasm_engine::run::{FaultCode, Listener, TestResult, Tester, Traced};
use serde_json::{Value, json};

use super::coverage::{Lcov, Measured};
use super::display;
use super::junit::{Case, Junit, Verdict};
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
    /// Print each test's commands, and each step's updates
    #[arg(long)]
    trace: bool,
    /// List the assignments, arms and named rules that no test reaches
    #[arg(long)]
    coverage: bool,
    /// Write the coverage to a file, in lcov's format
    #[arg(long, value_name = "FILE")]
    lcov: Option<PathBuf>,
    /// Write the results to a file, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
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
    #[serde(skip)]
    lcov: Lcov,
    #[serde(skip)]
    junit: Junit,
}

pub fn run(args: &Args) -> Outcome {
    args.check_paths()?;
    let mut results = Results::default();
    let outcome = files::for_each(&args.paths, |path| args.test_file(path, &mut results));
    if let Some(path) = &args.lcov {
        files::write(path, results.lcov.text().as_bytes())?;
    }
    if let Some(path) = &args.junit {
        files::write(path, results.junit.text().as_bytes())?;
    }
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
    /// Finds out now, and not after the tests, that a report cannot be written.
    fn check_paths(&self) -> Outcome {
        for (flag, path) in [("--lcov", &self.lcov), ("--junit", &self.junit)] {
            let Some(path) = path else { continue };
            if files::is_stdin(path) {
                return Err(Stop::Usage(format!("`{flag}` needs a file")));
            }
            let is_tested = self.paths.iter().any(|tested| files::is_same(path, tested));
            if is_tested || path.extension() == Some("rasm".as_ref()) {
                return Err(Stop::Usage(format!("`{flag}` would overwrite a program")));
            }
            files::check_writable(path)?;
        }
        match &self.lcov {
            Some(_) if self.lcov == self.junit => {
                Err(Stop::Usage("`--lcov` and `--junit` need different files".into()))
            }
            _ => Ok(()),
        }
    }

    fn test_file(&self, path: &Path, results: &mut Results) -> Outcome {
        let program = Program::load(path).inspect_err(|_| results.add_broken(files::name(path)))?;
        interrupt::listen();
        let report = program.report();
        let mut tester = Tester::new(&program.analysis);
        tester.seed = self.seed;
        tester.counts_rules = self.coverage || self.lcov.is_some();
        let wanted = |test: &&Test| self.filter.as_ref().is_none_or(|it| test.name.contains(it));
        for test in program.analysis.machine().tests.iter().filter(wanted) {
            let listener = self.trace.then(|| self.start_trace(&program.name, test));
            let start = Instant::now();
            let result = watched(!self.trace, |control| tester.run_traced(test, listener, control));
            if interrupt::is_requested() {
                self.say(format!("interrupted  {}: {}", program.name, clip(&test.name, 200)))?;
                results.junit.add(unfinished(&program.name, &test.name, "interrupted"));
                return Err(Stop::Status(interrupt::STATUS));
            }
            results.add(&program, &report, test, &result, start.elapsed());
            self.show(&program.name, &report, test, &result)?;
        }
        if tester.counts_rules {
            let measured =
                Measured { program: &program, report: &report, coverage: tester.coverage() };
            results.lcov.add(&measured);
            if self.coverage {
                let (lines, record) = measured.describe();
                results.coverage.push(record);
                self.say(lines.trim_end().to_owned())?;
            }
        }
        Ok(())
    }

    /// A trace that cannot be written is dropped; the verdict that follows reports the fault.
    fn start_trace(&self, file: &str, test: &Test) -> Listener {
        let mut out: Box<dyn Write + Send> = if self.json {
            Box::new(io::LineWriter::new(io::stderr()))
        } else {
            Box::new(io::stdout())
        };
        _ = writeln!(out, "test   {file}: {}", clip(&test.name, 200));
        Box::new(move |machine, event, updates| {
            let title = match event {
                Traced::Command(node) => {
                    let text = machine.text(node).split_whitespace().collect::<Vec<_>>().join(" ");
                    _ = writeln!(out, "  {}", clip(&text, 200));
                    return;
                }
                Traced::Init => "init".to_owned(),
                Traced::Exec => "exec".to_owned(),
                Traced::Step(number) => format!("step {}", grouped(number)),
                Traced::Undo(number) => format!("undo {}", grouped(number)),
            };
            _ = display::updates(&mut out, &format!("    {title}"), updates, machine);
        })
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

    fn say(&self, line: String) -> Outcome {
        if self.json { Ok(()) } else { print(&(line + "\n")) }
    }
}

fn unfinished(file: &str, name: &str, reason: &'static str) -> Case {
    let (file, name) = (file.to_owned(), name.to_owned());
    Case { file, name, line: 1, time: Duration::ZERO, verdict: Verdict::NotRun(reason) }
}

impl Results {
    fn add_broken(&mut self, file: String) {
        self.junit.add(unfinished(&file, &file, "the file cannot be read, or has errors"));
        self.broken.push(file);
    }

    fn add(
        &mut self,
        program: &Program,
        report: &Report,
        test: &Test,
        result: &TestResult,
        time: Duration,
    ) {
        let machine = program.analysis.machine();
        let line = report.position(machine.place(test.node)).0;
        let verdict = result.fault.as_ref().map_or(Verdict::Passed, |fault| Verdict::Failed {
            code: fault.code.name(),
            message: fault.message.clone(),
        });
        self.junit.add(Case {
            file: program.name.clone(),
            name: test.name.clone(),
            line,
            time,
            verdict,
        });
        let mut record = json!({
            "file": program.name,
            "line": line,
            "name": test.name,
            "passed": result.fault.is_none(),
            "steps": result.steps,
        });
        match &result.fault {
            None => self.passed += 1,
            Some(fault) => {
                self.failed += 1;
                let line = report.position(machine.focus(result.command.unwrap_or(test.node))).0;
                record["error"] =
                    json!({"code": fault.code.name(), "message": fault.message, "line": line});
            }
        }
        self.tests.push(record);
    }
}
