use super::{Generator, NAMED_RULES};

const BOUND_NAMES: &[&str] =
    &["i", "i", "i", "j", "j", "v", "b", "k", "n", "kappa", "call", "step", "a_0"];

impl Generator {
    /// Parallel rules, with the spaces on both sides.
    pub(super) fn block(&mut self, depth: usize, level: usize) -> String {
        self.rules(depth, level, false)
    }

    pub(super) fn rules(&mut self, depth: usize, level: usize, in_seq: bool) -> String {
        let (margin, outer) =
            (format!("\n{}", "  ".repeat(level)), format!("\n{}", "  ".repeat(level - 1)));
        let sign = if in_seq {
            ";"
        } else if self.unicode {
            "∥"
        } else {
            "||"
        };
        let one_line = self.percent(if depth == 0 { 50 } else { 10 });
        let mut text = if one_line { " ".to_owned() } else { margin.clone() };
        let (before, mut all) = (self.assigned.clone(), Vec::new());
        let count =
            if self.percent(2) { 0 } else { self.pick(&[1, 1, 2, 2, 3]) + usize::from(in_seq) };
        let mut last = String::new();
        for index in 0..count {
            if index > 0 {
                let joints = [
                    "¶",
                    " § ",
                    "¶§ ",
                    " §¶",
                    "§",
                    " // c¶",
                    "  ¶",
                    "¶// c¶",
                    " /* c */ § ",
                    "¶/* c */ ",
                    "¶¶",
                ];
                let joint =
                    if !self.tidy { self.pick(&joints) } else { joints[usize::from(one_line)] };
                text += &joint.replace('¶', &margin).replace('§', sign);
            }
            if in_seq {
                all.append(&mut std::mem::replace(&mut self.assigned, before.clone()));
            }
            // A rule beside its own copy writes the same locations without clashing.
            if last.is_empty() || !self.percent(10) {
                last = self.rule(depth, level);
            }
            text += &last;
        }
        self.note_assigned(all);
        let touches = if text.ends_with([')', ']', '}']) { "" } else { "/**/" };
        let endings = [" ", "¶", touches, " // c¶", " §¶"];
        let ending = if self.tidy || count == 0 {
            endings[usize::from(!one_line)]
        } else {
            self.pick(&endings)
        };
        text + &ending.replace('¶', &outer).replace('§', sign)
    }

    pub(super) fn note_assigned(&mut self, symbols: Vec<&'static str>) {
        self.assigned.extend(symbols);
        self.assigned.sort_unstable();
        self.assigned.dedup();
    }

    fn rule(&mut self, depth: usize, level: usize) -> String {
        if let Some(rule) = self.optional_rule(depth, level) {
            return rule;
        }
        if self.percent(self.structured) {
            return self.structured_rule(depth, level);
        }
        match self.random.u8(..100) {
            0..=2 => "skip".to_owned(),
            3..=6 => format!("assert {}", self.condition(0)),
            7..=64 if depth > 0 => self.conditional(depth - 1, level + 1),
            _ => self.assignment(),
        }
    }

    fn conditional(&mut self, depth: usize, level: usize) -> String {
        let (before, mut all, mut text) = (self.assigned.clone(), Vec::new(), String::new());
        let (guarded, has_else) = (self.pick(&[1, 1, 1, 1, 2, 2, 4]), self.percent(45));
        for index in 0..guarded + usize::from(has_else) {
            all.append(&mut std::mem::replace(&mut self.assigned, before.clone()));
            text += &match index {
                _ if index == guarded => "else".to_owned(),
                0 => format!("if {} then", self.condition(1)),
                _ => format!("elseif {} then", self.condition(1)),
            };
            text += &self.block(depth, level);
        }
        self.note_assigned(all);
        text + "end"
    }

