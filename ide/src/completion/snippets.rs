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
    ("type", "type ${1:Name} = ${2:0..9}"),
    ("domain", "domain ${1:Name}"),
    ("use", "use \"${1:path}.rasm\""),
    ("invariant", "invariant $0"),
    ("property", "property ${1:name}: AG($0)"),
    ("fair", "fair $0"),
    ("rule", "rule ${1:name}\n\t$0\nend"),
    ("init", "init\n\t$0\nend"),
    ("program", "program\n\t$0\nend"),
    ("inverse", "inverse\n\t$0\nend"),
    ("test", "test \"${1:name}\"\n\trun\n\tcheck $0\nend"),
];

pub(super) const RULES: Snippets = &[
    ("if", "if ${1:guard} then\n\t$0\nend"),
    ("case", "case ${1:term} of\n\twhen ${2:label} then $0\nend"),
    ("forall", "forall ${1:x} in ${2:S} do\n\t$0\nend"),
    ("choose", "choose ${1:x} in ${2:S} do\n\t$0\nend"),
    ("let", "let ${1:x} = ${2:term} do\n\t$0\nend"),
    ("seq", "seq\n\t$0\nend"),
    ("par", "par\n\t$0\nend"),
    ("while", "while ${1:condition} do\n\t$0\nend"),
    ("extend", "extend ${1:Domain} with ${2:x} do\n\t$0\nend"),
    ("assert", "assert $0"),
    ("skip", "skip"),
];

pub(super) const RULES_OF_INVERSE: Snippets = &[("retract", "retract $0")];

pub(super) const TEMPORAL_OPERATORS: Snippets = &[
    ("AG", "AG($0)"),
    ("AF", "AF($0)"),
    ("AX", "AX($0)"),
    ("AU", "AU($1, $0)"),
    ("EG", "EG($0)"),
    ("EF", "EF($0)"),
    ("EX", "EX($0)"),
    ("EU", "EU($1, $0)"),
];

pub(super) const TERMS: Snippets = &[
    ("true", "true"),
    ("false", "false"),
    ("nil", "nil"),
    ("not", "not $0"),
    ("if", "if ${1:guard} then ${2:term} else ${3:term} end"),
    ("case", "case ${1:term} of when ${2:label} then ${3:term} else ${4:term} end"),
    ("let", "let ${1:x} = ${2:term} do $0 end"),
    ("forall", "forall ${1:x} in ${2:S} holds $0"),
    ("exists", "exists ${1:x} in ${2:S} with $0"),
];

pub(super) const COMMANDS: Snippets = &[
    ("set", "set $0"),
    ("check", "check $0"),
    ("run", "run"),
    ("step", "step"),
    ("back", "back"),
    ("pick", "pick $0"),
    ("exec", "exec $0 end"),
    ("init", "init"),
];

pub(super) const OPERATORS: &[&str] =
    &["and", "or", "implies", "in", "notin", "div", "mod", "union", "intersect"];
