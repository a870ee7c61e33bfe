//! The server outlives whatever a client sends, and ends when it should.

use serde_json::{Value, json};

use super::client::{Client, URI, modern};
use super::text::{at, each};

const COUNTER: &str = "dynamic k: Nat\nprogram\n  if k < 3 then k := k + 1 end\nend\n";

#[track_caller]
fn assert_still_serves(client: &mut Client) {
    let target = client.document("definition", at(COUNTER, "k <"));
    assert_eq!(target["range"]["start"], json!({"line": 0, "character": 8}));
}

#[test]
fn a_malformed_message_gets_an_error_and_nothing_else() {
    let mut client = Client::with(COUNTER);
    let deep = "[".repeat(200_000);
    for (body, code) in [
        ("{\"id\": 1,", -32700),
        ("", -32700),
        ("\u{0}\u{1}", -32700),
        (deep.as_str(), -32700),
        ("[]", -32600),
        ("null", -32600),
        ("{}", -32600),
        (r#"{"method": 3}"#, -32600),
        (r#"{"id": {}, "method": "shutdown"}"#, -32600),
    ] {
        client.send_body(body.as_bytes());
        assert_eq!(client.answer(Value::Null).unwrap_err()["code"], code, "{body:.20}");
        assert_still_serves(&mut client);
    }
    client.send_bytes(b"Content-Length: -1\r\n\r\nhello");
    assert_eq!(client.answer(Value::Null).unwrap_err()["code"], -32700);
    client.send(json!({"id": 12345, "result": "an answer to nothing"}));
    assert_still_serves(&mut client);
}

#[test]
fn a_huge_message_is_skipped_and_the_user_is_told() {
    let mut client = Client::with(COUNTER);
    client.send_body(&vec![b' '; (64 << 20) + 1]);
    let message = client.expect("window/showMessage");
    assert!(message["message"].as_str().unwrap().contains("limit of 64 MiB"), "{message}");
    assert_still_serves(&mut client);
}

#[test]
fn unknown_methods_and_bad_parameters_are_errors() {
    let mut client = Client::with(COUNTER);
    for method in ["textDocument/teleport", "$/teleport"] {
        client.notify(method, json!({}));
        assert_eq!(client.try_request(method, json!({})).unwrap_err()["code"], -32601);
    }
    for params in [json!({"position": "here"}), Value::Null] {
        client.notify("textDocument/didChange", params.clone());
        assert_eq!(client.try_request("textDocument/hover", params).unwrap_err()["code"], -32602);
    }
    assert_still_serves(&mut client);
}

#[test]
fn a_request_before_initialize_is_refused() {
    let mut client = Client::spawn();
    assert_eq!(
        client.try_request("workspace/symbol", json!({"query": ""})).unwrap_err()["code"],
        -32002
    );
    assert_eq!(
        client.request("initialize", json!({"capabilities": modern()}))["serverInfo"]["name"],
        "revasm"
    );
}

#[test]
fn a_position_past_the_end_means_the_end() {
    let mut client = Client::with("dynamic k");
    let far = json!({"line": 99, "character": u32::MAX});
    assert_eq!(
        client.document(
            "references",
            json!({"position": far, "context": {"includeDeclaration": true}})
        )[0]["uri"],
        URI
    );
    client.change(json!([{"range": {"start": far, "end": far}, "text": "\nprogram k := j end"}]));
    assert_eq!(each(&client.diagnostics(), "/code"), ["unknown-symbol"]);
}

#[test]
fn a_document_that_is_not_open_has_no_answers() {
    let mut client = Client::new();
    client.replace("dynamic k");
    assert!(client.expect("window/logMessage")["message"].as_str().unwrap().contains("not open"));
    assert_eq!(client.document("documentSymbol", json!({})), Value::Null);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    client.open(URI, COUNTER);
    assert_still_serves(&mut client);
}

#[test]
fn a_file_in_another_language_gets_one_message() {
    let assembly =
        "section .text\nglobal _start\n_start:\n  mov eax, 1\n  mov ebx, 0\n  int 0x80\n";
    let asmetal = "asm Clock\nimport StandardLibrary\nsignature:\n  controlled t: Integer\ndefinitions:\n  main rule r_Main = t := t + 1\n";
    let mut client = Client::with("");
    for (text, name) in
        [(assembly, "assembl"), (asmetal, "AsmetaL"), ("\u{7f}ELF\u{2}\u{1}\0\0\0\0\0", "binary")]
    {
        client.replace(text);
        let found = client.diagnostics();
        assert_eq!(each(&found, "/code"), ["foreign-file"]);
        assert!(each(&found, "/message")[0].contains(name), "{found}");
        assert_eq!(
            client.document("formatting", json!({"options": {"tabSize": 2, "insertSpaces": true}})),
            Value::Null
        );
    }
}

#[test]
fn a_file_past_a_limit_gets_a_limit_error() {
    let mut client = Client::with("");
    let nested = format!("static s = {}1{}", "(".repeat(200_000), ")".repeat(200_000));
    for text in [nested, " ".repeat((8 << 20) + 1)] {
        client.replace(&text);
        assert_eq!(each(&client.diagnostics(), "/code"), ["limit"]);
        let position = json!({"line": 0, "character": 1900});
        assert!(
            client.document("selectionRange", json!({"positions": [position]}))[0]["range"]
                .is_object()
        );
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let mut client = Client::with(&format!("program\n{}end", "  x := 1\n".repeat(1200)));
    let found = client.diagnostics();
    assert_eq!(each(&found, "/message").len(), 1001);
    assert_eq!(found[1000]["message"], "200 more diagnostics, from this one on, are not shown");
}

#[test]
fn exit_ends_the_process_though_the_input_stays_open() {
    for params in [Value::Null, json!({})] {
        let mut client = Client::with(COUNTER);
        assert_eq!(client.request("shutdown", params), Value::Null);
        assert_eq!(
            client.try_request("workspace/symbol", json!({"query": ""})).unwrap_err()["code"],
            -32600
        );
        client.notify("exit", Value::Null);
        assert_eq!(client.exit_status(), Some(0));
    }
}

#[test]
fn an_end_without_shutdown_has_status_1() {
    let mut client = Client::new();
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_status(), Some(1));

    let mut client = Client::with(COUNTER);
    client.send_bytes(b"Content-Length: 100\r\n\r\n{");
    client.close_input();
    assert_eq!(client.exit_status(), Some(1));
}

#[test]
fn a_shutdown_that_is_refused_does_not_count() {
    let mut client = Client::spawn();
    assert_eq!(client.try_request("shutdown", Value::Null).unwrap_err()["code"], -32002);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_status(), Some(1));
}

#[test]
fn the_server_ends_with_the_editor_though_the_input_stays_open() {
    // Any process can play the editor.
    let editor = Client::spawn();
    let mut told_by_flag =
        Client::spawn_with(&[&format!("--clientProcessId={}", editor.process_id())]);
    told_by_flag.request("initialize", json!({"capabilities": {}}));
    let mut told_by_request =
        Client::start(json!({"capabilities": {}, "processId": editor.process_id()}));
    told_by_request.open(URI, COUNTER);
    assert_still_serves(&mut told_by_request);
    // As in a container, this server never sees its editor.
    let mut apart = Client::start(json!({"capabilities": {}, "processId": i32::MAX}));
    drop(editor);
    assert_eq!((told_by_flag.exit_status(), told_by_request.exit_status()), (Some(1), Some(1)));
    apart.open(URI, COUNTER);
    assert_still_serves(&mut apart);
}
