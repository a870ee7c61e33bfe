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
        each(&actions(&mut client, at, context), "/title").contains(&"Reversify program".into())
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
