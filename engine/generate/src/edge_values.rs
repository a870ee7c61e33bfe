//! Random programs that aim at the evaluator's seams: the edges of machine words, the widths of
//! columns, arguments far apart, and each op that stands for a pattern.

use fastrand::Rng;

const VOCABULARY: &str = "
enum Color = {Red, Green, Blue}
enum Other = {Lone}
input n = 3
static far = 10^12
static down(i, acc) = if i in 1..4 then down(i - 1, [i, acc]) else acc end
static swap(a, b, i) = if i in 1..3 then swap(b, a, i - 1) - a else a end
derived twice(i) = f(i) + f(i)
external roll(i) = [pick(1..3) + j for j in {i, x}][0]
dynamic k: Nat
dynamic x = 0
dynamic y = 1
dynamic count: Nat = 5
dynamic whole: Int = 4611686018427387900
dynamic color: Color?
dynamic p: Bool
dynamic f(i) = 0
dynamic g(i)
dynamic h(i, j) = 1
dynamic seen(i: Int): Bool
";

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "-1",
    "-2",
    "4",
    "7",
    "63",
    "64",
    "-65",
    "16383",
    "16384",
    "1073741824",
    "4294967296",
    "4611686018427387903",
    "4611686018427387904",
    "(-4611686018427387904)",
    "9223372036854775807",
    "(-9223372036854775808)",
    "far",
    "n",
    "0.5",
];
const OTHERS: &[&str] =
    &["nil", "true", "false", "Red", "Blue", "Lone", "\"a\"", "{}", "{1, 2}", "[2, 2]"];

/// A program with no errors.
pub fn edge_value_program(seed: u64) -> String {
    let mut writer =
        Writer { rng: Rng::with_seed(seed), locals: vec!["v0".to_owned()], may_call: false };
    let helper = writer.block(2);
    (writer.locals, writer.may_call) = (Vec::new(), true);
    let (init, body) = (writer.rule(1), writer.block(3));
    format!(
        "{VOCABULARY}rule helper(v0)\n{helper}\nend\ninit\n{init}\nend\nprogram\nk := k + 1\n{body}\nend\n"
    )
}

struct Writer {
    rng: Rng,
    locals: Vec<String>,
    may_call: bool,
}

impl Writer {
    fn one_of(&mut self, choices: &[&str]) -> String {
        self.rng.choice(choices).unwrap().to_string()
    }

    fn binding<T>(&mut self, write: impl FnOnce(&mut Self, &str) -> T) -> T {
        let name = format!("v{}", self.locals.len());
        self.locals.push(name.clone());
        let result = write(self, &name);
        self.locals.pop();
        result
    }

    fn block(&mut self, depth: u8) -> String {
        (0..self.rng.u8(1..3)).map(|_| self.rule(depth)).collect::<Vec<_>>().join("\n")
    }

