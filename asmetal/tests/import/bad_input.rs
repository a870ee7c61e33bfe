//! Damaged and oversized input gets an error of its own, never a crash or an invalid program.

use revasm_syntax::DiagnosticCode;

use crate::output::KETTLE;
use crate::support::*;

#[test]
fn mutated_models_import_or_are_refused() {
    let words: Vec<_> = KETTLE.split_inclusive([' ', '\n', '(', ')', '[', ']']).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut imported = 0;
    for _ in 0..1500 {
        let mut words = words.clone();
        let (a, b) = (random.usize(..words.len()), random.usize(..words.len()));
        match random.u8(..4) {
            0 => words.truncate(a),
            1 => drop(words.remove(a)),
            2 => words[a] = words[b],
            _ => {
                words[a] = random
                    .choice(["undef ", "é", "\"", "/*", "{} ", "1.5 ", "[]", "- ", "not "])
                    .unwrap()
            }
        }
        let import = import_model(&words.concat());
        assert!(
            !diagnostics(&import).starts_with("internal"),
            "{}\n{:?}",
            words.concat(),
            import.diagnostics
        );
        imported += usize::from(import.text.is_some());
    }
    assert!(imported > 100, "only {imported} mutants reach the translation");
}

#[test]
fn deep_and_exploding_models_reach_a_limit() {
    let nest = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(20_000), close.repeat(20_000))
    };
    let doubling = (1..40).map(|n| format!("rule r_{n}($x in Integer) = r_{}[$x + $x]\n", n - 1));
    let bodies = [
        format!("a := {}", nest("(", "1", ")")),
        format!("a := {}", nest("f(", "1", ")")),
        format!("a := {}", nest("size({", "1", "})")),
        format!("a := {}", nest("- ", "1", "")),
        format!("a := {}", nest("1 + ", "1", "")),
        nest("if true then ", "skip", " endif"),
        nest("seq skip ", "skip", " endseq"),
        nest("forall $x in {1} do ", "skip", ""),
    ];
    let exploding = format!(
        "rule r_0($x in Integer) = a := $x\n{}main rule r_main = r_39[m]",
        doubling.collect::<String>()
    );
    for definitions in
        bodies.map(|body| format!("main rule r_main = {body}")).into_iter().chain([exploding])
    {
        let signature =
            "controlled a: Integer  controlled f: Integer -> Integer  monitored m: Integer";
        let import = import_model(&model(signature, &definitions));
        assert_eq!(import.diagnostics[0].code, DiagnosticCode::Limit, "{}", &definitions[..60]);
    }
}

#[test]
fn a_long_chain_of_conditions_is_ordinary() {
    let arms: String =
        (0..5000).map(|n| format!("if a = {n} then a := {} else\n", n + 1)).collect();
    let definitions = format!(
        "main rule r_main = {arms} skip {} default init s0: function a = 4999",
        "endif ".repeat(5000)
    );
    passes("controlled a: Integer", &definitions, "step check a = 5000;");
}

#[test]
fn a_long_chain_of_copies_keeps_its_undef() {
    let signature: String = (0..=80).map(|n| format!("controlled v{n}: Boolean\n")).collect();
    let updates: String = (0..80).map(|n| format!("v{n} := v{}\n", n + 1)).collect();
    let initial: String = (0..80).map(|n| format!("function v{n} = true\n")).collect();
    let definitions = format!("main rule r_main = par {updates} endpar default init s0: {initial}");
    passes(&signature, &definitions, "step until isUndef(v0);");
}
