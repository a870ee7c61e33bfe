//! The programs in `tests/cases/faults`, whose reversified forms were once wrong.

use std::fs;

use serde_json::Value;

use crate::support::{pipe, programs};

fn run(text: &str, steps: &str, flags: &[&str]) -> Value {
    pipe(text, [&["run", "-", "--json", "--steps", steps], flags].concat()).json()
}

#[test]
fn each_ends_as_its_original_does_and_steps_back() {
    for path in programs("tests/cases/faults") {
        let text = fs::read_to_string(&path).unwrap();
        let ending = |report: Value| (report["steps"].clone(), report["error"]["code"].clone());
        let wanted = ending(run(&text, "3", &[]));
        let back = run(&text, "3", &["--back", "all"]);
        assert_eq!(back["state"], run(&text, "0", &[])["state"], "{path:?}");
        assert_eq!(ending(back), wanted, "{path:?}");

        for style in ["lean", "theorem"] {
            let result = pipe(&text, ["reversify", "-", "--style", style]).exits(0).stdout;
            assert_eq!(ending(run(&result, "3", &[])), wanted, "{result}");
            let verified = pipe(&result, ["verify", "-", "--steps", "3"]);
            assert!(
                !verified.exits(i32::from(!wanted.1.is_null())).stderr.contains("wrong-inverse")
            );
        }
    }
}
