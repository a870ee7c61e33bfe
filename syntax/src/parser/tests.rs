use expect_test::{Expect, expect};

use crate::ast::AstNode;
use crate::{NodeOrToken, SyntaxKind, SyntaxNode, apply_edits, parse, parse_term};

const PROGRAM: &str = r#"machine M
enum Color = {Red, Green,}
input ε: Real? = 1e-6
/// Twice.
static twice(a: Int, b,) = [a * 2, "\u{3ba}\n"][0]
derived all: Bool = forall x in 1..3, y in ∅ holds x ≠ y ∧ ¬ exists z in {x} with z ∉ [y]
dynamic step ancillary κ(i): Nat external test = pick({i for i in Color with ⊤})
invariant sound: step = undef
rule move(x, ancillary key) step ≔ x end
init skip end
program /* c */
  if all then move(1, 2) ∥ assert all
  elseif ⊥ then
    seq step := 1; par step := 2 || skip end end ||
    let a = 1, b = a do step := if all then a else let c = b do c end end end
  else
    forall i in 1..2 with all do end
    || choose i in [1] do skip else skip end
  end
end
inverse end
test "t"
  set ε = 1 step step 2 step until all
  check step = 1 run back back 2 back all
end
"#;

fn grouping(node: &SyntaxNode) -> String {
    let parts = node.children_with_tokens().filter(|part| !part.kind().is_trivia());
    let parts: Vec<_> = parts
        .map(|part| match part {
            NodeOrToken::Node(node) => grouping(&node),
            NodeOrToken::Token(token) => token.text().to_owned(),
        })
        .collect();
    let groups = matches!(
        node.kind(),
        SyntaxKind::BINARY_TERM
            | SyntaxKind::UNARY_TERM
            | SyntaxKind::CHAIN_TERM
            | SyntaxKind::QUANTIFIED_TERM
    );
    if groups { format!("⟨{}⟩", parts.join(" ")) } else { parts.join(" ") }
}

