//! What the hover says of an assignment.

use expect_test::expect;
use revasm_check::Analysis;
use revasm_render::{Notes, reversify};
use revasm_reversify::Style;

fn reversified(source: &str, style: Style) -> String {
    reversify(&Analysis::new(source), style).unwrap().text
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
    let broken = Notes::new(&Analysis::new(source.replace("x - 1", "oops"))).unwrap();
    assert!(broken.theorem(3).is_some() && broken.lean(3).is_none());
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
fn a_missing_type_is_named_only_if_it_would_spare_the_record() {
    let hint = |vocabulary: &str, value: &str| {
        let source = format!("dynamic x: Int? {vocabulary} program x := {value} end");
        let note = Notes::new(&Analysis::new(source)).unwrap().lean(1).unwrap();
        note.split_once("declare ").map(|(_, rest)| rest.split(" as ").next().unwrap().to_owned())
    };
    assert_eq!(hint("input u", "x + u").as_deref(), Some("`u`"));
    assert_eq!(hint("dynamic u dynamic v", "x + u * v * u").as_deref(), Some("`u` and `v`"));
    assert_eq!(hint("dynamic u dynamic n: Nat", "x + (u + n)").as_deref(), Some("`u`"));
    assert_eq!(hint("dynamic u", "x * u"), None);
    assert_eq!(hint("dynamic u: Int?", "x + u"), None);
    assert_eq!(hint("dynamic u: Int? derived d = u", "x + d"), None);
}

#[test]
fn a_note_in_a_loop_has_the_round_as_it_is_written() {
    let source = "dynamic x: Int program while x < 3 do x := x + 1 end end";
    let note = Notes::new(&Analysis::new(source)).unwrap().theorem(1).unwrap();
    assert!(note.instr.contains("x_0(kappa + 1, Rounds1(kappa + 1) + 1) := x"), "{}", note.instr);
}
