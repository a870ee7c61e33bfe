//! Slips, and where their preferred fixes lead.

use expect_test::{Expect, expect};
use revasm_syntax::{Diagnostic, DiagnosticCode, Severity, apply_edits, format};

use crate::Analysis;

const VOCABULARY: &str = "enum Level = {Low, High} dynamic x input any input n: Nat input s: String \
    input xs: List input S: Set input p: Bool dynamic f(i) dynamic g(i, j) dynamic count = 0 \
    rule r skip end rule move(a, b) skip end\n";

fn findings(analysis: &Analysis) -> impl Iterator<Item = &Diagnostic> {
    let all = analysis.diagnostics().iter();
    all.filter(|it| it.code != DiagnosticCode::Unused && it.severity != Severity::Hint)
}

/// Takes preferred fixes until none is left.
fn mended(source: &str) -> Analysis {
    let mut analysis = Analysis::new(source);
    for _ in 0..50 {
        let Some(found) = findings(&analysis).find(|it| analysis.has_preferred_fix(it)) else {
            return analysis;
        };
        analysis = Analysis::new(apply_edits(analysis.text(), &found.fixes[0].edits));
    }
    panic!("the fixes never end:\n{source}");
}

/// Shows what each source gets, and what it is once mended. A slip with a fix must be mended whole.
fn between(before: &str, after: &str, sources: &[&str], expected: Expect) {
    let mut shown = String::new();
    for source in sources {
        let analysis = Analysis::new(format!("{before}{source}{after}"));
        shown += &format!("{}\n", source.replace('\n', " ⏎ "));
        for found in findings(&analysis) {
            let hint = found.hint.as_ref().filter(|_| found.fixes.is_empty());
            let hint = hint.map(|hint| format!(" ({hint})")).unwrap_or_default();
            shown += &format!("    {}: {}{hint}\n", found.code.name(), found.message);
        }
        if findings(&analysis).any(|found| !found.fixes.is_empty()) {
            let result = mended(analysis.text());
            let text = result.text().trim_start_matches(before);
            let text = text.strip_suffix(after).unwrap_or(text);
            let text = text.replace(VOCABULARY.trim_end(), "…").replace('\n', " ⏎ ");
            shown += &format!("    => {text}\n");
            assert_eq!(findings(&result).next(), None, "{source} => {text}");
        }
    }
    expected.assert_eq(&shown);
}

pub(crate) fn in_files(sources: &[&str], expected: Expect) {
    between("", "", sources, expected);
}

pub(crate) fn in_rules(sources: &[&str], expected: Expect) {
    between(&format!("{VOCABULARY}program\n"), "\nend", sources, expected);
}

pub(crate) fn in_terms(sources: &[&str], expected: Expect) {
    between(&format!("{VOCABULARY}program x :=\n"), "\nend", sources, expected);
}

/// These terms, with commas between them, get no diagnostic.
pub(crate) fn quiet(terms: &str) {
    let analysis = Analysis::new(format!("{VOCABULARY}program x := [{terms}] end"));
    assert_eq!(findings(&analysis).next(), None);
}

