mod behaviour;
mod plain_ctl;
mod plain_search;
mod random;

use revasm_engine::Analysis;
use revasm_engine::run::{Control, Fault, Tester};

use crate::{Options, Report, Supervisor, explore};

fn checked(source: &str) -> Analysis {
    let analysis = Analysis::new(source);
    assert_eq!(analysis.first_error(), None, "{source}");
    analysis
}

fn explored(source: &str, options: &Options) -> Report {
    let analysis = checked(source);
    let exploration = explore(&analysis, options, Supervisor::default());
    exploration.unwrap_or_else(|fault| panic!("{fault}\n{source}")).report
}

/// How the test fails, once it is added to the file.
fn fault_of_test(source: &str, test: &str) -> Option<Fault> {
    let analysis = checked(&format!("{source}\n{test}"));
    Tester::new(&analysis).run(analysis.machine().tests.last().unwrap(), Control::default()).fault
}
