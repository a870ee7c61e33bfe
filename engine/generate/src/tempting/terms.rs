use super::Generator;

impl Generator {
    /// Usually a number.
    pub(super) fn number(&mut self, depth: usize) -> String {
        if let Some(number) = self.optional_number(depth) {
            return number;
        }
        if self.small && self.percent(80) {
            let atoms = ["a", "a", "b", "b", "f(1)", "0", "1", "2"];
            return self.pick(&[&atoms[..], &self.bound, &self.bound].concat()).to_owned();
        }
        if depth == 0 || self.percent(35) {
            return match self.random.u8(..20) {
                0..=4 if !self.bound.is_empty() => self.pick(&self.bound.clone()).to_owned(),
                0..=9 => self.pick(&["a", "a", "b", "b", "k", "n"]).to_owned(),
                10..=17 => self.pick(&["0", "1", "1", "2", "3"]).to_owned(),
                _ => self.pick(&["x", "d", "e", "0.5", "size(S)", "(-1)", "xs[0]"]).to_owned(),
            };
        }
        let (left, right) = (self.number(depth - 1), self.number(depth - 1));
        match self.random.u8(..14) {
            0..=2 => format!("f({left})"),
            3 => format!(
                "{}({left})",
                self.pick(&["twice", "abs", "increment", "decrement", "floor", "-"])
            ),
            4 => format!("if {} then {left} else {right} end", self.condition(depth - 1)),
            5 => format!("max({left}, {right})"),
            _ => format!(
                "({left} {} {right})",
                self.pick(&["+", "+", "+", "-", "-", "*", "/", "div", "mod"])
            ),
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> String {
        if let Some(condition) = self.optional_condition() {
            return condition;
        }
        let inner = depth.saturating_sub(1);
        let forms = if self.small && self.percent(70) {
            9
        } else if depth == 0 {
            16
        } else {
            24
        };
        match self.random.u8(..forms) {
            0..=7 => {
                let signs: &[_] = if self.unicode {
                    &["=", "≠", "<", "≤", ">", "≥"]
                } else {
                    &["=", "=", "!=", "<", "<=", ">", ">="]
                };
                let nested = usize::from(self.percent(25));
                format!("{} {} {}", self.number(nested), self.pick(signs), self.number(0))
            }
            8 | 9 => self.pick(&["p", "not p", "done", "not done"]).to_owned(),
            10 | 11 => {
                format!("q {} {}", self.pick(&["=", "=", "!="]), self.pick(&["A", "B", "C"]))
            }
            12 => format!("{} {} nil", self.pick(&["a", "b", "x", "q"]), self.pick(&["=", "!="])),
            13 => {
                format!("{} {} {}", self.number(0), self.pick(&["in", "notin"]), self.collection())
            }
            14 => format!("g({}, {})", self.number(0), self.number(0)),
            15 => self
                .pick(&[
                    "a mod 2 = 0",
                    "a mod 2 = 1",
                    "Nat(a)",
                    "Int(x)",
                    "Real(b)",
                    "f(a) = 0",
                    "x = true",
                    "true",
                ])
                .to_owned(),
            16..=19 => format!(
                "({} {} {})",
                self.condition(inner),
                self.pick(&["and", "and", "or", "or", "implies"]),
                self.condition(inner)
            ),
            20 => format!("not ({})", self.condition(inner)),
            21 => format!("coin({})", self.number(0)),
            22 => "(Nat(a) and a < 9 and down(a))".to_owned(),
            _ => {
                let (name, collection) = (self.pick(&["i", "w"]), self.collection());
                self.bound.push(name);
                let body = self.condition(inner);
                self.bound.pop();
                let (quantifier, word) = self.pick(&[("exists", "with"), ("forall", "holds")]);
                format!("({quantifier} {name} in {collection} {word} {body})")
            }
        }
    }

    pub(super) fn collection(&mut self) -> String {
        if self.forms.domains && self.percent(12) {
            return "Node".to_owned();
        }
        match self.random.u8(..8) {
            0 => format!("{{{}, {}}}", self.number(0), self.number(0)),
            1 => format!("[{}, 1]", self.number(0)),
            _ => {
                self.pick(&["0..2", "1..2", "1..n", "S", "S", "xs", "0..a mod 3", "{}"]).to_owned()
            }
        }
    }

    /// A right side for a numeric location, often one that could be inverted.
    pub(super) fn update_of(&mut self, location: &str) -> String {
        let depth = self.random.usize(..2);
        let other = self.number(depth);
        match self.random.u8(..14) {
            0..=2 => format!("{location} {} {}", self.pick(&["+", "-"]), self.pick(&["1", "2"])),
            3..=5 => format!("{location} {} {other}", self.pick(&["+", "-", "*", "/"])),
            6 => format!("{other} {} {location}", self.pick(&["+", "-", "*", "/"])),
            7 => format!("({location} + {other}) {} 2", self.pick(&["/", "*", "div"])),
            8 => format!("{}({location})", self.pick(&["-", "increment", "decrement", "twice"])),
            9 => format!("{location} div 2"),
            10 | 11 => self.number(0),
            _ => self.number(2),
        }
    }
}
