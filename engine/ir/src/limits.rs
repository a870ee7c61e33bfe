//! The resource limits. Past one, the answer is a `limit` error, never a crash.

use std::fmt;

/// The rules of a file that is to be reversified, or stepped back.
pub const REVERSIFIED_RULES: usize = 200_000;
/// The files that a file uses, directly or not.
pub const USED_FILES: usize = 1_000;
/// Bytes in all the used files together.
pub const USED_BYTES: usize = revasm_syntax::source::MAX_SIZE;
/// Bits in an integer, a numerator or a denominator: about 157,000 decimal digits.
pub const NUMBER_BITS: usize = 1 << 19;
/// Bytes of UTF-8 in a string.
pub const STRING_BYTES: usize = 10_000_000;
/// Elements of a list, a set or a domain. A range that is only iterated or tested may be longer.
pub const COLLECTION_SIZE: usize = 2_000_000;
/// Lists and sets inside one another.
pub const VALUE_DEPTH: usize = 1_000;
/// Parts of one value, counting each element at any depth, and each byte of a string or a long
/// number. A shared part counts each time, as it does when the value is compared or printed.
pub const VALUE_SIZE: usize = 20_000_000;
/// Calls in progress at once. They live on the heap, so the depth of their bodies does not matter.
pub const RECURSION_DEPTH: usize = 1_000_000;
/// Updates that one step makes, counting repeated ones.
pub const UPDATES: usize = 5_000_000;
/// Locations of the file's own functions that differ from their defaults.
pub const LOCATIONS: usize = 100_000_000;
/// Bytes for the state and for the values that a step computes.
pub const MEMORY_BYTES: usize = 512 << 20;
/// Bytes for the records that stepping back needs, unless the user sets another amount.
pub const HISTORY_BYTES: usize = 256 << 20;
/// Steps that one `run` or `step until` of a test may take.
pub const TEST_STEPS: u64 = 100_000_000;

/// The limit that was passed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LimitError {
    Number,
    String,
    Collection,
    ValueDepth,
    ValueSize,
    Candidates,
    Recursion,
    Updates,
    /// The limit on updates, passed by a `while`.
    Rounds,
    Domain,
    Locations,
    Memory,
    /// Holds the limit in force, in bytes.
    History(usize),
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (subject, limit, unit) = match *self {
            Self::Number => ("a number is larger than", NUMBER_BITS, "bits"),
            Self::String => ("a string is longer than", STRING_BYTES, "bytes"),
            Self::Collection => ("a list or set is larger than", COLLECTION_SIZE, "elements"),
            Self::ValueDepth => ("a value is nested deeper than", VALUE_DEPTH, "levels"),
            Self::ValueSize => ("a value is larger than", VALUE_SIZE, "parts"),
            Self::Candidates => {
                return f.write_str("a random choice has 2^63 - 1 candidates or more");
            }
            Self::Recursion => ("the recursion is deeper than", RECURSION_DEPTH, "calls"),
            Self::Updates => ("the update set is larger than", UPDATES, "updates"),
            Self::Rounds => ("the `while` loop has not ended within", UPDATES, "updates"),
            Self::Domain => ("a domain is larger than", COLLECTION_SIZE, "elements"),
            Self::Locations => ("the state is larger than", LOCATIONS, "locations"),
            Self::Memory => ("the run needs more memory than", MEMORY_BYTES >> 20, "MiB"),
            Self::History(bytes) if bytes < 1 << 20 => ("the history has reached", bytes, "bytes"),
            Self::History(bytes) => ("the history has reached", bytes >> 20, "MiB"),
        };
        write!(f, "{subject} the limit of {} {unit}", grouped(limit as u64))
    }
}

impl std::error::Error for LimitError {}

/// A count for people: `47,176,870`.
pub fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}
