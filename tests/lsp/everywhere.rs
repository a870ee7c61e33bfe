//! Every request answers, wherever the cursor is and however much of the file has been typed.

use serde_json::{Value, json};

use super::client::{Client, URI};
use super::text::{places, whole};

/// Every kind of declaration, rule and term, and bookkeeping.
const TEXT: &str = r#"machine M
enum E = {A, B}
/// Doc 😀
input n: Nat = 2
static F(x) = [y for y in 1..x with y > 1][0]
derived d: Bool = exists e in E with e = q
dynamic q: E?
dynamic f(i)
ancillary κ: Nat
external R = pick({"é"})
invariant ok: n ≥ 0
rule r(a, ancillary k)
  let b = if d then a else R end do f(b) := 1 end
end
program
  if ¬d then
    q := A ∥ κ := κ + 1
  elseif f(0) = nil then
    forall i in E do seq r(i, 1); assert d end end
  else choose j in E do skip else f(F(2)) := 1 end
  end
end
inverse κ := 0 end
test "t" set n = 1 step until d back all check d end
"#;

const AT_A_POSITION: &[&str] = &[
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "typeDefinition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "prepareCallHierarchy",
    "selectionRange",
    "codeAction",
];
const OF_THE_WHOLE: &[&str] = &[
    "documentSymbol",
    "foldingRange",
    "semanticTokens/full",
    "semanticTokens/range",
    "inlayHint",
    "codeLens",
    "formatting",
    "rangeFormatting",
];

/// One set of parameters serves them all, since each method ignores the fields of the others.
fn ask(client: &mut Client, methods: &[String], position: &Value, range: &Value) {
    let params = json!({
        "textDocument": {"uri": URI}, "uri": URI, "position": position, "positions": [position], "range": range,
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
        "newName": "i", "options": {"tabSize": 2, "insertSpaces": true}, "query": "",
        "command": "revasm.run", "arguments": [{"uri": URI, "steps": 3, "back": 1}],
    });
    let ids: Vec<_> = methods.iter().map(|method| client.ask(method, params.clone())).collect();
    for (id, method) in ids.into_iter().zip(methods) {
        match client.answer(id) {
            // A refusal, such as of a rename, is an answer.
            Err(error) => assert_eq!(error["code"], -32803, "{method} at {position}: {error}"),
            Ok(items) if method.ends_with("prepareCallHierarchy") && items.is_array() => {
                client.request("callHierarchy/incomingCalls", json!({"item": items[0]}));
                client.request("callHierarchy/outgoingCalls", json!({"item": items[0]}));
            }
            Ok(_) => {}
        }
    }
}

fn on_documents(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| format!("textDocument/{name}")).collect()
}

#[test]
fn at_every_offset() {
    let mut client = Client::with(TEXT);
    assert!(client.diagnostics().as_array().unwrap().iter().all(|it| it["severity"] != 1));
    for (_, position) in places(TEXT, "utf-16") {
        ask(
            &mut client,
            &on_documents(AT_A_POSITION),
            &position,
            &json!({"start": position, "end": position}),
        );
    }
}

#[test]
fn at_the_end_of_every_truncation() {
    let mut methods = on_documents(&[AT_A_POSITION, OF_THE_WHOLE].concat());
    methods.extend(
        ["revasm/outline", "revasm/rewrite", "workspace/symbol", "workspace/executeCommand"]
            .map(String::from),
    );
    let mut client = Client::with("");
    for (offset, position) in places(TEXT, "utf-16") {
        client.replace(&TEXT[..offset]);
        ask(&mut client, &methods, &position, &whole());
        client.diagnostics();
        let logged = client.unread.iter().find(|message| message["method"] == "window/logMessage");
        assert_eq!(logged, None, "after {offset} bytes");
    }
}
