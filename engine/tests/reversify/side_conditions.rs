//! Each rule of the lean style, on programs where it applies and on near misses where it must not.

use expect_test::{ExpectFile, expect_file};
use revasm_engine::{Analysis, Style};
use revasm_reversify::{Options, Thresholds};

use crate::lean::summary;
use crate::promise::check_options;

const VOCABULARY: &str = "enum E = {A, B, C} input k: Int = 2 input one: Nat = 1
    dynamic x: Int = 1 dynamic y: Int = 3 dynamic z: Int = 5 dynamic n: Nat = 4 dynamic r: Real = 1
    dynamic o: Int? = 2 dynamic u = 2 dynamic p: Bool dynamic b: Bool = true dynamic q: E
    dynamic S: Set = {1} dynamic xs: List dynamic f(i): Int = 1 dynamic h(i): Bool
    derived dx = x + 1 derived dk = k + z external e: Int = 1";

/// In each file, a case is the rules of `program`, after further declarations and a `¶` if it needs
/// any. The indented line below it shows its records and its inverse.
fn undone_with(thresholds: Thresholds, file: ExpectFile) {
    let cases = file.data();
    let undone = cases.lines().filter(|line| !line.starts_with(' ')).map(|case| {
        let (declarations, rules) = case.split_once('¶').unwrap_or(("", case));
        let source = format!("{VOCABULARY}\n{declarations}\nprogram {rules} end");
        let options = Options { thresholds, ..Options::new(Style::Lean) };
        let result = check_options(&Analysis::without_warnings(source), options);
        format!("{case}\n    {}\n", summary(&result))
    });
    assert!(!cases.is_empty());
    file.assert_eq(&undone.collect::<String>());
}

fn undone(file: ExpectFile) {
    undone_with(Thresholds::default(), file);
}

#[test]
fn arithmetic_is_inverted_only_where_nothing_is_lost() {
    undone(expect_file!["inverses/arithmetic.txt"]);
}

#[test]
fn collections_are_inverted_only_where_nothing_is_lost() {
    undone(expect_file!["inverses/collections.txt"]);
}

#[test]
fn old_values_come_from_what_the_step_leaves_alone_or_knows() {
    undone(expect_file!["inverses/old_values.txt"]);
}

#[test]
fn recomputed_guards_are_tidied_only_on_numbers_that_allow_it() {
    undone(expect_file!["inverses/guards.txt"]);
}

#[test]
fn arms_are_tested_in_the_cheapest_way_that_is_right() {
    undone(expect_file!["inverses/arms.txt"]);
}

#[test]
fn conditionals_are_joined_and_assignments_moved_only_where_that_is_safe() {
    undone(expect_file!["inverses/regrouping.txt"]);
}

#[test]
fn records_are_shared_only_by_assignments_that_cannot_disagree() {
    undone(expect_file!["inverses/sharing.txt"]);
}

#[test]
fn facts_from_state_0_are_used_only_where_every_step_keeps_them() {
    undone(expect_file!["inverses/state_0.txt"]);
}

#[test]
fn bindings_are_recomputed_only_if_that_spares_the_record() {
    undone(expect_file!["inverses/loops.txt"]);
}

#[test]
fn each_threshold_gives_way_to_something_plainer() {
    let usual = Thresholds::default();
    undone_with(
        Thresholds { equation: 4, compared: 1, ..usual },
        expect_file!["inverses/thresholds_1.txt"],
    );
    undone_with(
        Thresholds { equation: 5, compared: 4, depth: 3, ..usual },
        expect_file!["inverses/thresholds_2.txt"],
    );
    undone_with(
        Thresholds { growth: 2, compared: 3, ..usual },
        expect_file!["inverses/thresholds_3.txt"],
    );
}
