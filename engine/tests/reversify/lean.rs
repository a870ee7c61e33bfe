//! Checks the promise on the cases whose lean inverses the renderer's tests show.

#[path = "../../render/tests/lean/cases.rs"]
mod cases;

use revasm_engine::{Analysis, Style};

use crate::promise::check_options;

#[test]
#[expect(clippy::disallowed_methods, reason = "only the engine itself may not read files")]
fn every_inverse_that_is_shown_is_right() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/render/tests/lean/inverses");
    let mut checked = 0;
    for file in std::fs::read_dir(folder).unwrap() {
        let listing = std::fs::read_to_string(file.unwrap().path()).unwrap();
        for (_, source) in cases::cases(&listing) {
            check_options(&Analysis::without_warnings(source), Style::Lean.into());
            checked += 1;
        }
    }
    assert!(checked > 200);
}