/// Each slip gives one error, and its first fix gives a file that parses.
fn slips(sources: &[&str], expected: Expect) {
    let mut shown = String::new();
    for source in sources {
        let source = source.replace('«', "program\n  ").replace('»', "\nend\n");
        let parsed = parse(&source);
        assert_eq!(parsed.syntax().to_string(), source);
        let [error] = parsed.errors() else { panic!("{source}\n{:#?}", parsed.errors()) };
        shown += &format!("{:?}: {}\n", &source[error.range], error.message);
        if let Some(fix) = error.fixes.first() {
            let fixed = apply_edits(&source, &fix.edits);
            assert_eq!(parse(&fixed).errors(), [], "{fixed}");
            let inside =
                fixed.strip_prefix("program\n  ").and_then(|it| it.strip_suffix("\nend\n"));
            shown += &format!("    {:?}\n", inside.unwrap_or(&fixed));
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn the_whole_grammar_parses() {
    for ending in ["\n", "\r\n", "\r"] {
        let parsed = parse(&PROGRAM.replace('\n', ending));
        assert_eq!(parsed.errors(), []);
        assert_eq!(parsed.file().declarations().count(), 14);
        assert_eq!(parsed.file().declarations().nth(3).unwrap().doc().as_deref(), Some("Twice."));
    }
}

#[test]
fn operators_group_as_the_table_says() {
    let terms = [
        "a implies b implies c or d or e and not f = g",
        "1..n - 1 + 2 * 3 mod 4",
        "-2^2 * 2^-1^3",
        "x in 1..3 and xs[0][1] < 2",
        "p and forall x in 1..2 holds q or r",
        "a union b intersect c - d",
    ];
    let shown = terms.map(|term| {
        let parsed = parse_term(term);
        assert_eq!(parsed.errors(), []);
        grouping(parsed.file().lone_term().unwrap().syntax()) + "\n"
    });
    expect![[r#"
        ⟨a implies ⟨b implies ⟨c or d or ⟨e and ⟨not ⟨f = g⟩⟩⟩⟩⟩⟩
        ⟨1 .. ⟨⟨n - 1⟩ + ⟨⟨2 * 3⟩ mod 4⟩⟩⟩
        ⟨⟨- ⟨2 ^ 2⟩⟩ * ⟨2 ^ ⟨- ⟨1 ^ 3⟩⟩⟩⟩
        ⟨⟨x in ⟨1 .. 3⟩⟩ and ⟨xs [ 0 ] [ 1 ] < 2⟩⟩
        ⟨p and ⟨forall x in ⟨1 .. 2⟩ holds ⟨q or r⟩⟩⟩
        ⟨⟨a union ⟨b intersect c⟩⟩ - d⟩
    "#]]
    .assert_eq(&shown.concat());
}

#[test]
fn habits_from_other_languages_get_targeted_messages() {
    slips(
        &[
            "«if x == 1 then skip end»",
            "«if a&&b then skip end»",
            "«if !a then skip end»",
            "«if a || b then skip end»",
            "«if a <> b then skip end»",
            "«if x := 1 then skip end»",
            "«if x not in s then skip end»",
            "«if a then skip endif»",
            "«if a then\n    skip\n  end if»",
            "«IF a then skip end»",
            "«if a then skip elif b then skip end»",
            "«x := |y - 1|»",
            "«x := “a”»",
            "«x := 'a'»",
            "«x = 1»",
            "«x += 1»",
            "«x := 1;»",
            "«x := 1 # why»",
            "«x := a % 2»",
            "«seq x := 1 || x := 2 end»",
            "«if 0 < x < 2 then skip end»",
            "«x := f()»",
            "dynamic x := 0",
            "dynamc x",
            "rule r = skip end",
        ],
        expect![[r##"
            "==": write `=` in place of `==`
                "if x = 1 then skip end"
            "&&": write `and` in place of `&&`
                "if a and b then skip end"
            "!": write `not` in place of `!`
                "if not a then skip end"
            "||": `||` puts rules in parallel; between conditions, write `or`
                "if a or b then skip end"
            "<>": write `!=` in place of `<>`
                "if a != b then skip end"
            ":=": a comparison is written with `=`; `:=` assigns
                "if x = 1 then skip end"
            "not in": write `notin` in place of `not in`
                "if x notin s then skip end"
            "endif": write `end` in place of `endif`
                "if a then skip end"
            "if": a block is closed by `end` alone
                "if a then\n    skip\n  end"
            "IF": write `if` in place of `IF`
                "if a then skip end"
            "elif": write `elseif` in place of `elif`
                "if a then skip elseif b then skip end"
            "|y - 1|": there is no `|x|`
                "x := abs(y - 1)"
            "“a”": a string needs straight double quotes
                "x := \"a\""
            "'a'": a string needs straight double quotes
                "x := \"a\""
            "=": an assignment is written with `:=`; `=` compares
                "x := 1"
            "+=": there is no `+=`
            ";": `;` separates rules only inside `seq`
                "x := 1"
            "#": a comment starts with `//`, not `#`
                "x := 1 // why"
            "%": write `mod` in place of `%`
                "x := a mod 2"
            "||": `||` cannot stand directly inside `seq`
                "seq x := 1 ; x := 2 end"
            "<": `<` does not chain
            "()": expected an argument between these
                "x := f"
            ":=": a declaration gives its term with `=`; `:=` is for rules
                "dynamic x = 0"
            "dynamc": write `dynamic` in place of `dynamc`
                "dynamic x"
            "=": a rule's body follows its name with no `=`
                "rule r  skip end"
        "##]],
    );
}

#[test]
fn a_missing_end_is_blamed_on_the_block_left_open() {
    slips(
        &[
            "«if a then\n    x := 1 // one\n  y := 2»",
            "«if a then x := 1\n  y := 2»",
            "«if a then\n    if b then\n      x := 1\n  else\n    skip\n  end»",
            "«if a then\n    skip\n  else if b then\n    skip\n  end»",
            "program\n  skip\ndynamic x",
            "rule r\n  skip\ntest \"t\" run end",
            "«x := if a then 1 else 2»",
        ],
        expect![[r#"
            "if": this `if` has no `end`
                "if a then\n    x := 1 // one\n  end\n  y := 2"
            "if": this `if` has no `end`
                "if a then x := 1\n  end\n  y := 2"
            "if": this `if` has no `end`
                "if a then\n    if b then\n      x := 1\n    end\n  else\n    skip\n  end"
            "else if": `else if` opens a second `if`, which has no `end`
                "if a then\n    skip\n  elseif b then\n    skip\n  end"
            "program": this `program` has no `end`
                "program\n  skip\nend\ndynamic x"
            "rule": this `rule` has no `end`
                "rule r\n  skip\nend\ntest \"t\" run end"
            "if": this `if` has no `end`
                "x := if a then 1 else 2\n  end"
        "#]],
    );
}

#[test]
fn one_slip_gives_one_error() {
    slips(
        &[
            "«if x = then x := 1 end»",
            "«x :=\n  y := 1»",
            "«x := 1 +\n  if a then y := 1 end»",
            "«x := f(1\n  y := 2»",
            "«x := (1 2) + 3»",
            "«x := 1 y := 2»",
            "«if a\n    skip\n  end»",
            "«x > 1 then y := 1 else y := 2 end»",
            "«x := $»",
            "«x := \"a\\qb\"»",
            "«if a then x := \"open end»",
            "«x := 1 /* open»",
            "«else skip»",
            "«input := 1»",
            "«x := 1 || || y := 2»",
            "«skip end\n  x := 1»",
            "dynamic if",
            "dynamic f(i\ndynamic g",
            "static f(i)\ndynamic g",
            "test \"t\"\n  walk 3\nend",
        ],
        expect![[r#"
            "then": expected a term, found `then`
            ":=": expected a term after `:=`
            "+": expected a term after `+`
            "1": expected `)` after `1`
                "x := f(1)\n  y := 2"
            "2": expected `)`, found `2`
            "y": rules on one line need `||` between them
                "x := 1 || y := 2"
            "a": expected `then` after `a`
                "if a then\n    skip\n  end"
            ">": expected a rule, found `>`
            "$": expected a term, found `$`
            "\\q": unknown escape in a string
            "\"open end": this string is not closed
            "/*": this comment is not closed
            "else": this `else` belongs to no open `if`
            "input": `input` is a reserved word, so it cannot be a name
            "||": expected a rule, found `||`
            "x": expected a declaration, found `x`
            "if": `if` is a reserved word, so it cannot be a name
            "i": expected `)` after `i`
                "dynamic f(i)\ndynamic g"
            ")": expected `=` and a term after `)`
            "walk": expected `set`, `pick`, `init`, `exec`, `check`, `run`, `step` or `back`, found `walk`
        "#]],
    );
}

#[test]
fn words_of_other_languages_stay_good_names() {
    let source =
        "enum Token = {If, End}\nrule endif skip end\nprogram\n  endif\n  x := End\n  y :=\nend";
    assert_eq!(parse(source).errors().len(), 1);
}

#[test]
fn depth_is_limited_and_the_rest_is_still_read() {
    let deep = [
        "(".repeat(200_000) + "1" + &")".repeat(200_000),
        "[".repeat(50_000),
        "1 + ".repeat(50_000) + "1",
        "- ".repeat(50_000) + "1",
        "(".repeat(100) + "1" + &(" + 1".repeat(100) + ")").repeat(100),
    ];
    let run = move || {
        for term in deep {
            let source = format!("static x = {term}\ndynamic y");
            let parsed = parse(&source);
            assert!(
                matches!(parsed.errors(), [error] if error.code == crate::DiagnosticCode::Limit)
            );
            assert_eq!(parsed.syntax().text_range().len(), crate::TextSize::of(&source));
            assert_eq!(parsed.file().declarations().count(), 2);
        }
        let wide = format!(
            "program if {}p then skip {} end end",
            "p or ".repeat(5_000),
            "elseif p then skip ".repeat(5_000)
        );
        assert_eq!(parse(&wide).errors(), []);
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn any_text_prints_back_byte_for_byte() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut pieces: Vec<&str> =
        crate::lex(PROGRAM).iter().map(|token| &PROGRAM[token.range]).collect();
    let whole = pieces.len();
    pieces.extend(["\"", "/*", "|", "==", "endif", "\r", "😀", "\\", "“", "'", "\0", "else if"]);
    for _ in 0..1_500 {
        let mut mutant = pieces[..whole].to_vec();
        for _ in 0..random.usize(1..12) {
            mutant[random.usize(..whole)] =
                if random.bool() { "" } else { pieces[random.usize(..pieces.len())] };
        }
        let source = mutant[..random.usize(..=whole)].concat();
        let parsed = parse(&source);
        assert_eq!(parsed.syntax().to_string(), source);
        for fix in parsed.errors().iter().flat_map(|error| &error.fixes) {
            assert_ne!(apply_edits(&source, &fix.edits), source, "{}", fix.title);
        }
    }
}
