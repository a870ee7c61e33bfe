//! The three code actions, and the other two ways to the same edits.

use serde_json::{Value, json};

use super::client::{Client, URI, modern};
use super::program;
use super::text::{apply, each, whole};
use crate::support::{pipe, programs};

const TITLES: [&str; 3] =
    ["Reversify program", "Reversify program (theorem form)", "Remove bookkeeping"];

fn offered(client: &mut Client) -> Value {
    client.document(
        "codeAction",
        json!({"range": whole(), "context": {"diagnostics": [], "only": ["refactor"]}}),
    )
}

#[test]
fn the_actions_do_what_the_command_line_does_and_raise_no_alarm() {
    let mut client = Client::with("");
    for path in programs("examples") {
        let text = std::fs::read_to_string(&path).unwrap();
        client.replace(&text);
        let before = client.diagnostics();
        assert!(
            before.as_array().unwrap().iter().all(|it| it["severity"] == 4),
            "{path:?}: {before}"
        );
        let actions = client.actions(&whole(), "refactor.rewrite");
        assert_eq!(each(&actions, "/title"), TITLES[..2]);
        for (index, style) in ["lean", "theorem"].into_iter().enumerate() {
            let reversified = apply(&text, &actions[index]["edit"]);
            assert_eq!(reversified, pipe(&text, ["reversify", "-", "--style", style]).stdout);
            client.replace(&reversified);
            assert_eq!(each(&client.diagnostics(), "/code"), each(&before, "/code"), "{path:?}");
            let again = client.actions(&whole(), "refactor.rewrite");
            assert_eq!(each(&again, "/title"), TITLES);
            assert_eq!(apply(&reversified, &again[index]["edit"]), reversified);
            assert_eq!(apply(&reversified, &again[2]["edit"]), text);
        }
    }
}

#[test]
fn errors_in_stale_bookkeeping_are_mended_by_reversifying_again() {
    let stale = "dynamic k\nancillary old\nprogram\n  k := 1\n  old := gone\nend\ninverse\n  gone := old\nend\n";
    let mut client = Client::with(stale);
    let found = client.diagnostics();
    assert_eq!(each(&offered(&mut client), "/title"), TITLES);
    let fixes = client.actions(&found[0]["range"], "quickfix");
    assert_eq!(each(&fixes, "/title"), ["Declare `dynamic gone`", "Reversify again"]);
    let fresh = pipe("dynamic k\nprogram\n  k := 1\nend\n", ["reversify", "-"]).stdout;
    assert_eq!(apply(stale, &fixes[1]["edit"]), fresh);
}

#[test]
fn line_ends_are_kept() {
    let text = program("examples/bisection.rasm").replace("\r\n", "\n");
    let mut client = Client::with(&text);
    let plain = client.request("revasm/rewrite", json!({"uri": URI, "action": "lean"}));
    for ending in ["\r\n", "\r"] {
        let text = text.replace('\n', ending);
        client.replace(&text);
        let rewrite = client.request("revasm/rewrite", json!({"uri": URI, "action": "lean"}));
        assert_eq!(rewrite["text"], plain["text"].as_str().unwrap().replace('\n', ending));
        assert_eq!(rewrite["text"], apply(&text, &rewrite["edits"]));
    }
}

#[test]
fn edits_are_lazy_only_if_the_client_can_resolve_them() {
    let text = program("examples/sort.rasm");
    let mut client = Client::with(&text);
    let lazy = offered(&mut client)[0].take();
    assert_eq!((&lazy["kind"], lazy.get("edit")), (&json!("refactor.rewrite"), None));
    let resolved = client.request("codeAction/resolve", lazy.clone());
    client.replace("");
    assert_eq!(client.try_request("codeAction/resolve", lazy).unwrap_err()["code"], -32801);

    let mut capabilities = modern();
    capabilities["textDocument"]["codeAction"]["resolveSupport"] = Value::Null;
    let mut eager = Client::start(json!({"capabilities": capabilities}));
    eager.open(URI, &text);
    assert_eq!(offered(&mut eager)[0]["edit"], resolved["edit"]);
}

#[test]
fn a_file_with_errors_says_why_it_cannot_be_rewritten() {
    let text = "dynamic k\nprogram k := j end";
    let mut client = Client::with(text);
    assert_eq!(offered(&mut client), json!([]));
    let refusal =
        client.try_request("revasm/rewrite", json!({"uri": URI, "action": "lean"})).unwrap_err();
    assert_eq!(refusal["message"], "line 2: `j` is not declared");

    let mut capabilities = modern();
    capabilities["textDocument"]["codeAction"]["disabledSupport"] = true.into();
    let mut client = Client::start(json!({"capabilities": capabilities}));
    client.open(URI, text);
    let reasons = ["The file has errors.", "The file has errors.", "The file has no bookkeeping."];
    assert_eq!(each(&offered(&mut client), "/disabled/reason"), reasons);
}

#[test]
fn the_lens_has_the_editor_apply_the_edit() {
    let text = program("examples/karger.rasm");
    let mut client = Client::with(&text);
    let lens = client.document("codeLens", json!({}))[1]["command"].take();
    client.request("workspace/executeCommand", lens);
    let applied = apply(&text, &client.expect("workspace/applyEdit")["edit"]);
    assert_eq!(
        client.request("revasm/rewrite", json!({"uri": URI, "action": "lean"}))["text"],
        applied
    );
}

#[test]
fn an_answer_that_comes_after_cancelling_does_no_harm() {
    let mut client = Client::with("dynamic k program k := 1 end");
    let command = json!({"command": "revasm.reversify", "arguments": [{"uri": URI}]});
    let id = client.ask("workspace/executeCommand", command);
    let question = client.hold("workspace/applyEdit");
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.answer(id).unwrap_err()["code"], -32800);
    client.send(json!({"id": question["id"], "result": {"applied": true}}));
    assert_eq!(
        client.command("revasm.greenLight", json!({"uri": URI})),
        json!({"text": "true", "exact": true})
    );
}
