//! A saved state is refused, or it loads, is saved again as the same state, and can be run from.
#![no_main]

use std::sync::LazyLock;

use revasm_engine::run::{Computation, Control, Fault, Setup};
use revasm_engine::{Analysis, with_large_stack};

static MACHINE: LazyLock<Analysis> = LazyLock::new(|| Analysis::new(include_str!("state.rasm")));

fn load(bytes: &[u8]) -> Result<Computation, Fault> {
    Computation::new(&MACHINE, &Setup { from: Some(bytes), ..Setup::default() }, Control::default())
}

fn save(computation: &Computation) -> Vec<u8> {
    let mut bytes = Vec::new();
    computation.save(&mut bytes).unwrap();
    bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_large_stack(|| {
        let Ok(mut computation) = load(bytes) else { return };
        let saved = save(&computation);
        assert_eq!(save(&load(&saved).unwrap()), saved);
        computation.run(Some(3), Control::default());
    });
});
