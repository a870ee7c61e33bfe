//! Explore, its verdicts and its counterexamples.

use serde_json::{Value, json};

use super::client::{Client, URI, modern};
use super::text::each;

const CLAIMS: &str = "input top = 3
dynamic x = 0
invariant small: x < 4
invariant x >= 0
property ends: AF(x = top)
program choose a in 0..1 with x < top do x := x + a end end
";

fn verdicts(client: &mut Client) -> Vec<String> {
    let all = json!({"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}});
    let hints = client.document("inlayHint", json!({"range": all}));
    let text =
        |hint: &Value| format!("{} {}", hint["position"]["line"], hint["label"].as_str().unwrap());
    hints.as_array().unwrap().iter().map(text).filter(|it| it.contains(['✓', '✗', '?'])).collect()
}

#[test]
fn verdicts_stand_beside_the_claims_until_the_next_edit() {
    let mut client = Client::with(CLAIMS);
    let report = client.command("revasm.explore", json!({"uri": URI}));
    assert_eq!(report["properties"], json!({"ends": false}));
    assert_eq!(verdicts(&mut client), ["2 ✓ holds", "3 ✓ holds", "4 ✗ false"]);
    client.command("revasm.explore", json!({"uri": URI, "set": {"top": "9"}}));
    assert_eq!(
        verdicts(&mut client),
        ["2 ✗ broken after 4 steps", "3 ? not known", "4 ? not known"]
    );
    client.command("revasm.explore", json!({"uri": URI, "steps": 1}));
    assert_eq!(verdicts(&mut client)[0], "2 ? holds for 1 step");
    client.command("revasm.explore", json!({"uri": URI, "deadlock": true}));
    assert_eq!(verdicts(&mut client)[3], "5 ✗ deadlock after 3 steps");
    client.replace(&format!("{CLAIMS} "));
    assert!(verdicts(&mut client).is_empty());
    assert!(client.try_command("revasm.counterexample", json!({"uri": URI})).is_err());
}

#[test]
fn a_counterexample_can_be_debugged_drawn_and_added_as_a_test() {
    let options = json!({"clientCommands": true});
    let mut client =
        Client::start(json!({"capabilities": modern(), "initializationOptions": options}));
    client.open(URI, CLAIMS);
    let report =
        client.command("revasm.explore", json!({"uri": URI, "set": {"top": "9"}, "graph": true}));
    let lenses = client.document("codeLens", json!({}));
    assert_eq!(
        each(&lenses, "/command/title")[3..],
        ["Explore", "Debug this counterexample", "Add as a test"]
    );

    let launch = client.command("revasm.counterexample", json!({"uri": URI}));
    assert_eq!((&launch["set"], &launch["replay"]["steps"]), (&json!({"top": "9"}), &json!(4)));
    assert_eq!(launch["replay"]["picks"][3], json!({"step": 4, "name": "a", "value": "1"}));
    let last = &report["graph"]["states"][4];
    assert_eq!((&last["faulty"], &last["replay"]), (&json!(true), &launch["replay"]));

    let command = json!({"command": "revasm.addCounterexample", "arguments": [{"uri": URI}]});
    client.ask("workspace/executeCommand", command);
    let edit = client.expect("workspace/applyEdit");
    let added = &edit["edit"]["documentChanges"][0]["edits"][0]["newText"];
    client.replace(&format!("{CLAIMS}{}", added.as_str().unwrap()));
    let tested = client.command("revasm.test", json!({"uri": URI}));
    assert!(tested[0]["message"].as_str().unwrap().contains("the invariant `small` is broken"));
}

#[test]
fn a_search_shows_progress_and_keeps_what_it_knows_when_cancelled() {
    let mut client = Client::with("dynamic n: Nat program n := n + 1 end");
    let command =
        json!({"command": "revasm.explore", "arguments": [{"uri": URI}], "workDoneToken": "mine"});
    let id = client.ask("workspace/executeCommand", command);
    client.wait_for(|it| {
        let message = it["params"]["value"]["message"].as_str();
        it["params"]["token"] == "mine"
            && message.is_some_and(|it| it.contains("states") && !it.contains("depth 0"))
    });
    client.notify("window/workDoneProgress/cancel", json!({"token": "mine"}));
    let report = client.answer(id).unwrap();
    assert!(report["status"] == "interrupted" && report["checked"].is_u64(), "{report}");
}
