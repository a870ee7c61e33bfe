//! Each feature once through the protocol. Their finer points are tested beside their code.

use serde_json::{Value, json};

use super::client::{Client, URI};
use super::text::{apply, at, each, find, slice, whole};

const TEXT: &str = r#"enum Mode = {Up, Down}
/// <b>Counts</b> [up](command:x).
dynamic κ: Nat
dynamic mode: Mode
dynamic log(step, note)

rule note(text)
  log(κ, "😀") := text
end

program
  if κ < 3 then
    note("😀") || κ := κ + 1 || mode := Down
  end
end

test "ends"
  run
end
"#;

fn texts<'a>(list: &Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| slice(TEXT, item.pointer(field).unwrap())).collect()
}

#[test]
fn hover_keeps_the_users_text_as_text() {
    let hover = Client::with(TEXT).document("hover", at(TEXT, "κ := "));
    assert_eq!(slice(TEXT, &hover["range"]), "κ");
    assert_eq!(hover["contents"]["kind"], "markdown");
    let value = hover["contents"]["value"].as_str().unwrap();
    assert!(value.ends_with(r"\<b>Counts\</b> \[up\](command:x)."), "{value}");
}

#[test]
fn hover_shows_green_lights_and_instr_and_undo() {
    let mut client = Client::with(TEXT);
    let mut hover =
        |needle| client.document("hover", at(TEXT, needle))["contents"]["value"].to_string();
    assert!(hover("program").contains(r"```revasm\nκ < 3\n```"));
    let assignment = hover(":= κ + 1");
    assert!(
        ["Instr(2)", "Undo(2)", "Lean"].iter().all(|title| assignment.contains(title)),
        "{assignment}"
    );
}

#[test]
fn completion_replaces_the_word_and_signature_help_follows() {
    let mut client = Client::with(TEXT);
    let list = client.document("completion", at(TEXT, "ote(\""));
    let note = list["items"].as_array().unwrap().iter().find(|it| it["label"] == "note").unwrap();
    assert_eq!(slice(TEXT, &note["textEdit"]["range"]), "note");
    assert_eq!(note["detail"], "rule note(text)");

    let help = client.document("signatureHelp", at(TEXT, "\"😀\") :="));
    assert_eq!(help["signatures"][0]["label"], "dynamic log(step, note)");
    assert_eq!(help["signatures"][0]["parameters"][1]["label"], json!([18, 22]));
    assert_eq!(help["activeParameter"], 1);
}

#[test]
fn names_lead_to_their_declarations_and_uses() {
    let mut client = Client::with(TEXT);
    assert_eq!(
        client.document("definition", at(TEXT, "κ + 1"))["range"]["start"],
        find(TEXT, "κ: Nat")
    );
    assert_eq!(
        client.document("typeDefinition", at(TEXT, "mode :="))["range"]["start"],
        find(TEXT, "Mode =")
    );
    let references =
        json!({"position": find(TEXT, "κ <"), "context": {"includeDeclaration": false}});
    assert_eq!(texts(&client.document("references", references), "/range"), ["κ"; 4]);
    let highlights = client.document("documentHighlight", at(TEXT, "κ <"));
    let kinds: Vec<_> = highlights.as_array().unwrap().iter().map(|it| &it["kind"]).collect();
    assert_eq!(kinds, [1, 2, 2, 3, 2]);
}

#[test]
fn rename_edits_this_version_or_says_why_not() {
    let mut client = Client::with(TEXT);
    assert_eq!(slice(TEXT, &client.document("prepareRename", at(TEXT, "κ + 1"))), "κ");
    let rename = |name| json!({"textDocument": {"uri": URI}, "position": find(TEXT, "κ + 1"), "newName": name});
    let edit = client.request("textDocument/rename", rename("count"));
    assert_eq!(edit["documentChanges"][0]["textDocument"], json!({"uri": URI, "version": 1}));
    assert_eq!(apply(TEXT, &edit), TEXT.replace('κ', "count"));
    let refusal = client.try_request("textDocument/rename", rename("text")).unwrap_err();
    assert_eq!(
        refusal["message"],
        "Cannot rename: the `κ` on line 8 would then mean the bound name `text`."
    );
}

#[test]
fn the_call_hierarchy_outlasts_an_edit() {
    let mut client = Client::with(TEXT);
    let item = client.document("prepareCallHierarchy", at(TEXT, "note(\""))[0].take();
    let callers = client.request("callHierarchy/incomingCalls", json!({"item": item}));
    assert_eq!(
        (each(&callers, "/from/name"), texts(&callers, "/fromRanges/0")),
        (vec!["program"], vec!["note"])
    );
    client.replace(&format!("\n\n\n\n{TEXT}"));
    let callees =
        client.request("callHierarchy/outgoingCalls", json!({"item": callers[0]["from"]}));
    assert_eq!(each(&callees, "/to/name"), ["note"]);
}

