//! Loops, recursion and new elements.

use expect_test::expect;
use revasm_engine::run::{Computation, Control, Mode, Setup, Stop};
use revasm_engine::{Analysis, Firing, Style, green_light, reversify};

use crate::promise::{check_promise, check_result_is_ordinary, reversified};

fn checked(source: &str) -> String {
    let analysis = Analysis::new(source);
    assert!((0..2).map(|seed| check_promise(&analysis, seed)).sum::<u64>() > 0, "{source}");
    check_result_is_ordinary(&analysis, 0);
    reversified(source, Style::Lean)
}

#[test]
fn a_loop_is_undone_round_by_round() {
    let source = "\
dynamic n: Nat = 27
dynamic steps: Nat

program
  while n != 1 do
    steps := steps + 1
    if n mod 2 = 0 then
      n := n div 2
    else
      n := 3 * n + 1
    end
  end
end
";
    expect![[r#"
        dynamic n: Nat = 27
        dynamic steps: Nat
        ancillary kappa: Nat
        ancillary Rounds1(step): Nat
        ancillary Fire2(step, round): Bool

        program
          if n != 1 then kappa := kappa + 1 end
          while n != 1 do
            Rounds1(kappa + 1) := Rounds1(kappa + 1) + 1
            steps := steps + 1
            if n mod 2 = 0 then
              n := n div 2
              Fire2(kappa + 1, Rounds1(kappa + 1) + 1) := true
            else
              n := 3 * n + 1
            end
          end
        end

        inverse
          if kappa > 0 then
            kappa := kappa - 1
            while Rounds1(kappa) > 0 do
              Rounds1(kappa) := Rounds1(kappa) - 1
              let round = Rounds1(kappa) do
                steps := steps - 1
                if Fire2(kappa, round) then
                  n := 2 * n
                  Fire2(kappa, round) := false
                else
                  n := (n - 1) / 3
                end
              end
            end
          end
        end
    "#]]
    .assert_eq(&checked(source));
}

#[test]
fn a_recursive_rule_is_undone_call_by_call() {
    let source = "\
dynamic on(disc): Int

rule shift(n, by)
  if n > 0 then
    seq
      shift(n - 1, -by)
      on(n) := (on(n) + by) mod 3
      shift(n - 1, -by)
    end
  end
end

program
  shift(3, 1)
end
";
    expect![[r#"
        dynamic on(disc): Int
        ancillary kappa: Nat
        ancillary Fired_shift(step, call, depth): Bool
        ancillary on_1(step, call, depth)
        ancillary on_0(step, call, depth)

        rule shift(n, by, ancillary call, ancillary depth)
          if n > 0 then
            Fired_shift(kappa + 1, call, depth) := true
            seq
              shift(n - 1, -by, call + [depth, 2], 0)
              on_1(kappa + 1, call, depth) := n
              on_0(kappa + 1, call, depth) := on(n)
              on(n) := (on(n) + by) mod 3
              shift(n - 1, -by, call, depth + 1)
            end
          end
        end

        program
          kappa := kappa + 1
          shift(3, 1, [1], 0)
        end

        rule undo_shift(ancillary call, ancillary depth)
          if Fired_shift(kappa, call, depth) then
            Fired_shift(kappa, call, depth) := false
            seq
              undo_shift(call, depth + 1)
              par
                on(on_1(kappa, call, depth)) := on_0(kappa, call, depth)
                on_1(kappa, call, depth) := nil
                on_0(kappa, call, depth) := nil
              end
              undo_shift(call + [depth, 2], 0)
            end
          end
        end

        inverse
          if kappa > 0 then
            kappa := kappa - 1
            undo_shift([1], 0)
          end
        end
    "#]]
    .assert_eq(&checked(source));
}

#[test]
fn new_elements_are_retracted() {
    let source = "\
domain Node
dynamic top: Node?
dynamic below(n: Node): Node?
dynamic label(n: Node)

program
  extend Node with n do
    below(n) := top
    top := n
  end
  extend Node with spare do end
  forall word in [\"a\", \"a\"] do
    extend Node with n do
      label(n) := word
    end
  end
end
";
    expect![[r#"
        domain Node
        dynamic top: Node?
        dynamic below(n: Node): Node?
        dynamic label(n: Node)
        ancillary kappa: Nat
        ancillary new_spare(step)
        ancillary below_0(step)
        ancillary Loop3(step): Set
        ancillary Made3(step, word, n): Bool
        ancillary label_0(step, word, n)

        program
          kappa := kappa + 1
          extend Node with n do
            below(n) := top
            below_0(kappa + 1) := below(n)
            top := n
          end
          extend Node with spare do new_spare(kappa + 1) := spare end
          Loop3(kappa + 1) := {word for word in ["a", "a"]}
          forall word in ["a", "a"] do
            extend Node with n do
              label(n) := word
              label_0(kappa + 1, word, n) := label(n)
              Made3(kappa + 1, word, n) := true
            end
          end
        end

        inverse
          if kappa > 0 then
            kappa := kappa - 1
            below(top) := below_0(kappa)
            top := below(top)
            below_0(kappa) := nil
            forall word in Loop3(kappa) do
              forall n in Node with Made3(kappa, word, n) do
                label(n) := label_0(kappa, word, n)
                label_0(kappa, word, n) := nil
                retract n
                Made3(kappa, word, n) := false
              end
            end
            Loop3(kappa) := {}
            retract top
            retract new_spare(kappa)
            new_spare(kappa) := nil
          end
        end
    "#]]
    .assert_eq(&checked(source));
}

#[test]
fn awkward_loops_and_recursions_keep_the_promise() {
    let vocabulary = "domain D dynamic x: Int dynamic y dynamic f(i): Int dynamic g(i)";
    let nested = (1..=4).fold("x := x + 1".to_owned(), |body, level| {
        format!("seq f({level}) := 0; while f({level}) < 2 do f({level}) := f({level}) + 1 || {body} end end")
    });
    for program in [
        &format!("program {nested} end"),
        "program forall i in 1..2 do while f(i) < 2 + x do f(i) := f(i) + 1 || let i = 0 do g(i) := 1 end end end || x := x + 1 end",
        "program while x < 9 do choose c in 1..4 do if c > 1 then x := x + c || y := c end end end end",
        // Rounds that change nothing still count, and the inverse must get past them.
        "program while x < 9 do choose c in 1..2 do if c = 1 then x := x else x := x + 2 end end end end",
        "program let old = x do while x < old + 3 do x := x + 1 || y := old end end end",
        "rule even(n) if n > 0 then odd(n - 1) || g(n) := x end end rule odd(n) if n > 0 then even(n - 1) || even(n - 1) end end
         program x := x + 1 || even(4) || odd(4) end",
        "rule down(n) if n = 0 then if x < 3 then x := x + 1 end elseif n mod 2 = 0 then down(n div 2) else down(n - 1) end end
         program down(11) end",
        "rule tree(n) forall i in 0..n - 1 do tree(i) end || if n = 0 and x < 2 then x := x + 1 end end program tree(3) end",
        "rule r if x < 3 then x := x + 1 end end program if enabled(r) then r || y := 1 else y := 2 end end",
        "rule r if x < 3 then x := x + 1 end end derived can: Bool = enabled(r) program x := x + 1 || if can then f(0) := f(0) + 1 end end",
        "rule make(v) extend D with a, b do g(a) := b || f(b) := v end end program forall v in [x, 1, 1] do make(v) end || x := x + 1 end",
        "program forall v in [1, 2] do seq extend D with a do g(v) := a end; f(g(v)) := x end end end",
        "program forall v in [1, 1] do seq extend D with a do f(a) := v end; x := x + 1 end end end",
        "program while size(D) < 2 * x do extend D with a do y := a end end || x := x + 1 end",
        // A light inside a recursive rule must not bind the rule's names a second time.
        "rule gap(a, b) if a > b then gap(b, a) elseif a < b then x := b - a end end program if x = 0 then gap(2, 1) end end",
        "rule r(first, n) if first = 1 then r(0, n + 1) elseif n > 0 and x < 2 then x := x + 1 end end program r(1, 0) end",
        // Both calls have one key, and C must follow only the one that was made.
        "rule r(n) if n mod 2 = 1 then seq x := x + n; r(n - 1) end elseif n > 0 then seq x := 2 * x + 1; r(n - 1) end end end program r(4) end",
        "program forall i in 1..2 with size({j for j in 1..i}) > x do choose c in 0..2 do if c > 0 then f(i) := f(i) + c end end end end",
        "rule r if size(D) < 4 then extend D with a do end end end program let D = 0 do r || r end end",
        "type Nat = 1..2 program x := x + 1 || y := x end",
        "rule r if x < min({1, 2}) + max({0}) then x := 5 end end program let min = 0 do r || r end || let max = 0 do r end end",
        "rule add(v) choose c in 1..2 do if c > 0 and size(D) < c + 1 then extend D with a do f(a) := v end end end end
         program forall v in [1, 1] do add(v) end end",
        "program forall v in [1, 1] do seq extend D with a do f(a) := v || y := 1 end; extend D with b do f(b) := size(D) end; x := x + 1 end end end",
        "program seq forall v in [1, 2] do seq extend D with a do g(v) := a end; f(g(v)) := x end end; g(1) := nil end end",
        "rule r(v) g(v) := x end program r(1) || r(2) end test \"t\" exec r(3) end step back check g(3) = 0 end",
    ] {
        checked(&format!("{vocabulary}\n{program}"));
    }
}

#[test]
fn turns_that_differ_only_by_a_forgotten_element_are_refused() {
    let vocabulary = "domain D domain E dynamic last dynamic p dynamic f(i) = 0 dynamic g(i)
        derived newest = the(D) rule r if f(p) = 1 then p := 0 end end";
    for (extend, later) in [
        ("extend D with a do last := a end", "f(last) := v; last := nil"),
        ("extend D with a do extend E with b do end end", "g(the(E)) := 1"),
        ("extend D with a do f(a) := 1 end", "g(f(p)) := 1"),
        ("extend D with a do f(a) := 1 end", "f(p) := 2"),
        ("extend D with a do end", "skip; g(newest) := 1"),
        ("extend D with a do f(a) := 1 end", "if enabled(r) then g(0) := 1 end"),
        ("extend D with a do last := a end", "extend D with b do last := 5 end"),
    ] {
        let source =
            format!("{vocabulary} program forall v in [1, 1] do seq {extend}; {later} end end end");
        let error = reversify(&Analysis::new(&*source), Style::Theorem).unwrap_err();
        assert_eq!(&source[error.range], extend);
        checked(&source.replace("[1, 1]", "{1}"));
    }
    let watched = "domain D ancillary seen(s): Bool
        program forall v in [1, 1] do seq extend D with a do end; seen(D) := true end end end";
    let setup = Setup { mode: Mode::Reversible, ..Setup::default() };
    assert!(Computation::new(&Analysis::new(watched), &setup, Control::default()).is_err());
    let rounds =
        "program forall v in [1, 1] do while size(D) < 2 do extend D with a do end end end end";
    assert!(reversify(&Analysis::new(format!("{vocabulary} {rounds}")), Style::Lean).is_err());
}

#[test]
fn a_green_light_in_a_recursive_rule_keeps_its_parameters_apart() {
    let analysis = Analysis::new(
        "dynamic x rule gap(a, b) if a > b then gap(b, a) elseif a < b then x := b - a end end",
    );
    let light = green_light(&analysis, Firing::Block(&analysis.machine().rules[0].body));
    expect!["(a > b and enabled(gap(b, a))) or a < b"].assert_eq(&light.text);
}

#[test]
fn bookkeeping_grows_linearly_with_rounds_and_calls() {
    let history = |program: &str, size: u32| {
        let source = format!("static n = {size} dynamic x: Int dynamic y dynamic f(i) {program}");
        let setup = Setup { mode: Mode::Reversible, ..Setup::default() };
        let mut computation =
            Computation::new(&Analysis::new(source), &setup, Control::default()).unwrap();
        assert_eq!(computation.run(Some(1), Control::default()), Stop::Limit);
        let bytes = computation.history_bytes();
        assert_eq!(computation.back(None, Control::default()), Stop::AtStart);
        bytes
    };
    for program in [
        "program while x < n do x := x + 1 || y := x end end",
        "rule r(i) if i > 0 then seq y := i; r(i - 1) end end end program r(n) end",
        "rule r(i) if i > 0 then r(i - 1) || f(i) := 1 end end program r(n) end",
        "rule r(i) if i mod 2 = 1 then r(i - 1) elseif i > 0 then r(i - 1) else y := 1 end end program r(n) end",
    ] {
        let (small, large) = (history(program, 200), history(program, 2_000));
        assert!(small > 0 && large < 20 * small, "{program}: {small} and {large} bytes");
    }
}

#[test]
fn the_reversified_program_reports_the_fault_that_the_original_does() {
    let fault = |source: String| {
        let mut computation =
            Computation::new(&Analysis::new(source), &Setup::default(), Control::default())
                .unwrap();
        computation.run(Some(1), Control::default()).fault().unwrap().message.clone()
    };
    for program in [
        // The scaffold around the loop must not hold back the clash of its first turn.
        "if x = 0 then x := 1 end || forall i in [2, -1] do choose c in {i} do if c != 0 then x := c end end end",
        // The records clash too, and before `top` does.
        "forall i in [1, 1] do seq push; push end end",
    ] {
        let source = format!(
            "domain D dynamic top dynamic f(d) dynamic x: Nat
            rule push seq f(top) := 1; extend D with d do top := d end end end program {program} end"
        );
        for style in [Style::Lean, Style::Theorem] {
            assert_eq!(fault(reversified(&source, style)), fault(source.clone()));
        }
        check_promise(&Analysis::new(source), 0);
    }
}
