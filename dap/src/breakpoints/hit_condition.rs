//! Which hits of a breakpoint stop: `3`, `>= 3`, `% 3`.

use std::str::FromStr;

use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct HitCondition {
    compare: Compare,
    bound: u64,
}

type Compare = fn(u64, u64) -> bool;

/// Longer signs come first, and no sign at all last.
const SIGNS: [(&str, Compare); 8] = [
    (">=", |hit, bound| hit >= bound),
    ("<=", |hit, bound| hit <= bound),
    ("==", |hit, bound| hit == bound),
    (">", |hit, bound| hit > bound),
    ("<", |hit, bound| hit < bound),
    ("=", |hit, bound| hit == bound),
    ("%", u64::is_multiple_of),
    ("", |hit, bound| hit == bound),
];

impl HitCondition {
    pub const EVERY: Self = Self { compare: u64::is_multiple_of, bound: 1 };

    /// Hits count from 1.
    pub fn holds(self, hit: u64) -> bool {
        (self.compare)(hit, self.bound)
    }
}

impl FromStr for HitCondition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = |&(sign, compare): &(&str, Compare)| {
            let bound = text.trim().strip_prefix(sign)?.trim().replace('_', "").parse().ok()?;
            Some(Self { compare, bound })
        };
        let condition =
            SIGNS.iter().find_map(parse).ok_or_else(|| Error::BadHitCount(text.into()))?;
        let Self { bound, .. } = condition;
        if ![1, bound.max(1), bound.saturating_add(1)].into_iter().any(|hit| condition.holds(hit)) {
            return Err(Error::ImpossibleHitCount(text.into()));
        }
        Ok(condition)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stops(text: &str) -> Result<Vec<u64>> {
        let condition: HitCondition = text.parse()?;
        Ok((1..=6).filter(|&hit| condition.holds(hit)).collect())
    }

    #[test]
    fn each_sign() {
        for (text, hits) in [
            ("3", &[3][..]),
            (" == 3 ", &[3]),
            ("=3", &[3]),
            (">4", &[5, 6]),
            (">= 5", &[5, 6]),
            ("< 3", &[1, 2]),
            ("<= 2", &[1, 2]),
            ("% 3", &[3, 6]),
        ] {
            assert_eq!(stops(text).unwrap(), hits, "{text}");
        }
    }

    #[test]
    fn refuses_nonsense_and_what_never_holds() {
        for text in ["x", "-1", "3 4", "0", "% 0", "< 1"] {
            assert!(stops(text).is_err(), "{text}");
        }
    }
}
