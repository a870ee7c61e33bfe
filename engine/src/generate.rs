//! Generated programs, checked.

use revasm_check::Analysis;

pub(crate) fn program(seed: u64) -> Analysis {
    revasm_generate::program(seed, without_errors)
}

fn without_errors(text: String) -> Option<Analysis> {
    Some(Analysis::new(text)).filter(|analysis| !analysis.has_errors())
}
