//! `revasm import`

use std::fs;
use std::path::{Path, PathBuf};

use revasm_asmetal::{File, Import};
use revasm_syntax::source;

use crate::files;
use crate::outcome::{Outcome, Stop, print, tell};
use crate::program::refuse;
use crate::report::Report;
use crate::words::count;

const MAX_SHOWN: usize = 50;

#[derive(clap::Args)]
pub struct Args {
    /// An AsmetaL model (.asm), or `-` for standard input
    file: PathBuf,
    /// An Avalla scenario to turn into a test; repeatable
    #[arg(long, value_name = "FILE")]
    scenario: Vec<PathBuf>,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Outcome {
    let model = read(&args.file)?;
    let scenarios = args.scenario.iter().map(|path| read(path)).collect::<Outcome<_>>()?;
    let import = revasm_asmetal::import(model, scenarios, &mut load);
    show(&import);
    let text = import.text.ok_or(Stop::Fault)?;
    match args.output.as_deref().filter(|path| !files::is_stdin(path)) {
        None => print(&text),
        Some(path) if import.files.iter().any(|file| is_same_file(&file.path, path)) => {
            Err(Stop::Usage(format!("cannot write {}: the import reads it", files::name(path))))
        }
        Some(path) => files::write(path, text.as_bytes()),
    }
}

fn read(path: &Path) -> Outcome<File> {
    let source = source::decode(&files::read(path)?).map_err(|refusal| refuse(path, refusal))?;
    Ok(File { path: path.to_owned(), text: source.text })
}

/// Reads a file that the model names. Only a plain file will do: a pipe would never answer.
fn load(path: &Path) -> Result<String, String> {
    if !path.is_file() {
        return Err("there is no such file".to_owned());
    }
    let bytes = fs::File::open(path).and_then(source::read_bounded);
    let bytes = bytes.map_err(|error| error.kind().to_string())?;
    Ok(source::decode(&bytes).map_err(|refusal| refusal.to_string())?.text)
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

fn show(Import { files, diagnostics, .. }: &Import) {
    let (shown, hidden) = diagnostics.split_at(diagnostics.len().min(MAX_SHOWN));
    let names: Vec<_> = files.iter().map(|file| files::name(&file.path)).collect();
    let report =
        Report::of_files(names.iter().zip(files).map(|(name, file)| (&**name, &*file.text)));
    shown.iter().for_each(|diagnostic| report.tell(&diagnostic.into()));
    if !hidden.is_empty() {
        tell(&format!("… and {}\n", count(hidden.len(), "more warning")));
    }
}
