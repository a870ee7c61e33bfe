//! `revasm run`

use expect_test::expect;
use serde_json::json;

use crate::support::{Folder, pipe, repository, revasm};

const COUNTER: &str = "dynamic x: Nat\nprogram x := x + 1 end";

#[test]
fn a_trace_goes_both_ways() {
    let output =
        revasm(["run", "examples/sort.rasm", "--trace", "--steps", "4", "--back", "2"]).exits(0);
    expect![[r#"
        init: f(0) := 3 || f(1) := 6 || f(2) := 0
        step 1: k := 1 || g(3) := 1
        step 2: k := 2 || g(6) := 1
        step 3: k := 3 || g(0) := 1
        step 4: k := 4 || f(0) := 0 || l := 1
        undo 4: k := 3 || f(0) := 3 || l := 0
        undo 3: k := 2 || g(0) := 0
        k = 2
        l = 0
        f(0) = 3
        f(1) = 6
        f(2) = 0
        g(3) = 1
        g(6) = 1
        limit after 4 steps, then 2 back to state 2
    "#]]
    .assert_eq(&output.stdout);
    assert_eq!(output.stderr, "");
}

#[test]
fn a_trace_leaves_json_alone() {
    let output = pipe(COUNTER, ["run", "-", "--steps", "2", "--trace", "--json"]).exits(0);
    assert_eq!(output.json(), json!({"status": "limit", "steps": 2, "state": {"x": "2"}}));
    assert_eq!(output.stderr, "step 1: x := 1\nstep 2: x := 2\n");
}

#[test]
fn quiet_prints_only_the_closing_line() {
    let output = pipe(COUNTER, ["run", "-", "--quiet", "--steps", "12_345"]).exits(0);
    assert_eq!((&*output.stdout, &*output.stderr), ("limit after 12,345 steps\n", ""));
}

#[test]
fn going_back_ends_at_the_start() {
    let report =
        pipe(COUNTER, ["run", "-", "--json", "--steps", "3", "--back", "10"]).exits(0).json();
    assert_eq!(report, json!({"status": "limit", "steps": 3, "back": 3, "state": {"x": "0"}}));
}

#[test]
fn people_get_approximations_and_abridged_functions_but_json_does_not() {
    let text = "dynamic x = 665857 / 470832 dynamic f(i) init forall i in 1..1000 do f(i) := i end end program end";
    let shown = pipe(text, ["run", "-"]).exits(0).stdout;
    assert!(shown.starts_with("x = 665857/470832 ≈ 1.4142\nf(1) = 1\n"), "{shown}");
    assert!(shown.contains("f(25) = 25\n… and 975 more locations of f"), "{shown}");
    let state = pipe(text, ["run", "-", "--json"]).json()["state"].take();
    assert_eq!((state.as_object().unwrap().len(), &state["x"]), (1001, &json!("665857/470832")));
}

#[test]
fn a_clash_names_the_location_both_values_and_both_assignments() {
    let output = revasm(["run", "tests/cases/run/clash.rasm", "-q"]).exits(1);
    expect![[r#"
        failed after 2 steps
        error[clash]: `f(2)` is given two values in one step: 1 and 2
         --> tests/cases/run/clash.rasm:6:16
          |
        6 |   f(i) := 1 || f(2) := 2
          |   ---------    ^^^^^^^^^ sets `f(2)` to 2
          |   |
          |   sets `f(2)` to 1

    "#]]
    .assert_eq(&(output.stdout + &output.stderr));
}

#[test]
fn set_gives_inputs_and_answers() {
    let text = "input n external e(key) dynamic x init x := [n, e(\"=\"), e(2)] end program end";
    let set = ["--set", "n = 2^70", "--set", "e=nil", "--set", "e(\"=\")=1 = 1"];
    let report = pipe(text, ["run", "-", "--json"].iter().chain(&set)).exits(0).json();
    assert_eq!(report["state"]["x"], "[1180591620717411303424, true, nil]");

    pipe(text, ["run", "-"]).exits(2).complains("[missing-input]").complains("--set n=");
    pipe(text, ["run", "-", "--set", "n=1"])
        .exits(1)
        .complains("[unanswered]")
        .complains("--set e=");
    pipe(text, ["run", "-", "--set", "m=1"]).exits(2).complains("`m` is not an input");
    pipe(text, ["run", "-", "--set", "n=1 +"]).exits(2).complains("[bad-setting]");
    pipe(text, ["run", "-", "--set", "n"]).exits(2).complains("as in n=9");
}

#[test]
fn the_seed_decides_the_run() {
    let run = |seed: u64| {
        revasm(["run", "examples/karger.rasm", "--trace", "--seed", &seed.to_string()])
            .exits(0)
            .stdout
    };
    assert_eq!(run(1), run(1));
    assert!((2..6).any(|seed| run(seed) != run(1)));
    assert_eq!(revasm(["run", "examples/karger.rasm", "--trace"]).stdout, run(0));
}

#[test]
fn a_file_that_cannot_run_still_gets_its_json() {
    for (text, code) in [
        ("program x := 1 end", "unknown-symbol"),
        ("dynamic x", "not-runnable"),
        ("%PDF-1.4", "foreign-file"),
    ] {
        let report = pipe(text, ["run", "-", "--json"]).exits(1).complains("error[").json();
        assert_eq!((&report["status"], &report["error"]["code"]), (&json!("failed"), &json!(code)));
    }
}

#[test]
fn a_run_goes_on_from_its_saved_state_with_its_inputs_and_seed() {
    let folder = Folder::new();
    let karger = repository("examples/karger.rasm").display().to_string();
    let run =
        |flags: &str| folder.revasm(["run", &karger].into_iter().chain(flags.split(' '))).exits(0);
    let whole = run("--json --seed 7 --set V=1..6").json();
    run("--seed 7 --steps 1 --save state.json");
    assert_eq!(run("--json --from state.json").json()["state"], whole["state"]);
    assert_eq!(run("-q --from state.json").stdout, "terminal after 3 steps, in state 4\n");
    assert_eq!(
        run("-q --from state.json --back all").stdout,
        "terminal after 3 steps, then 3 back to state 1\n"
    );
}

#[test]
fn a_bad_saved_state_is_named_for_what_it_is() {
    let folder = Folder::new();
    folder.write("counter.rasm", COUNTER);
    folder.revasm(["run", "counter.rasm", "--steps", "2", "--save", "good.json"]).exits(0);
    let good = folder.read("good.json");
    let bad_states = [
        (good[..good.len() / 2].to_owned(), "damaged"),
        (good.replace("\"version\": 1", "\"version\": 99"), "newer"),
        (good.replace("\"x\"", "\"y\""), "another vocabulary"),
        ("{}".to_owned(), "not a saved state"),
    ];
    for (text, complaint) in bad_states {
        folder.write("bad.json", text);
        folder
            .revasm(["run", "counter.rasm", "--from", "bad.json"])
            .exits(2)
            .complains(complaint)
            .complains("bad.json");
    }
    folder
        .revasm(["run", "counter.rasm", "--from", "good.json", "--inverse"])
        .exits(1)
        .complains("no `inverse`");
}

#[test]
fn a_state_that_could_not_be_saved_is_not_computed() {
    let folder = Folder::new();
    folder.write("endless.rasm", COUNTER);
    let save = |path| folder.revasm(["run", "endless.rasm", "--save", path]).exits(2);
    save("absent/state.json").complains("cannot write absent/state.json");
    save("./endless.rasm").complains("would overwrite the program");
    save(".").complains("it is a folder");
}

#[test]
fn an_inverse_may_not_go_on_past_state_0() {
    let folder = Folder::new();
    folder.write(
        "a.rasm",
        "dynamic x: Int program if x < 2 then x := x + 1 end end inverse x := x - 1 end",
    );
    folder.revasm(["run", "a.rasm", "--save", "end.json"]).exits(0);
    let back = "run a.rasm --from end.json --inverse --steps 5 --json".split(' ');
    let report = folder.revasm(back).exits(1).complains("does not stop in state 0").json();
    assert_eq!((&report["steps"], &report["state"]["x"]), (&json!(2), &json!("0")));
}

#[test]
fn a_setting_that_cannot_be_used_is_a_wrong_call() {
    let source = "input n: Nat = 4 input m = n external e: Int dynamic x program x := e + m end";
    for (setting, code) in [("n=-1", "type"), ("e=1/2", "type"), ("n=m+1", "bad-setting")] {
        let outcome = pipe(source, ["run", "-", "--steps", "1", "--json", "--set", setting]);
        assert_eq!(outcome.exits(2).json()["error"]["code"], code);
    }
    pipe("input n: Nat = 1 - 2 input m program end", ["run", "-", "--set", "m=1"]).exits(1);
}
