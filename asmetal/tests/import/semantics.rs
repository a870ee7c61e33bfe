//! Runs of whole models.

use crate::support::{fails, passes};

#[test]
fn a_macro_updates_the_locations_that_it_is_given() {
    passes(
        "controlled f: Integer -> Integer  controlled a: Integer",
        "macro rule r_swap($x in Integer, $y in Integer) = par $x := $y  $y := $x endpar
         macro rule r_via($x in Integer, $i in Integer) = r_swap[$x, f($i + 1)]
         main rule r_main = par forall $i in {0, 2} do r_swap[f($i), f($i + 1)]  r_via[a, 8] endpar
         default init s0: function f($i in Integer) = 10 * $i  function a = -1",
        "step check f(0) = 10 and f(1) = 0 and f(2) = 30 and f(3) = 20 and a = 90 and f(9) = -1;
         check f(-5) = -50;",
    );
}

#[test]
fn an_argument_is_read_where_the_parameter_stands() {
    passes(
        "controlled a: Integer  controlled b: Integer",
        "rule r_inner($v in Integer) = seq a := a + 1  b := $v endseq
         rule r_outer($w in Integer) = r_inner[$w * 10]
         main rule r_main = r_outer[a]
         default init s0: function a = 1",
        "step check b = 20;",
    );
}

#[test]
fn an_argument_that_is_not_used_is_not_evaluated() {
    passes(
        "controlled a: Integer  static forever: Integer -> Integer",
        "function forever($n in Integer) = forever($n + 1)
         rule r_maybe($c in Boolean, $v in Integer) = if $c then a := $v else a := 0 endif
         main rule r_main = r_maybe[false, forever(0)]",
        "step check a = 0;",
    );
}

#[test]
fn a_macro_does_not_capture_the_variables_of_its_argument() {
    passes(
        "controlled f: Integer -> Integer",
        "rule r_put($l in Integer) = let ($i = 7) in $l := $i endlet
         main rule r_main = forall $i in {1, 2} do r_put[f($i)]",
        "step check f(1) = 7 and f(2) = 7 and isUndef(f(7));",
    );
}

#[test]
fn an_update_of_a_bound_variable_changes_no_location() {
    passes(
        "controlled a: Integer",
        "main rule r_main = let ($x = a) in $x := $x + 1 endlet  default init s0: function a = 1",
        "step check a = 1;",
    );
}

#[test]
fn an_initial_formula_holds_outside_the_domain_too() {
    passes(
        "domain Cell subsetof Integer  controlled f: Cell -> Integer  controlled g: Cell -> Integer
         controlled i: Integer",
        "domain Cell = {1 : 3}
         main rule r_main = par forall $c in Cell do f($c) := f($c + 1)  g(i) := undef  i := i + 9 endpar
         default init s0: function f($c in Cell) = 2 * $c  function g($c in Cell) = $c  function i = 1",
        "step check f(1) = 4 and f(3) = 8 and isUndef(g(1)) and g(2) = 2 and g(10) = 10;",
    );
}

#[test]
fn a_table_of_initial_values_keeps_its_otherwise() {
    passes(
        "controlled f: Prod(Integer, Boolean) -> Integer  controlled g: Integer -> Integer",
        "main rule r_main = skip  default init s0:
         function f($i in Integer, $b in Boolean) = switch ($i, $b) case (1, true): 5 otherwise 9 endswitch
         function g($i in Integer) = at({-1 -> 4}, $i)",
        "check f(1, true) = 5 and f(1, false) = 9 and g(-1) = 4 and isUndef(g(0));",
    );
}

#[test]
fn initial_values_may_read_each_other_and_the_environment() {
    passes(
        "controlled a: Integer  controlled b: Integer  controlled f: Integer -> Integer
         monitored m: Integer  derived twice: Integer",
        "function twice = 2 * b  main rule r_main = b := 0
         default init s0: function a = twice + 1  function b = m  function f($i in Integer) = $i + b",
        "check a = 7; set m := 3; step set m := 4; step check a = 7 and b = 0 and f(10) = 13;",
    );
}

#[test]
fn a_faulty_initial_value_that_is_never_read_does_no_harm() {
    passes(
        "domain Place subsetof Natural  controlled f: Place -> Integer",
        "domain Place = {0n : 3n}  main rule r_main = f(0n) := f(1n)
         default init s0: function f($p in Place) = at([4, 5], $p)",
        "step check f(0n) = 5;",
    );
}

