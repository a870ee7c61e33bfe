//! The flags that `run` and `verify` share, and what their stops mean for the exit status.

use std::path::PathBuf;

use revasm_engine::ir::Machine;
use revasm_engine::run::{Fault, FaultCode, Setup, Stop as Halt};

use crate::interrupt;
use crate::outcome::{Outcome, Stop};

#[derive(clap::Args)]
pub struct Settings {
    /// A program, or - for standard input
    pub file: PathBuf,
    /// Give an input, or an answer for an external at every step; the term may `pick`
    #[arg(long, value_name = "NAME=TERM", value_parser = name_and_term)]
    pub set: Vec<(String, String)>,
    /// Answer at random each external that has a finite type and no body
    #[arg(long)]
    random: bool,
    /// Seed the random choices [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after N steps
    #[arg(long, value_name = "N", value_parser = step_count)]
    pub steps: Option<u64>,
}

impl Settings {
    /// Also warns of slips in the terms.
    pub fn setup(&self) -> Setup<'static> {
        super::setting_slips::warn(&self.set);
        Setup { set: self.set.clone(), random: self.random, seed: self.seed, ..Setup::default() }
    }
}

/// Whether `fault` points at the declaration of something that `--set` gives.
pub fn gave(set: &[(String, String)], machine: &Machine, fault: &Fault) -> bool {
    let names = set.iter().filter_map(|(location, _)| location.split('(').next());
    let mut declared = names.filter_map(|name| machine.name_place(machine.lookup(name.trim())?));
    declared.any(|name| fault.labels.iter().any(|label| label.place.contains(name)))
}

/// Splits at the first `=` that is not among the arguments, as in `key("=")=1`.
pub fn name_and_term(text: &str) -> Result<(String, String), &'static str> {
    use revasm_syntax::SyntaxKind::{EQ, L_PAREN, R_PAREN};
    let mut depth = 0;
    let sign = revasm_syntax::lex(text).into_iter().find(|token| {
        depth += i32::from(token.kind == L_PAREN) - i32::from(token.kind == R_PAREN);
        depth == 0 && token.kind == EQ
    });
    let sign = sign.ok_or("write a name, `=` and a term, as in n=9")?.range;
    Ok((text[..sign.start().into()].to_owned(), text[sign.end().into()..].to_owned()))
}

pub fn step_count(text: &str) -> Result<u64, &'static str> {
    text.replace('_', "")
        .parse()
        .map_err(|_| "this must be a whole number, such as 100 or 1_000_000")
}

pub fn outcome(halt: &Halt) -> Outcome {
    match halt.fault().map(|fault| fault.code) {
        _ if *halt == Halt::Interrupted => Err(Stop::Status(interrupt::STATUS)),
        Some(FaultCode::BadSetting | FaultCode::BadState | FaultCode::MissingInput) => {
            Err(Stop::Status(2))
        }
        Some(_) => Err(Stop::Fault),
        None => Ok(()),
    }
}
