use expect_test::{Expect, expect};
use revasm_syntax::{MAX_ERRORS, apply_edits};

use crate::{Access, Analysis, Query};
use revasm_ir::{Definition, Rule, RuleKind};
use revasm_syntax::Diagnostic;

/// Shows each diagnostic that `wanted` accepts under its text, with its hint and its fixes' titles.
pub(crate) fn show(source: &str, wanted: fn(&Diagnostic) -> bool) -> String {
    let mut shown = String::new();
    for found in Analysis::new(source).diagnostics().iter().filter(|found| wanted(found)) {
        shown += &format!("{} {:?}: {}\n", found.code.name(), &source[found.range], found.message);
        for (place, label) in &found.related {
            shown += &format!("    {:?}: {label}\n", &source[place.range]);
        }
    }
    shown
}

fn errors(source: &str, expected: Expect) {
    expected.assert_eq(&show(source, Diagnostic::is_error));
}

/// The file has one error. Shows the lines that each fix changes, and checks that it mends the file.
fn fixes(sources: &[&str], expected: Expect) {
    let mut shown = String::new();
    for source in sources {
        let analysis = Analysis::new(*source);
        for fix in &analysis.first_error().unwrap().fixes {
            let fixed = apply_edits(source, &fix.edits);
            assert_eq!(Analysis::new(fixed.as_str()).first_error(), None, "{fixed}");
            let changed: Vec<_> =
                fixed.lines().filter(|line| !source.lines().any(|old| old == *line)).collect();
            shown += &format!("{} => {changed:?}\n", fix.title);
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn arity_errors_point_at_the_declaration() {
    errors(
        "dynamic f(i, j) enum E = {A} rule r(a) skip end
         program f(1) := A(2) || r || f(1, 2) := size(1, 2) || let f = 1 do r(f(0)) end end",
        expect![[r#"
            arity "f(1)": `f` takes 2 arguments, but 1 is given
                "f": declared here
            arity "A(2)": `A` takes no arguments, but 1 is given
                "A": declared here
            arity "r": `r` takes 1 argument, but none is given
                "r": declared here
            arity "size(1, 2)": `size` takes 1 argument, but 2 are given
            arity "f(0)": `f` takes no arguments, but 1 is given
                "f": declared here
        "#]],
    );
}

#[test]
fn relational_errors_name_the_head() {
    errors(
        "dynamic x dynamic m: Bool? dynamic n: Nat dynamic p(b: Bool): Bool
         rule r(a, b: Bool) assert a || assert b end
         program
           assert x || assert m || assert n || assert n + 1 || assert size(x) || assert nil
           p(x) := if p(true) then true else x end
           let a = x, b = x = 1 do assert a and b end
           forall v in {true} with v do skip end
           assert let c = p(true) do c end
         end",
        expect![[r#"
            not-relational "a": an assertion must be relational, but `a` is not declared `: Bool`
                "a": declared here
            not-relational "x": an assertion must be relational, but `x` is not declared `: Bool`
                "x": declared here
            not-relational "m": an assertion must be relational, but `m` is `Bool?`, so it may be `nil`
                "m": declared here
            not-relational "n": an assertion must be relational, but `n` is of type `Nat`
                "n": declared here
            not-relational "n + 1": an assertion must be relational, but `+` is not a relation
            not-relational "size(x)": an assertion must be relational, but `size` is not a relation
            not-relational "nil": an assertion must be relational, but this value is not `true` or `false`
            not-relational "x": the argument for `b: Bool` must be relational, but `x` is not declared `: Bool`
                "x": declared here
            not-relational "x": the value of `p: Bool` must be relational, but `x` is not declared `: Bool`
                "x": declared here
            not-relational "a": an operand of `and` must be relational, but `a` is bound to a term that is not
            not-relational "v": a `with` condition must be relational, but `v` ranges over a collection, which may hold anything
        "#]],
    );
}

#[test]
fn only_literals_and_symbols_get_type_errors() {
    errors(
        r#"enum E = {A} enum F = {B}
         dynamic n: Nat dynamic s: String? dynamic o: Nat? dynamic e: E dynamic f(i: Nat)
         static g(i: Nat): Nat = "body"
         rule r(text: String) n := text end
         program
           n := nil || n := s || e := B || f("a") := g(true)
           n := 1.5 || n := -1 || o := s || n := ("a") || n := {} || n := f("read")
         end"#,
        expect![[r#"
            type "\"body\"": the value of `g` must be of type `Nat`, but this is a string
                "g": declared `Nat` here
            type "nil": the value of `n` must be of type `Nat`, but this is `nil`
                "n": declared `Nat` here
            type "s": the value of `n` must be of type `Nat`, but this is of type `String?`
                "n": declared `Nat` here
            type "B": the value of `e` must be of type `E`, but this is of type `F`
                "e": declared `E` here
            type "\"a\"": the argument for `i` must be of type `Nat`, but this is a string
                "i": declared `Nat` here
            type "true": the argument for `i` must be of type `Nat`, but this is a Boolean
                "i": declared `Nat` here
        "#]],
    );
}

#[test]
fn circles_are_found_through_other_names() {
    errors(
        "input a = s static s = a + 1 static f(n) = f(n)
         rule one two end rule two if true then one end end rule three one end",
        expect![[r#"
            recursive-rule "s": the term of the input `a` depends on itself
        "#]],
    );
}

#[test]
fn an_inverse_and_an_invariant_depend_on_the_state_alone() {
    errors(
        "external e derived d = e dynamic x
         rule chooses choose i in 1..2 do x := i end end rule calls chooses end
         invariant d = 1
         inverse calls || x := d || choose i in {1} do skip end end
         program calls || x || x := calls end",
        expect![[r#"
            misplaced "d": an invariant cannot use `d`, which asks an external
            misplaced "calls": `inverse` cannot use `calls`, which reaches an external or a `choose`
            misplaced "d": `inverse` cannot use `d`, which asks an external
            misplaced "choose": `inverse` cannot use `choose`
            misplaced "x": `x` is a dynamic symbol, not a rule
                "x": declared here
            misplaced "calls": `calls` is a rule, so it has no value
                "calls": declared here
        "#]],
    );
}

#[test]
fn only_bookkeeping_reads_what_is_ancillary() {
    errors(
        r#"dynamic x ancillary a derived d = a
         rule r(v, ancillary key) x := key || a := key end
         rule undo(ancillary key) x := a + key end
         rule note if a = 1 then a := 2 end end
         init r(1, a) || note end
         program r(a, a) || if a = 1 then a := 1 || skip end || let /* ancillary */ b = a do x := 1 || a := b end end
         inverse undo(1) end
         test "t" check a = 1 end"#,
        expect![[r#"
            ancillary-use "a": only bookkeeping may read the ancillary `a`
                "a": declared ancillary here
            ancillary-use "key": only bookkeeping may read the ancillary `key`
                "key": declared ancillary here
            ancillary-use "a": only bookkeeping may read the ancillary `a`
                "a": declared ancillary here
            ancillary-use "a": only bookkeeping may read the ancillary `a`
                "a": declared ancillary here
            ancillary-use "a": only bookkeeping may read the ancillary `a`
                "a": declared ancillary here
        "#]],
    );
}

#[test]
fn tests_set_inputs_first() {
    errors(
        r#"input n external e(i) dynamic x
         test "t" set n = x set e = 1 set e(1) = 2 step set n = 2 set x = 1 set e(1, 2) = x end"#,
        expect![[r#"
            not-static "x": a test's opening `set` cannot use `x`, which is a dynamic symbol
                "x": declared here
            misplaced "n": the input `n` can be set only at the start of the test
            misplaced "x": `set` gives an input or an external, but `x` is a dynamic symbol
                "x": declared here
            arity "e(1, 2)": `e` takes 1 argument, but 2 are given
                "e": declared here
        "#]],
    );
}

#[test]
fn names_are_declared_once() {
    errors(
        "enum E = {A, A} static f(x, x) = 1 dynamic E dynamic Num dynamic Nat init end init end dynamic e\u{301} dynamic \u{e9}",
        expect![[r#"
            duplicate "A": `A` is declared twice
                "A": first declared here
            duplicate "x": the parameter `x` is declared twice
                "x": first declared here
            duplicate "E": `E` is declared twice
                "E": first declared here
            duplicate "Num": `Num` is an obligatory symbol and cannot be declared again
            duplicate "init": `init` is declared twice
                "init": first declared here
            duplicate "é": `é` is declared twice
                "e\u{301}": first declared here
        "#]],
    );
}

#[test]
fn a_broken_declaration_causes_no_more_errors() {
    let analysis = Analysis::new(
        "dynamic p(i, : Bool\nwhat is q\nprogram\n  if p(1) then q := p(1, 2, 3) end\nend",
    );
    assert!(
        analysis
            .diagnostics()
            .iter()
            .all(|found| found.code == revasm_syntax::DiagnosticCode::Syntax)
    );
    assert!(analysis.has_errors());
}

#[test]
fn quick_fixes_mend_the_file() {
    fixes(
        &[
            "dynamic count // how many\nprogram\n  cuont := 1\nend",
            "program\n  if seen(1, 2) then skip end\nend",
            "program\n  move(1)\nend",
            "/// Twice n.\nstatic twice = 2 * n",
            "dynamic p(i)\nprogram\n  if not p(1) then skip end\nend",
            "dynamic p: Bool?\ninvariant p",
            "rule r(a)\n  assert a\nend",
            "static s = 1\nprogram\n  s := 2\nend",
            "dynamic x\nstatic s = x",
            "dynamic x: Integer",
            "dynamic p: Bool\nprogram\n  p := true||p\nend",
        ],
        expect![[r#"
            Change to `count` => ["  count := 1"]
            Declare `dynamic cuont` => ["dynamic cuont"]
            Declare `dynamic seen(x, y): Bool` => ["dynamic seen(x, y): Bool", ""]
            Declare `rule move(x)` => ["rule move(x)", ""]
            Declare `input n` => ["input n", ""]
            Mark `p` as `: Bool` => ["dynamic p(i): Bool"]
            Compare it with `true` => ["  if not p(1) = true then skip end"]
            Mark `p` as `: Bool` => ["dynamic p: Bool"]
            Compare it with `true` => ["invariant p = true"]
            Mark `a` as `: Bool` => ["rule r(a: Bool)"]
            Compare it with `true` => ["  assert a = true"]
            Make `s` dynamic => ["dynamic s = 1"]
            Make `s` derived => ["derived s = x"]
            Change to `Int` => ["dynamic x: Int"]
            Replace `||` with `or` => ["  p := true or p"]
        "#]],
    );
}

#[test]
fn references_tell_reads_from_writes_and_bound_names_hide_declared_ones() {
    let source = "dynamic x program x := x || let x = x, y = x do skip end end";
    let analysis = Analysis::new(source);
    let found: Vec<_> = analysis
        .references()
        .iter()
        .map(|it| (it.access, matches!(it.definition, Definition::Local(_))))
        .collect();
    use Access::*;
    assert_eq!(
        found,
        [
            (Declaration, false),
            (Write, false),
            (Read, false),
            (Declaration, true),
            (Read, false),
            (Declaration, true),
            (Read, true)
        ]
    );
}

#[test]
fn places_ignore_layout_and_bookkeeping() {
    let places = |source: &str| {
        let (analysis, mut places) = (Analysis::new(source), Vec::new());
        Rule::walk(&analysis.machine().program.as_ref().unwrap().body, &mut |rule| {
            if let RuleKind::Choose { salt: place, .. } | RuleKind::Call { salt: place, .. } =
                rule.kind
                && !rule.bookkeeping
            {
                places.push(place)
            }
        });
        places
    };
    let plain = places("dynamic x rule r x := 1 end program r || choose i in 1..2 do r end end");
    let kept = places(
        "program note || choose j in {1} do note end\n r\n choose i in 1..2 do r end end
         ancillary a rule note a := 1 end rule r x := 1 end dynamic x",
    );
    assert_eq!(plain, kept);
    assert!(plain[0] != plain[1] && plain[0] != plain[2]);
}

#[test]
fn a_query_sees_the_given_locals() {
    let analysis = Analysis::new("input n dynamic x rule r(a) skip end");
    let (machine, scope) = (analysis.machine(), &analysis.machine().rules[0].params);
    assert!(Query::new(machine, "{a + i for i in 1..n}", scope).unwrap().is_static);
    assert!(!Query::new(machine, "x = 1", &[]).unwrap().is_static);
    assert_eq!(Query::new(machine, "a", &[]).unwrap_err()[0].message, "`a` is not declared");
    assert_eq!(
        Query::new(machine, "1 2", &[]).unwrap_err()[0].message,
        "expected the end of the term, found `2`"
    );
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for line in ["x\n", "x = 1\n"] {
        let analysis = Analysis::new(format!("program\n{}end", line.repeat(MAX_ERRORS + 50)));
        assert_eq!(analysis.diagnostics().len(), MAX_ERRORS + 1);
        assert_eq!(analysis.diagnostics()[MAX_ERRORS].code, revasm_syntax::DiagnosticCode::Limit);
    }
}