    fn rule(&mut self, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.assignment() };
        match self.rng.u8(..20) {
            0..3 => format!(
                "if {} then\n{}\nelse\n{}\nend",
                self.guard(2),
                self.block(depth),
                self.rule(depth)
            ),
            3..5 => {
                let subject = self.one_of(&["k mod 5 - 2", "color", "x", "g(k)"]);
                let arm = |_| {
                    let case = self.one_of(&["0", "1", "2", "Red", "Blue", "nil", "true", "16384"]);
                    format!("if {subject} = {case} then {}\n", self.rule(depth.min(1)))
                };
                (0..4).map(arm).collect::<Vec<_>>().join("else") + "end"
            }
            5..9 => format!(
                "seq\n{}\npar\n{}\nend\n{}\nend",
                self.rule(depth),
                self.block(depth),
                self.rule(depth)
            ),
            9 => {
                let value = self.term(1);
                self.binding(|this, name| {
                    format!("let {name} = {value} do\n{}\nend", this.block(depth))
                })
            }
            10..14 => {
                let (keyword, domain) = (self.one_of(&["forall", "choose"]), self.domain());
                self.binding(|this, name| {
                    let filter = if this.rng.bool() {
                        format!(" with {}", this.guard(1))
                    } else {
                        String::new()
                    };
                    let body = match this.rng.u8(..3) {
                        0 => format!("g({name}) := {}", this.term(1)),
                        _ => this.rule(depth),
                    };
                    format!("{keyword} {name} in {domain}{filter} do\n{body}\nend")
                })
            }
            14 | 15 if self.may_call => format!("helper({})", self.term(1)),
            16 => format!("assert k < 5 or {}", self.guard(1)),
            _ => self.assignment(),
        }
    }

    fn assignment(&mut self) -> String {
        let step =
            self.one_of(&["+ 1", "- 1", "+ 2", "- 16383", "+ 16384", "div 2", "* 2", "mod 4"]);
        match self.rng.u8(..16) {
            0 | 1 => format!("x := {}", self.term(2)),
            2 | 3 => format!("y := {}", self.term(2)),
            4 => format!("count := count {step}"),
            5 => format!("whole := whole {step}"),
            6 => format!("x := {} {step}", self.term(0)),
            7 => format!("color := [Red, Green, Blue, nil, Red, {}][k mod 6]", self.term(0)),
            8 => format!("p := {}", self.guard(1)),
            9 => format!("seen(k {step}) := {}", self.guard(1)),
            10 => format!("h({}, {}) := {}", self.key(), self.term(0), self.term(1)),
            11 => format!("whole := if k < 4 then whole else {} end", self.term(1)),
            _ => format!("{}({}) := {}", self.one_of(&["f", "g"]), self.key(), self.term(2)),
        }
    }

    fn key(&mut self) -> String {
        match self.rng.u8(..3) {
            0 => self.term(0),
            _ => self.one_of(&["k", "k - 1", "-k * 20", "k * k * 9", "k mod 2", "far + k", "2^k"]),
        }
    }

    fn domain(&mut self) -> String {
        match self.rng.u8(..4) {
            0 => format!("[{}, {}]", self.term(0), self.term(0)),
            1 => self.one_of(&["Color", "1..k mod 4", "k..k + 14", "nil"]),
            _ => format!("{0} - 1..{0} + 1", self.term(0)),
        }
    }

    fn guard(&mut self, depth: u8) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 7 } else { 12 }) {
            0..4 => {
                let op = self.one_of(&["=", "!=", "<", "<=", ">", ">="]);
                format!("{} {op} {}", self.term(depth), self.term(inner))
            }
            4 => self.one_of(&["p", "seen(k)", "seen(x)", "k mod 2 = 0", "true"]),
            5 | 6 => {
                format!("{} {} {}", self.term(inner), self.one_of(&["in", "notin"]), self.domain())
            }
            7 => format!("not ({})", self.guard(inner)),
            8 => {
                let (domain, exists) = (self.domain(), self.rng.bool());
                let (opening, joint) =
                    if exists { ("exists", "with") } else { ("forall", "holds") };
                self.binding(|this, it| {
                    format!("({opening} {it} in {domain} {joint} {})", this.guard(inner))
                })
            }
            _ => {
                let op = self.one_of(&["and", "or", "implies"]);
                format!("({} {op} {})", self.guard(inner), self.guard(inner))
            }
        }
    }

    fn term(&mut self, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.rng.u8(..12) {
                0..4 => self.one_of(NUMBERS),
                4 => self.one_of(OTHERS),
                5..8 if !self.locals.is_empty() => self.rng.choice(&self.locals).unwrap().clone(),
                _ => self.one_of(&["k", "k", "x", "y", "count", "whole"]),
            };
        };
        match self.rng.u8(..16) {
            0..7 => {
                let op = self.one_of(&["+", "-", "*", "div", "mod", "+", "-", "/"]);
                format!("({} {op} {})", self.term(depth), self.term(depth))
            }
            7..10 => format!("{}({})", self.one_of(&["f", "g", "twice", "roll", "-"]), self.key()),
            10 => format!("h({}, {})", self.key(), self.term(0)),
            11 => {
                format!("if {} then {} else {} end", self.guard(0), self.term(depth), self.term(0))
            }
            12 => format!("swap({}, {}, k mod 4)", self.term(depth), self.term(0)),
            13 => format!("down(k mod 3, {})", self.term(0)),
            14 => {
                let domain = self.domain();
                self.binding(|this, it| {
                    format!("sum({{{} for {it} in {domain}}})", this.term(depth))
                })
            }
            _ => self.term(0),
        }
    }
}
