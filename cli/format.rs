//! `revasm fmt`

use std::path::{Path, PathBuf};

use revasm_syntax::{format, parse, source};

use crate::files;
use crate::outcome::{Outcome, Stop, print};
use crate::program::{encoding_warning, refuse, write_back};
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    /// Files, folders of .rasm files, or - to go from standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> Outcome {
    files::for_each(&args.paths, |path| format_file(path, args.check))
}

fn format_file(path: &Path, only_check: bool) -> Outcome {
    let source = source::load(&files::read(path)?).map_err(|refusal| refuse(path, refusal))?;
    let name = files::name(path);
    let report = Report::new(&name, &source.text);
    report.show(&encoding_warning(&source));
    let Some(formatted) = format(&source.text) else {
        report.show(parse(&source.text).errors());
        return Err(Stop::Fault);
    };
    if !only_check {
        write_back(path, &source, &formatted)
    } else if formatted == source.text {
        Ok(())
    } else {
        print(&format!("{name}\n"))?;
        Err(Stop::Fault)
    }
}