#[test]
fn the_structure_shows_as_symbols_folds_and_selections() {
    let mut client = Client::with(TEXT);
    let symbols = client.document("documentSymbol", json!({}));
    assert_eq!(each(&symbols, "/name"), ["Mode", "κ", "mode", "log", "note", "program", "ends"]);
    assert_eq!(each(&symbols[0]["children"], "/name"), ["Up", "Down"]);

    let folds = client.document("foldingRange", json!({}));
    let lines: Value = folds
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["startLine"], it["endLine"]]))
        .collect();
    assert_eq!(lines, json!([[6, 7], [10, 13], [11, 12], [16, 17]]));

    let selections = client.document("selectionRange", json!({"positions": [find(TEXT, "κ + 1")]}));
    assert_eq!(texts(&selections, "/parent/parent/range"), ["κ := κ + 1"]);
}

#[test]
fn semantic_tokens_decode_by_the_legend() {
    let mut client = Client::with(TEXT);
    let legend = client.capabilities["semanticTokensProvider"]["legend"].clone();
    let range = json!({"start": find(TEXT, "\"😀\") ||"), "end": find(TEXT, " := κ + 1")});
    let data = client.document("semanticTokens/range", json!({"range": range}))["data"].take();
    let data: Vec<usize> = serde_json::from_value(data).unwrap();
    let (mut line, mut column) = (0, 0);
    let decoded = data.chunks(5).map(|token| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let range = json!({"start": {"line": line, "character": column}, "end": {"line": line, "character": column + token[2]}});
        let modifiers = each(&legend["tokenModifiers"], "").into_iter().zip(0..).filter(|(_, bit)| token[4] >> bit & 1 == 1);
        let names = [slice(TEXT, &range), each(&legend["tokenTypes"], "")[token[3]]];
        names.into_iter().chain(modifiers.map(|(name, _)| name)).collect::<Vec<_>>().join(" ")
    });
    assert_eq!(
        decoded.collect::<Vec<_>>(),
        ["\"😀\" string", ") operator", "|| operator", "κ variable modification dynamic"]
    );
}

#[test]
fn hints_and_lenses_follow_their_settings_at_once() {
    let mut client = Client::with(TEXT);
    let hints = |client: &mut Client| {
        each(&client.document("inlayHint", json!({"range": whole()})), "/label").join(" ")
    };
    assert_eq!(hints(&mut client), "σ1 green light: κ < 3 σ2 σ3");
    let lenses = client.document("codeLens", json!({}));
    assert_eq!(each(&lenses, "/command/title"), ["Run", "Reversify", "Run test"]);
    assert_eq!(texts(&lenses, "/range"), ["program", "program", "\"ends\""]);

    client.configure(json!({"inlayHints": {"assignmentNumbers": false}}));
    client.expect("workspace/inlayHint/refresh");
    assert_eq!(hints(&mut client), "green light: κ < 3");
    client.configure(json!({"inlayHints": {"greenLight": false}}));
    client.expect("workspace/codeLens/refresh");
    assert_eq!(hints(&mut client), "σ1 σ2 σ3");
    assert_eq!(client.document("codeLens", json!({}))[2]["command"]["title"], "green light: κ < 3");
    client.configure(json!({"codeLens": {"enable": false}}));
    client.expect("workspace/codeLens/refresh");
    assert_eq!(client.document("codeLens", json!({})), json!([]));
}

#[test]
fn formatting_edits_a_file_that_parses() {
    let untidy = "dynamic  a\r\ndynamic  b // 😀\r\nprogram\r\na:=b\r\nend";
    let mut client = Client::with(untidy);
    let options = json!({"tabSize": 8, "insertSpaces": false});
    let edits = client.document("formatting", json!({"options": options}));
    assert_eq!(apply(untidy, &edits), revasm_syntax::format(untidy).unwrap());
    let range = json!({"start": find(untidy, "dynamic  b"), "end": find(untidy, " // ")});
    let edits = client.document("rangeFormatting", json!({"options": options, "range": range}));
    assert_eq!(apply(untidy, &edits), untidy.replace("  b", " b"));
    client.replace("program  if");
    assert_eq!(client.document("formatting", json!({"options": options})), Value::Null);
}

#[test]
fn the_outline_tells_an_extension_what_to_ask_for() {
    let text = "/// How many.\ninput n: Nat\ninput m = 1 + 1\nexternal e(x): Bool\nancillary a\nprogram if e(n) then assert m = 2 end end\ntest \"t\" end";
    let mut outline = Client::with(text).request("revasm/outline", json!({"uri": URI}));
    assert_eq!(slice(text, &outline["bookkeeping"].take()[0]).trim(), "ancillary a");
    assert_eq!(slice(text, &outline["tests"][0]["range"].take()), "test \"t\" end");
    let wanted = json!({
        "greenLight": {"text": "e(n) and m != 2", "exact": true},
        "hasErrors": false,
        "hasInverse": false,
        "bookkeeping": null,
        "tests": [{"name": "t", "range": null}],
        "inputs": [
            {"name": "n", "type": "Nat", "default": null, "doc": "How many.", "values": null},
            {"name": "m", "type": null, "default": "1 + 1", "doc": null, "values": null},
        ],
        "externals": [{"name": "e", "arity": 1, "type": "Bool", "answered": false, "values": ["false", "true"]}],
    });
    assert_eq!(outline, wanted);
}
