//! Seeded programs for property tests, with every rule form and many layouts.
//!
//! They are built to tempt the lean style: operands that are untyped or `nil`, multipliers that may
//! be 0, aliased locations, guards on symbols that the step changes, counters that start elsewhere
//! than at 0, and bound names that hide loop variables and the names of bookkeeping.

mod optional_forms;
mod rules;
mod terms;

use fastrand::Rng;

const NAMED_RULES: usize = 3;

/// The forms that a program may have besides those of [`program`].
#[derive(Debug, Clone, Copy, Default)]
pub struct Forms {
    /// `case`, list patterns and `type`.
    pub sugar: bool,
    /// `while`. Every loop ends.
    pub loops: bool,
    /// `domain` and `extend`.
    pub domains: bool,
    /// Named rules that reach themselves. Every recursion ends.
    pub recursion: bool,
    pub enabled: bool,
}

impl Forms {
    pub const ALL: Self =
        Self { sugar: true, loops: true, domains: true, recursion: true, enabled: true };

    fn any(self) -> bool {
        self.sugar || self.loops || self.domains || self.recursion || self.enabled
    }
}

struct Generator {
    random: Rng,
    forms: Forms,
    /// The recursive rules are being written, and these call one another only to count down.
    in_recursion: bool,
    /// The bound names in scope, and the loop variables among them.
    bound: Vec<&'static str>,
    loops: Vec<&'static str>,
    /// What the parallel rules so far assign. Mostly avoided, so that most steps do not clash.
    assigned: Vec<&'static str>,
    /// Only later rules may be called.
    first_callable: usize,
    /// How often a rule is one of those that the paper does not have, in percent.
    structured: u8,
    small: bool,
    tidy: bool,
    unicode: bool,
}

/// The first of the seed's programs that `check` accepts. Some have errors, which only the caller
/// can find.
pub fn program<T>(seed: u64, check: impl Fn(String) -> Option<T>) -> T {
    program_with(seed, false, Forms::default(), check)
}

