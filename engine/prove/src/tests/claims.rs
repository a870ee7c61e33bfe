//! One small program for each way in which an encoding could be too strong or too weak.

use revasm_engine::with_large_stack;

use super::support::{PATIENT, analyse, report, with_session};
use crate::prover::Prover;
use crate::{Options, Status, Verdict};

fn proved(text: &str) {
    let report = report(text);
    assert_eq!(report.status(), Status::Proved, "{text}\n{}", report.text());
}

/// The first claim is refuted, and induction would not have proved it had no run been found.
fn refuted(text: &str) {
    let report = report(text);
    assert_eq!(report.claims[0].verdict.status(), Status::Refuted, "{text}\n{}", report.text());
    with_large_stack(|| {
        let analysis = analyse(text);
        let prover = Prover::new(&analysis, Options::default()).unwrap();
        let proof =
            with_session(PATIENT, |session| match analysis.machine().invariants.is_empty() {
                true => prover.prove_inverse(session),
                false => prover.prove_invariants(session, &[0]).remove(0),
            });
        assert!(proof.is_err(), "{text}");
    });
}

fn unknown(text: &str, words: &str) {
    let report = report(text);
    let is_as_said =
        matches!(&report.claims[0].verdict, Verdict::Unknown(it) if it.reason.contains(words));
    assert!(is_as_said, "{text}\n{}", report.text());
}

/// A program that counts its steps, with these rules and their inverse.
fn counted(declarations: &str, rules: &str, inverse: &str) -> String {
    format!(
        "{declarations} dynamic t: Nat program t := t + 1 || {rules} end inverse if t > 0 then t := t - 1 || {inverse} end end"
    )
}

#[test]
fn an_inverse_that_fails_is_wrong() {
    refuted(&counted("input n: Int dynamic x: Int", "skip", "assert n != 90"));
    refuted(&counted(
        "input n: Int dynamic f(i) = 0",
        "skip",
        "f(n) := 0 || if n = 90 then f(90) := 1 end",
    ));
    refuted(&counted("input n: Int dynamic f(i: Nat) = 0", "skip", "f(n + 90) := 0"));
    refuted(&counted(
        "input n: Int dynamic x: Int",
        "skip",
        "seq forall i in 89..n do x := i end; x := 0 end",
    ));
}

#[test]
fn a_step_that_fails_needs_no_undoing() {
    proved(&counted("input n: Int dynamic x: Int", "x := x + 1 || x := x + n", "x := x - n"));
    proved(&counted("input n dynamic x: Int", "x := x + n", "x := x - n"));
}

#[test]
fn division_rounds_down() {
    proved(
        "input a: Int input b: Int invariant b >= 0 or (a mod b <= 0 and a mod b > b) program skip end",
    );
    refuted("input a: Int invariant a != -901 or a div -2 = 451 program skip end");
}

#[test]
fn loops_of_unknown_length_are_undone() {
    let declarations = "input n: Nat dynamic f(i: Int): Int";
    proved(&counted(
        declarations,
        "forall i in 1..n do f(i) := f(i) + i end",
        "forall i in 1..n do f(i) := f(i) - i end",
    ));
    proved(&counted(
        declarations,
        "forall i in 1..n do f(2 * i) := f(2 * i) + 1 end",
        "forall i in 1..n do f(2 * i) := f(2 * i) - 1 end",
    ));
    refuted(&counted(
        declarations,
        "forall i in 1..n do f(i) := f(i) + 1 end",
        "forall i in 1..min(n, 90) do f(i) := f(i) - 1 end",
    ));
}

#[test]
fn lists_and_sets_are_undone() {
    proved(&counted(
        "external e dynamic xs: List",
        "xs := xs + [e]",
        "xs := slice(xs, 0, size(xs) - 1)",
    ));
    proved("dynamic s: Set dynamic t: Nat invariant forall x in s holds x < t
        program s := s union {t} || t := t + 1 end inverse if t > 0 then s := s - {t - 1} || t := t - 1 end end");
    refuted(&counted(
        "input n: Int dynamic s: Set = {90}",
        "s := s union {n + t}",
        "s := s - {n + t - 1}",
    ));
}

#[test]
fn every_choice_and_answer_counts() {
    refuted("dynamic x: Int invariant x != 12345 program choose i in 1..100000 do x := i end end");
    refuted("external e = pick(1..100000) + 1 dynamic x invariant x != 12345 program x := e end");
    proved("external e = pick(1..6) dynamic x: Int invariant x <= 6 program x := e end");
    proved(
        "external e(i) = pick(1..6) input n: Int dynamic x: Int invariant x = 0 program x := e(n) - e(2 * n - n) end",
    );
    refuted(
        "input n: Nat dynamic f(i) = 0 invariant f(1) = f(2) program forall i in 1..n do choose c in 1..2 do f(i) := c end end end",
    );
}

#[test]
fn an_external_reads_the_state_where_the_step_starts() {
    refuted(
        "input n: Int dynamic x: Int dynamic y: Int external e = x invariant n != 90 or x = y program seq x := x + 1; y := e end end",
    );
}

#[test]
fn recursion_is_no_axiom() {
    unknown(
        "static f(x): Bool = not f(x) input n: Int invariant n != 90 or f(n) program skip end",
        "recursive function `f`",
    );
    unknown(
        "dynamic x: Nat rule r(n) if n > 0 then r(n - 1) else x := 1 end end invariant x < 2 program r(3) end",
        "recursive rule `r`",
    );
}

#[test]
fn a_while_is_proved_only_if_it_is_short() {
    let program = |limit| {
        format!(
            "dynamic x: Nat invariant x in {{0, {limit}}} program while x < {limit} do x := x + 1 end end inverse if x > 0 then x := 0 end end"
        )
    };
    proved(&program(3));
    unknown(&program(30), "`while`");
}

#[test]
fn new_elements_are_undone() {
    proved(
        "domain Cell dynamic top: Cell? dynamic below(c: Cell): Cell? program extend Cell with c do below(c) := top || top := c end end",
    );
}

#[test]
fn an_invariant_does_not_rest_on_a_false_one() {
    let report = report("dynamic x: Nat invariant x < 3 invariant x < 5 program x := x + 1 end");
    let statuses: Vec<_> = report.claims.iter().map(|it| it.verdict.status()).collect();
    assert_eq!(statuses, [Status::Refuted, Status::Unknown, Status::Proved]);
}

#[test]
fn a_machine_with_no_run_proves_nothing() {
    unknown(
        "dynamic x: Nat invariant x = 7 init assert x = 1 end program skip end",
        "no run starts",
    );
}

#[test]
fn names_and_strings_are_no_part_of_a_query() {
    refuted(
        "input e1: String dynamic κ = e1 invariant κ != \"|) (assert false) ;\" program skip end",
    );
}
