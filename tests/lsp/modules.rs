//! A machine of several files.

use serde_json::{Value, json};

use super::client::{Client, modern};
use super::text::{apply, each, find, slice};
use super::workspace::uri;
use crate::support::Folder;

const STACK: &str = "// é: a stack
/// The newest first.
dynamic stack: List
rule push(x)
  stack := [x] + stack
end
test \"own\" exec push(1) end check stack = [1] end
";
const MAIN: &str = "use \"lib/stack.rasm\"
program
  if size(stack) < 2 then push(7) end
end
";
const OTHER: &str = "use \"main.rasm\"\nprogram let top = 1 do stack := [top] end end\n";

struct Project {
    folder: Folder,
    client: Client,
    main: String,
    stack: String,
}

impl Project {
    /// With `main` open, and its first diagnostics unread.
    fn new(main: &str) -> Self {
        let folder = Folder::new();
        let stack = uri(&folder.write("my files/lib/stack.rasm", STACK));
        let main_uri = uri(&folder.write("my files/main.rasm", main));
        folder.write("my files/other.rasm", OTHER);
        folder.write("my files/unrelated.rasm", "use \"gone.rasm\" dynamic stack");
        let folders = json!([{"uri": uri(&folder.path("my files")), "name": "folder"}]);
        let mut client =
            Client::start(json!({"capabilities": modern(), "workspaceFolders": folders}));
        client.open(&main_uri, main);
        Self { folder, client, main: main_uri, stack }
    }

    fn next_diagnostics(&mut self) -> Value {
        let main = &self.main;
        let is_it = |it: &Value| {
            it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == *main
        };
        self.client.wait_for(is_it)["params"]["diagnostics"].take()
    }

    fn ask(&mut self, method: &str, uri: &str, position: Value) -> Result<Value, Value> {
        self.ask_with(method, uri, position, "")
    }

    fn ask_with(
        &mut self,
        method: &str,
        uri: &str,
        position: Value,
        name: &str,
    ) -> Result<Value, Value> {
        let context = json!({"includeDeclaration": true, "triggerKind": 1});
        let params = json!({"textDocument": {"uri": uri}, "position": position, "newName": name, "context": context});
        self.client.try_request(&format!("textDocument/{method}"), params)
    }

    fn in_main(&mut self, method: &str, needle: &str) -> Value {
        self.ask(method, &self.main.clone(), find(MAIN, needle)).unwrap()
    }
}

fn file_names<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    each(list, field).into_iter().filter_map(|uri| uri.rsplit('/').next()).collect()
}

#[test]
fn diagnostics_follow_a_used_file_saved_or_not() {
    let mut project = Project::new(MAIN);
    assert_eq!(project.next_diagnostics(), json!([]));

    let edited = STACK.replace("[x]", "[y]");
    project.client.open(&project.stack, &edited);
    let found = project.next_diagnostics();
    assert!(
        each(&found, "/message")[0]
            .replace('\\', "/")
            .starts_with("line 5 of lib/stack.rasm: `y` is not declared")
    );
    assert_eq!(slice(MAIN, &found[0]["range"]), "\"lib/stack.rasm\"");
    let related = &found[0]["relatedInformation"][0]["location"];
    assert_eq!((&related["uri"], slice(&edited, &related["range"])), (&json!(project.stack), "y"));

    let change = json!({"textDocument": {"uri": project.stack, "version": 9}, "contentChanges": [{"text": "dynamic stack"}]});
    project.client.notify("textDocument/didChange", change);
    assert_eq!(slice(MAIN, &project.next_diagnostics()[0]["range"]), "push");

    project.client.notify("textDocument/didClose", json!({"textDocument": {"uri": project.stack}}));
    assert_eq!(project.next_diagnostics(), json!([]));

    // No editor says that the disk has changed.
    std::fs::remove_file(project.folder.path("my files/lib/stack.rasm")).unwrap();
    assert_eq!(each(&project.next_diagnostics(), "/code"), ["module"]);
    project.folder.write("my files/lib/stack.rasm", STACK.replace("[x] +", "[x, x] +"));
    let report = project.client.command("revasm.run", json!({"uri": project.main}));
    assert_eq!(report["state"], json!({"stack": "[7, 7]"}));
}

