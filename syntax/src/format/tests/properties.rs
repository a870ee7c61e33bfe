//! Random programs of every form, in random layout, with comments anywhere.

use fastrand::Rng;

use crate::SyntaxKind::*;
use crate::ast::{self, AstNode};
use crate::{NodeOrToken, WalkEvent, format, lex, parse};

#[track_caller]
pub(super) fn hold_for(text: &str) {
    assert_eq!(parse(text).errors().first().map(|error| &error.message), None, "{text}");
    if let Some(fault) = fault(text) {
        panic!("{fault}\nfrom\n{text}");
    }
}

/// Formatting must keep the tree and the comments, and doing it again must change nothing.
fn fault(text: &str) -> Option<String> {
    let once = format(text)?;
    let fault = match format(&once) {
        None => "it does not parse".to_owned(),
        Some(twice) if twice != once => format!("again, it becomes\n{twice}"),
        _ if meaning(text) != meaning(&once) => "it means something else".to_owned(),
        _ if comments(text) != comments(&once) => "it has other comments".to_owned(),
        _ if once.contains(" \n") => "a line ends in a space".to_owned(),
        _ => return None,
    };
    Some(format!("{once}is wrong: {fault}"))
}

/// Drops pieces for as long as the fault stays.
fn shrink(pieces: &mut Vec<String>) {
    for length in [64, 16, 8, 5, 4, 3, 2, 1, 3, 2, 1] {
        let mut start = 0;
        while start + length <= pieces.len() {
            let fewer = [&pieces[..start], &pieces[start + length..]].concat();
            if fault(&fewer.concat()).is_some() { *pieces = fewer } else { start += 1 }
        }
    }
}

fn meaning(text: &str) -> Vec<String> {
    let events = parse(text).syntax().preorder_with_tokens();
    let described = events.filter_map(|event| match event {
        WalkEvent::Enter(NodeOrToken::Node(node)) => {
            let marked = ast::Rule::cast(node.clone()).is_some_and(|it| it.has_scaffold_mark());
            Some(format!("{:?} {marked}", node.kind()))
        }
        WalkEvent::Leave(NodeOrToken::Node(_)) => Some(String::new()),
        WalkEvent::Enter(NodeOrToken::Token(token)) => {
            let layout =
                token.kind().is_trivia() || matches!(token.kind(), COMMA | BARS | SEMICOLON);
            (!layout).then(|| token.text().to_owned())
        }
        WalkEvent::Leave(NodeOrToken::Token(_)) => None,
    });
    described.collect()
}

fn comments(text: &str) -> Vec<&str> {
    let comments = lex(text).into_iter().filter(|token| token.kind.is_comment());
    comments.map(|token| text[token.range].trim_end()).collect()
}

/// Each nonterminal's alternatives, the simplest first. `⏎` is a line end that must be there.
const GRAMMAR: &[(&str, &[&str])] = &[
    ("FILE", &["DECL", "machine N DECL DECL", "DECL DECL DECL"]),
    (
        "DECL",
        &[
            "dynamic N",
            "static N ( N : Nat ? , ancillary N ) : Bool = T",
            "enum N = { N , N , N , }",
            "invariant N : T",
            "rule N ( N ) B end",
            "program B end",
            "init B ⏎ B end",
            "test \"t\" set N ( T ) = T step 2 step until T back all check T run end",
        ],
    ),
    ("B", &["R", "", "R ⏎ B", "R || R", "R ∥ R ∥ R", "R ⏎ || R", "R || ⏎ B"]),
    (
        "R",
        &[
            "N := A",
            "N ( T , T ) ≔ T",
            "skip",
            "assert T",
            "N ( T )",
            "if T then B end",
            "if T then B elseif T then B else B end",
            "par B end",
            "seq R ; R ⏎ R ; end",
            "seq /*_ancillary_*/ R ; R end",
            "let /*_ancillary_*/ N = T , N = T do B end",
            "forall N in A , N ∈ A with T do B end",
            "choose N in A do B else B end",
        ],
    ),
    (
        "T",
        &[
            "A",
            "S",
            "S = S",
            "S and S ∧ not S or S",
            "S implies S implies ¬ S",
            "forall N in A , N in A .. A holds T",
            "exists N in A with T",
        ],
    ),
    ("S", &["A", "A + A − A * A", "- A ^ - A", "A [ T ] div A"]),
    (
        "A",
        &[
            "N",
            "12.5",
            "\"text\"",
            "∅",
            "[ ]",
            "( T )",
            "N ( T )",
            "N ( T , T , )",
            "[ N , 1 , N , - 2 , N , N , N , N ]",
            "{ T , T }",
            "{ T for N in A , N in A with T }",
            "[ T for N in A , ]",
            "if T then T elseif T then T else T end",
            "let N = T do T end",
        ],
    ),
    ("N", &["x", "κ", "a_name", "a_rather_long_name"]),
];

const GAPS: &[&str] = &[
    "\n",
    "\n\n\n",
    "\n  ",
    " \t ",
    " // line\n",
    "\n// own\n",
    "\n\n  /// doc\n\n",
    " /* inline */ ",
    " /* last */\n",
    "\n/* first */ ",
    " /* two\n lines */ ",
];

fn generate(symbol: &str, depth: usize, noise: u32, random: &mut Rng, pieces: &mut Vec<String>) {
    if let Some((_, choices)) = GRAMMAR.iter().find(|(name, _)| *name == symbol) {
        let choice = if depth == 0 && symbol != "N" { 0 } else { random.usize(..choices.len()) };
        for word in choices[choice].split_whitespace() {
            generate(word, depth.saturating_sub(1), noise, random, pieces);
        }
        return;
    }
    pieces.push(symbol.replace('⏎', "\n").replace("*_", "* ").replace("_*", " *") + " ");
    while random.u32(..100) < noise {
        pieces.push(GAPS[random.usize(..GAPS.len())].to_owned());
    }
}

#[test]
fn random_programs_keep_their_meaning_and_settle_at_once() {
    for seed in 0..500 {
        let (mut random, mut pieces) = (Rng::with_seed(seed), Vec::new());
        let noise = [0, 2, 10, 40][random.usize(..4)];
        generate("FILE", random.usize(3..7), noise, &mut random, &mut pieces);
        if fault(&pieces.concat()).is_some() {
            shrink(&mut pieces);
        }
        hold_for(&pieces.concat());
    }
}
