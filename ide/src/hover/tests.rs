use expect_test::{Expect, expect};

use super::*;
use crate::fixture::{check, result};

fn shown(file: &File, at: TextSize) -> String {
    hover(file, at).map_or("nothing".into(), |(_, markup)| markup.markdown())
}

#[track_caller]
fn check_hover(fixture: &str, expected: Expect) {
    check(fixture, shown, expected);
}

/// The term of the green light, if one is shown.
fn light(rules: &str) -> String {
    let text = result(&format!("dynamic k: Nat dynamic p: Bool\n{rules}"), shown);
    let mut lines =
        text.lines().skip_while(|line| !["**Green light**", "**May fire when**"].contains(line));
    lines.nth(3).unwrap_or("none").to_string()
}

#[test]
fn a_dynamic_symbol_shows_its_default_and_its_writers() {
    check_hover(
        "/// How *full* `f` is.\ndynamic f(i): Nat\nrule r f(1) := 1 end\ninit f(0) := 1 end\nprogram r || f$0(2) := 2 || f(3) := 3 end",
        expect![[r#"
            ```revasm
            dynamic f(i): Nat
            ```

            A dynamic function of arity 1. Its default is `0`.

            Written by `rule r` (σ1), `init`, `program` (σ2, σ3).

            ---

            How \*full\* `f` is."#]],
    );
}

#[test]
fn each_kind_of_name_is_described() {
    let first_words =
        |fixture| result(fixture, shown).replace("```revasm\n", "").replace("\n```\n\n", " | ");
    assert_eq!(
        first_words("input n$0: Nat"),
        "input n: Nat | An input constant. It has no default, so each run must give it."
    );
    assert_eq!(
        first_words("static p$0(x): Bool = x > 1"),
        "static p(x): Bool = x > 1 | A static relation of arity 1."
    );
    assert_eq!(
        first_words("external e$0"),
        "external e | An external variable. The environment answers it."
    );
    assert_eq!(first_words("enum E = {A$0, B}"), "A: E | A member of the enum `E`.");
    assert_eq!(
        first_words("static s = {x$0 for x in 1..3}"),
        "x in 1..3 | A bound name that takes each element in turn."
    );
    assert!(
        first_words("rule r(a: Nat) skip end init r$0(1) if")
            .starts_with("rule r(a: Nat) | Called by `init`.")
    );
    assert!(
        first_words("static s = si$0ze({})").starts_with("size(c) | Built in.\n\n---\n\nHow many")
    );
    assert!(first_words("dynamic k: Na$0t").starts_with("Nat | The integers from 0 up"));
}

#[test]
fn every_keyword_has_a_hover() {
    let text = "machine input static derived dynamic ancillary external enum invariant rule init program inverse \
        if then elseif else end skip assert let do forall choose exists with holds for in notin seq par and or not \
        implies div mod union intersect true false nil undef ∧ ∨ ¬ ⊤ ⊥ ∈ ∉ ∪ ∩ ∥ ≔";
    for word in text.split(' ') {
        assert_ne!(result(word, shown), "nothing", "{word}");
    }
    assert!(result("test \"t\" st$0ep end", shown).contains("Takes one step"));
    assert_eq!(result("program st$0ep end", shown), "nothing");
}

#[test]
fn a_keyword_shows_the_green_light_of_its_rule() {
    assert_eq!(light("prog$0ram if k < 3 then k := k + 1 end end"), "k < 3");
    assert_eq!(light("program if k < 3 then $0if p then k := 1 end end end"), "p");
    assert_eq!(light("program if k < 3 then k := 1 $0elseif p then k := 2 end end"), "p");
    assert_eq!(light("rule r if p then k := 1 end end program $0r end"), "p");
    assert_eq!(light("program $0assert p end"), "not p");
    assert_eq!(light("$0rule r(x) if x = 1 then k := 1 end end"), "x = 1");
    assert_eq!(light("program k := $0if p then 1 else 2 end end"), "none");
}

#[test]
fn a_green_light_needs_only_its_own_rule_to_be_sound() {
    assert_eq!(light("program\n $0if p then k := 1 end\n k := \nend"), "p");
    assert_eq!(light("program\n $0if q then k := 1 end\nend"), "none");
    assert_eq!(light("rule r r end\nprogram\n $0if p then r end\nend"), "p and enabled(r)");
}

#[test]
fn an_inexact_green_light_says_so() {
    let text =
        result("dynamic k $0program choose x in 1..2 do if x = k then k := 0 end end end", shown);
    assert!(
        text.starts_with("**May fire when**") && text.contains("depends on the choice"),
        "{text}"
    );
}

#[test]
fn an_assignment_shows_instr_undo_and_what_lean_does() {
    check_hover(
        "dynamic l: Nat dynamic f(i)\nprogram if l < 3 then f(l) := 1 || l :$0= l + 1 end end",
        expect![[r#"
            **Instr(2), for σ2**

            ```revasm
            l := l + 1
            kappa := kappa + 1
            Fire2(kappa + 1) := true
            l_0(kappa + 1) := l
            ```

            **Undo(2)**

            ```revasm
            if Fire2(kappa) then
              Fire2(kappa) := false
              l := l_0(kappa)
              l_0(kappa) := nil
            end
            ```

            **Lean**

            No other arm can have been taken, so the inverse needs no test to know that it fired. It counts the steps, so it serves as the counter: nothing recorded."#]],
    );
}

#[test]
fn an_assignment_with_no_undo_says_why() {
    assert!(result("dynamic k init k $0:= 1 end", shown).starts_with("Part of making state 0"));
    assert!(result("ancillary k program k $0:= 1 end", shown).starts_with("Bookkeeping"));
}

#[test]
fn instr_and_undo_outlast_an_error_elsewhere() {
    let text = result("dynamic k program\n k $0:= 1\n if j", shown);
    assert!(
        text.contains("**Undo(1)**") && text.ends_with("Not known while the file has errors."),
        "{text}"
    );
}

fn large_program() -> String {
    let assignments: String =
        (0..60).map(|at| format!("if k = {at} then k := k + 1 end\n")).collect();
    format!("dynamic k: Nat dynamic j program\nj $0:= k\n{assignments}end")
}

#[test]
fn a_large_file_gets_instr_and_undo_at_once_and_the_lean_style_when_prepared() {
    crate::fixture::result(&large_program(), |file, at| {
        let shown = || super::hover(file, at).unwrap().1.plain();
        let early = shown();
        assert!(early.contains("j := j_0(kappa)") && early.contains("Still being"), "{early}");
        super::prepare(file);
        let late = shown();
        assert!(late.contains("j := j_0(kappa)") && late.contains("Old `j`"), "{late}");
        late
    });
}

#[test]
fn slow_work_can_be_cancelled_and_begun_again() {
    use revasm_engine::ir::cancellation::{Cancelled, cancellable};

    use crate::file::File;
    use crate::rewrites::Rewrite;

    crate::fixture::result(&large_program(), |file, at| {
        let works: [&dyn Fn(); 4] = [
            &|| drop(File::new(file.text())),
            &|| super::prepare(file),
            &|| assert!(Rewrite::Lean.edits(file).is_ok()),
            &|| assert!(Rewrite::Theorem.edits(file).is_ok()),
        ];
        for work in works {
            let raised = std::sync::Arc::new(true.into());
            assert_eq!(cancellable(raised, work), Err(Cancelled));
            work();
        }
        super::hover(file, at).unwrap().1.plain()
    });
}
