//! `revasm.debug.*`.

use serde_json::{Value, json};

use super::client::{Client, URI};
use super::program;

fn start(client: &mut Client, mut arguments: Value) -> Value {
    arguments["uri"] = URI.into();
    client.command("revasm.debug.start", arguments)["id"].take()
}

fn brief(report: Value) -> String {
    format!("{} {} k={}", report["status"], report["steps"], report["state"]["k"]).replace('"', "")
}

#[test]
fn stepping_stops_at_both_ends() {
    let mut client = Client::with(
        "input n dynamic k: Nat init k := 1 end program if k < n then k := k + 1 end end",
    );
    let report = client.command("revasm.debug.start", json!({"uri": URI, "set": {"n": "4"}}));
    let id = report["id"].clone();
    assert_eq!(brief(report), "limit 0 k=1");
    // The run keeps the text that it began with.
    client.replace("");
    let mut go =
        |command, count: Value| brief(client.command(command, json!({"id": id, "count": count})));
    assert_eq!(go("revasm.debug.step", Value::Null), "limit 1 k=2");
    assert_eq!(go("revasm.debug.step", json!(2)), "terminal 3 k=4");
    assert_eq!(go("revasm.debug.step", json!(5)), "terminal 3 k=4");
    assert_eq!(go("revasm.debug.back", Value::Null), "limit 2 k=3");
    assert_eq!(go("revasm.debug.back", json!(9)), "limit 0 k=1");
    assert_eq!(go("revasm.debug.step", json!("all")), "terminal 3 k=4");
    assert_eq!(go("revasm.debug.back", json!("all")), "limit 0 k=1");
    assert_eq!(go("revasm.debug.stop", Value::Null), "limit 0 k=1");
    let error = client.try_command("revasm.debug.step", json!({"id": id})).unwrap_err();
    assert!(error["message"].as_str().unwrap().contains("no run with the id"));
}

#[test]
fn any_walk_ends_in_the_state_of_a_fresh_run() {
    let mut client = Client::with(&program("examples/karger.rasm"));
    let id = start(&mut client, json!({"seed": 3}));
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..30 {
        let command = random.choice(["revasm.debug.step", "revasm.debug.back"]).unwrap();
        let here = client.command(command, json!({"id": id, "count": random.u8(1..4)}));
        let fresh =
            client.command("revasm.run", json!({"uri": URI, "seed": 3, "steps": here["steps"]}));
        assert_eq!(here["state"], fresh["state"]);
    }
}

#[test]
fn commands_take_effect_in_the_order_sent() {
    let mut client = Client::with("dynamic k: Nat program k := k + 1 end");
    let id = start(&mut client, json!({}));
    let sent = [("step", 1000), ("back", 10), ("step", 1), ("back", 991)].map(|(way, count)| {
        let command = json!({"command": format!("revasm.debug.{way}"), "arguments": [{"id": id, "count": count}]});
        client.ask("workspace/executeCommand", command)
    });
    assert_eq!(sent.map(|id| client.answer(id).unwrap()["steps"].take()), [1000, 990, 991, 0]);
}

#[test]
fn an_answer_serves_one_step_and_is_remembered() {
    let mut client = Client::with("external e: Nat dynamic k: Nat program k := k + e end");
    let id = start(&mut client, json!({}));
    let asked = client.command("revasm.debug.step", json!({"id": id}));
    assert_eq!(
        (&asked["error"]["code"], &asked["error"]["name"]),
        (&json!("unanswered"), &json!("e"))
    );
    assert!(
        client.try_command("revasm.debug.step", json!({"id": id, "set": {"e": "true"}})).is_err()
    );
    assert_eq!(
        brief(
            client.command("revasm.debug.step", json!({"id": id, "count": 2, "set": {"e": "7"}}))
        ),
        "failed 1 k=7"
    );
    assert_eq!(brief(client.command("revasm.debug.back", json!({"id": id}))), "limit 0 k=0");
    assert_eq!(brief(client.command("revasm.debug.step", json!({"id": id}))), "limit 1 k=7");
}

#[test]
fn one_can_step_back_from_a_failure() {
    let mut client = Client::with("dynamic k: Nat program k := k + 1 || assert k < 2 end");
    let id = start(&mut client, json!({}));
    let failed = client.command("revasm.debug.step", json!({"id": id, "count": 9}));
    assert_eq!(failed["error"]["code"], "assert");
    assert_eq!(brief(failed), "failed 2 k=2");
    assert_eq!(brief(client.command("revasm.debug.back", json!({"id": id}))), "limit 1 k=1");
}

#[test]
fn only_the_latest_runs_are_kept() {
    let mut client = Client::with("program skip end");
    let ids: Vec<_> = (0..9).map(|_| start(&mut client, json!({}))).collect();
    let is_kept = |id: &&Value| client.try_command("revasm.debug.step", json!({"id": id})).is_ok();
    assert_eq!(ids.iter().filter(is_kept).cloned().collect::<Vec<_>>(), ids[1..]);
}
