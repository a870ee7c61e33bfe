//! Run, verify and test, on the editor's unsaved text.

use serde_json::{Value, json};

use super::client::{Client, URI};
use super::program;
use super::text::{at, each, slice};
use crate::support::pipe;

const COUNTER: &str =
    "input n: Nat = 3\ndynamic k: Nat\nprogram\n  if k < n then k := k + 1 end\nend\n";
const ENDLESS: &str = "dynamic k: Nat program k := k + 1 end inverse if k > 0 then k := k - 1 end end test \"t\" run end";
const ONE_LONG_STEP: &str = "dynamic k program k := exists i in 1..10^15 with i < 0 end";

#[test]
fn a_run_answers_what_the_command_line_prints() {
    let mut client = Client::with("");
    for (path, arguments, flags) in [
        ("examples/bisection.rasm", json!({"set": {"ε": "1/10"}}), "--set ε=1/10"),
        ("examples/sort.rasm", json!({"back": "all"}), "--back all"),
        (
            "examples/karger.rasm",
            json!({"seed": 7, "steps": 3, "back": 1}),
            "--seed 7 --steps 3 --back 1",
        ),
        ("tests/cases/run/clash.rasm", json!({"set": []}), "--seed 0"),
        ("tests/cases/run/invariant.rasm", json!({"back": 1}), "--back 1"),
    ] {
        let (text, mut arguments) = (program(path), arguments);
        client.replace(&text);
        arguments["uri"] = URI.into();
        let printed =
            pipe(&text, ["run", "-", "--json"].into_iter().chain(flags.split(' '))).json();
        assert_eq!(client.command("revasm.run", arguments), printed, "{path}");
    }
}

#[test]
fn a_run_goes_forwards_and_back_to_state_0() {
    let report = Client::with(COUNTER)
        .command("revasm.run", json!({"uri": URI, "set": {"n": 5}, "back": "all"}));
    assert_eq!(report, json!({"status": "terminal", "steps": 5, "back": 5, "state": {"k": "0"}}));
}

#[test]
fn a_missing_input_or_answer_is_named() {
    let mut client = Client::with("input n external e(x) dynamic k program k := e(n) end");
    let mut error =
        |set| client.command("revasm.run", json!({"uri": URI, "set": set}))["error"].take();
    let (first, second) = (error(json!({})), error(json!({"n": "1"})));
    assert_eq!(each(&json!([first, second]), "/code"), ["missing-input", "unanswered"]);
    assert_eq!(each(&json!([first, second]), "/name"), ["n", "e(1)"]);
}

#[test]
fn a_wrong_call_is_an_error_that_names_its_cause() {
    let mut client = Client::with(COUNTER);
    let mut refused = |command, argument: Value, words| {
        let error = client.try_command(command, argument).unwrap_err();
        assert!(error["message"].as_str().unwrap().contains(words), "{error}");
    };
    refused("revasm.fly", json!({}), "no command `revasm.fly`");
    refused("revasm.run", json!(URI), "one object");
    refused("revasm.run", json!({"uri": 1}), "uri: invalid type");
    refused("revasm.run", json!({"uri": URI, "steps": -1}), "steps: invalid value");
    refused(
        "revasm.run",
        json!({"uri": URI, "back": "some"}),
        "back: expected a number of steps or \"all\"",
    );
    refused("revasm.run", json!({"uri": URI, "set": {"m": "1"}}), "`m` is not an input");
    refused("revasm.run", json!({"uri": URI, "set": {"n": "1 +"}}), "cannot read `1 +`");
    refused("revasm.run", json!({"uri": "untitled:other"}), "neither open nor a file");
    refused("revasm.verify", json!({"uri": URI}), "no `inverse`");

    client.replace("dynamic k\nprogram k := j end");
    for command in
        ["revasm.run", "revasm.verify", "revasm.test", "revasm.debug.start", "revasm.greenLight"]
    {
        assert_eq!(
            client.try_command(command, json!({"uri": URI})).unwrap_err()["message"],
            "line 2: `j` is not declared"
        );
    }
}

#[test]
fn verify_points_at_the_assignment_at_fault() {
    let text = program("tests/cases/wrong-inverse/bisection.rasm");
    let mut client = Client::with(&text);
    let result = client.command("revasm.verify", json!({"uri": URI}));
    assert_eq!((&result["ok"], slice(&text, &result["range"])), (&json!(false), "b := 2 * b - a"));

    client.replace(&program("tests/cases/right-inverse/bisection.rasm"));
    let result = client.command("revasm.verify", json!({"uri": URI}));
    assert_eq!(result["ok"], true);
    assert!(result["message"].as_str().unwrap().contains("not all runs"));
}

