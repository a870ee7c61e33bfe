//! The language server, driven over standard input and output as an editor would.

mod actions;
mod client;
mod diagnostics;
mod everywhere;
mod exploring;
mod features;
mod modules;
mod negotiation;
mod rewrites;
mod robustness;
mod runs;
mod stepping;
mod synchronization;
mod text;
mod workspace;

/// The text of one of the repository's programs.
fn program(path: &str) -> String {
    std::fs::read_to_string(crate::support::repository(path)).unwrap()
}
