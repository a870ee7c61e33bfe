//! The built-in functions' names and signatures.

macro_rules! builtins {
    ($($variant:ident $name:literal ($($param:ident),+) $doc:literal;)+) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Builtin { $($variant),+ }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Self::$variant),+];

            /// Of two with one name, the first.
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|builtin| builtin.name() == name)
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }

            pub fn params(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$(stringify!($param)),+]),+ }
            }

            /// One or two sentences of Markdown.
            pub fn doc(self) -> &'static str {
                match self { $(Self::$variant => $doc),+ }
            }
        }
    };
}

builtins! {
    Bool "Bool" (x) "Holds if `x` is `true` or `false`. `Bool` alone is the set `{false, true}`.";
    Num "Num" (x) "Holds if `x` is one of 0, 1, 2, …";
    Increment "increment" (x) "`x + 1` for a natural number, otherwise `nil`.";
    Decrement "decrement" (x) "`x - 1` for a natural number above 0, otherwise `nil`.";
    Nat "Nat" (x) "Holds if `x` is one of 0, 1, 2, … The same as `Num`.";
    Int "Int" (x) "Holds if `x` is an integer.";
    Real "Real" (x) "Holds if `x` is a number.";
    String "String" (x) "Holds if `x` is a string.";
    List "List" (x) "Holds if `x` is a list.";
    Set "Set" (x) "Holds if `x` is a set.";
    Abs "abs" (x) "The absolute value of a number.";
    Floor "floor" (x) "The greatest integer that is not above `x`.";
    Ceil "ceil" (x) "The least integer that is not below `x`.";
    Min "min" (a, b) "The smaller of two numbers.";
    Max "max" (a, b) "The greater of two numbers.";
    Least "min" (c) "The least of a non-empty set or list of numbers.";
    Greatest "max" (c) "The greatest of a non-empty set or list of numbers.";
    Head "head" (xs) "The first element of a non-empty list.";
    Last "last" (xs) "The last element of a non-empty list.";
    Tail "tail" (xs) "A non-empty list without its first element.";
    Subset "subset" (a, b) "Holds if `a` and `b` are sets, and each element of `a` is in `b`.";
    Size "size" (c) "How many elements a set or list has, or how many code points a string has.";
    Sum "sum" (c) "The sum of a set or list of numbers.";
    The "the" (c) "The element of a set or list that has exactly one, otherwise `nil`.";
    Slice "slice" (xs, from, to) "The part of a list or string from `from` up to, but without, `to`. `nil` unless 0 ≤ from ≤ to ≤ size.";
    Str "str" (x) "A string as it is; any other value as canonical text.";
    Sqrt "sqrt" (x) "The square root, computed in binary64 and read back exactly.";
    Exp "exp" (x) "e to the power `x`, computed in binary64 and read back exactly.";
    Ln "ln" (x) "The natural logarithm, computed in binary64 and read back exactly.";
    Sin "sin" (x) "The sine of `x` radians, computed in binary64 and read back exactly.";
    Cos "cos" (x) "The cosine of `x` radians, computed in binary64 and read back exactly.";
    Enabled "enabled" (call) "Holds if the named rule, for some choices, would make an update or fail in the present state, as in `enabled(move(p))`.";
    Pick "pick" (c) "A random element of a set or list. It may stand only in the body of an `external`.";
}

impl Builtin {
    pub fn is_relational(self) -> bool {
        use Builtin::*;
        matches!(self, Bool | Num | Nat | Int | Real | String | List | Set | Subset)
    }

    /// The built-in of this name that takes `count` arguments, or else this one.
    pub fn for_arguments(self, count: usize) -> Self {
        match (self, count) {
            (Self::Min, 1) => Self::Least,
            (Self::Max, 1) => Self::Greatest,
            _ => self,
        }
    }

    /// What its name stands for, whatever the number of arguments.
    pub fn as_named(self) -> Self {
        match self {
            Self::Least => Self::Min,
            Self::Greatest => Self::Max,
            _ => self,
        }
    }

    /// The paper's obligatory symbols, which no declaration may hide.
    pub fn is_obligatory(self) -> bool {
        matches!(self, Self::Bool | Self::Num | Self::Increment | Self::Decrement)
    }
}
