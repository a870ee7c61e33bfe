//! Kinds of program whose reversified form was once wrong.

use revasm_engine::Analysis;

use crate::promise::{check_promise, check_result_is_ordinary};

const VOCABULARY: &str = "enum E = {A, B, C} static s = 1 external ask(i): Bool
    dynamic x = 5 dynamic y = 7 dynamic n: Nat = 2 dynamic q: E dynamic f(i): Nat = 0 dynamic g(i) = 0";

fn keep_the_promise(programs: &[&str]) {
    for program in programs {
        let analysis = Analysis::new(format!("{VOCABULARY}\n{program}"));
        (0..4).for_each(|seed| _ = check_promise(&analysis, seed));
        check_result_is_ordinary(&analysis, 0);
    }
}

#[test]
fn bookkeeping_is_never_moved_under_a_name_that_hides_its_own() {
    keep_the_promise(&[
        "program let y = 0 do if x > 3 then x := y end end || if not x > 3 then y := 2 end end",
        "rule r(y) if x > 3 then x := y else x := 9 end end program r(0) || y := 1 end",
        "program g(x) := 1 || let x = 0 do if g(5) = 0 then y := x else y := 2 end end end",
        "program g(x) := 1 || if g(x) = 0 then let g = 1 do x := g end else x := 5 end end",
        "program g(s) := g(s) + y || if g(s) = 0 then let s = 2 do y := s end else y := 3 end end",
        "rule r if x > 3 then x := x - 1 end end program let x = 0 do seq r; r end end end",
        "rule r if q = A or q = B then q := C end end program let C = 0 do seq r; r end end end",
        "rule r(i) if g(i) < max(n, 1) then g(i) := 9 end end
         program n := n + 1 || forall max in 1..n do forall i in 1..n do r(i) end end end",
    ]);
}

#[test]
fn a_flag_serves_one_place() {
    keep_the_promise(&[
        "rule r(a) forall j in 1..2 do choose c in 1..2 do if a > 0 and c = 1 then g(j) := 1 end end end end
         program seq
           choose c in 1..1 do if c < x then x := 1 end end
           forall i in 1..n do if i = n then n := 0 end || r(0) end
         end end",
        "program forall i in 1..n do
           if i = 1 then n := n + 1 end
           forall j in 1..n do choose c in 1..3 do if c = i + j then g([i, j]) := n end end end
         end end",
        "rule r(a) choose c in 1..2 do if c = a then g(a) := g(a) + 1 end end end
         program seq r(1); forall i in 1..n do r(i) end; choose c in 1..2 do if c = 1 then n := n + 1 end end end end",
    ]);
}

#[test]
fn records_do_not_clash_in_a_step_that_fails() {
    keep_the_promise(&[
        "rule r(a) g(a) := 1 end program if x = 5 then r(3) || x := 1 else r(1) || r(2) || assert false end end",
        "rule r(a) g(a) := 1 end rule both r(1) || r(2) end
         program if x = 5 then r(3) || x := 1 else both || assert false end end",
        "rule r(a) g(a) := a end
         program if x = 5 then r(3) || x := 1 else forall i in 1..2 do r(i) end || assert x = 5 end end",
        "program x := 0 || if x < 9 then g(y) := 1 || y := 1 end || if not x > 0 then g(x) := 2 end || assert x > 0 end",
    ]);
}

#[test]
fn bookkeeping_evaluates_nothing_that_the_program_does_not_reach() {
    let fails_first = "if (i = 1 or ask(i)) and f(i) = 0 then f(i) := f(i) - 1 end";
    keep_the_promise(&[
        &format!("program forall i in [1, 2] do {fails_first} end end"),
        &format!("program seq n := 2; forall i in 1..n do {fails_first} end end end"),
        &format!("rule r(i) {fails_first} end program n := 3 || forall i in 1..n do r(i) end end"),
        "program forall i in 1..n with i = 1 or ask(i) do f(i) := -1 || n := 0 end end",
        "program forall i in 1..n, j in (if i = 1 or ask(i) then {1} else {} end) do f(i) := -1 || n := 0 end end",
        "program forall i in 1..n with i = 1 or ask(i) do
           assert false || choose c in 1..2 do if c = 1 then n := 0 end end
         end end",
        "program if n = 2 then assert x = 0 || x := 1 else x := 2 end || g([x, ask(1)]) := 1 end",
        "program let unused = down(0) do seq if ask(1) then x := 1 end; y := 1 end end end
         static down(i) = if i = 0 then 0 else down(i - 1) end",
    ]);
}

#[test]
fn a_literal_of_another_type_is_no_obstacle() {
    keep_the_promise(&[
        "static half(i: Int): Int = i div 2 rule r(a) if half(a) = 1 then x := 1 end end
         program seq r(\"a\"); r(2) end end",
        "program let v = \"a\" do if x = 0 then f(1) := v || n := 0 else x := 0 end end end",
    ]);
}
