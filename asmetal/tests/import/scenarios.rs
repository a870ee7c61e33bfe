//! Avalla.

use crate::support::*;

const SIGNATURE: &str = "controlled total: Integer  monitored m: Integer  derived next: Integer";
const ADDER: &str = "function next = total + m  main rule r_main = total := next  default init s0: function total = 0";

#[test]
fn a_false_check_fails() {
    passes(SIGNATURE, ADDER, "set m := 2; step step check total = 4;");
    fails(SIGNATURE, ADDER, "set m := 2; step step check total = 5;", "total = 5");
}

#[test]
fn step_until_looks_before_it_steps() {
    passes(
        SIGNATURE,
        ADDER,
        "set m := 1; step until total = 0; check total = 0; step until total > 2; check total = 3;",
    );
}

#[test]
fn the_sets_of_a_state_come_before_its_checks() {
    passes(SIGNATURE, ADDER, "set m := 1; step check next = 6; set m := 5; step check total = 6;");
}

#[test]
fn an_opening_set_sees_the_initial_state() {
    passes(
        "controlled f: Boolean -> Integer  monitored m: Integer",
        "main rule r_main = f(true) := m  default init s0: function f($b in Boolean) = if $b then 1 else 2 endif",
        "set m := f(false); step check f(true) = 2;",
    );
}

#[test]
fn an_invariant_is_checked_in_every_state() {
    let commands = "invariant odd: total != 2; set m := 1; step until total = 4;";
    fails(SIGNATURE, ADDER, commands, "total != 2");
    passes(SIGNATURE, ADDER, &commands.replace("!= 2", "!= 5"));
}

#[test]
fn a_monitored_function_starts_from_its_initial_value_or_undef() {
    let import = import_with(
        &model(
            "controlled a: Integer  monitored p: Boolean -> Integer  monitored q: Boolean  monitored r: Boolean",
            "main rule r_main = if q = true and r then a := 0 else a := p(true) + p(false) endif
             default init s0: function p($b in Boolean) = 1",
        ),
        "set p(true) := 5; step check a = 6;",
    );
    assert_passes(&import);
    assert!(diagnostics(&import).contains("a scenario reads `q` before it sets it"));
    assert!(text(&import).contains("external q: Bool?\nexternal r: Bool\n"), "{}", text(&import));
}

#[test]
fn a_shared_function_has_the_value_written_last() {
    passes(
        "shared s: Integer -> Integer",
        "main rule r_main = s(0) := s(0) + 1",
        "set s(0) := 10; step step check s(0) = 12;
         step set s(0) := 10; step check s(0) = 11;",
    );
}

#[test]
fn blocks_run_in_place_and_when_called() {
    assert_passes(&import_files(&[
        ("m.asm", &model(SIGNATURE, ADDER)),
        ("test.avalla", "scenario s load m.asm
          set m := 1; execblock twice; begin twice step step end execblock other:big; check total = 104;"),
        ("other.avalla", "scenario o load m.asm exec total := 1; begin big set m := 100; step end step"),
    ]));
}

#[test]
fn scenarios_of_one_name_get_distinct_tests() {
    let scenario = "scenario s load elsewhere.asm check total = 0;";
    let import = import_files(&[
        ("m.asm", &model(SIGNATURE, ADDER)),
        ("test1", scenario),
        ("test2", scenario),
    ]);
    assert!(text(&import).contains("test \"s\"\n") && text(&import).contains("test \"s (2)\"\n"));
    assert!(diagnostics(&import).contains("the scenario loads `elsewhere.asm`"));
}
