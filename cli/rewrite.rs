//! `revasm reversify` and `revasm strip`

use std::path::PathBuf;

use revasm_engine::{Analysis, Diagnostic};
use revasm_syntax::apply_edits;

use crate::files;
use crate::outcome::{Outcome, Stop, print};
use crate::program::{Program, encoding_warning, refuse, write_back};

#[derive(clap::Args)]
pub struct Target {
    /// A program, or - for standard input
    file: PathBuf,
    /// Replace the file instead of printing the result
    #[arg(long, short)]
    write: bool,
}

#[derive(clap::Args)]
pub struct ReversifyArgs {
    #[command(flatten)]
    target: Target,
    /// How much the bookkeeping records
    #[arg(long, value_enum, default_value_t = Style::Lean)]
    style: Style,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Style {
    /// Only what cannot be recomputed
    Lean,
    /// Everything, as in the proof of the theorem
    Theorem,
}

pub fn reversify(args: &ReversifyArgs) -> Outcome {
    let style = match args.style {
        Style::Lean => revasm_engine::Style::Lean,
        Style::Theorem => revasm_engine::Style::Theorem,
    };
    args.target.rewrite(|analysis| Ok(revasm_engine::reversify(analysis, style)?.text))
}

pub fn strip(target: &Target) -> Outcome {
    target.rewrite(|analysis| Ok(apply_edits(analysis.text(), &revasm_engine::strip(analysis)?)))
}

impl Target {
    fn rewrite(
        &self,
        change: impl FnOnce(&Analysis) -> Result<String, Box<Diagnostic>>,
    ) -> Outcome {
        if self.write && files::is_stdin(&self.file) {
            return Err(Stop::Usage("`--write` needs a file, not standard input".into()));
        }
        // The engine decides: errors in the old bookkeeping alone are no obstacle.
        let program = Program::read(&self.file)?.map_err(|refusal| refuse(&self.file, refusal))?;
        let text = change(&program.analysis).or_else(|error| {
            program.show_errors()?;
            program.report().show([&*error]);
            Err(Stop::Fault)
        })?;
        program.report().show(&encoding_warning(&program.source));
        if self.write { write_back(&self.file, &program.source, &text) } else { print(&text) }
    }
}
