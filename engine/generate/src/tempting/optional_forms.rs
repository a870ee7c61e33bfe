//! The forms that [`super::Forms`] turns on. One that is off takes no random number.

use super::{Generator, NAMED_RULES};

impl Generator {
    pub(super) fn optional_declarations(&mut self) -> Vec<String> {
        let mut parts = Vec::new();
        if self.forms.sugar {
            let set = self.pick(&["0..3", "1..4", "{2, 0, 1, 3}"]);
            parts.push(format!("type Small = {set}\ndynamic dial: Small"));
        }
        if self.forms.loops {
            parts.push("dynamic round(level): Nat".to_owned());
        }
        if self.forms.domains {
            let members = self.pick(&["", " = {Root}"]);
            parts.push(format!(
                "domain Node{members}\ndynamic top: Node?\ndynamic link(to: Node): Node?"
            ));
        }
        if self.forms.recursion {
            for (name, callee) in [("walk", self.pick(&["walk", "turn"])), ("turn", "walk")] {
                parts.push(self.recursive_rule(name, callee));
            }
        }
        parts
    }

    fn recursive_rule(&mut self, name: &str, callee: &str) -> String {
        (self.in_recursion, self.first_callable) = (true, NAMED_RULES);
        (self.bound, self.loops) = (vec!["v"], vec!["v"]);
        self.assigned.clear();
        let work = self.block(1, 3);
        self.in_recursion = false;
        let shape = self.pick(&[
            "seq par§end; · end",
            "seq ·; par§end end",
            "seq ·; par§end; · end",
            "· || par§end",
            "par§end || ·",
            "seq par§end; forall j in 0..v - 1 do ¤(j, v) end end",
            "if v > swapped then ¤(swapped, v) elseif v < swapped then par§end end",
            "if v = swapped then seq par§end; · end else seq ·; par§end end end",
            "if v = 3 then seq par§end; · end elseif v = 2 then · else par§end end",
        ]);
        let call = self.pick(&["¤(v - 1, swapped)", "¤(v - 1, v)"]);
        let body = shape.replace('·', call).replace('¤', callee).replace('§', &work);
        format!("rule {name}(v, swapped)\n  if v in 1..3 then\n    {body}\n  end\nend")
    }

    pub(super) fn optional_rule(&mut self, depth: usize, level: usize) -> Option<String> {
        if !self.forms.any() || !self.percent(30) {
            return None;
        }
        let (bound, loops) = (self.bound.len(), self.loops.len());
        let (inner, level) = (depth.saturating_sub(1), level + 1);
        let rule = match self.random.u8(..9) {
            0 if self.forms.sugar && depth > 0 => self.case(inner, level),
            1 if self.forms.sugar && depth > 0 => self.pattern(inner, level),
            2 if self.forms.sugar => {
                format!("dial := {}", self.pick(&["dial mod 3 + 1", "dial + 1", "2"]))
            }
            3 | 4 if self.forms.loops && depth > 0 => self.repeat(inner, level),
            5 | 6 if self.forms.domains => self.extend(depth, level),
            7 | 8 if self.forms.recursion && !self.in_recursion => {
                let first = self.pick(&["1", "2", "3", "k", "a"]);
                format!("walk({first}, {})", self.pick(&[1, 2]))
            }
            _ => return None,
        };
        self.bound.truncate(bound);
        self.loops.truncate(loops);
        Some(rule)
    }

    fn case(&mut self, depth: usize, level: usize) -> String {
        let (before, mut all) = (self.assigned.clone(), Vec::new());
        let mut text = format!("case {} of ", self.number(1));
        let (labelled, has_else) = (self.random.usize(..4), self.percent(45));
        for index in 0..labelled + usize::from(has_else) {
            all.append(&mut std::mem::replace(&mut self.assigned, before.clone()));
            text += &match self.random.u8(..3) {
                _ if index == labelled => "else".to_owned(),
                0 => format!("when {index}, {} then", self.number(0)),
                _ => format!("when {index} then"),
            };
            text += &self.block(depth, level);
        }
        self.note_assigned(all);
        text + "end"
    }

    fn pattern(&mut self, depth: usize, level: usize) -> String {
        let (first, second) = (self.number(0), self.number(0));
        let head = match self.pick(&["let", "forall", "choose"]) {
            "let" => format!("let [i, [j]] = [{first}, [{second}]]"),
            keyword => {
                self.loops.push("i");
                format!("{keyword} [i, j] in [[{first}, 1], [2, {second}], [2], [2]]")
            }
        };
        self.bound.extend(["i", "j"]);
        format!("{head} do{}end", self.block(depth, level))
    }

    /// Each round counts, beside whatever else it does, so it ends or clashes.
    fn repeat(&mut self, depth: usize, level: usize) -> String {
        let condition = if self.percent(40) { self.condition(0) } else { "true".to_owned() };
        let shape = self.pick(&[
            "seq ¤ := 0; while ¤ < 3 and · do ¤ := ¤ + 1\n§end end",
            "while ¤ < k mod 7 + 2 and · do ¤ := ¤ + 1\n§end",
            "while · do if ¤ < 2 + k mod 4 then ¤ := ¤ + 1\n§end end",
        ]);
        let shape = shape.replace('¤', &format!("round({level})")).replace('·', &condition);
        shape.replace('§', &self.block(depth, level))
    }

    fn extend(&mut self, depth: usize, level: usize) -> String {
        let (names, work) = self.pick(&[
            ("m", "link(m) := top"),
            ("m", "link(m) := top || top := m"),
            ("m, m2", "link(m) := m2"),
            ("m", "skip"),
        ]);
        let more = match depth.checked_sub(1) {
            Some(inner) if self.percent(50) => {
                self.loops.push("m");
                self.block(inner, level)
            }
            _ => String::new(),
        };
        let rule = format!("extend Node with {names} do {work}\n{more}end");
        // Unguarded in loops over the domain, it would grow too fast.
        format!("if size(Node) < {} then {rule} end", self.pick(&[3, 6]))
    }

    pub(super) fn optional_number(&mut self, depth: usize) -> Option<String> {
        if !self.forms.any() || !self.percent(6) {
            return None;
        }
        Some(match self.random.u8(..4) {
            0 if self.forms.sugar && depth > 0 => {
                let [subject, first, other] = [1, 0, 0].map(|it| self.number(it.min(depth - 1)));
                format!("case {subject} of when 0, 2 then {first} else {other} end")
            }
            1 | 2 if self.forms.sugar => {
                self.pick(&["dial", "head(xs)", "max(S)", "last(tail(xs))"]).to_owned()
            }
            3 if self.forms.domains => "size(Node)".to_owned(),
            _ => return None,
        })
    }

    pub(super) fn optional_condition(&mut self) -> Option<String> {
        let may_call = self.forms.enabled && self.first_callable < NAMED_RULES;
        if !may_call || !self.percent(15) {
            return None;
        }
        let call = if self.forms.recursion && self.percent(25) {
            format!("walk({})", self.index())
        } else {
            self.call()
        };
        Some(format!("enabled({call})"))
    }
}