/// Like [`program`], with more forms. A `small` one has few symbols, so that its rules get in each
/// other's way more often.
pub fn program_with<T>(
    seed: u64,
    small: bool,
    forms: Forms,
    check: impl Fn(String) -> Option<T>,
) -> T {
    let mut random = Rng::with_seed(seed);
    loop {
        let mut generator = Generator {
            forms,
            in_recursion: false,
            bound: Vec::new(),
            loops: Vec::new(),
            assigned: Vec::new(),
            first_callable: 0,
            structured: if forms.any() {
                [15, 30, 50][random.usize(..3)]
            } else if small {
                [0, 30, 50][random.usize(..3)]
            } else {
                [0, 0, 15, 50][random.usize(..4)]
            },
            small,
            tidy: random.bool(),
            unicode: random.u8(..5) == 0,
            random: random.fork(),
        };
        if let Some(accepted) = check(generator.file()) {
            return accepted;
        }
    }
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn percent(&mut self, chance: u8) -> bool {
        self.random.u8(..100) < chance
    }

    fn file(&mut self) -> String {
        let mut parts = vec![self.vocabulary()];
        parts.extend(self.optional_declarations());
        for number in (0..NAMED_RULES).filter(|_| self.structured > 0).collect::<Vec<_>>() {
            (self.first_callable, self.bound) = (number + 1, ["v", "i"][..number].to_vec());
            self.loops = self.bound.iter().copied().take(1).collect();
            self.assigned.clear();
            let params = ["", "(v)", self.pick(&["(v, i)", "(v,i,)", "( v: Int, i )"])][number];
            parts.push(format!("rule r{number}{params}{}end", self.block(2, 1)));
        }
        (self.first_callable, self.bound, self.loops) = (0, Vec::new(), Vec::new());
        if self.percent(40) {
            self.assigned.clear();
            parts.push(format!("init{}end", self.block(0, 1)));
        }
        self.assigned.clear();
        let program = format!("program{}end", self.program_body());
        parts.insert(self.random.usize(..=parts.len()), program);

        let between = if self.tidy {
            "\n\n"
        } else {
            self.pick(&["\n", " ", "\n\n\n", " // note\n", " /* a\n b */ ", "\n/// doc\n"])
        };
        let ending = self.pick(&["\n", "\n", "", " // last", "\n\n"]);
        let text = parts.join(between) + ending;
        let text = if self.percent(15) { text.replace("  ", "\t") } else { text };
        match self.random.u8(..10) {
            0 => text.replace('\n', "\r\n"),
            1 => text.replace('\n', "\r"),
            2 => text
                .split('\n')
                .map(|line| line.to_owned() + self.pick(&["\n", "\r\n", " \r"]))
                .collect(),
            _ => text,
        }
    }

    fn vocabulary(&mut self) -> String {
        let numbers = [
            ": Int = 3",
            ": Int",
            ": Int = -1",
            ": Nat = 6",
            ": Real = 1 / 2",
            ": Int? = 2",
            ": Real?",
            " = 2",
            "",
        ];
        let mut lines = vec![
            "enum E = {A, B, C}".to_owned(),
            format!("input n{}", self.pick(&[": Nat = 4", ": Nat = 0", ": Int = -2", " = 3"])),
            "static twice(v: Int): Int = 2 * v".to_owned(),
            "static down(v): Bool = v = 0 or down(v - 1)".to_owned(),
            "derived d = a + f(1)".to_owned(),
            "external e = pick({0, 1, 2})".to_owned(),
            "external coin(v): Bool = pick({true, false}) = true".to_owned(),
            "dynamic p: Bool".to_owned(),
            "dynamic g(i, j): Bool".to_owned(),
            "dynamic h(on: Bool)".to_owned(),
        ];
        let declarations: [(&str, &[&str]); 9] = [
            ("a", &numbers),
            ("b", &numbers),
            ("f(i)", &numbers),
            ("k", &[": Nat", ": Nat", ": Int", " = 0", ": Nat = 1"]),
            ("x", &["", " = \"s\"", " = 1", " = true"]),
            ("done", &[": Bool", ": Bool", ": Bool = n = 0"]),
            ("q", &[": E", ": E = B", ": E?"]),
            ("S", &[": Set", ": Set = {0, 1, 2}", " = {1}"]),
            ("xs", &[": List", ": List = [1, 1, 2]", ""]),
        ];
        for (name, types) in declarations {
            // The first types are those with which steps fail least.
            let types = if self.small && self.percent(70) { &types[..3] } else { types };
            lines.push(format!("dynamic {name}{}", self.pick(types)));
        }
        if self.percent(10) {
            lines.push(format!(
                "dynamic {}",
                self.pick(&["kappa", "a_0", "Fire1", "undo_r0", "slice", "step"])
            ));
        }
        lines.join(if self.tidy || self.percent(80) { "\n" } else { " " })
    }

    fn program_body(&mut self) -> String {
        let depth = self.random.usize(1..=3);
        match self.random.u8(..6) {
            0 | 1 => {
                self.assigned.push("k");
                format!(
                    "\n  if k < 6 then\n    {}{}end\n",
                    self.pick(&["k := k + 1", "k := increment(k)"]),
                    self.joined_block(depth, 2)
                )
            }
            2 => {
                self.assigned.extend(["done", "x"]);
                let (guard, value) = (self.condition(1), self.number(1));
                format!(
                    "\n  if not done then\n    if {guard} then x := {value} || done := true else{}end\n  end\n",
                    self.block(depth, 3)
                )
            }
            _ => self.block(depth, 1),
        }
    }

    /// A block that follows another rule.
    fn joined_block(&mut self, depth: usize, level: usize) -> String {
        let block = self.block(depth, level);
        if block.starts_with('\n') { block } else { format!("\n{block}") }
    }
}
