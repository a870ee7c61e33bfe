mod properties;

use expect_test::{Expect, expect};

use super::format;

#[track_caller]
fn check(text: &str, expected: Expect) {
    properties::hold_for(text);
    expected.assert_eq(&format(text).unwrap());
}

#[test]
fn bindings_after_a_comment_line_up() {
    let (a, b) = ("a".repeat(60), "b".repeat(60));
    let text =
        format!("program\n  let // why\n    {a} = 1,\n    {b} = 2\n  do\n    skip\n  end\nend\n");
    assert_eq!(crate::format(&text).unwrap(), text);
}

#[test]
fn a_file_that_does_not_parse_is_left_alone() {
    assert_eq!(format("program x := end"), None);
}

#[test]
fn line_ends_are_the_authors() {
    assert_eq!(format("init\r\nx:=1 // c\r\nend").unwrap(), "init\r\n  x := 1 // c\r\nend\r\n");
    assert_eq!(format("init\rx:=1\rend").unwrap(), "init\r  x := 1\rend\r");
    assert_eq!(format(" \n\n").unwrap(), "");
}

#[test]
fn declarations() {
    check(
        "\n\nmachine  M input n:Nat ?=1\n\n\n\nenum E={A,B,}\ndynamic f( i:Nat,j ):Bool
        invariant ok:n>=0 rule r(ancillary k)skip end program end
        test \"t\" set n=2 step until n>1\n\n back all end",
        expect![[r#"
            machine M

            input n: Nat? = 1

            enum E = {A, B}
            dynamic f(i: Nat, j): Bool
            invariant ok: n >= 0

            rule r(ancillary k)
              skip
            end

            program
            end

            test "t"
              set n = 2
              step until n > 1

              back all
            end
        "#]],
    );
}

#[test]
fn signs_keep_their_spelling() {
    check(
        "program\nif ¬ p∧x≠undef then x≔− 2 ^ 3×xs [ 0 ]∥y:=1 .. n-1 end\n  z:=∅\n∥ w:=not(a)‖\nv:={ }\nend",
        expect![[r#"
            program
              if ¬p ∧ x ≠ undef then x ≔ −2^3 × xs[0] ∥ y := 1..n - 1 end
              z := ∅
              ∥ w := not (a) ‖
              v := {}
            end
        "#]],
    );
}

#[test]
fn a_rule_stays_on_one_line_only_if_it_was_and_fits() {
    check(
        "program
        if a then x:=1 else x:=2 end
        if a then x:=1
        elseif b then seq x:=2;y:=3 end end
        if the_first_condition then the_first_location := the_first_value || the_second := another_value end
        seq the_first_location := the_first_value; the_second_location := the_second_value; the_third_one := 3 + 4 end
        end",
        expect![[r#"
            program
              if a then x := 1 else x := 2 end
              if a then
                x := 1
              elseif b then
                seq x := 2; y := 3 end
              end
              if the_first_condition then
                the_first_location := the_first_value || the_second := another_value
              end
              seq
                the_first_location := the_first_value
                the_second_location := the_second_value
                the_third_one := 3 + 4
              end
            end
        "#]],
    );
}

#[test]
fn long_terms_are_wrapped() {
    let numbers: Vec<_> = (1000..1030).map(|n| n.to_string()).collect();
    check(
        &format!(
            "static numbers = [{}]
            static total = {}
            static rows = [\n1, 0,\n0, 1]
            derived edges(graph) = size({{[source, target] for source in vertices(graph), target in vertices(graph) with adjacent(source, target)}})
            static sign(number) = if number < lowest_allowed_number then \"below the range\" elseif number = 0 then \"zero\" else \"above\" end
            invariant forall philosopher in Philosophers holds eating(philosopher) implies owner(left(philosopher)) = philosopher
            program
            if temperature(sensor) > highest_temperature and pressure(sensor) > highest_pressure or alarm_is_forced(sensor) then
            report(the_name_of_the_sensor(sensor), the_temperature_of_the_sensor(sensor), the_pressure_at(sensor)) end
            choose philosopher in Philosophers, fork in Forks with hungry(philosopher) and owner(fork) = nil and near(fork) do skip else skip end
            end",
            numbers.join(","),
            numbers[..20].join("+"),
        ),
        expect![[r#"
            static numbers = [
              1000, 1001, 1002, 1003, 1004, 1005, 1006, 1007, 1008, 1009, 1010, 1011, 1012, 1013, 1014, 1015,
              1016, 1017, 1018, 1019, 1020, 1021, 1022, 1023, 1024, 1025, 1026, 1027, 1028, 1029,
            ]
            static total =
              1000 + 1001 + 1002 + 1003 + 1004 + 1005 + 1006 + 1007 + 1008 + 1009 + 1010 + 1011 + 1012 + 1013
                + 1014 + 1015 + 1016 + 1017 + 1018 + 1019
            static rows = [
              1, 0,
              0, 1,
            ]
            derived edges(graph) =
              size({
                [source, target]
                for source in vertices(graph), target in vertices(graph)
                with adjacent(source, target)
              })
            static sign(number) =
              if number < lowest_allowed_number then
                "below the range"
              elseif number = 0 then
                "zero"
              else
                "above"
              end
            invariant forall philosopher in Philosophers holds
              eating(philosopher) implies owner(left(philosopher)) = philosopher

            program
              if temperature(sensor) > highest_temperature and pressure(sensor) > highest_pressure
                or alarm_is_forced(sensor)
              then
                report(
                  the_name_of_the_sensor(sensor),
                  the_temperature_of_the_sensor(sensor),
                  the_pressure_at(sensor),
                )
              end
              choose philosopher in Philosophers, fork in Forks
                with hungry(philosopher) and owner(fork) = nil and near(fork)
              do
                skip
              else
                skip
              end
            end
        "#]],
    );
}

#[test]
fn comments_stay_where_they_belong() {
    check(
        "// header  \n\n/// doc\ndynamic x // about x
static s = [ // the list
1, // one
2 // two
// no more
]
program // main

// first
if a and // why a
b then f(/* key */ 1, /* value */ 2) := 3+4 // seven
  // end of the arm
// the other case
else
  /* nothing */
end


// last

end // of program
// the end",
        expect![[r#"
            // header

            /// doc
            dynamic x // about x
            static s = [ // the list
              1, // one
              2, // two
              // no more
            ]

            program // main
              // first
              if a // why a
                and b
              then
                f(/* key */ 1, /* value */ 2) := 3 + 4 // seven
                // end of the arm
              // the other case
              else
                /* nothing */
              end

              // last
            end // of program
            // the end
        "#]],
    );
}

#[test]
fn the_ancillary_mark_follows_its_keyword() {
    check(
        "program seq/* ancillary */a:=1;b:=2\nend\nlet /* ancillary */k=1 do a:=k end end",
        expect![[r#"
            program
              seq /* ancillary */
                a := 1; b := 2
              end
              let /* ancillary */ k = 1 do a := k end
            end
        "#]],
    );
}

#[test]
fn output_is_linear_in_the_input() {
    let text = format!("program {}skip{} end", "if a then\n".repeat(150), " end".repeat(150));
    let widest = format(&text).unwrap().lines().map(str::len).max();
    assert_eq!(widest, Some(89));
}

#[test]
fn the_forms_whose_words_are_not_reserved() {
    check(
        r#"use  "a.rasm" type F=0..9 domain N domain C={A,} property p:AG( x ) fair  x
        ancillary  rule r while x>0 do
        extend N with a,b do retract  a end end end
        static f(x)=case x of when 1,2 then let [a,[b,],]=x do a end else 0 end
        program case x of // which
        when 1 then skip || skip

        // the second
        when 2,3 then
        skip
        when 4 then
        else x:=1 end end
        test "t" pick x=N#1 init exec x:=1 end exec
        skip end end"#,
        expect![[r#"
            use "a.rasm"
            type F = 0..9
            domain N
            domain C = {A}
            property p: AG(x)
            fair x

            ancillary rule r
              while x > 0 do
                extend N with a, b do retract a end
              end
            end

            static f(x) = case x of when 1, 2 then let [a, [b]] = x do a end else 0 end

            program
              case x of // which
                when 1 then skip || skip

                // the second
                when 2, 3 then
                  skip
                when 4 then
                else x := 1
              end
            end

            test "t"
              pick x = N#1
              init
              exec x := 1 end
              exec
                skip
              end
            end
        "#]],
    );
}
