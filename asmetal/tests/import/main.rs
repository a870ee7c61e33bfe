//! Tests of the importer, on small models written for them.

mod bad_input;
mod library;
mod modules;
mod output;
mod random_models;
mod refusals;
mod scenarios;
mod semantics;
mod support;
