use expect_test::{Expect, expect};

use revasm_engine::{Analysis, Firing, Inexact, green_light};

const VOCABULARY: &str = "enum E = {A, B, C, Halt} dynamic q: E dynamic o: E? dynamic a: Int dynamic b: Int dynamic x dynamic y
    dynamic p: Bool dynamic r: Bool dynamic f(i) external e: Bool static deep(n): Bool = n = 0 or deep(n - 1)
    rule bump(v) if f(v) < v then x := 1 end end";

/// In `programs`, `!` stands for an assignment.
fn lights(programs: &[&str], expected: Expect) {
    let shown = programs.iter().map(|rules| {
        let analysis =
            Analysis::new(format!("{VOCABULARY} program {} end", rules.replace(" ! ", " x := 1 ")));
        assert_eq!(analysis.first_error(), None);
        let light = green_light(
            &analysis,
            Firing::Block(&analysis.machine().program.as_ref().unwrap().body),
        );
        format!("{}{}\n", if light.inexact.is_some() { "may: " } else { "" }, light.text)
    });
    expected.assert_eq(&shown.collect::<String>());
}

#[test]
fn constants_absorption_and_complements() {
    lights(
        &[
            "skip",
            "if 1 < 2 and p then ! end",
            "if p then ! end || if p and r then ! end",
            "if p and r then ! end || if p then ! end",
            "if p then ! end || if not p then ! end",
            "if p and r then ! end || if p and not r then ! end",
            "if p then if r then ! end else if r then ! end end",
            "if p then skip else ! end",
            "assert p || if r then ! end",
            "if p then if r then ! end else if a < b then ! end end",
        ],
        expect![[r#"
            false
            p
            p
            p
            true
            p
            r
            not p
            not p or r
            (p and r) or (not p and a < b)
        "#]],
    );
}

#[test]
fn comparisons_and_enums_go_by_the_types() {
    lights(
        &[
            "if a < b then skip else ! end",
            "if x < y then skip else ! end",
            "if a > b then ! elseif b > a then ! end",
            "if x > y then ! elseif y > x then ! end",
            "if a < 0 then ! elseif a >= 0 then ! end",
            "if x < 0 then ! elseif x >= 0 then ! end",
            "if a < 3 then ! end || if a < 5 then ! end",
            "if q = A then ! elseif q = B then ! elseif q = C then ! end",
            "if q = A or q = B then ! elseif q = C then ! elseif q = Halt then ! end",
            "if o = A or o = B then ! elseif o = C then ! elseif o = Halt then ! end",
        ],
        expect![[r#"
            a >= b
            not (x < y)
            a != b
            x > y or y > x
            true
            x < 0 or x >= 0
            a < 5
            q != Halt
            true
            o = A or o = B or o = C or o = Halt
        "#]],
    );
}

#[test]
fn externals_and_recursion_stay_behind_their_guards() {
    lights(
        &[
            "if p and e then ! end || if not p then ! end",
            "if a >= 0 and deep(a) then ! end || if a < 0 then ! end",
            "if p and r then ! elseif e then ! elseif p then ! end",
        ],
        expect![[r#"
            (p and e) or not p
            (a >= 0 and deep(a)) or a < 0
            (p and r) or e or p
        "#]],
    );
}

#[test]
fn structured_rules() {
    lights(
        &[
            "forall i in 1..a with i != b do if f(i) = 0 then ! end end",
            "seq if p then ! end; if r then ! end end",
            "bump(1) || bump(a + b * 2)",
            "let f = a + b * 2 do bump(f) || if f = 1 then ! end end",
            "choose i in 1..2 do if p then ! end end || forall i in {} do ! end",
            "bump(a + b * 2) || bump(a + b * 2)",
            "choose i in x with i > 0 do ! end",
            "choose i in x do ! else ! end",
            "choose i in x do if i > 0 then ! end end",
            "choose i in x do if i > 0 then ! end end || if p then ! else ! end",
        ],
        expect![[r#"
            exists i in 1..a with i != b and f(i) = 0
            p or r
            f(1) < 1 or let v = a + b * 2 do f(v) < v end
            let f_ = a + b * 2 do f(f_) < f_ or f_ = 1 end
            p
            let v = a + b * 2 do f(v) < v end
            exists i in x with i > 0
            true
            may: exists i in x with i > 0
            true
        "#]],
    );
}

#[test]
fn a_light_that_would_be_too_large_is_inexact() {
    let rules = (0..40)
        .map(|n| format!("rule r{n}(v) if f(v) = 0 then r{0}(f(v)) || r{0}(-v) end end ", n + 1));
    let source = format!(
        "dynamic f(i) {} rule r40(v) if f(v) = 1 then f(v) := 0 end end program r0(1) end",
        rules.collect::<String>()
    );
    let light = revasm_engine::with_large_stack(|| {
        let analysis = Analysis::new(source);
        green_light(&analysis, Firing::Block(&analysis.machine().program.as_ref().unwrap().body))
    });
    assert_eq!(light.inexact, Some(Inexact::TooLarge));
    assert!(light.text.len() < 200_000);
}

#[test]
fn loops_domains_and_recursion() {
    let light = |rules: &str| {
        let analysis = Analysis::new(format!(
            "domain N = {{Root}} dynamic x: Int dynamic top ancillary k
             rule down(n) if n > 0 then down(n - 1) elseif x > n then x := 0 end end
             rule logged(n) if n > 0 then logged(n - 1) elseif x > n then k := 1 || x := 0 end end
             program down(1) || logged(1) end inverse {rules} end"
        ));
        assert_eq!(analysis.first_error(), None);
        let body = &analysis.machine().inverse.as_ref().unwrap().body;
        let light = green_light(&analysis, Firing::Block(body));
        format!("{}{}\n", if light.inexact.is_some() { "may: " } else { "" }, light.text)
    };
    let programs = [
        "while x > 0 do if top = nil then x := 1 end end",
        "while true do skip end",
        "if x > 0 then extend N with n do skip end end",
        "retract top",
        "case x of when 1, 2 then x := 0 when 3 then skip end",
        "down(3)",
        "logged(x)",
        "forall i in 1..x with enabled(down(i)) do down(i) end",
    ];
    expect![[r#"
        x > 0 and top = nil
        false
        x > 0
        top in N and top notin {Root}
        x = 1 or x = 2
        enabled(down(3 - 1))
        may: x > 0
        exists i in 1..x with enabled(down(i))
    "#]]
    .assert_eq(&programs.map(light).concat());
}
