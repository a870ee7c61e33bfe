//! End-to-end tests of the `revasm` binary. They are one crate, so that they are linked once.

mod check;
mod import;
mod lsp;
mod support;
mod usage;
