//! What release 0.1.0 (commit 551570d) wrote still opens, and its runs repeat.
//!
//! Each folder of `tests/released` has a source and its reversified forms. Beside each is the state
//! that it saved after 2 steps with seed 7. `runs.jsonl` has commands, with what they printed.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Output, command, pipe, repository};

const STYLES: [&str; 2] = ["lean", "theorem"];

fn folders() -> Vec<PathBuf> {
    let entries = fs::read_dir(repository("tests/released")).unwrap();
    let folders: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(folders.len() >= 11);
    folders
}

fn succeeds(folder: &Path, args: &str) -> Output {
    println!("{}: {args}", folder.display());
    Output::of(command().current_dir(folder).args(args.split(' ')), b"").exits(0)
}

#[test]
fn every_run_prints_what_it_printed() {
    for folder in folders() {
        for line in fs::read_to_string(folder.join("runs.jsonl")).unwrap().lines() {
            let run: Value = serde_json::from_str(line).unwrap();
            let printed = succeeds(&folder, run["command"].as_str().unwrap()).json();
            for (field, value) in run["prints"].as_object().unwrap() {
                assert_eq!(&printed[field], value, "{field}");
            }
        }
    }
}

#[test]
fn reversified_files_verify_strip_and_reversify_again() {
    for folder in folders() {
        let source = fs::read_to_string(folder.join("source.rasm")).unwrap();
        for style in STYLES {
            succeeds(&folder, &format!("verify {style}.rasm --seed 7 --steps 8"));
            assert_eq!(succeeds(&folder, &format!("strip {style}.rasm")).stdout, source);
            let again = succeeds(&folder, &format!("reversify {style}.rasm --style {style}"));
            pipe(&again.stdout, ["verify", "-", "--seed", "7", "--steps", "8"]).exits(0);
            assert_eq!(pipe(&again.stdout, ["strip", "-"]).exits(0).stdout, source);
        }
    }
}

#[test]
fn a_run_from_a_saved_state_steps_back_to_it() {
    for folder in folders() {
        for name in ["source", "lean", "theorem"] {
            let run = |flags: &str| {
                let args = format!("run {name}.rasm --from {name}.json --json {flags}");
                succeeds(&folder, &args).json()
            };
            let returned = run("--steps 3 --back all");
            assert!(returned["back"].as_u64().unwrap() > 0);
            assert_eq!(returned["state"], run("--steps 0")["state"]);
        }
    }
}
