use std::time::Duration;

use revasm_engine::{Analysis, with_large_stack};
use revasm_solver::Solver;

use crate::smt::Session;
use crate::{Options, Report, prove};

/// Far more than a test takes, so that a busy machine changes no result.
pub const PATIENT: Duration = Duration::from_secs(1_200);

fn solver(timeout: Duration) -> Solver {
    Solver::start(None, timeout)
        .unwrap_or_else(|error| panic!("{error}\n`scripts/test.sh` installs one for the tests"))
}

pub fn with_session<T>(timeout: Duration, work: impl FnOnce(&mut Session) -> T) -> T {
    let mut solver = solver(timeout);
    work(&mut Session(&mut |commands, share| solver.exchange(commands, share, &|| false)))
}

pub fn analyse(text: &str) -> Analysis {
    let analysis = Analysis::new(text);
    assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.first_error());
    analysis
}

pub fn report(text: &str) -> Report {
    with_large_stack(|| {
        let mut solver = solver(PATIENT);
        let mut exchange = |commands: &str, share| solver.exchange(commands, share, &|| false);
        prove(&analyse(text), Options::default(), &mut exchange).unwrap()
    })
}
