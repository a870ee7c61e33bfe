//! The language server, driven over standard input and output as an editor would.

mod client;
mod robustness;
mod synchronization;
mod text;
