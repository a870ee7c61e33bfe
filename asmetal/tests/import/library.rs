//! Terms and library functions. The values are those that ASMETA's simulator defines.

use crate::support::passes;

#[track_caller]
fn hold(conditions: &[&str]) {
    let signature =
        "enum domain Side = {LEFT | RIGHT}  controlled u: Boolean  controlled n: Integer";
    let checks: String =
        conditions.iter().map(|condition| format!("check {condition};\n")).collect();
    passes(signature, "main rule r_main = skip", &checks);
}

#[test]
fn precedence() {
    hold(&[
        "not (false implies false implies false)",
        "not (true or true xor true)",
        "isUndef(not u) and (not u = undef)",
        "-2.0 ^ 2.0 = 4.0 and 2.0 ^ 3.0 ^ 2.0 = 64.0",
        "10 - 3 - 2 = 5 and 10 - (3 - 2) = 9 and 2 * (3 + 4) = 14 and - - 1 = +1",
        "1 < 2 = true",
        "and(true, or(false, true)) and mod(7, 4) = 3 and (true iff true)",
    ]);
}

#[test]
fn numbers() {
    hold(&[
        "idiv(7, 2) = 3 and idiv(-7, 2) = -3 and idiv(7, -2) = -3 and idiv(-7, -2) = 3",
        "7 mod 2 = 1 and -7 mod 2 = -1 and 7 mod -2 = 1 and -7 mod -2 = -1",
        "7 / 2 = 3.5 and 007 = 7",
        "rtoi(2.7) = 2 and rtoi(-2.7) = -2 and floor(-2.5) = -3 and round(2.5) = 3 and round(-2.5) = -2",
        "iton(3) = 3n and ntoi(3n) = 3 and itor(3) = 3.0 and abs(-3) = 3",
        "min(1, 2) = 1 and max(1, 2) = 2 and sqrt(9.0) = 3.0",
        "abs(pwr(9.0, 0.5) - 3.0) < 0.000001 and pwr(0.0, 0.5) = 0.0 and pwr(2.0, 1.0 + 2.0) = 8.0",
    ]);
}

#[test]
fn undef_in_connectives() {
    hold(&[
        "isUndef(u and true) and (u and false) = false and (false and u) = false",
        "isUndef(u or false) and (u or true) = true",
        "isUndef(true implies u) and (false implies u) = true",
        "isUndef(n < 1) and isUndef(n >= 1) and u != false and u = undef",
        "not (u and false) and not isDef(if false then 1 endif)",
    ]);
}

#[test]
fn sets() {
    hold(&[
        "{1 : 3} = {1, 2, 3} and {0 : 7, 3} = {0, 3, 6} and size({0 : 100, 2}) = 51",
        "{0.0 : 1.1, 0.5} = {0.0, 0.5, 1.0} and range(1n, 3n) = {1n, 2n}",
        "union({1}, {2}) = {1, 2} and intersection({1, 2}, {2, 3}) = {2}",
        "difference({1, 2}, {2, 3}) = {1, 3} and symmetricDifference({1, 2}, {2, 3}) = {1, 3}",
        "including({1}, 2) = {1, 2} and excluding({1, 2}, 2) = {1}",
        "contains({1}, 1) and notin({1}, 2) and allin({1, 2}, {2}) and notallin({2}, {1, 2})",
        "isEmpty({}) and notEmpty({1}) and sum({1, 2}) = 3",
        "chooseone({4}) = 4 and isUndef(chooseone({})) and asSequence({2, 1}) = [1, 2]",
        "{$x in {1 : 4} | $x > 2 : $x * $x} = {9, 16}",
        "size(Powerset(Side)) = 4 and contains(Prod(Side, Boolean), (LEFT, true))",
    ]);
}

#[test]
fn sequences_tuples_and_maps() {
    hold(&[
        "at([5, 6], 1n) = 6 and first([5, 6]) = 5 and last([5, 6]) = 6 and length([5]) = 1",
        "tail([5, 6]) = [6] and subSequence([5, 6, 7], 1n, 2n) = [6] and [2 : 4] = [2, 3, 4]",
        "append([1], 2) = [1, 2] and prepend(0, [1]) = [0, 1] and union([1], [1]) = [1, 1]",
        "insertAt([1, 3], 1n, 2) = [1, 2, 3] and replaceAt([1, 3], 1n, 2) = [1, 2]",
        "excluding([1, 2, 1], 1) = [2, 1] and excluding([1], 2) = [1] and asSet([1, 1]) = {1}",
        "count([1, 2, 1], 1) = 2n and indexOf([4, 5, 5], 5) = 1 and indexOf([4], 5) = -1",
        "let ($p = (1, LEFT, true)) in second($p) = LEFT and third($p) endlet",
        "at({1 -> 2, 3 -> 4}, 3) = 4 and isUndef(at({1 -> 2}, 3)) and at({1 -> 2, 2 - 1 -> 3}, 1) = 3",
        "let ($m = {LEFT -> 1}) in at($m, LEFT) = 1 and isUndef(at($m, RIGHT)) endlet",
    ]);
}

#[test]
fn strings() {
    hold(&[
        r#""a" + "b" = concat("a", "b") and subString("abc", 1, 2) = "b""#,
        r#"size("a\nb") = 4 and "\u00e8" = "è""#,
        r#"contains("abc", "bc") and not contains("abc", "ac")"#,
        r#"toUpper("a-Bz") = "A-BZ" and toLower("A-bZ") = "a-bz""#,
        r#"toInteger("-120") = -120 and toInteger("7") = 7"#,
        r#"toString(-1) = "-1" and toString(LEFT) = "LEFT" and toString(n) = "undef""#,
    ]);
}

#[test]
fn quantifiers() {
    hold(&[
        "(exist $x in Side with $x = LEFT) and (exists $x in Side) and not(forall $b in Boolean with $b)",
        "(exist unique $x in {1 : 3} with $x > 2) and not (exists unique $x in {1 : 3} with $x > 1)",
        // Only 2 has exactly one partner, though three pairs fit.
        "(exist unique $x in {1 : 2}, $y in {1 : 2} with $x <= $y)",
    ]);
}