    fn structured_rule(&mut self, depth: usize, level: usize) -> String {
        let (bound, loops) = (self.bound.len(), self.loops.len());
        let (inner, level) = (depth.saturating_sub(1), level + 1);
        let text = match self.random.u8(..if depth == 0 { 2 } else { 12 }) {
            0 | 1 => self.call(),
            2 => format!("par{}end", self.block(inner, level)),
            3..=5 => format!("seq{}end", self.rules(inner, level, true)),
            6 => {
                let (name, value) = (self.pick(BOUND_NAMES), self.number(1));
                self.bound.push(name);
                format!("let {name} = {value} do{}end", self.block(inner, level))
            }
            7..=9 => {
                let binders = self.binders();
                self.loops.extend_from_slice(&self.bound[bound..]);
                format!("forall {binders} do{}end", self.block(inner, level))
            }
            _ => {
                let head = format!("choose {} do{}", self.binders(), self.block(inner, level));
                self.bound.truncate(bound);
                if self.percent(30) {
                    format!("{head}else{}end", self.block(inner, level))
                } else {
                    head + "end"
                }
            }
        };
        self.bound.truncate(bound);
        self.loops.truncate(loops);
        text
    }

    fn binders(&mut self) -> String {
        let mut binders = Vec::new();
        for _ in 0..self.pick(&[1, 1, 1, 2]) {
            let name = self.pick(BOUND_NAMES);
            binders.push(format!("{name} in {}", self.collection()));
            self.bound.push(name);
        }
        let filter =
            if self.percent(30) { format!(" with {}", self.condition(0)) } else { String::new() };
        binders.join(", ") + &filter
    }

    pub(super) fn call(&mut self) -> String {
        if self.first_callable == NAMED_RULES {
            return self.assignment();
        }
        match self.random.usize(self.first_callable..NAMED_RULES) {
            0 => "r0".to_owned(),
            1 => format!("r1({})", self.index()),
            _ => format!("r2({}, {})", self.index(), self.number(1)),
        }
    }

    /// In a loop, mostly its variable, so that the turns do not clash.
    pub(super) fn index(&mut self) -> String {
        match self.loops.last().copied() {
            Some(variable) if self.percent(85) => variable.to_owned(),
            _ => self.number(0),
        }
    }

    fn assignment(&mut self) -> String {
        let everywhere = [
            "a", "a", "a", "b", "b", "f", "f", "f", "x", "k", "p", "p", "done", "q", "q", "S",
            "xs", "g", "h",
        ];
        let everywhere =
            if self.small && self.percent(85) { &everywhere[..11] } else { &everywhere };
        let in_loop = !self.loops.is_empty() && self.percent(70);
        let mut symbol = "f";
        for _ in 0..self.pick(&[1, 6, 6, 6, 6, 6]) {
            symbol = self.pick(if in_loop { &["f", "f", "g"] } else { everywhere });
            if !self.assigned.contains(&symbol) && !self.bound.contains(&symbol) {
                break;
            }
        }
        self.assigned.push(symbol);
        let location = match symbol {
            "f" => format!("f({})", self.index()),
            "g" => {
                format!("g({}, {})", self.index(), self.loops.first().unwrap_or(&"0").to_owned())
            }
            "h" => format!("h({})", self.condition(0)),
            _ => symbol.to_owned(),
        };
        let value = match symbol {
            "p" | "done" | "g" if self.percent(60) => {
                self.pick(&["true", "true", "false", "not ·", "p", "done"]).replace('·', &location)
            }
            "p" | "done" | "g" => self.condition(1),
            "q" => self.pick(&["A", "B", "C"]).to_owned(),
            "S" => self.pick(&["S union {·}", "S - {·}", "{·}"]).replace('·', &self.number(0)),
            "xs" => self.pick(&["xs + [·]", "[·] + xs", "[·]"]).replace('·', &self.number(0)),
            "x" | "h" if self.percent(50) => {
                self.pick(&["nil", "p", "q", "a", "\"s\"", "x + \"s\"", "S"]).to_owned()
            }
            "k" if self.percent(70) => "k + 1".to_owned(),
            _ => self.update_of(&location),
        };
        format!("{location} {} {value}", if self.unicode { "≔" } else { ":=" })
    }
}
