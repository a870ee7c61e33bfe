//! Where the code actions are offered, and running from editors that have no lenses.

use serde_json::{Value, json};

use super::client::{Client, URI, modern};
use super::text::{each, find};

const TEXT: &str = "dynamic k: Nat
program
  if k < 3 then k := k + 1 end
end
inverse
  if k > 0 then k := k - 1 end
end
test \"good\" run check k = 3 end
test \"bad\" check k = 3 end
";
const INVOKED: u8 = 1;
const AUTOMATIC: u8 = 2;

fn actions(client: &mut Client, at: &str, mut context: Value) -> Value {
    let position = find(TEXT, at);
    context["diagnostics"] = json!([]);
    let range = json!({"start": position, "end": position});
    client.document("codeAction", json!({"range": range, "context": context}))
}

fn shown(client: &mut Client) -> String {
    let message = client.expect("window/showMessage");
    format!("{} {}", message["type"], message["message"].as_str().unwrap())
}

#[test]
fn the_light_bulb_stays_on_the_keywords_but_whoever_asks_gets_the_actions() {
    let mut client = Client::with(TEXT);
    let mut has_reversify = |at, context| {
        each(&actions(&mut client, at, context), "/title").contains(&"Reversify program")
    };
    assert!(has_reversify("rogram", json!({"triggerKind": AUTOMATIC})));
    assert!(has_reversify("inverse", json!({"triggerKind": AUTOMATIC})));
    assert!(has_reversify("k + 1", json!({"triggerKind": INVOKED})));
    assert!(has_reversify("k + 1", json!({})));
    assert!(has_reversify("k + 1", json!({"triggerKind": AUTOMATIC, "only": ["refactor"]})));
    assert_eq!(actions(&mut client, "k + 1", json!({"triggerKind": AUTOMATIC})), json!([]));
}

#[test]
fn actions_run_test_and_verify_and_show_the_result() {
    let mut client = Client::with(TEXT);
    let runs = actions(&mut client, "run check", json!({"only": ["source"]}));
    assert_eq!(each(&runs, "/title"), ["Run test", "Run", "Run all tests", "Verify"]);
    let results = [
        "3 1 passed, 0 failed",
        "3 terminal after 3 steps. State: k = 3",
        "2 1 passed, 1 failed",
        "3 the inverse undoes every step",
    ];
    for (action, wanted) in runs.as_array().unwrap().iter().zip(results) {
        client.request("workspace/executeCommand", action["command"].clone());
        let message = shown(&mut client);
        assert!(message.starts_with(wanted), "{message}");
    }
}

#[test]
fn an_extension_with_commands_of_its_own_gets_no_actions_that_run() {
    let options = json!({"clientCommands": true});
    let mut client =
        Client::start(json!({"capabilities": modern(), "initializationOptions": options}));
    client.open(URI, TEXT);
    assert_eq!(actions(&mut client, "program", json!({"only": ["source"]})), json!([]));
}

fn typed(client: &mut Client, command: &str) -> String {
    client.request("workspace/executeCommand", json!({"command": command}));
    shown(client)
}

#[test]
fn a_command_with_no_argument_means_the_document_last_touched() {
    let mut client = Client::new();
    assert_eq!(typed(&mut client, "revasm.run"), "1 no .rasm file is open");
    client.open(URI, TEXT);
    let other = "untitled:other";
    client.open(other, "input n dynamic j program if j = nil then j := n end end");
    assert!(typed(&mut client, "revasm.verify").starts_with("1 other: the file has no `inverse`"));
    client.command("revasm.run", json!({"set": {"n": 7}}));
    assert_eq!(shown(&mut client), "3 other: terminal after 1 step. State: j = 7");

    client.document("hover", json!({"position": find(TEXT, "k")}));
    assert_eq!(typed(&mut client, "revasm.greenLight"), "3 Untitled-1: green light: k < 3");
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(typed(&mut client, "revasm.greenLight"), "3 other: green light: j = nil");
}

#[test]
fn stepping_with_no_argument_moves_the_latest_run() {
    let mut client = Client::with(TEXT);
    assert!(typed(&mut client, "revasm.debug.step").starts_with("1 there is no run"));
    assert_eq!(typed(&mut client, "revasm.debug.start"), "3 Untitled-1: step 0. State: k = 0");
    client.command("revasm.debug.step", json!({"count": "all"}));
    assert_eq!(shown(&mut client), "3 terminal after 3 steps. State: k = 3");
    assert_eq!(typed(&mut client, "revasm.debug.back"), "3 step 2. State: k = 2");
}
