//! A client gets only what it says it supports.

use serde_json::{Value, json};

use super::client::{Client, URI, modern};
use super::text::{apply, at, each, whole};

const TEXT: &str = "enum E = {A}\ndynamic f(i): E\ndynamic spare\nprogram\n  f(1) := A\nend\n";

fn with(capabilities: Value, text: &str) -> Client {
    let mut client = Client::start(json!({"capabilities": capabilities}));
    client.open(URI, text);
    client
}

#[test]
fn a_client_that_supports_nothing_gets_the_oldest_forms() {
    let mut client = with(json!({}), TEXT);
    assert_eq!(client.capabilities["positionEncoding"], "utf-16");
    assert_eq!(
        (&client.capabilities["renameProvider"], &client.capabilities["codeActionProvider"]),
        (&json!(true), &json!(true))
    );
    let published = client.expect("textDocument/publishDiagnostics");
    assert!(
        published.get("version").is_none() && !published.to_string().contains("tags"),
        "{published}"
    );

    let hover = client.document("hover", at(TEXT, "f(1)"));
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert!(hover["contents"]["value"].as_str().unwrap().starts_with("dynamic f(i): E\n"));
    let completions = client.document("completion", at(TEXT, "A\nend"))["items"].take();
    assert_eq!(each(&completions, "/textEdit/newText"), each(&completions, "/label"));
    assert!(completions.as_array().unwrap().iter().all(|it| it["kind"].as_u64().unwrap() <= 18));
    assert_eq!(
        client.document("signatureHelp", at(TEXT, "1)"))["signatures"][0]["parameters"][0]["label"],
        "i"
    );
    let symbols = client.document("documentSymbol", json!({}));
    assert_eq!((&symbols[1]["containerName"], &symbols[1]["kind"]), (&json!("E"), &json!(14)));
    let mut rename = at(TEXT, "f(1)");
    rename["newName"] = "g".into();
    assert!(client.document("rename", rename)["changes"][URI].is_array());
    let commands =
        client.document("codeAction", json!({"range": whole(), "context": {"diagnostics": []}}));
    assert_eq!(each(&commands, "/command"), ["revasm.run"]);
    assert_eq!(client.unread, [] as [Value; 0]);

    client.replace("dynamic f(i)\nprogram f := 1 end");
    let found = client.diagnostics();
    assert!(found[0].get("relatedInformation").is_none());
    assert!(each(&found, "/message")[0].contains("\nline 1: "), "{found}");
}

#[test]
fn a_client_with_no_action_literals_gets_commands_that_edit() {
    let text = "dynamic k\nprogram k = 1 end";
    let mut client = with(json!({"workspace": {"applyEdit": true}}), text);
    let run_first = |client: &mut Client, text| {
        let commands = client
            .document("codeAction", json!({"range": whole(), "context": {"diagnostics": []}}));
        client.request("workspace/executeCommand", commands[0].clone());
        apply(text, &client.expect("workspace/applyEdit")["edit"])
    };
    let fixed = run_first(&mut client, text);
    assert_eq!(fixed, "dynamic k\nprogram k := 1 end");
    client.replace(&fixed);
    assert!(run_first(&mut client, &fixed).contains("inverse"));
}

#[test]
fn optional_forms_are_used_when_offered() {
    let text = "// a\n// b\ndynamic k\nprogram\n  if k = 1 then\n    k := 2\n  end\nend";
    let mut client = with(
        json!({"textDocument": {
            "definition": {"linkSupport": true},
            "foldingRange": {"rangeLimit": 1},
            "semanticTokens": {"augmentsSyntaxTokens": true, "requests": {}, "tokenTypes": [], "tokenModifiers": [], "formats": []},
        }}),
        text,
    );
    assert_eq!(client.document("definition", at(text, "k :="))[0]["targetUri"], URI);
    assert_eq!(client.document("foldingRange", json!({})), json!([{"startLine": 3, "endLine": 6}]));
    assert_eq!(
        client.document("semanticTokens/full", json!({}))["data"].as_array().unwrap().len(),
        3 * 5
    );
}

#[test]
fn an_extension_can_take_over_the_lenses() {
    let mut client = Client::start(
        json!({"capabilities": modern(), "initializationOptions": {"clientCommands": true}}),
    );
    client.open(URI, "program skip end inverse skip end test \"t\" end");
    let lenses = client.document("codeLens", json!({}));
    let wanted = ["client.run", "client.debug", "client.reversify", "client.verify", "client.test"];
    assert_eq!(each(&lenses, "/command/command"), wanted.map(|name| format!("revasm.{name}")));
    assert_eq!(lenses[4]["command"]["arguments"], json!([{"uri": URI, "name": "t"}]));
}

#[test]
fn settings_may_come_at_the_start_or_be_pushed() {
    let mut client = Client::start(
        json!({"capabilities": {}, "initializationOptions": {"codeLens": {"enable": false}}}),
    );
    client.open(URI, TEXT);
    assert_eq!(client.document("codeLens", json!({})), json!([]));
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"revasm": {"run": {"maxSteps": -1}}}}),
    );
    assert_eq!(client.document("codeLens", json!({}))[0]["command"]["title"], "Run");
    let complaint = client.expect("window/showMessage");
    assert_eq!(
        complaint["message"],
        "The setting revasm.run.maxSteps must be a whole number above 0, not -1."
    );
}

#[test]
fn a_client_that_needs_it_is_asked_to_report_changed_settings() {
    let mut client =
        with(json!({"workspace": {"didChangeConfiguration": {"dynamicRegistration": true}}}), "");
    let registrations = client.expect("client/registerCapability")["registrations"].take();
    assert_eq!(each(&registrations, "/method"), ["workspace/didChangeConfiguration"]);
}

#[test]
fn unknown_enum_values_are_passed_over() {
    let formats = json!(["asciidoc", "markdown"]);
    let capabilities = json!({
        "general": {"positionEncodings": ["utf-7", "utf-8"]},
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"}},
        "textDocument": {
            "hover": {"contentFormat": formats},
            "completion": {"completionItem": {"documentationFormat": formats}},
            "signatureHelp": {"signatureInformation": {"documentationFormat": ["asciidoc"]}},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["proof", "comment"]}},
            "documentSymbol": {"symbolKind": {"valueSet": [99]}},
        },
    });
    let mut client = Client::start(json!({"capabilities": capabilities, "trace": "compact"}));
    assert_eq!(client.capabilities["positionEncoding"], "utf-8");
    client.open(URI, TEXT);
    client.notify("$/setTrace", json!({"value": "compact"}));
    assert_eq!(client.document("hover", at(TEXT, "f(1)"))["contents"]["kind"], "markdown");

    let mut params = at(TEXT, "1)");
    let shown = json!({"label": "f", "documentation": {"kind": "asciidoc", "value": ""}});
    params["context"] = json!({"triggerKind": 99, "isRetrigger": true, "activeSignatureHelp": {"signatures": [shown]}});
    assert_eq!(client.document("signatureHelp", params.clone())["activeParameter"], 0);
    assert!(!each(&client.document("completion", params)["items"], "/label").is_empty());

    let diagnostic = json!({"range": whole(), "message": "", "severity": 99, "tags": [99]});
    let context =
        json!({"triggerKind": 99, "diagnostics": [diagnostic], "only": ["proof", "source"]});
    let actions = client.document("codeAction", json!({"range": whole(), "context": context}));
    assert_eq!(each(&actions, "/title"), ["Run"]);
}
