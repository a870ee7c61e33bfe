//! Every small program over three symbols, in order of size.
//!
//! Random programs rarely line up the four or five rules that a fault takes. These are built from
//! the pieces that faults have been made of: names that hide others, complementary guards, nested
//! loops, choices, calls, new elements, steps that fail, and a question that only a later binding asks.

const VOCABULARY: &str = "\
static i = 1
external unanswered: Bool
domain D
dynamic x: Int = 1
dynamic y = 2
dynamic f(at): Nat = 0
";

/// The calls come last, since the named rule's own body leaves them out.
const SIMPLE: [&str; 9] = [
    "x := x + 1",
    "x := y",
    "y := 0",
    "f(i) := f(i) + 1",
    "f(x) := i - 2",
    "y := f(x)",
    "assert x > 1",
    "r(i)",
    "r(x)",
];
const CALLS: usize = 2;

/// The text before and after one rule.
const AROUND_ONE: [[&str; 2]; 13] = [
    ["if x > 1 then ", " end"],
    ["if not x > 1 then ", " end"],
    ["if i > f(i) + 1 then ", " end"],
    ["if i < 2 or unanswered then ", " end"],
    ["let y = i do ", " end"],
    ["let i = x + 1 do ", " end"],
    ["forall i in 1..2 do ", " end"],
    ["forall y in [x, 2] do ", " end"],
    ["choose i in 1..2 do ", " end"],
    ["choose i in 1..x with i > y do ", " end"],
    ["while f(0) < x and x < 5 do f(0) := f(0) + 1 || ", " end"],
    ["while f(0) < 3 do choose i in 1..2 do if i > 1 then f(0) := f(0) + 1 || ", " end end end"],
    ["extend D with i do ", " end"],
];

/// The text before, between and after two rules.
const AROUND_TWO: [[&str; 3]; 3] =
    [["par ", " || ", " end"], ["seq ", "; ", " end"], ["if y = 0 then ", " else ", " end"]];

/// Numbers the programs of each size. A size counts the rules, nested ones included.
pub struct Enumeration {
    without_calls: Rules,
    with_calls: Rules,
}

impl Enumeration {
    /// For sizes up to `largest`, which may be 25 at most.
    pub fn new(largest: usize) -> Self {
        Self {
            without_calls: Rules::new(SIMPLE.len() - CALLS, largest),
            with_calls: Rules::new(SIMPLE.len(), largest),
        }
    }

    /// How many numbers [`Self::program`] takes for this size.
    pub fn count(&self, size: usize) -> u128 {
        self.without_calls.counts[size] + (1..size).map(|it| self.with_rule(size, it)).sum::<u128>()
    }

    fn with_rule(&self, size: usize, rule_size: usize) -> u128 {
        self.without_calls.counts[rule_size] * self.with_calls.counts[size - rule_size]
    }

    /// `None` if it would not call its named rule. It has an error if it assigns a hidden name.
    pub fn program(&self, size: usize, mut number: u128) -> Option<String> {
        for rule_size in 1..size {
            if !take(&mut number, self.with_rule(size, rule_size)) {
                continue;
            }
            let bodies = self.without_calls.counts[rule_size];
            let body = self.without_calls.text(rule_size, number % bodies);
            let main = self.with_calls.text(size - rule_size, number / bodies);
            let text = format!("{VOCABULARY}rule r(i) {body} end\nprogram {main} end\n");
            return main.contains(" r(").then_some(text);
        }
        Some(format!("{VOCABULARY}program {} end\n", self.without_calls.text(size, number)))
    }
}

/// Whether `number` is among the next `count`. If not, it is made relative to what follows them.
fn take(number: &mut u128, count: u128) -> bool {
    let is_among = *number < count;
    if !is_among {
        *number -= count;
    }
    is_among
}

/// How many rules there are of each size.
struct Rules {
    counts: Vec<u128>,
}

impl Rules {
    fn new(simple: usize, largest: usize) -> Self {
        let mut counts = vec![0, simple as u128];
        for size in 2..=largest {
            let pairs: u128 =
                (1..size - 1).map(|left| counts[left] * counts[size - 1 - left]).sum();
            counts.push(
                AROUND_ONE.len() as u128 * counts[size - 1] + AROUND_TWO.len() as u128 * pairs,
            );
        }
        Self { counts }
    }

    fn text(&self, size: usize, mut number: u128) -> String {
        if size == 1 {
            return format!(" {}", SIMPLE[number as usize]);
        }
        for [before, after] in AROUND_ONE {
            if take(&mut number, self.counts[size - 1]) {
                return format!("{before}{}{after}", self.text(size - 1, number));
            }
        }
        for [before, between, after] in AROUND_TWO {
            for left in 1..size - 1 {
                let (right, lefts) = (size - 1 - left, self.counts[left]);
                if take(&mut number, lefts * self.counts[right]) {
                    let (left, right) =
                        (self.text(left, number % lefts), self.text(right, number / lefts));
                    return format!("{before}{left}{between}{right}{after}");
                }
            }
        }
        panic!("there are not that many rules of size {size}")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::Enumeration;

    #[test]
    fn each_number_gives_another_program() {
        let all = Enumeration::new(3);
        let programs: Vec<_> = (0..all.count(3)).filter_map(|it| all.program(3, it)).collect();
        // With no named rule: 7 × 13² + 3 × 7². With one: 7 × (2 × 13) + (7 × 13) × 2.
        assert_eq!(programs.len(), 1_330 + 364);
        assert_eq!(programs.iter().collect::<HashSet<_>>().len(), programs.len());
    }
}
