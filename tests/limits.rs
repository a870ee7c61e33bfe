//! Past a limit the answer is a `limit` error; short of it, things work.

use std::process::Command;

use crate::support::{Output, command, pipe};

/// Runs the binary with 2 GiB of address space, where the system can arrange that.
fn capped(text: &str, args: &[&str]) -> Output {
    let mut command = command();
    if cfg!(target_os = "linux") {
        let binary = command.get_program().to_owned();
        command = Command::new("sh");
        command.args(["-c", "ulimit -v 2097152 && exec \"$@\"", "sh"]).arg(binary);
    }
    Output::of(command.args(args), text.as_bytes())
}

#[track_caller]
fn passes_a_limit(text: &str, words: &str) {
    let output =
        capped(text, &["run", "-", "--quiet"]).exits(1).complains("error[limit]").complains(words);
    assert_eq!(output.stderr.matches("error[").count(), 1);
    assert!(output.stderr.len() < 2_000);
}

fn computing(term: &str) -> String {
    format!("dynamic x init x := {term} end program end")
}

#[test]
fn a_file_that_is_too_large() {
    passes_a_limit(&" ".repeat(9 << 20), "8 MiB");
}

#[test]
fn text_that_is_nested_too_deep() {
    let parentheses = format!("{}1{}", "(".repeat(200_000), ")".repeat(200_000));
    passes_a_limit(&computing(&parentheses), "nested");
    passes_a_limit(&computing(&vec!["1"; 300_000].join("+")), "nested");
    passes_a_limit(
        &format!("program {}{} end", "par ".repeat(5_000), "end ".repeat(5_000)),
        "nested",
    );
}

#[test]
fn numbers_that_are_too_large() {
    for term in ["9^9^9^9", "1e999999999", "1e-999999999"] {
        passes_a_limit(&computing(term), "bits");
    }
    passes_a_limit("dynamic x = 2 program x := x * x end", "bits");
}

#[test]
fn collections_and_update_sets_that_are_too_large() {
    passes_a_limit(&computing("{i for i in 1..10^12}"), "elements");
    passes_a_limit(&computing("1..10^12"), "elements");
    passes_a_limit("dynamic x = \"ab\" program x := x + x end", "bytes");
    passes_a_limit("dynamic f(i) program forall i in 1..10^12 do f(i) := i end end", "updates");
}

#[test]
fn values_that_grow_without_end() {
    passes_a_limit("dynamic x program x := [x] end", "nested");
    passes_a_limit("dynamic x program x := [x, x] end", "parts");
}

#[test]
fn endless_recursion() {
    passes_a_limit(&format!("static f(n) = f(n + 1) {}", computing("f(0)")), "recursion");
}

#[test]
fn a_full_history_stops_the_run_and_still_leads_back() {
    let text = "dynamic x = 1 program x := (x * 7) mod 1000003 end";
    let args = ["run", "-", "--back", "all", "--history-limit", "1", "--json"];
    let report = pipe(text, args).exits(1).complains("--history-limit").json();
    assert_eq!((&report["error"]["code"], &report["state"]["x"]), (&"limit".into(), &"1".into()));
}

#[test]
fn the_deepest_text_within_the_limit_goes_through_every_command() {
    let sum = vec!["x"; 1_900].join(" + ");
    let nested = format!("{}x := x + 1{}", "if x = 0 then\n".repeat(300), "\nend".repeat(300));
    let text = format!(
        "dynamic x: Nat dynamic y: Nat\nprogram\nif y = 0 then y := 1 + {sum} end\n{nested}\nend\n"
    );
    capped(&text, &["fmt", "-"]).exits(0);
    capped(&text, &["green-light", "-"]).exits(0);
    for style in ["lean", "theorem"] {
        capped(
            &capped(&text, &["reversify", "-", "--style", style]).exits(0).stdout,
            &["verify", "-"],
        )
        .exits(0);
    }
}

#[test]
fn a_chain_of_5000_arms_is_ordinary() {
    let arms: String =
        (1..5_000).map(|n| format!("  elseif x = {n} then x := {}\n", n + 1)).collect();
    let text =
        format!("dynamic x: Nat = 4990\nprogram\n  if x = 0 then x := 1\n{arms}  end\nend\n");
    let reversible = capped(&text, &["reversify", "-"]).exits(0).stdout;
    assert!(capped(&reversible, &["verify", "-"]).exits(0).stdout.contains("(10 steps)"));
}
