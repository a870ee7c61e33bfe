//! Texts of every form that parse, in random layout, with comments anywhere. They need not check.

use fastrand::Rng;

/// A file as its tokens and gaps, so that a failing test can drop some to shrink it.
pub fn grammatical_pieces(seed: u64) -> Vec<String> {
    let (mut random, mut pieces) = (Rng::with_seed(seed), Vec::new());
    let noise = [0, 2, 10, 40][random.usize(..4)];
    expand("FILE", random.usize(3..7), noise, &mut random, &mut pieces);
    pieces
}

/// Each nonterminal's alternatives, the simplest first. `⏎` is a line end that must be there, and
/// `·` a space that must be nothing more.
const GRAMMAR: &[(&str, &[&str])] = &[
    ("FILE", &["DECL", "machine N DECL DECL", "DECL DECL DECL"]),
    (
        "DECL",
        &[
            "dynamic N",
            "static N ( N : Nat ? , ancillary N ) : Bool = T",
            "enum N = { N , N , N , }",
            "invariant N : T",
            "type N = T",
            "domain N",
            "domain N = { N , N }",
            "use \"path\" property N : T fair T",
            "test \"t\" pick N = T init exec B end end",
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
            "while·x do B end",
            "while·x < S do B end",
            "extend N with N , N do B end",
            "retract·x",
            "case·x of when·1 , T then B ⏎ when·x then B else B end",
            "let [ N , [ N , N , ] ] = T do B end",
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
            "case·x + S of when T , T then T else T end",
            "{ Node#1 for [ N , N ] in A }",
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

fn expand(symbol: &str, depth: usize, noise: u32, random: &mut Rng, pieces: &mut Vec<String>) {
    if let Some((_, choices)) = GRAMMAR.iter().find(|(name, _)| *name == symbol) {
        let choice = if depth == 0 && symbol != "N" { 0 } else { random.usize(..choices.len()) };
        for word in choices[choice].split_whitespace() {
            expand(word, depth.saturating_sub(1), noise, random, pieces);
        }
        return;
    }
    pieces.push(
        symbol.replace('⏎', "\n").replace('·', " ").replace("*_", "* ").replace("_*", " *") + " ",
    );
    while random.u32(..100) < noise {
        pieces.push(GAPS[random.usize(..GAPS.len())].to_owned());
    }
}
