//! Reads the cases in `inverses/`.
//!
//! A case is a whole program, or else the rules of `program`, after further declarations and a `¶`
//! if it needs any. The indented line below it shows its records and its inverse.

const VOCABULARY: &str = "enum E = {A, B, C} input k: Int = 2 input one: Nat = 1
    dynamic x: Int = 1 dynamic y: Int = 3 dynamic z: Int = 5 dynamic n: Nat = 4 dynamic r: Real = 1
    dynamic o: Int? = 2 dynamic u = 2 dynamic p: Bool dynamic b: Bool = true dynamic q: E
    dynamic S: Set = {1} dynamic xs: List dynamic f(i): Int = 1 dynamic h(i): Bool
    derived dx = x + 1 derived dk = k + z external e: Int = 1";

/// Each case, with the text of its file.
pub fn cases(listing: &str) -> impl Iterator<Item = (&str, String)> {
    listing.lines().filter(|line| !line.starts_with(' ')).map(|case| {
        if case.contains("program") {
            return (case, case.to_owned());
        }
        let (declarations, rules) = case.split_once('¶').unwrap_or(("", case));
        (case, format!("{VOCABULARY}\n{declarations}\nprogram {rules} end"))
    })
}