#[test]
fn a_value_outside_a_concrete_domain_fails_the_step() {
    let signature = "domain Small subsetof Integer  controlled a: Small";
    let definitions =
        "domain Small = {0, 2}  main rule r_main = a := a + 2  default init s0: function a = 0";
    passes(signature, definitions, "step check a = 2;");
    fails(signature, definitions, "step step", "assertion");
    fails(signature, "domain Small = {0, 2}  main rule r_main = a := 1", "step", "assertion");
    passes(signature, "domain Small = {0, 2}  main rule r_main = a := a", "step check isUndef(a);");
}

#[test]
fn a_natural_may_go_below_zero() {
    passes(
        "controlled n: Natural",
        "main rule r_main = n := iton(ntoi(n) - 1)  default init s0: function n = 0n",
        "step check ntoi(n) mod 2 = -1;",
    );
}

#[test]
fn functions_are_overloaded_by_domain() {
    passes(
        "enum domain Side = {LEFT, RIGHT}  controlled f: Side -> Integer  controlled f: Boolean -> Integer
         controlled f: Integer  static plus: Prod(Side, Side) -> Side",
        "function plus($a in Side, $b in Side) = if $a = $b then LEFT else RIGHT endif
         main rule r_main = par f(LEFT + RIGHT) := 1  f(true) := 2  f := 1 + 2 endpar",
        "step check f(RIGHT) = 1 and f(true) = 2 and f = 3;",
    );
}

#[test]
fn the_nearest_macro_is_called() {
    passes(
        "abstract domain Pet  domain Cat subsetof Pet  static rex: Pet  static tom: Cat
         controlled f: Pet -> Integer",
        "rule r_mark($p in Pet) = f($p) := size(Pet)  rule r_mark($c in Cat) = f($c) := size(Cat)
         main rule r_main = par r_mark[rex]  r_mark[tom] endpar",
        "step check f(rex) = 2 and f(tom) = 1;",
    );
}

#[test]
fn a_tuple_and_its_parts_are_the_same_arguments() {
    passes(
        "domain Point subsetof Prod(Integer, Integer)  controlled f: Prod(Integer, Integer) -> Integer
         static norm1: Point -> Integer",
        "function norm1($x in Integer, $y in Integer) = abs($x) + abs($y)
         main rule r_main = let ($p = (1, -2)) in f($p) := norm1($p) + norm1(3, 4) endlet",
        "step check f(1, -2) = 10;",
    );
}

#[test]
fn structured_rules() {
    passes(
        "controlled a: Integer  controlled b: Integer  controlled c: Integer",
        "main rule r_main = seq
           par a := 1  b := 2 endpar
           switch a + b + a + b case 5: c := 0 case 6: c := 1 case 6: c := 2 otherwise c := 3 endswitch
           choose $x in {1 : 9} with $x * $x = 49 do a := $x
           choose $x in {1 : 9} with $x > 9 do b := $x ifnone b := a
         endseq",
        "step check a = 7 and b = 7 and c = 1;",
    );
}

#[test]
fn invariants_stop_the_run() {
    let signature = "controlled a: Integer  monitored m: Integer";
    let definitions = "invariant inv_small over a: a < 2  invariant over m: m > a
                       main rule r_main = a := a + 1  default init s0: function a = 0";
    passes(signature, definitions, "set m := 1; step check a = 1;");
    fails(signature, definitions, "set m := 9; step step", "inv_small");
    fails(signature, definitions, "set m := 1; step step", "m > a");
}

#[test]
fn names_that_revasm_needs_are_changed() {
    passes(
        "enum domain Set = {AA}  controlled end: Set  controlled size: Integer  controlled increment: Integer
         controlled tail: Integer  controlled step: Integer",
        "main rule r_main = forall $size in {1}, $end in {2} do
           par end := AA  size := length(tail([$size, $end]))  increment := $end  step := 4 endpar",
        "step check end = AA and size = 1 and increment = 2 and step = 4;",
    );
}

#[test]
fn a_function_into_any_holds_anything() {
    passes(
        "controlled v: Any  controlled w: Integer",
        r#"main rule r_main = par w := v  if isUndef(v) then v := 1 else v := "one" endif endpar"#,
        r#"step step check v = "one" and w = 1; step check isDef(w);"#,
    );
}