#[test]
fn tests_run_together_or_by_name() {
    let text = format!(
        "{COUNTER}test \"good\" run check k = 3 end\ntest \"bad\" step check k + 1 = n end"
    );
    let mut client = Client::with(&text);
    let results = client.command("revasm.test", json!({"uri": URI}));
    assert_eq!([&results[0]["passed"], &results[1]["passed"]], [true, false]);
    assert_eq!([&results[0]["steps"], &results[1]["steps"]], [3, 1]);
    assert_eq!(slice(&text, &results[1]["failureRange"]), "check k + 1 = n");
    let message = results[1]["message"].as_str().unwrap();
    assert!(message.contains("`k + 1`") && message.contains('2'), "{message}");
    assert_eq!(
        each(&client.command("revasm.test", json!({"uri": URI, "name": "good"})), "/name"),
        ["good"]
    );
}

#[test]
fn a_lens_tells_the_user_its_result() {
    let mut client = Client::with(&format!(
        "{COUNTER}inverse skip end\ntest \"[x](command:y)\" check k = 1 end"
    ));
    client.configure(json!({"inlayHints": {"greenLight": false}}));
    let lenses = client.document("codeLens", json!({}));
    let mut shown = |index: usize| {
        client.request("workspace/executeCommand", lenses[index]["command"].clone());
        let message = client.expect("window/showMessage");
        format!("{} {}", message["type"], message["message"].as_str().unwrap())
    };
    assert_eq!(shown(0), "3 terminal after 3 steps. State: k = 3");
    assert_eq!(shown(2), "3 green light: k < n");
    assert!(shown(3).starts_with("2 line 6: the inverse does not undo step 1"));
    assert!(shown(4).starts_with("2 0 passed, 1 failed. \"[x] (command:y)\" fails at line 7"));
}

#[test]
fn every_kind_of_run_is_bounded_by_the_settings() {
    let mut client = Client::with(ENDLESS);
    client.configure(json!({"run": {"maxSteps": 50, "maxSeconds": 1}}));
    let report = client.command("revasm.run", json!({"uri": URI}));
    assert_eq!(report, json!({"status": "limit", "steps": 50, "state": {"k": "50"}}));
    assert_eq!(client.command("revasm.verify", json!({"uri": URI}))["steps"], 50);
    assert_eq!(client.command("revasm.test", json!({"uri": URI}))[0]["passed"], false);
    client.replace(ONE_LONG_STEP);
    assert_eq!(client.command("revasm.run", json!({"uri": URI}))["status"], "interrupted");
}

#[test]
fn runs_can_be_cancelled_and_never_block_editing() {
    let mut client = Client::with(ONE_LONG_STEP);
    client.configure(json!({"run": {"maxSeconds": 1_000_000}}));
    let command = json!({"command": "revasm.run", "arguments": [{"uri": URI}]});
    // If cancelled runs went on, no worker would be left for the last hover.
    for _ in 0..4 {
        let ids: Vec<_> =
            (0..8).map(|_| client.ask("workspace/executeCommand", command.clone())).collect();
        assert!(client.document("hover", at(ONE_LONG_STEP, "k :=")).is_object());
        for id in ids {
            client.notify("$/cancelRequest", json!({"id": id}));
            assert_eq!(client.answer(id).unwrap_err()["code"], -32800);
        }
    }
    client.ask("workspace/executeCommand", command);
    client.close_input();
    assert_eq!(client.exit_status(), Some(1));
}

#[test]
fn the_progress_bar_cancels_a_run_from_a_lens() {
    let mut client = Client::with(ONE_LONG_STEP);
    let id = client.ask(
        "workspace/executeCommand",
        json!({"command": "revasm.run", "arguments": [{"uri": URI, "show": true}]}),
    );
    let progress = client.expect("$/progress");
    assert_eq!(
        progress["value"],
        json!({"kind": "begin", "title": "Running", "cancellable": true})
    );
    client.notify("window/workDoneProgress/cancel", json!({"token": progress["token"]}));
    assert_eq!(client.answer(id).unwrap()["status"], "interrupted");
    client.wait_for(|message| message["params"]["value"]["kind"] == "end");
}
