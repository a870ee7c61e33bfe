//! The keywords that can start something, each with the snippet that it stands for.

pub(super) type Snippets = &'static [(&'static str, &'static str)];

pub(super) const DECLARATIONS: Snippets = &[
    ("machine", "machine ${1:Name}"),
    ("input", "input ${1:name}: ${2:Nat} = ${3:0}"),
    ("static", "static ${1:name}(${2:x}) = $0"),
    ("derived", "derived ${1:name} = $0"),
    ("dynamic", "dynamic ${1:name}: ${2:Nat}"),
    ("ancillary", "ancillary ${1:name}"),
    ("external", "external ${1:name}: ${2:Bool}"),
    ("enum", "enum ${1:Name} = {$0}"),
    ("invariant", "invariant $0"),
    ("rule", "rule ${1:name}\n\t$0\nend"),
    ("init", "init\n\t$0\nend"),
    ("program", "program\n\t$0\nend"),
    ("inverse", "inverse\n\t$0\nend"),
    ("test", "test \"${1:name}\"\n\trun\n\tcheck $0\nend"),
];

pub(super) const RULES: Snippets = &[
    ("if", "if ${1:guard} then\n\t$0\nend"),
    ("forall", "forall ${1:x} in ${2:S} do\n\t$0\nend"),
    ("choose", "choose ${1:x} in ${2:S} do\n\t$0\nend"),
    ("let", "let ${1:x} = ${2:term} do\n\t$0\nend"),
    ("seq", "seq\n\t$0\nend"),
    ("par", "par\n\t$0\nend"),
    ("assert", "assert $0"),
    ("skip", "skip"),
];

pub(super) const TERMS: Snippets = &[
    ("true", "true"),
    ("false", "false"),
    ("nil", "nil"),
    ("not", "not $0"),
    ("if", "if ${1:guard} then ${2:term} else ${3:term} end"),
    ("let", "let ${1:x} = ${2:term} do $0 end"),
    ("forall", "forall ${1:x} in ${2:S} holds $0"),
    ("exists", "exists ${1:x} in ${2:S} with $0"),
];

pub(super) const COMMANDS: Snippets =
    &[("set", "set $0"), ("check", "check $0"), ("run", "run"), ("step", "step"), ("back", "back")];

pub(super) const OPERATORS: &[&str] =
    &["and", "or", "implies", "in", "notin", "div", "mod", "union", "intersect"];
