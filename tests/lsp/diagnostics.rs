//! Messages, their quick fixes, and the warning that comes from a background run.

use serde_json::{Value, json};

use super::client::{Client, URI};
use super::program;
use super::text::{apply, each, slice};
use crate::support::programs;

fn errors(found: &Value) -> Value {
    found.as_array().unwrap().iter().filter(|it| it["severity"] == 1).cloned().collect()
}

const VOCABULARY: &str = "dynamic count: Int\ndynamic flag\nstatic top = 3\n";

/// A rule with one slip, words from its message, the title of a fix, and text that the fix makes.
const SLIPS: &[[&str; 4]] = &[
    ["count := cuont + 1", "did you mean `count`", "Change to `count`", "count := count + 1"],
    ["grid(1, 2) := 0", "not declared", "Declare", "dynamic grid(x, y)\n"],
    ["if flag then skip end", "relational", "Bool", "dynamic flag: Bool\n"],
    ["if flag then skip end", "relational", "Compare", "if flag = true then"],
    ["top := 4", "static", "dynamic", "dynamic top = 3"],
    ["count = 1", "`:=`", "`:=`", "count := 1"],
    ["if count > 0 then\n    count := 0", "no `end`", "missing `end`", "count := 0\n  end\nend"],
    ["count := |count|", "abs(x)", "abs", "count := abs(count)"],
    ["if count == 1 then skip end", "in place of `==`", "`=`", "count = 1"],
    ["if count > 0 && count < 2 then skip end", "`and`", "`and`", "0 and count"],
    ["if count > 0 then skip endif", "`endif`", "`end`", "skip end\n"],
    [
        "if count > 0 then\n    skip\n  else if count < 0 then\n    skip\n  end",
        "`else if`",
        "`elseif`",
        "elseif count < 0",
    ],
    ["IF count > 0 then skip end", "`IF`", "`if`", "  if count"],
    ["if count > 0 || count < 0 then skip end", "write `or`", "`or`", "0 or count"],
    ["flag := “on”", "straight", "straight", "flag := \"on\""],
];

#[test]
fn each_slip_gets_one_targeted_message_and_a_fix_that_mends_it() {
    let mut client = Client::with("");
    for [rule, words, title, mended] in SLIPS {
        let text = format!("{VOCABULARY}program\n  {rule}\nend\n");
        client.replace(&text);
        let found = errors(&client.diagnostics());
        let [message] = each(&found, "/message")[..] else { panic!("{rule}: {found:#}") };
        assert!(message.contains(words), "{rule}: {message}");

        let cursor =
            json!({"start": found[0]["range"]["start"], "end": found[0]["range"]["start"]});
        let actions = client.actions(&cursor, "quickfix");
        let index = each(&actions, "/title").iter().position(|it| it.contains(title));
        let fix = &actions[index.unwrap_or_else(|| panic!("{rule}: {actions:#}"))];
        assert_eq!(fix["diagnostics"], found);
        let fixed = apply(&text, &fix["edit"]);
        assert!(fixed.contains(mended), "{rule}: {fixed}");
        client.replace(&fixed);
        assert_eq!(errors(&client.diagnostics()), json!([]), "{fixed}");
    }
}

#[test]
fn a_fix_is_offered_for_a_diagnostic_that_the_editor_names() {
    let mut client = Client::with("dynamic count\nprogram count := cuont end");
    let found = errors(&client.diagnostics());
    let start = json!({"line": 1, "character": 0});
    let mut titles = |diagnostics: Value| {
        let context = json!({"diagnostics": diagnostics, "only": ["quickfix"]});
        let actions = client.document(
            "codeAction",
            json!({"range": {"start": start, "end": start}, "context": context}),
        );
        each(&actions, "/title").join(", ")
    };
    assert_eq!(titles(json!([])), "");
    assert_eq!(titles(found), "Change to `count`, Declare `dynamic cuont`");
}