#[test]
fn habits_in_rules() {
    in_rules(
        &[
            "let k = n + 1 in\nif k < 4 then x := k end\nend",
            "let b = n in S in forall i in S with b do f(i) := 1 end end",
            "let ($x = 1, $k = 2) in x := $x + $k endlet",
            "IF n MOD 2 = 0 AND n IN S THEN x := n DIV 2 END",
            "CASE n OF WHEN 1 THEN r END",
            "x := 1 -- don't == this",
            "(* it's\nlong *) x := 1",
            "if n // 2 > 0 then x := 1 end",
            "if p then x := 1; end",
            "if p then x = 1; count = 2; else: r end",
            "r[]",
            "move[1, 2]",
            "g[1][2] := f[1]",
            "x := g[1][2]",
            "x[0] := 1",
            "switch n\ncase 1: r\ncase 2 : switch (s) case \"a\": x := 1 endswitch\notherwise skip\nendswitch",
            "switch (n) {\ncase 1: r\ndefault: skip\n}",
            "choose i in S do x := i ifnone x := 0 end",
            "seqblock x := 1; x := 2 endseqblock",
            "for i := 1 to n do f(i) := 0 end",
            "count++",
            "x <- 1",
            "x := xs.length",
        ],
        expect![[r#"
            let k = n + 1 in ⏎ if k < 4 then x := k end ⏎ end
                syntax: a `let` is written `let x = t do … end`
                => let k = n + 1 do ⏎ if k < 4 then x := k end ⏎ end
            let b = n in S in forall i in S with b do f(i) := 1 end end
                syntax: a `let` is written `let x = t do … end`
                => let b = n in S do forall i in S with b do f(i) := 1 end end
            let ($x = 1, $k = 2) in x := $x + $k endlet
                syntax: a bound name has no `$`
                syntax: a bound name has no `$`
                syntax: a `let` is written `let x = t do … end`
                syntax: write `end` in place of `endlet`
                => let x_ = 1, k = 2 do x := x_ + k end
            IF n MOD 2 = 0 AND n IN S THEN x := n DIV 2 END
                syntax: write `if` in place of `IF`
                syntax: write `mod` in place of `MOD`
                syntax: write `and` in place of `AND`
                syntax: write `in` in place of `IN`
                syntax: write `then` in place of `THEN`
                syntax: write `div` in place of `DIV`
                syntax: write `end` in place of `END`
                => if n mod 2 = 0 and n in S then x := n div 2 end
            CASE n OF WHEN 1 THEN r END
                syntax: write `case` in place of `CASE`
                syntax: write `of` in place of `OF`
                syntax: write `when` in place of `WHEN`
                syntax: write `then` in place of `THEN`
                syntax: write `end` in place of `END`
                => case n of when 1 then r end
            x := 1 -- don't == this
                syntax: a comment starts with `//`, not `--`
                => x := 1 // don't == this
            (* it's ⏎ long *) x := 1
                syntax: a comment is written `/* … */`
                => /* it's ⏎ long */ x := 1
            if n // 2 > 0 then x := 1 end
                syntax: `//` starts a comment; to divide, write `div`
                => if n div 2 > 0 then x := 1 end
            if p then x := 1; end
                syntax: `;` separates rules only inside `seq`
                => if p then x := 1 end
            if p then x = 1; count = 2; else: r end
                syntax: an assignment is written with `:=`; `=` compares
                syntax: `else` takes no `:`
                => if p then x := 1 || count := 2 else r end
            r[]
                syntax: a rule with no arguments is called by its name alone
                => r
            move[1, 2]
                syntax: arguments stand in parentheses; `[…]` indexes a list
                => move(1, 2)
            g[1][2] := f[1]
                syntax: arguments stand in parentheses; `[…]` indexes a list
                syntax: arguments stand in parentheses; `[…]` indexes a list
                => g(1, 2) := f(1)
            x := g[1][2]
                arity: `g` takes 2 arguments, but none is given
                => x := g(1, 2)
            x[0] := 1
                syntax: an element of a list cannot be assigned (declare a function, `dynamic x(i)`, and write `x(i) := t`; or assign the whole list: `slice(x, 0, i) + [t] + slice(x, i + 1, size(x))`)
            switch n ⏎ case 1: r ⏎ case 2 : switch (s) case "a": x := 1 endswitch ⏎ otherwise skip ⏎ endswitch
                syntax: there is no `switch`
                syntax: there is no `switch`
                => case n of ⏎ when 1 then r ⏎ when 2 then case (s) of when "a" then x := 1 end ⏎ else skip ⏎ end
            switch (n) { ⏎ case 1: r ⏎ default: skip ⏎ }
                syntax: there is no `switch`
                => case (n) of ⏎ when 1 then r ⏎ else skip ⏎ end
            choose i in S do x := i ifnone x := 0 end
                syntax: write `else` in place of `ifnone`
                => choose i in S do x := i else x := 0 end
            seqblock x := 1; x := 2 endseqblock
                syntax: write `seq` in place of `seqblock`
                syntax: write `end` in place of `endseqblock`
                => seq x := 1; x := 2 end
            for i := 1 to n do f(i) := 0 end
                syntax: a loop is written `forall i in 1..n do … end`
                => forall i in 1..n do f(i) := 0 end
            count++
                syntax: there is no `++`
                => count := count + 1
            x <- 1
                syntax: write `:=` in place of `<-`
                => x := 1
            x := xs.length
                syntax: there are no fields or methods (apply a function, as in `size(xs)` or `color(node)`)
        "#]],
    );
}

#[test]
fn habits_in_terms() {
    in_terms(
        &[
            r"p /\ ~p \/ p",
            r"S \ {1}",
            "S ⊆ S union {1}",
            "not {1} ⊂ S",
            "S subset S",
            "n = 1 <=> p",
            "p xor n > 1",
            "p -> p",
            "xs ++ xs",
            "x is not None",
            "{1:3}",
            "S - {1 : n + 1}",
            "[1:3]",
            "xs[1:]",
            "f(1)[:-1]",
            "{\"a\": 1, \"b\": 2}",
            "{i in S | i > 1}",
            "{$i in S | $i > 1 : 2 * $i}",
            "{2 * i : i in S}",
            "exist i in S with i > 1",
            "let k = 1 in k + 1",
            "switch n case 1: 2 otherwise 3 endswitch",
        ],
        expect![[r#"
            p /\ ~p \/ p
                syntax: write `and` in place of `/\`
                syntax: write `not` in place of `~`
                syntax: write `or` in place of `\/`
                => p and not p or p
            S \ {1}
                syntax: write `-` in place of `\`
                => S - {1}
            S ⊆ S union {1}
                syntax: there is no operator `⊆`
                => subset(S, S union {1})
            not {1} ⊂ S
                syntax: there is no operator `⊂`
                => not (subset({1}, S) and {1} != S)
            S subset S
                syntax: there is no operator `subset`
                => subset(S, S)
            n = 1 <=> p
                syntax: there is no operator `<=>`
                => (n = 1) = p
            p xor n > 1
                syntax: there is no operator `xor`
                => p != (n > 1)
            p -> p
                syntax: write `implies` in place of `->`
                => p implies p
            xs ++ xs
                syntax: write `+` in place of `++`
                => xs + xs
            x is not None
                syntax: write `!=` in place of `is not`
                => x != nil
            {1:3}
                syntax: a range is written `a..b`, with no brackets
                => 1..3
            S - {1 : n + 1}
                syntax: a range is written `a..b`, with no brackets
                => S - (1..n + 1)
            [1:3]
                syntax: a range is written `a..b`, with no brackets
                => [i for i in 1..3]
            xs[1:]
                syntax: a part of a list is written `slice(xs, from, to)`
                => slice(xs, 1, size(xs))
            f(1)[:-1]
                syntax: a part of a list is written `slice(xs, from, to)`
                => slice(f(1), 0, size(f(1)) - 1)
            {"a": 1, "b": 2}
                syntax: a set or a list has no `:` in it (for a table, declare a function such as `dynamic f(key)`; for a range with a step, write `{2 * i for i in 1..n}`)
            {i in S | i > 1}
                syntax: a comprehension is written `{t for x in S with φ}`
                => {i for i in S with i > 1}
            {$i in S | $i > 1 : 2 * $i}
                syntax: a bound name has no `$`
                syntax: a comprehension is written `{t for x in S with φ}`
                => {2 * i_ for i_ in S with i_ > 1}
            {2 * i : i in S}
                syntax: a comprehension is written `{t for x in S with φ}`
                => {2 * i for i in S}
            exist i in S with i > 1
                syntax: write `exists` in place of `exist`
                => exists i in S with i > 1
            let k = 1 in k + 1
                syntax: this `program` has no `end`
                syntax: a `let` is written `let x = t do … end`
                => let k = 1 do k + 1 ⏎ end
            switch n case 1: 2 otherwise 3 endswitch
                syntax: there is no `switch`
                => case n of when 1 then 2 else 3 end
        "#]],
    );
}

#[test]
fn habits_in_declarations() {
    in_files(
        &[
            "enum E = {A | B}",
            "enum domain E = {Init | Done} dynamic x = Init",
            "dynamic x: Set(Int)",
            "dynamic f(i: List<List<Int>>): Seq(Integer)",
            "dynamic x: set of Int = {}",
            "dynamic x: Map(Int, Int)",
            "dynamic f: Int -> Int\ninit f(1) := 2 end",
            "controlled f: Prod(Integer, Boolean) -> Powerset(Integer)",
            "dynamic f: Nat × Nat → Bool",
            "DYNAMIC x\nINVARIANT x = NIL",
            "test \"t\"\nassert 1 = 1;\nend",
            "dynamic x test \"t\"\nx := 1\nend",
        ],
        expect![[r#"
            enum E = {A | B}
                syntax: an enum is written `enum E = {A, B}`
                => enum E = {A, B}
            enum domain E = {Init | Done} dynamic x = Init
                syntax: an enum is written `enum E = {A, B}`
                => enum E = {Init, Done} dynamic x = Init
            dynamic x: Set(Int)
                syntax: a type is one name, and says nothing of its elements
                => dynamic x: Set
            dynamic f(i: List<List<Int>>): Seq(Integer)
                syntax: a type is one name, and says nothing of its elements
                syntax: a type is one name, and says nothing of its elements
                => dynamic f(i: List): List
            dynamic x: set of Int = {}
                syntax: a type is one name, and says nothing of its elements
                => dynamic x: Set = {}
            dynamic x: Map(Int, Int)
                syntax: a type is one name, and says nothing of its elements (for a table, declare a function, as in `dynamic f(key: Int): Int`)
            dynamic f: Int -> Int ⏎ init f(1) := 2 end
                syntax: a function's parameters stand after its name
                => dynamic f(x: Int): Int ⏎ init f(1) := 2 end
            controlled f: Prod(Integer, Boolean) -> Powerset(Integer)
                syntax: write `dynamic` in place of `controlled`
                syntax: a function's parameters stand after its name
                => dynamic f(x: Int, y: Bool): Set
            dynamic f: Nat × Nat → Bool
                syntax: a function's parameters stand after its name
                => dynamic f(x: Nat, y: Nat): Bool
            DYNAMIC x ⏎ INVARIANT x = NIL
                syntax: write `dynamic` in place of `DYNAMIC`
                syntax: write `invariant` in place of `INVARIANT`
                syntax: write `nil` in place of `NIL`
                => dynamic x ⏎ invariant x = nil
            test "t" ⏎ assert 1 = 1; ⏎ end
                syntax: in a test, write `check` in place of `assert`
                => test "t" ⏎ check 1 = 1 ⏎ end
            dynamic x test "t" ⏎ x := 1 ⏎ end
                syntax: a test holds commands, not rules (give an input or an answer with `set x = t`, or fire rules with `exec … end`)
        "#]],
    );
}

#[test]
fn a_fix_that_adds_an_error_is_not_preferred() {
    for source in [
        "dynamic count: Nat dynamic s: String program s := cuont end",
        "dynamic x program if x = 1 x := + end end",
    ] {
        let analysis = Analysis::new(source);
        let error = analysis.first_error().unwrap();
        let fixed = Analysis::new(apply_edits(source, &error.fixes[0].edits));
        assert!(fixed.has_errors());
        // The second error of the second source was there before, if out of sight.
        assert_eq!(analysis.has_preferred_fix(error), source.contains('+'), "{source}");
    }
}

/// Our spelling of a token, and another language's.
const SLIPS: &[(&str, &str)] = &[
    ("=", "=="),
    ("!=", "<>"),
    ("and", "/\\"),
    ("and", "&&"),
    ("and", "AND"),
    ("or", "\\/"),
    ("not", "!"),
    ("mod", "MOD"),
    ("mod", "%"),
    ("div", "DIV"),
    ("in", "IN"),
    ("if", "IF"),
    ("then", "THEN"),
    ("elseif", "elif"),
    ("else", "else:"),
    ("else", "otherwise"),
    ("end", "END"),
    ("end", "endif"),
    ("seq", "seqblock"),
    ("forall", "FORALL"),
    ("exists", "exist"),
    ("size", "len"),
    ("nil", "None"),
    ("true", "True"),
    ("dynamic", "DYNAMIC"),
    ("skip", "pass"),
    ("..", "..."),
    ("end", "end (* done *)"),
    ("do", "DO"),
    (":=", "←"),
    ("implies", "->"),
    ("<=", "=<"),
];

fn without_comments(text: &str) -> Vec<&str> {
    let tokens = revasm_syntax::lex(text).into_iter().filter(|token| !token.kind.is_trivia());
    tokens.map(|token| &text[token.range]).collect()
}

#[test]
fn preferred_fixes_remove_their_diagnostics_add_no_error_and_give_back_the_program() {
    let errors = |analysis: &Analysis| findings(analysis).filter(|it| it.is_error()).count();
    let mut tried = 0;
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let program = revasm_generate::program(seed, |text| {
            format(&text).filter(|it| !Analysis::new(it.as_str()).has_errors())
        });
        let tokens = revasm_syntax::lex(&program);
        let (ours, theirs) = SLIPS[seed as usize % SLIPS.len()];
        let places: Vec<_> = tokens.iter().filter(|token| &program[token.range] == ours).collect();
        let Some(token) = random.choice(places) else { continue };
        let mut text = program.clone();
        text.replace_range(std::ops::Range::<usize>::from(token.range), &format!(" {theirs} "));
        let analysis = Analysis::new(text.as_str());
        let slip = analysis.first_error().unwrap_or_else(|| panic!("no error:\n{text}"));
        assert_eq!(errors(&analysis), 1, "{text}\n{:#?}", analysis.diagnostics());
        assert!(analysis.has_preferred_fix(slip), "{text}\n{slip:#?}");
        let fixed = Analysis::new(apply_edits(&text, &slip.fixes[0].edits));
        assert_eq!(errors(&fixed), 0, "{text}");
        assert_eq!(without_comments(fixed.text()), without_comments(&program));
        tried += 1;
    }
    assert!(tried > 200, "{tried}");
}

#[test]
fn habits_in_any_order_keep_the_text_and_give_fixes_that_apply() {
    let pieces = "switch case otherwise endswitch default let in do ( ) [ ] { } : | $ x f r 1 -- // \
        (* *) - > + ⊆ is not for := to enum domain dynamic rule Set Prod of < = , ; end if then \
        program test \"t\" assert subset WHILE \n";
    let pieces: Vec<_> = pieces.split(' ').collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..4_000 {
        let mut text = String::from(
            ["", "rule r x := ", "dynamic f(i) program ", "dynamic x: "][random.usize(..4)],
        );
        for _ in 0..random.usize(1..14) {
            text.extend([
                pieces[random.usize(..pieces.len())],
                if random.u8(..4) > 0 { " " } else { "" },
            ]);
        }
        let analysis = Analysis::new(text.as_str());
        assert_eq!(analysis.parse().syntax().to_string(), text);
        for fix in analysis.diagnostics().iter().flat_map(|found| &found.fixes) {
            assert_ne!(apply_edits(&text, &fix.edits), text, "{}", fix.title);
        }
    }
}
