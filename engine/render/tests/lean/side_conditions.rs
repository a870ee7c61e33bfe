//! Each rule of the lean style, on programs where it applies and on near misses where it must not.

use expect_test::{ExpectFile, expect, expect_file};
use revasm_check::Analysis;
use revasm_ir::SymbolKind;
use revasm_render::reversify;
use revasm_reversify::{Options, Style, Thresholds};

use crate::cases::cases;

/// The ancillary symbols but for `kappa`, and the rules of the inverse that undo the step.
fn summary(result: &Analysis) -> String {
    let machine = result.machine();
    let records = machine
        .symbols
        .iter()
        .filter(|it| it.kind == SymbolKind::Ancillary && !it.params.is_empty());
    let names: Vec<_> = records.map(|record| record.name.as_str()).collect();
    let inverse: Vec<_> =
        machine.text(machine.inverse.as_ref().unwrap().node).lines().map(str::trim).collect();
    let undo = inverse.get(3..inverse.len() - 2).unwrap_or_default().join(" ¶ ");
    let counter = if machine.lookup("kappa").is_some() { "" } else { " no kappa" };
    format!("[{}]{counter} {undo}", names.join(", ")).trim_end().to_owned()
}

fn undone_with(thresholds: Thresholds, file: ExpectFile) {
    let (listing, options) = (file.data(), Options { thresholds, ..Options::new(Style::Lean) });
    let undone = cases(&listing).map(|(case, source)| {
        let result = reversify(&Analysis::without_warnings(source), options).unwrap();
        format!("{case}\n    {}\n", summary(&Analysis::without_warnings(result.text)))
    });
    assert!(!listing.is_empty());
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

#[test]
fn a_record_is_written_in_just_the_steps_in_which_the_inverse_reads_it() {
    let listing = "if e > 0 then x := 0 else z := 2 end\n\
        f(x) := 0 || if f(x) = 1 then y := y + 1 else y := y + 2 end";
    let instrumented = cases(listing).map(|(_, source)| {
        let result = reversify(&Analysis::without_warnings(source), Style::Lean).unwrap();
        let b = Analysis::without_warnings(result.text);
        format!("{}\n", b.machine().text(b.machine().program.as_ref().unwrap().node))
    });
    expect![[r#"
        program kappa := kappa + 1 || x_0(kappa + 1) := x || z_0(kappa + 1) := z || if e > 0 then x := 0 else z := 2 end end
        program kappa := kappa + 1 || f(x) := 0 || if f(x) = 1 then y := y + 1
          || Fire1(kappa + 1) := true else y := y + 2 || f_0(kappa + 1) := f(x) end end
    "#]].assert_eq(&instrumented.collect::<String>());
}

#[test]
fn well_known_programs_need_few_records() {
    undone(expect_file!["inverses/whole_programs.txt"]);
}
