//! Puts queries to the caller's solver.

use super::dag::{Dag, Expr};
use super::reply::Model;
use super::script::{name, script};

/// Sends SMT-LIB commands to the solver, and gives all that it prints for them, or why it did not.
/// The number is the share of the whole time limit that this may take.
pub type Exchange<'a> = dyn FnMut(&str, f64) -> Result<String, String> + 'a;

pub enum Answer {
    Impossible,
    Possible(Model),
    /// With the reason.
    Unknown(String),
}

pub struct Session<'a>(pub &'a mut Exchange<'a>);

impl Session<'_> {
    /// Whether all of `assertions` can hold and, if so, with what values for `wanted`.
    pub fn check(&mut self, dag: &Dag, assertions: &[Expr], wanted: &[Expr], share: f64) -> Answer {
        if assertions.iter().any(|&it| dag.is_false(it)) {
            return Answer::Impossible;
        }
        let mut ask = || {
            let reply = (self.0)(&script(dag, assertions, wanted), share)?;
            match reply.trim() {
                "unsat" => Ok(Answer::Impossible),
                "unknown" => Err("the solver could not decide".to_owned()),
                "sat" if wanted.is_empty() => Ok(Answer::Possible(Model::default())),
                "sat" => {
                    let names: Vec<_> = wanted.iter().copied().map(name).collect();
                    let reply = (self.0)(&format!("(get-value ({}))\n", names.join(" ")), share)?;
                    Model::read(&reply, wanted)
                        .map(Answer::Possible)
                        .ok_or_else(|| nonsense(&reply))
                }
                other => Err(nonsense(other)),
            }
        };
        ask().unwrap_or_else(Answer::Unknown)
    }
}

fn nonsense(reply: &str) -> String {
    const SHOWN: usize = 100;
    let start: String = reply.trim().chars().take(SHOWN).collect();
    format!("the solver's reply makes no sense: {start:?}")
}
