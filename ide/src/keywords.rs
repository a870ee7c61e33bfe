//! What each word of the language means, for hover and completion.

use revasm_engine::ir::Formula;
use revasm_syntax::{SyntaxKind, SyntaxToken};

pub(crate) struct Keyword {
    /// How it is used.
    pub form: &'static str,
    pub meaning: &'static str,
}

/// The entry for a keyword or one of the paper's signs.
pub(crate) fn keyword(word: &str) -> Option<Keyword> {
    let (form, meaning) = match word {
        "machine" => {
            ("machine Name", "Names the machine. It comes first in the file, or not at all.")
        }
        "input" => (
            "input name: Type = term",
            "A constant that each run may choose. The term is its value if the run does not.",
        ),
        "static" => (
            "static name(x) = term",
            "A function that never changes. It may call itself, but cannot read the state.",
        ),
        "derived" => (
            "derived name(x) = term",
            "A function that is computed from the current state each time it is read.",
        ),
        "dynamic" => (
            "dynamic name(x): Type = default",
            "A part of the state. Rules assign it, and each location starts at the default.",
        ),
        "ancillary" => (
            "ancillary name(x): Type = default",
            "Bookkeeping that lets `inverse` undo a step. The program proper cannot read it.",
        ),
        "external" => (
            "external name(x): Type = term",
            "A question to the environment, answered anew at each step: by the term if there is one, otherwise by the user or a test.",
        ),
        "enum" => (
            "enum Name = {A, B}",
            "Declares new values. The name is both their type and the set of them.",
        ),
        "type" => (
            "type Name = set",
            "A type whose values are those of a static set. The name is also that set, and the least element is the default.",
        ),
        "domain" => (
            "domain Name = {A}",
            "A type that `extend` can add to. The name is also the set of its present elements.",
        ),
        "use" => (
            "use \"path\"",
            "Adds the declarations of another file, but not its `init`, `program` or tests. The path is relative to this file.",
        ),
        "property" => (
            "property name: AG(p implies AF(q))",
            "A formula of CTL, which `revasm explore` checks of all runs.",
        ),
        "fair" => (
            "fair condition",
            "Properties speak only of the runs in which the condition holds infinitely often.",
        ),
        "invariant" => (
            "invariant name: condition",
            "Must hold in every state. The run stops in the first state where it does not.",
        ),
        "rule" => (
            "rule name(x) … end",
            "A rule with a name, to be called from other rules or from itself.",
        ),
        "init" => (
            "init … end",
            "Fires once, when everything is at its default, to make state 0. In a test, `init` alone fires it there.",
        ),
        "program" => (
            "program … end",
            "Fires at every step. The run ends in the first state where it makes no update.",
        ),
        "inverse" => (
            "inverse … end",
            "Takes one step of `program` back. Reversify writes it, and Verify checks it on a run.",
        ),
        "if" | "then" | "elseif" | "else" => (
            "if guard then … elseif guard then … else … end",
            "Takes the first arm whose guard holds. As a term, it needs an `else`.",
        ),
        "case" | "of" | "when" => (
            "case term of when a, b then … else … end",
            "Takes the first arm that has a label equal to the term. As a term, it is `nil` if none has.",
        ),
        "while" => (
            "while condition do … end",
            "Fires its body again and again within one step, until the condition is false or a round makes no update.",
        ),
        "extend" => (
            "extend Domain with a, b do … end",
            "Adds new elements to a domain, and fires its body with names for them.",
        ),
        "retract" => {
            ("retract term", "In `inverse`, takes an element that `extend` made out of its domain.")
        }
        "end" => ("end", "Closes the nearest open block."),
        "skip" => ("skip", "A rule that makes no update."),
        "assert" => (
            "assert condition",
            "Fails the step, with none of it applied, unless the condition holds.",
        ),
        "let" => ("let x = term do … end", "Gives a term's value a name, within a rule or a term."),
        "do" => {
            ("… do … end", "Opens the body of a `let`, `forall`, `choose`, `while` or `extend`.")
        }
        "forall" | "∀" => (
            "forall x in S with condition do … end\nforall x in S holds condition",
            "As a rule, fires its body for every binding, all in parallel. As a term, says that the condition holds for every binding.",
        ),
        "choose" => (
            "choose x in S with condition do … else … end",
            "Fires its body for one binding, picked by the run's seed, or `else` if there is none.",
        ),
        "exists" | "∃" => {
            ("exists x in S with condition", "Holds if some binding meets the condition.")
        }
        "with" => (
            "x in S with condition",
            "Keeps only the bindings that meet the condition. After `extend`, names the new elements.",
        ),
        "holds" => {
            ("forall x in S holds condition", "Gives the condition that every binding must meet.")
        }
        "for" => (
            "{term for x in S with condition}",
            "Builds a set, or in brackets a list, with an element for each binding.",
        ),
        "in" | "∈" => (
            "x in S",
            "Holds if `x` is an element of the set or list `S`. In a binder, `x` ranges over `S`.",
        ),
        "notin" | "∉" => ("x notin S", "The negation of `x in S`."),
        "seq" => (
            "seq … ; … end",
            "Fires its rules in order within one step. Each sees the updates before it, and the last update of a location wins.",
        ),
        "par" => ("par … || … end", "Groups rules that fire in parallel, as one rule of a `seq`."),
        "||" | "∥" | "‖" => (
            "rule || rule",
            "Both rules fire in the same state. A line break between rules means the same.",
        ),
        ":=" | "≔" => {
            ("name(x) := term", "Updates a location. Rules beside it still read the old value.")
        }
        "and" | "∧" => ("p and q", "Holds if both do. `q` is evaluated only if `p` holds."),
        "or" | "∨" => ("p or q", "Holds if either does. `q` is evaluated only if `p` is false."),
        "not" | "¬" => ("not p", "Holds if `p` is false."),
        "implies" | "⇒" => ("p implies q", "The same as `not p or q`."),
        "div" => ("a div b", "The quotient of two integers, rounded down. `nil` if `b` is 0."),
        "mod" => {
            ("a mod b", "The remainder of `a div b`, with the sign of `b`. `nil` if `b` is 0.")
        }
        "union" | "∪" => ("S union T", "The set of the elements that are in either set."),
        "intersect" | "∩" => ("S intersect T", "The set of the elements that are in both sets."),
        ".." => ("a..b", "The set of the integers from `a` to `b`, with both ends."),
        "true" | "⊤" => ("true", "The Boolean that holds. It is not the number 1."),
        "false" | "⊥" => ("false", "The Boolean that does not hold. It is neither 0 nor `nil`."),
        "nil" | "undef" => (
            "nil",
            "No value: the result of an operation outside its domain, and the default of an untyped symbol.",
        ),
        "test" => (
            "test \"name\" … end",
            "Drives a run with `set`, `step`, `run` and `back`, and looks at it with `check`.",
        ),
        "set" => (
            "set name = term",
            "Gives an external's answer from now on or, at the start of the test, an input.",
        ),
        "check" => {
            ("check condition", "Fails the test unless the condition holds in the current state.")
        }
        "pick" => {
            ("pick x = term", "In the next step, a `choose` that binds `x` takes this value.")
        }
        "exec" => {
            ("exec … end", "Fires these rules. It is no step, and `back` does not go past it.")
        }
        "run" => ("run", "Takes steps until the state is terminal."),
        "step" | "until" => (
            "step\nstep 3\nstep until condition",
            "Takes one step, several, or as many as it takes for the condition to hold.",
        ),
        "back" | "all" => (
            "back\nback 3\nback all",
            "Takes one step back, several, or all of them down to state 0.",
        ),
        _ => return None,
    };
    Some(Keyword { form, meaning })
}

/// What a temporal operator means, if `name` is one in a `property`.
pub(crate) fn temporal_operator(name: &SyntaxToken) -> Option<&'static str> {
    let (_, meaning) = Formula::OPERATORS.into_iter().find(|(it, _)| *it == name.text())?;
    let mut around = name.parent_ancestors().map(|node| node.kind());
    (around.next()? == SyntaxKind::APPLY_TERM && around.any(|it| it == SyntaxKind::PROPERTY))
        .then_some(meaning)
}

/// The built-in types, with what each allows.
pub(crate) const TYPES: [(&str, &str); 7] = [
    (
        "Bool",
        "`true` and `false`. Declaring a symbol `: Bool` makes it relational, so it can be a guard.",
    ),
    ("Nat", "The integers from 0 up, of any size."),
    ("Int", "The integers, of any size."),
    ("Real", "The rational numbers, held exactly."),
    ("String", "Texts."),
    ("List", "Finite sequences of any values."),
    ("Set", "Finite sets of any values."),
];
