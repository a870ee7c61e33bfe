//! End-to-end tests of the `revasm` binary. They are one crate, so that they are linked once.

mod cases;
mod check;
mod docs;
mod explore;
mod faults;
mod files;
mod import;
mod limits;
mod lsp;
mod modules;
mod prove;
mod released;
mod reports;
mod run;
mod slips;
mod support;
mod terminal;
mod testing;
mod usage;
