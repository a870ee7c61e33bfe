//! Test results as JUnit XML, which CI services show.

use std::time::Duration;

/// One suite for each file.
#[derive(Default)]
pub struct Junit {
    cases: Vec<Case>,
}

pub struct Case {
    pub file: String,
    pub name: String,
    pub line: usize,
    pub time: Duration,
    pub verdict: Verdict,
}

pub enum Verdict {
    Passed,
    Failed {
        code: &'static str,
        message: String,
    },
    /// The file's tests could not be run, or this one was interrupted.
    NotRun(&'static str),
}

impl Junit {
    pub fn add(&mut self, case: Case) {
        self.cases.push(case);
    }

    pub fn text(&self) -> String {
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml += &format!("<testsuites name=\"revasm\" {}>\n", totals(&self.cases));
        for suite in self.cases.chunk_by(|a, b| a.file == b.file) {
            xml +=
                &format!("  <testsuite name=\"{}\" {}>\n", escape(&suite[0].file), totals(suite));
            xml.extend(suite.iter().map(Case::text));
            xml += "  </testsuite>\n";
        }
        xml + "</testsuites>\n"
    }
}

impl Case {
    fn text(&self) -> String {
        let (name, file, line) = (escape(&self.name), escape(&self.file), self.line);
        let opening = format!(
            "    <testcase name=\"{name}\" classname=\"{file}\" file=\"{file}\" line=\"{line}\" time=\"{:.3}\"",
            self.time.as_secs_f64()
        );
        let inside = match &self.verdict {
            Verdict::Passed => return opening + "/>\n",
            Verdict::Failed { code, message } => {
                format!("<failure type=\"{code}\" message=\"{0}\">{0}</failure>", escape(message))
            }
            Verdict::NotRun(reason) => format!("<error message=\"{}\"/>", escape(reason)),
        };
        format!("{opening}>\n      {inside}\n    </testcase>\n")
    }
}

fn totals(cases: &[Case]) -> String {
    let count =
        |test: fn(&Verdict) -> bool| cases.iter().filter(|case| test(&case.verdict)).count();
    format!(
        "tests=\"{}\" failures=\"{}\" errors=\"{}\" time=\"{:.3}\"",
        cases.len(),
        count(|verdict| matches!(verdict, Verdict::Failed { .. })),
        count(|verdict| matches!(verdict, Verdict::NotRun(_))),
        cases.iter().map(|case| case.time).sum::<Duration>().as_secs_f64()
    )
}

/// XML cannot hold most control characters even as references, so they are spelt as in a string.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '"' => escaped += "&quot;",
            '\t' | '\n' | '\r' => escaped += &format!("&#{};", u32::from(character)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}
