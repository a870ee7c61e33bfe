//! How bookkeeping sits in the user's text, and how hand-written bookkeeping is stripped.

use expect_test::expect;

use crate::promise::{check_promise, reversified, stripped};
use revasm_engine::run::{Computation, Control, FaultCode, Mode, Setup, Stop};
use revasm_engine::{Analysis, DiagnosticCode, Style, reversify, with_large_stack};

fn checked(source: &str, style: Style) -> String {
    let steps: u64 = (0..4).map(|seed| check_promise(&Analysis::new(source), seed)).sum();
    assert!(steps > 0);
    reversified(source, style)
}

#[test]
fn the_theorem_style_keeps_the_users_signs_and_indentation() {
    let source = "dynamic f(i)\ndynamic p: Bool\n\nprogram\n\tif ¬p then\n\t\tf(1) ≔ 2 // why\n\t\t∥ p ≔ ⊤\n\tend\nend\n";
    expect![[r#"
        dynamic f(i)
        dynamic p: Bool
        ancillary kappa: Nat
        ancillary Fire1(step): Bool
        ancillary f_0(step)
        ancillary f_1(step)
        ancillary Fire2(step): Bool
        ancillary p_0(step): Bool

        program
        	if ¬p then
        		f(1) ≔ 2 // why
        		∥ kappa ≔ kappa + 1
        		∥ Fire1(kappa + 1) ≔ ⊤
        		∥ f_0(kappa + 1) ≔ f(1)
        		∥ f_1(kappa + 1) ≔ 1
        		∥ p ≔ ⊤
        		∥ kappa ≔ kappa + 1
        		∥ Fire2(kappa + 1) ≔ ⊤
        		∥ p_0(kappa + 1) ≔ p
        	end
        end

        inverse
        	if kappa > 0 then
        		kappa ≔ kappa - 1
        		if Fire1(kappa) then
        			Fire1(kappa) ≔ false
        			f(f_1(kappa)) ≔ f_0(kappa)
        			f_0(kappa) ≔ nil
        			f_1(kappa) ≔ nil
        		end
        		if Fire2(kappa) then
        			Fire2(kappa) ≔ false
        			p ≔ p_0(kappa)
        			p_0(kappa) ≔ false
        		end
        	end
        end
    "#]]
    .assert_eq(&checked(source, Style::Theorem));
}

#[test]
fn a_rule_called_twice_gets_a_key_and_a_twin() {
    let source = "\
dynamic account(who)
dynamic round: Int = 1

rule set(who, amount)
  account(who) := amount
end

init
  set(1, 100)
end

program
  if round < 3 then
    round := round + 1
    forall kappa in 1..2 do set(kappa, round) end
    seq set(3, 1); set(3, 1) end
  end
end
";
    expect![[r#"
        dynamic account(who)
        dynamic round: Int = 1
        ancillary kappa_: Nat
        ancillary account_1(step, call)
        ancillary account_0(step, call)

        rule set(who, amount, ancillary call)
          account(who) := amount
          account_1(kappa_ + 1, call) := who
          account_0(kappa_ + 1, call) := account(who)
        end

        init
          set(1, 100, nil)
        end

        program
          if round < 3 then
            kappa_ := kappa_ + 1
            round := round + 1
            forall kappa in 1..2 do set(kappa, round, [kappa, 1]) end
            seq set(3, 1, 2); set(3, 1, 3) end
          end
        end

        rule undo_set(ancillary call)
          account(account_1(kappa_, call)) := account_0(kappa_, call)
          account_1(kappa_, call) := nil
          account_0(kappa_, call) := nil
        end

        inverse
          if kappa_ > 0 then
            kappa_ := kappa_ - 1
            round := round - 1
            forall kappa in 1..2 do
              undo_set([kappa, 1])
            end
            seq
              undo_set(3)
              undo_set(2)
            end
          end
        end
    "#]]
    .assert_eq(&checked(source, Style::Lean));
}

#[test]
fn scaffolds_serve_where_no_green_light_is_exact_or_a_key_is_hidden() {
    let source = "\
dynamic f(i) = 0

program
  forall i in 1..3 do
    choose j in 0..3 do
      let i = i + 1 do
        if j > f(i) then f(i) := j end
      end
    end
  end
end
";
    expect![[r#"
        dynamic f(i) = 0
        ancillary kappa: Nat
        ancillary Fire1(step, i): Bool
        ancillary f_0(step, i)

        program
          forall i in 1..3 do
            choose j in 0..3 do
              let /* ancillary */ outer_i = i do let i = i + 1 do
                if j > f(i) then f(i) := j || Fire1(kappa + 1, outer_i) := true || kappa := kappa + 1
                  || f_0(kappa + 1, outer_i) := f(i) end
              end end
            end
          end
        end

        inverse
          if kappa > 0 then
            kappa := kappa - 1
            forall i in 1..3 do
              if Fire1(kappa, i) then
                f(i + 1) := f_0(kappa, i)
                f_0(kappa, i) := nil
                Fire1(kappa, i) := false
              end
            end
          end
        end
    "#]].assert_eq(&checked(source, Style::Lean));
}

#[test]
fn an_enum_may_take_the_name_of_a_type_that_bookkeeping_uses() {
    let source = "enum Nat = {A, B} enum Set = {C} dynamic f(i) program forall i in Nat with f(i) = nil do f(i) := C end end";
    let result = checked(source, Style::Lean);
    assert!(
        result.contains("ancillary kappa = 0") && result.contains("ancillary Loop1(step) = {}")
    );
}

#[test]
fn a_binding_that_does_not_fire_leaves_no_record() {
    // The inner loop has no usable green light, since the outer one hides the `n` that `r` reads.
    let source =
        "dynamic x: Int = 1 dynamic n = 0 dynamic f(i) rule r(v) if n = v then f(v) := 1 end end
        program x := x + 1 || n := x || forall n in 1..2 do forall i in 1..2 do r(i) end end end";
    checked(source, Style::Lean);
}

#[test]
fn hand_written_bookkeeping_strips_cleanly() {
    let source = "\
dynamic x

/// Steps so far.
ancillary n: Nat
ancillary old(step) // kept comment

rule note(v) old(n) := v end
rule both(ancillary key, v, ancillary other) x := v || old(key) := other end

program
  n := n + 1 || x := 1 ||
  note(x)
  if x = 1 then both(n, 2, 3) ||
    old(1) := 2
  else
    old(2) := 3
  end
  seq old(3) := 1; x := 1; old(4) := 1; old(5) := 1 end
end

rule undo x := old(n) end

inverse
  undo
end
";
    expect![[r#"
        dynamic x

        // kept comment
        rule both(v) x := v end

        program
          x := 1 ||
          if x = 1 then both(2)
          end
          seq x := 1 end
        end
    "#]]
    .assert_eq(&stripped(source));
}

#[test]
fn files_with_errors_no_program_or_too_many_rules_are_refused() {
    let refusal = |source: &str| reversify(&Analysis::new(source), Style::Lean).unwrap_err().code;
    assert_eq!(refusal("program x := 1 end"), DiagnosticCode::UnknownSymbol);
    assert_eq!(refusal("dynamic x"), DiagnosticCode::Misplaced);
    let too_many = "skip\n".repeat(revasm_ir::limits::REVERSIFIED_RULES + 1);
    assert_eq!(refusal(&format!("program\n{too_many}end")), DiagnosticCode::Limit);
}

#[test]
fn an_edit_that_breaks_only_the_bookkeeping_can_be_reversified_again() {
    let source = "dynamic f(i)\ndynamic y\nrule put(v)\n  f(v) := y\nend\nprogram\n  put(1)\n  put(2)\nend\n";
    let edits: [fn(&str) -> String; 2] = [
        |text| text.replace("dynamic f", "dynamic g").replace("f(v) :=", "g(v) :="),
        |text| text.replace("\nprogram\n", "\nprogram\n  put(3)\n"),
    ];
    for edit in edits {
        let broken = edit(&reversified(source, Style::Lean));
        assert!(Analysis::new(broken.as_str()).has_errors());
        assert_eq!(stripped(&broken), edit(source));
        assert_eq!(reversified(&broken, Style::Lean), reversified(&edit(source), Style::Lean));
    }
    let broken = reversified(source, Style::Lean)
        .replace("f(v) := y", "z := y")
        .replace("dynamic f(i)", "dynamic f");
    assert_eq!(
        reversify(&Analysis::new(broken), Style::Lean).unwrap_err().message,
        "`z` is not declared"
    );
}

#[test]
fn a_step_that_fails_asks_nothing_more() {
    let source = "external e(i): Bool dynamic f(i) program seq forall i in 1..2 do assert i = 2 || if i = 2 and e(i) then f(i) := 1 end end; f(0) := 1 end end";
    let analysis = Analysis::new(source);
    let setup = Setup { mode: Mode::Reversible, ..Setup::default() };
    let stop = Computation::new(&analysis, &setup, Control::default())
        .unwrap()
        .run(None, Control::default());
    assert!(matches!(stop, Stop::Failed(fault) if fault.code == FaultCode::Assert));
}

#[test]
fn deep_call_trees_are_undone_in_the_time_that_they_took() {
    let rules =
        (0..40).map(|n| format!("rule r{n} if x > {n} then r{0} else r{0} end end\n", n + 1));
    let source = format!(
        "dynamic x: Int = 9\n{}rule r40 if x > 0 then x := x div 2 end end\nprogram r0 end",
        rules.collect::<String>()
    );
    assert_eq!(with_large_stack(|| check_promise(&Analysis::new(source), 1)), 4);
}

#[test]
fn a_chain_of_thousands_of_arms_is_ordinary() {
    let arms = (1..3_000).map(|n| {
        format!("  elseif x = {n} then {}\n", if n % 3 == 0 { "skip" } else { "x := x + 1" })
    });
    let source = format!(
        "dynamic x = 0\nprogram\n  if x = 0 then x := 1\n{}  end\nend\n",
        arms.collect::<String>()
    );
    let result = with_large_stack(|| reversified(&source, Style::Lean));
    assert_eq!(result.matches("ancillary").count(), 2);
}