#[test]
fn warnings_come_with_their_related_places() {
    let text =
        "dynamic x\ndynamic spare\nprogram\n  x := 1\n  x := 2\n  if false then x := 3 end\nend\n";
    let found = Client::with(text).diagnostics();
    let with_code =
        |code| found.as_array().unwrap().iter().find(|it| it["code"] == code).expect(code);
    let clash = with_code("clash");
    let other = &clash["relatedInformation"][0]["location"];
    let mut both = [slice(text, &clash["range"]), slice(text, &other["range"])];
    both.sort();
    assert_eq!(
        (both, &other["uri"], &clash["severity"]),
        (["x := 1", "x := 2"], &json!(URI), &json!(2))
    );
    assert_eq!(slice(text, &with_code("unused")["range"]), "spare");
    assert_eq!(with_code("unused")["tags"], json!([1]));
    assert_eq!(with_code("never-fires")["severity"], 2);
    assert_eq!(with_code("never-halts")["severity"], 4);
}

#[test]
fn a_wrong_inverse_is_found_and_reversifying_again_mends_it() {
    std::thread::scope(|scope| {
        for path in programs("tests/cases/wrong-inverse") {
            scope.spawn(move || {
                let text = std::fs::read_to_string(&path).unwrap();
                let mut client = Client::with(&text);
                assert_eq!(client.diagnostics(), json!([]));
                let found = client.diagnostics();
                assert_eq!(each(&found, "/code"), ["wrong-inverse"], "{path:?}");
                let actions = client.actions(&found[0]["range"], "quickfix");
                assert_eq!(each(&actions, "/title"), ["Reversify again"]);
                client.replace(&apply(&text, &actions[0]["edit"]));
                assert_eq!(client.diagnostics(), json!([]));
                assert_eq!(client.command("revasm.verify", json!({"uri": URI}))["ok"], true);
            });
        }
    });
}

/// Background runs take turns, so once a later document's is over, the earlier ones' are too.
fn assert_no_late_warning(client: &mut Client) {
    client.open("untitled:last", &program("tests/cases/wrong-inverse/bisection.rasm"));
    let warned = client.wait_for(|it| it["params"]["diagnostics"][0]["code"] == "wrong-inverse");
    assert_eq!(warned["params"]["uri"], "untitled:last");
    assert!(!client.unread.iter().any(|it| it["method"] == "window/showMessageRequest"));
}

#[test]
fn the_background_run_is_bounded_and_raises_no_false_alarm() {
    let mut client = Client::new();
    let endless = "dynamic k: Nat program k := k + 1 end inverse if k > 0 then k := k - 1 end end";
    let asking = "external e dynamic k program k := e end inverse skip end";
    let lacking = "input n dynamic k program k := n end inverse skip end";
    let slow = "dynamic k program k := exists i in 1..10^15 with i < 0 end inverse skip end";
    for (index, text) in
        [&program("tests/cases/right-inverse/sort.rasm"), endless, asking, lacking, slow]
            .iter()
            .enumerate()
    {
        client.open(&format!("untitled:{index}"), text);
    }
    assert_no_late_warning(&mut client);
}

#[test]
fn an_edit_cancels_the_background_run() {
    let wrong = program("tests/cases/wrong-inverse/sort.rasm");
    let mut client = Client::with(&wrong);
    client.replace(&program("tests/cases/right-inverse/sort.rasm"));
    client.diagnostics();
    client.unread.clear();
    assert_no_late_warning(&mut client);
}

#[test]
fn the_warning_follows_its_setting_at_once() {
    let mut client = Client::with(&program("tests/cases/wrong-inverse/bisection.rasm"));
    client.diagnostics();
    assert_eq!(each(&client.diagnostics(), "/code"), ["wrong-inverse"]);
    client.configure(json!({"diagnostics": {"wrongInverse": false}}));
    assert_eq!(client.diagnostics(), json!([]));
    client.configure(json!({}));
    client.diagnostics();
    assert_eq!(each(&client.diagnostics(), "/code"), ["wrong-inverse"]);
}