#[test]
fn names_lead_into_a_used_file() {
    let mut project = Project::new(MAIN);
    let target = project.in_main("definition", "push");
    assert_eq!((&target["uri"], slice(STACK, &target["range"])), (&json!(project.stack), "push"));
    assert_eq!(project.in_main("definition", "lib/")["uri"], project.stack);

    let hover = project.in_main("hover", "stack)")["contents"]["value"].to_string();
    for part in ["dynamic stack: List", "The newest first.", "Written by `lib", "Declared in `lib"]
    {
        assert!(hover.contains(part), "{hover}");
    }
    assert!(project.in_main("hover", "push").to_string().contains("Green light"));
    assert!(each(&project.in_main("completion", "push")["items"], "/label").contains(&"push"));

    let found = project.in_main("references", "push");
    assert_eq!(file_names(&found, "/uri"), ["main.rasm", "stack.rasm", "stack.rasm"]);
}

#[test]
fn rename_changes_each_file_that_shares_the_name() {
    let mut project = Project::new(MAIN);
    let (stack, at) = (project.stack.clone(), find(STACK, "stack: List"));
    project.client.open(&stack, STACK);
    let changes =
        project.ask_with("rename", &stack, at.clone(), "pile").unwrap()["documentChanges"].take();
    assert_eq!(
        file_names(&changes, "/textDocument/uri"),
        ["stack.rasm", "main.rasm", "other.rasm"]
    );
    assert_eq!(
        apply(STACK, &changes[0]["edits"]),
        STACK.replace("stack", "pile").replacen("pile", "stack", 1)
    );
    assert_eq!(apply(MAIN, &changes[1]["edits"]), MAIN.replace("(stack", "(pile"));
    assert_eq!(apply(OTHER, &changes[2]["edits"]), OTHER.replace("stack", "pile"));

    assert_eq!(
        project.ask_with("rename", &stack, at, "top").unwrap_err()["message"],
        "Cannot rename: in other.rasm, the `stack` on line 2 would then mean the bound name `top`."
    );
}

#[test]
fn a_stale_copy_is_mended_by_its_quick_fix() {
    let mut project = Project::new(MAIN);
    let request = json!({"uri": project.main, "action": "theorem"});
    let text =
        project.client.request("revasm/rewrite", request)["text"].as_str().unwrap().to_owned();
    let mut project = Project::new(&text);
    assert_eq!(project.next_diagnostics(), json!([]));
    let undo = project.ask("hover", &project.main.clone(), find(&text, ":= [x]")).unwrap();
    assert!(undo.to_string().contains("Undo(1)"), "{undo}");

    project.client.open(&project.stack, &STACK.replace("[x] + stack", "stack + [x]"));
    let found = project.next_diagnostics();
    assert_eq!(each(&found, "/code"), ["stale"]);
    let context = json!({"diagnostics": [], "only": ["quickfix"]});
    let params = json!({"textDocument": {"uri": project.main}, "range": found[0]["range"], "context": context});
    let action = project.client.request("textDocument/codeAction", params)[0].take();
    let mended = apply(&text, &project.client.request("codeAction/resolve", action)["edit"]);
    let lean = json!({"uri": project.main, "action": "lean"});
    assert_eq!(project.client.request("revasm/rewrite", lean)["text"], mended);
    project.client.open(&project.main, &mended);
    assert_eq!(project.next_diagnostics(), json!([]));
}

/// The module is far longer than the root, so that any of its offsets would be out of bounds there.
#[test]
fn every_feature_answers_everywhere_beside_a_broken_module() {
    let mut project = Project::new(MAIN);
    let module = format!("{}{}\ninvariant 1 +", "// é\n".repeat(99), STACK.replace("[x]", "[y]"));
    project.client.open(&project.stack, &module);
    let main = project.main.clone();
    for (_, position) in super::text::places(MAIN, "utf-16") {
        for method in [
            "hover",
            "completion",
            "signatureHelp",
            "definition",
            "typeDefinition",
            "documentHighlight",
            "prepareCallHierarchy",
        ] {
            project.ask(method, &main, position.clone()).unwrap();
        }
    }
    for method in ["inlayHint", "codeLens", "semanticTokens/full", "documentSymbol", "codeAction"] {
        let params = json!({"textDocument": {"uri": main}, "range": super::text::whole(), "context": {"diagnostics": []}});
        project.client.request(&format!("textDocument/{method}"), params);
    }
}
