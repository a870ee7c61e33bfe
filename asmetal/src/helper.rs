//! Functions that revasm lacks, written in revasm. A translation declares those that it uses.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Helper {
    Not,
    And,
    Or,
    Less,
    AtLeast,
    Quotient,
    Remainder,
    Truncate,
    Power,
    Last,
    Tail,
    Count,
    IndexOf,
    InsertAt,
    ReplaceAt,
    RemoveFirst,
    SymmetricDifference,
    Subsets,
    Lookup,
    ContainsText,
    ToString,
    ToInteger,
    ToUpper,
    ToLower,
}

pub(crate) struct Definition {
    pub(crate) name: &'static str,
    pub(crate) doc: &'static str,
    /// What follows the name in its declaration.
    pub(crate) text: &'static str,
}

impl Helper {
    pub(crate) fn definition(self) -> Definition {
        let (name, doc, text) = match self {
            Helper::Not => (
                "not3",
                "`not` on a Boolean that may be nil.",
                "(a): Bool? = if a = nil then nil else a = false end",
            ),
            Helper::And => (
                "and3",
                "`and` on Booleans that may be nil.",
                "(a, b): Bool? = if a = false or b = false then false elseif a = nil or b = nil \
                 then nil else true end",
            ),
            Helper::Or => (
                "or3",
                "`or` on Booleans that may be nil.",
                "(a, b): Bool? = if a = true or b = true then true elseif a = nil or b = nil \
                 then nil else false end",
            ),
            Helper::Less => (
                "lt3",
                "`<`, but nil when the left side is.",
                "(a, b): Bool? = if a = nil then nil else a < b end",
            ),
            Helper::AtLeast => (
                "ge3",
                "`>=`, but nil when the left side is.",
                "(a, b): Bool? = if a = nil then nil else a >= b end",
            ),
            Helper::Quotient => (
                "idiv",
                "Integer division that rounds towards zero.",
                "(a, b) = if a * b < 0 then -(-a div b) else a div b end",
            ),
            Helper::Remainder => (
                "rem",
                "The remainder that has the sign of `a`.",
                "(a, b) = if a * b < 0 then -(-a mod b) else a mod b end",
            ),
            Helper::Truncate => {
                ("rtoi", "Rounds towards zero.", "(x) = if x < 0 then ceil(x) else floor(x) end")
            }
            Helper::Power => (
                "pwr",
                "A power with any exponent; exact when that is an integer.",
                "(x, y) = if Int(y) then x ^ y elseif x = 0 and y > 0 then 0 else exp(y * ln(x)) \
                 end",
            ),
            Helper::Last => ("last", "The last element of a list.", "(xs) = xs[size(xs) - 1]"),
            Helper::Tail => {
                ("tail", "A list without its first element.", "(xs) = slice(xs, 1, size(xs))")
            }
            Helper::Count => (
                "count",
                "How often `x` occurs in a list.",
                "(xs, x) = size([y for y in xs with y = x])",
            ),
            Helper::IndexOf => (
                "indexOf",
                "The first place of `x` in a list, or -1.",
                "(xs, x) = ([i for i in 0..size(xs) - 1 with xs[i] = x] + [-1])[0]",
            ),
            Helper::InsertAt => (
                "insertAt",
                "A list with `x` put before place `i`.",
                "(xs, i, x) = slice(xs, 0, i) + [x] + slice(xs, i, size(xs))",
            ),
            Helper::ReplaceAt => (
                "replaceAt",
                "A list with `x` at place `i`.",
                "(xs, i, x) = slice(xs, 0, i) + [x] + slice(xs, i + 1, size(xs))",
            ),
            Helper::RemoveFirst => (
                "excluding",
                "A list without the first occurrence of `x`.",
                "(xs, x) = let places = [i for i in 0..size(xs) - 1 with xs[i] = x] do \
                 [xs[i] for i in 0..size(xs) - 1 with i != places[0]] end",
            ),
            Helper::SymmetricDifference => (
                "symmetricDifference",
                "The elements that are in just one of two sets.",
                "(a, b) = (a - b) union (b - a)",
            ),
            Helper::Subsets => (
                "subsets",
                "All subsets of a set.",
                "(set) = if set = {} then {{}} else let x = [y for y in set][0], rest = @(set - \
                 {x}) do \
                 rest union {part union {x} for part in rest} end end",
            ),
            Helper::Lookup => (
                "lookup",
                "The value for `key` in a map, which is a set of pairs.",
                "(map, key) = the([pair[1] for pair in map with pair[0] = key])",
            ),
            Helper::ContainsText => (
                "contains",
                "Whether `part` occurs in `text`.",
                "(text, part): Bool = exists i in 0..size(text) with slice(text, i, i + \
                 size(part)) = part",
            ),
            Helper::ToString => (
                "toString",
                "`str`, with AsmetaL's name for nil.",
                "(x): String = if x = nil then \"undef\" else str(x) end",
            ),
            Helper::ToInteger => (
                "toInteger",
                "The integer that a string spells, or nil.",
                "(text) = let first = slice(text, 0, 1), start = if first in {\"-\", \"+\"} then \
                 1 else 0 end, \
                 digits = [the([d for d in 0..9 with str(d) = slice(text, i, i + 1)]) for i in \
                 start..size(text) - 1] do \
                 if digits = [] then nil else (if first = \"-\" then -1 else 1 end) * \
                 sum([digits[i] * 10 ^ (size(digits) - 1 - i) for i in 0..size(digits) - 1]) end \
                 end",
            ),
            Helper::ToUpper => (
                "toUpper",
                "A string with its ASCII letters in upper case.",
                "(text) = if size(text) > 1 then let half = size(text) div 2 do \
                 @(slice(text, 0, half)) + @(slice(text, half, size(text))) end else \
                 ([slice(\"ABCDEFGHIJKLMNOPQRSTUVWXYZ\", i, i + 1) for i in 0..25 with \
                 slice(\"abcdefghijklmnopqrstuvwxyz\", i, i + 1) = text] + [text])[0] end",
            ),
            Helper::ToLower => (
                "toLower",
                "A string with its ASCII letters in lower case.",
                "(text) = if size(text) > 1 then let half = size(text) div 2 do \
                 @(slice(text, 0, half)) + @(slice(text, half, size(text))) end else \
                 ([slice(\"abcdefghijklmnopqrstuvwxyz\", i, i + 1) for i in 0..25 with \
                 slice(\"ABCDEFGHIJKLMNOPQRSTUVWXYZ\", i, i + 1) = text] + [text])[0] end",
            ),
        };
        Definition { name, doc, text }
    }
}

impl Definition {
    /// The declaration under the name that the helper was given, for which `@` stands in `text`.
    pub(crate) fn declaration(&self, name: &str) -> String {
        format!("static {name}{}", self.text.replace('@', name))
    }

    /// The built-in functions that it calls.
    pub(crate) fn builtins(&self) -> impl Iterator<Item = &'static str> {
        let text = self.text;
        text.match_indices('(')
            .filter_map(move |(end, _)| {
                text[..end].rsplit(|c: char| !c.is_ascii_alphabetic()).next()
            })
            .filter(|word| !word.is_empty())
    }
}
