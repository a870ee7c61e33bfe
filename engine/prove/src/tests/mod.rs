//! These tests need Z3. `scripts/test.sh` gets it if there is none.

mod claims;
mod operators;
mod random;
mod support;
