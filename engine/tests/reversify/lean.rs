//! What the lean style writes, and how few records it needs.

use expect_test::{Expect, expect};

use crate::promise::{check_promise, reversified};
use revasm_engine::{Analysis, Notes, Style};
use revasm_ir::SymbolKind;

/// The ancillary symbols but for `kappa`, and the rules of the inverse that undo the step.
pub fn summary(result: &Analysis) -> String {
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

/// Shows the records that each program needs and its inverse, after checking the promise on it.
fn inverses(programs: &[&str], expected: Expect) {
    let mut shown = String::new();
    for source in programs {
        assert!(check_promise(&Analysis::new(*source), 0) > 0, "{source}");
        shown += &(summary(&Analysis::new(reversified(source, Style::Lean))) + "\n");
    }
    expected.assert_eq(&shown);
}

#[test]
fn updates_are_inverted_where_the_types_allow() {
    inverses(
        &[
            "dynamic x: Int = 5 program x := x + 1 end",
            "dynamic x = 1 dynamic y = \"s\" program x := y || y := x end",
            "dynamic a: Nat = 1 dynamic b: Nat = 1 program a := b || b := a + b end",
            "dynamic a: Nat = 21 dynamic b: Nat = 6 program if a > b then a := a - b elseif b > a then b := b - a end end",
            "dynamic a: Nat = 21 dynamic b: Nat = 6 program if a > b then a := a - b end || if b > a then b := b - a end end",
            "dynamic x: Nat = 6 program if x mod 2 = 0 then x := x div 2 else x := 3 * x + 1 end end",
            "dynamic p: Bool dynamic f(i): Int program p := not p || f(1) := 2 - f(1) end",
            "dynamic S: Set dynamic xs: List program if 1 notin S then S := S union {1} || xs := xs + [1] end end",
            "dynamic x: Int = 1 program seq x := x + 1; x := 2 * x end || x := 2 * x + 2 end",
            "dynamic x = 1 program if x < 3 then x := x + 1 end end",
        ],
        expect![[r#"
            [] x := x - 1
            [] x := y ¶ y := x
            [] a := b - a ¶ b := a
            [Fire1] if Fire1(kappa) then ¶ a := a + b ¶ Fire1(kappa) := false ¶ else ¶ b := b + a ¶ end
            [Fire1] if Fire1(kappa) then ¶ a := a + b ¶ Fire1(kappa) := false ¶ else ¶ b := b + a ¶ end
            [Fire1] if Fire1(kappa) then ¶ x := 2 * x ¶ Fire1(kappa) := false ¶ else ¶ x := (x - 1) / 3 ¶ end
            [] p := not p ¶ f(1) := 2 - f(1)
            [] S := S - {1} ¶ xs := slice(xs, 0, size(xs) - 1)
            [] x := (x - 2) / 2 ¶ seq ¶ x := x / 2 ¶ x := x - 1 ¶ end
            [] x := x - 1
        "#]],
    );
}

#[test]
fn tempting_inversions_are_recorded() {
    inverses(
        &[
            "dynamic x = \"one\" program x := x + 1 end",
            "input m: Int = 0 dynamic x: Int = 1 program x := x * m end",
            "dynamic x: Int = 1 program x := x div 2 end",
            "dynamic x: Int = 1 dynamic y: Int = 1 program x := x + y * y || y := 0 end",
            "static s: Int = nil + 1 dynamic x: Int? = 1 program x := x + s end",
            "dynamic S: Set = {1} program S := S union {1} end",
            "dynamic x: Int = 1 dynamic y: Int = 1 program seq x := x + y; x := 2 * x end || y := 0 end",
            "dynamic f(i): Int = 1 dynamic y: Int = 1 program forall i in 1..2 do if i = 1 then y := 0 else f(i) := f(i) + y end end end",
        ],
        expect![[r#"
            [x_0] x := x_0(kappa) ¶ x_0(kappa) := nil
            [x_0] x := x_0(kappa) ¶ x_0(kappa) := nil
            [x_0] x := x_0(kappa) ¶ x_0(kappa) := nil
            [y_0] x := x - y_0(kappa) * y_0(kappa) ¶ y := y_0(kappa) ¶ y_0(kappa) := nil
            [x_0] x := x_0(kappa) ¶ x_0(kappa) := nil
            [S_0] S := S_0(kappa) ¶ S_0(kappa) := nil
            [y_0, x_0] y := y_0(kappa) ¶ y_0(kappa) := nil ¶ seq ¶ x := x / 2 ¶ par ¶ x := x_0(kappa) ¶ x_0(kappa) := nil ¶ end ¶ end
            [y_0, f_0] forall i in 1..2 do ¶ if i = 1 then ¶ y := y_0(kappa, i) ¶ y_0(kappa, i) := nil ¶ else ¶ f(i) := f_0(kappa, i) ¶ f_0(kappa, i) := nil ¶ end ¶ end
        "#]],
    );
}

#[test]
fn arms_are_told_apart_without_records_where_possible() {
    inverses(
        &[
            "enum E = {A, B, C} dynamic q: E program if q = A then q := B elseif q = B then q := C else q := A end end",
            "external d: Int = 3 dynamic w: Int program if w + d < 0 then w := 0 elseif w + d > 20 then w := 20 else w := w + d end end",
"input up: Bool = true dynamic x: Int = 1 program if up then x := x + 1 else x := x - 1 end end",
            "dynamic done: Bool dynamic result dynamic i: Int = 1
             program if not done then if i * i > 9 then result := i || done := true else i := i + 1 end end end",
            "dynamic x: Int = 1 program if x > 9 then x := x - 5 elseif x > 6 then x := x + 4 elseif x > 3 then x := x + 3 else x := x + 2 end end",
            "dynamic f(i): Int program forall i in 1..3 do f(i) := f(i) + i end end",
            "dynamic x: Int = 1 program seq x := x + 1; x := 2 * x end end",
        ],
        expect![[r#"
            [] if q = B then ¶ q := A ¶ elseif q = C then ¶ q := B ¶ else ¶ q := C ¶ end
            [w_0] w := w_0(kappa) ¶ w_0(kappa) := nil
            [] if up then ¶ x := x - 1 ¶ else ¶ x := x + 1 ¶ end
            [] if result != nil then ¶ result := nil ¶ done := false ¶ else ¶ i := i - 1 ¶ end
            [Arm1] if Arm1(kappa) = 1 then ¶ x := x + 5 ¶ Arm1(kappa) := 0 ¶ elseif Arm1(kappa) = 2 then ¶ x := x - 4 ¶ Arm1(kappa) := 0 ¶ elseif Arm1(kappa) = 3 then ¶ x := x - 3 ¶ Arm1(kappa) := 0 ¶ else ¶ x := x - 2 ¶ end
            [] forall i in 1..3 do ¶ f(i) := f(i) - i ¶ end
            [] seq ¶ x := x / 2 ¶ x := x - 1 ¶ end
        "#]],
    );
}

#[test]
fn a_counter_serves_only_if_it_counts_every_step_from_zero() {
    let uses_own = |source: &str| {
        assert!(check_promise(&Analysis::new(source), 0) > 0);
        !reversified(source, Style::Lean).contains("kappa")
    };
    assert!(uses_own("dynamic k = 0 program if k < 3 then k := k + 1 end end"));
    assert!(uses_own(
        "dynamic k dynamic p: Bool init k := 0 end program if p then k := 1 + k else k := increment(k) || p := true end end"
    ));
    assert!(!uses_own("dynamic k: Nat init k := 5 end program k := k + 1 end"));
    assert!(!uses_own(
        "dynamic k: Nat dynamic p: Bool program p := not p || if p then k := k + 1 end end"
    ));
    assert!(!uses_own("dynamic k: Nat program if k < 2 then k := k + 1 else k := 0 end end"));
    assert!(!uses_own("dynamic k: Nat program seq k := k + 1; k := k + 1 end end"));
    assert!(!uses_own(
        "dynamic k: Nat dynamic x program k := k + 1 || let k = 7 do x := k end end"
    ));
}

#[test]
fn a_note_has_the_names_of_the_whole_theorem_form() {
    // σ1 and σ3 both want the name `x1_0`, and `y` has a short name.
    let source = "dynamic x dynamic x1 dynamic y dynamic f(i)
        rule r(i) f(i) := 1 end
        program
          x := 1
          if y = 1 then x := 1 end
          seq x1 := 2; y := 3 end
          forall i in 1..2 do r(i) end
        end";
    for source in
        [source.replace("rule r(i) f(i) := 1 end", "") + " rule r(i) f(i) := 1 end", source.into()]
    {
        let whole = reversified(&source, Style::Theorem);
        let notes = Notes::new(&Analysis::new(&*source)).unwrap();
        for number in 1..=5 {
            let note = notes.theorem(number).unwrap();
            for line in note.instr.lines().chain(note.undo.lines()) {
                assert!(whole.contains(line.trim()), "{line} is not in {whole}");
            }
        }
        assert_eq!(notes.theorem(6), None);
    }
}

#[test]
fn notes_give_instr_undo_and_the_reasons() {
    let source = "dynamic l: Nat = 1 dynamic x = 1 dynamic p(i): Bool\nprogram\n  l := l + 1\n  if x != 0 then p(l) := true || x := x - 1 end\nend\n";
    // A reversified file gets the same notes as its source.
    let notes = |text: &str| {
        let notes = Notes::new(&Analysis::new(text)).unwrap();
        let shown = (1..).map_while(|number| {
            let (theorem, lean) =
                (notes.theorem(number)?, notes.lean(number)?.replace(". ", ".\n"));
            Some(format!("σ{number}\n{}\n{}\n{lean}\n\n", theorem.instr, theorem.undo))
        });
        shown.collect::<String>()
    };
    assert_eq!(notes(source), notes(&reversified(source, Style::Lean)));
    expect![[r#"
        σ1
        l := l + 1
        kappa := kappa + 1
        Fire1(kappa + 1) := true
        l_0(kappa + 1) := l
        if Fire1(kappa) then
          Fire1(kappa) := false
          l := l_0(kappa)
          l_0(kappa) := nil
        end
        Old `l` is `l - 1`: nothing recorded.

        σ2
        p(l) := true
        kappa := kappa + 1
        Fire2(kappa + 1) := true
        p_0(kappa + 1) := p(l)
        p_1(kappa + 1) := l
        if Fire2(kappa) then
          Fire2(kappa) := false
          p(p_1(kappa)) := p_0(kappa)
          p_0(kappa) := false
          p_1(kappa) := nil
        end
        The inverse knows that it fired from `Fire2(kappa)`.
        Old `l` is `l - 1`: nothing recorded.
        Old `p(l)` cannot be recomputed: recorded in `p_0(kappa)`.

        σ3
        x := x - 1
        kappa := kappa + 1
        Fire3(kappa + 1) := true
        x_0(kappa + 1) := x
        if Fire3(kappa) then
          Fire3(kappa) := false
          x := x_0(kappa)
          x_0(kappa) := nil
        end
        The inverse knows that it fired from `Fire2(kappa)`.
        Old `x` cannot be recomputed: recorded in `x_0(kappa)`.
        Only a missing type forces this: declare `x` as `Int` or `Real`, and no record is needed.

    "#]]
    .assert_eq(&notes(source));
    assert_eq!(notes(&source.replace("x - 1", "oops")).len(), 3);
}
