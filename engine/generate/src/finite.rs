//! Machines with few states, and formulas of CTL about them.

use fastrand::Rng;

/// It has no errors. Its properties or `fair`s may read the external `e`, and read no other.
pub fn finite_machine(seed: u64) -> String {
    let mut writer =
        FiniteWriter { random: Rng::with_seed(seed), names: Vec::new(), reads_external: true };
    let mut text = format!(
        "type Small = 0..2\nexternal e{}\nexternal other(i): Bool\n\
         dynamic x{}\ndynamic y{}\ndynamic f(i{}){}\n",
        writer.one_of(&[": Small", " = pick({0, x})", " = pick([0, 1, 1])"]),
        writer.one_of(&[": Small", " = 0"]),
        writer.one_of(&[": Small", ": Small? = 1", ": Nat"]),
        writer.one_of(&[": Small", ""]),
        writer.one_of(&[": Small", " = 0"]),
    );
    if writer.random.bool() {
        text += "init choose c in 0..1 do x := c end end\n";
    }
    let rules = ["x", "y", "f(x mod 2)"].map(|location| writer.rule(location, 2));
    text += &match writer.random.bool() {
        true => format!("program\n{}\nend\n", rules.join("\n")),
        false => {
            let [a, b, c] = rules;
            format!(
                "program choose w in 0..2 do\nif w = 0 then {a}\nelseif w = 1 then {b}\nelse {c} end end end\n"
            )
        }
    };
    writer.reads_external = writer.random.u8(..3) == 0;
    for number in 0..4 {
        text += &format!("property p{number}: {}\n", writer.formula(3));
    }
    for _ in 0..writer.random.usize(..3) {
        text += &format!("fair {}\n", writer.comparison());
    }
    text
}

struct FiniteWriter {
    random: Rng,
    /// The bound names in scope.
    names: Vec<String>,
    reads_external: bool,
}

impl FiniteWriter {
    fn one_of(&mut self, choices: &[&str]) -> String {
        choices[self.random.usize(..choices.len())].to_owned()
    }

    fn binding(&mut self, write: impl FnOnce(&mut Self, &str) -> String) -> String {
        let name = format!("v{}", self.names.len());
        self.names.push(name.clone());
        let text = write(self, &name);
        self.names.pop();
        text
    }

    fn atom(&mut self) -> String {
        match self.random.u8(..6) {
            0..2 if !self.names.is_empty() => {
                self.names[self.random.usize(..self.names.len())].clone()
            }
            2 if self.reads_external => "e".to_owned(),
            _ => self.one_of(&["x", "x", "y", "y", "f(0)", "f(1)"]),
        }
    }

    fn comparison(&mut self) -> String {
        format!(
            "{} {} {}",
            self.atom(),
            self.one_of(&["=", "!=", "<"]),
            self.one_of(&["0", "1", "1", "2", "y"])
        )
    }

    fn rule(&mut self, location: &str, depth: u8) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u8(..if depth == 0 { 1 } else { 6 }) {
            0 => format!(
                "{location} := ({} + {}) mod 3",
                self.atom(),
                self.one_of(&["0", "1", location])
            ),
            1 => format!("if {} then {} end", self.comparison(), self.rule(location, inner)),
            2 => format!("if other({}) then {} end", self.atom(), self.rule(location, inner)),
            3 => format!(
                "if {} then {} else {} end",
                self.comparison(),
                self.rule(location, inner),
                self.rule(location, inner)
            ),
            _ => self.binding(|this, name| {
                let filter = if this.random.bool() {
                    format!(" with {}", this.comparison())
                } else {
                    String::new()
                };
                format!("choose {name} in Small{filter} do {} end", this.rule(location, inner))
            }),
        }
    }

    fn formula(&mut self, depth: u8) -> String {
        let Some(inner) = depth.checked_sub(1) else { return self.comparison() };
        match self.random.u8(..14) {
            0 => self.comparison(),
            1 => format!("not ({})", self.formula(inner)),
            2..5 => format!(
                "({}) {} ({})",
                self.formula(inner),
                self.one_of(&["and", "or", "implies"]),
                self.formula(inner)
            ),
            5 => self.binding(|this, name| {
                let (quantifier, word) =
                    if this.random.bool() { ("forall", "holds") } else { ("exists", "with") };
                format!("({quantifier} {name} in 0..1 {word} {})", this.formula(inner))
            }),
            6..8 => format!(
                "{}({}, {})",
                self.one_of(&["AU", "EU"]),
                self.formula(inner),
                self.formula(inner)
            ),
            _ => format!(
                "{}({})",
                self.one_of(&["AX", "EX", "AF", "EF", "AG", "EG"]),
                self.formula(inner)
            ),
        }
    }
}
