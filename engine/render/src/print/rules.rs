//! Writes rules.

use revasm_ir::{Binders, Rule, RuleKind};

use super::printer::Printer;

#[derive(Clone, Copy)]
enum Lines {
    One,
    /// A line for each rule, with this many levels of indentation.
    Many(usize),
}

impl Printer<'_> {
    /// The rule on one line.
    pub fn inline(&mut self, rule: &Rule) -> String {
        self.rules(std::slice::from_ref(rule), Lines::One)
    }

    /// One rule to a line, and compound rules over several, with two spaces for each level.
    pub fn lines(&mut self, block: &[Rule]) -> String {
        self.rules(block, Lines::Many(0))
    }

    fn rules(&mut self, block: &[Rule], lines: Lines) -> String {
        let (mut terms, mut bound) = (Vec::new(), Vec::new());
        Rule::walk(block, &mut |rule| {
            rule.each_term(|term| terms.push(term));
            bound.extend(rule.bound_locals());
        });
        self.fragment(&terms, bound, |printer| printer.block(block, false, lines))
    }

    /// Ends the line, or writes a space if all is to be on one.
    fn line_break(&mut self, lines: Lines) {
        match lines {
            Lines::One => self.push(" "),
            Lines::Many(level) => self.push(&format!("\n{}", "  ".repeat(level))),
        }
    }

    fn block(&mut self, block: &[Rule], in_seq: bool, lines: Lines) {
        for (index, rule) in block.iter().enumerate() {
            match lines {
                _ if index == 0 => {}
                Lines::One if in_seq => self.push("; "),
                Lines::One => self.infix("||"),
                Lines::Many(_) => self.line_break(lines),
            }
            self.rule(rule, lines);
        }
    }

    /// What stands between a heading and the `end` or `else` after it.
    fn body(&mut self, body: &[Rule], in_seq: bool, lines: Lines) {
        let inside = if let Lines::Many(level) = lines { Lines::Many(level + 1) } else { lines };
        self.line_break(inside);
        self.block(body, in_seq, inside);
        self.line_break(lines);
    }

    fn rule(&mut self, rule: &Rule, lines: Lines) {
        let machine = self.machine;
        match &rule.kind {
            RuleKind::Assign(assignment) => {
                let symbol = &machine[assignment.symbol];
                self.application(&symbol.name, &symbol.params, &assignment.args);
                self.infix(":=");
                self.fitted(&assignment.value, symbol.ty);
            }
            RuleKind::Call { rule, args, .. } => {
                self.application(&machine[*rule].name, &machine[*rule].params, args);
            }
            RuleKind::Skip => self.push("skip"),
            RuleKind::Assert(condition) => {
                self.push("assert ");
                self.any(condition);
            }
            RuleKind::If(arms) => {
                for (index, arm) in arms.iter().enumerate() {
                    if let Some(guard) = &arm.guard {
                        self.push(if index == 0 { "if " } else { "elseif " });
                        self.any(guard);
                    }
                    self.push(if arm.guard.is_some() { " then" } else { "else" });
                    self.body(&arm.body, false, lines);
                }
            }
            RuleKind::Par(body) => {
                self.push("par");
                self.body(body, false, lines);
            }
            RuleKind::Seq(parts) => {
                self.push("seq");
                self.body(parts, true, lines);
            }
            RuleKind::Let { bindings, body } => self.scoped(|printer| {
                printer.bindings(bindings);
                printer.body(body, false, lines);
            }),
            RuleKind::Forall { binders, body } => {
                self.binding_rule("forall ", binders, body, lines)
            }
            RuleKind::Choose { binders, body, otherwise, .. } => {
                self.binding_rule("choose ", binders, body, lines);
                if !otherwise.is_empty() {
                    self.push("else");
                    self.body(otherwise, false, lines);
                }
            }
            RuleKind::While { condition, body } => {
                self.push("while ");
                self.any(condition);
                self.push(" do");
                self.body(body, false, lines);
            }
            RuleKind::Extend { domain, locals, body } => self.scoped(|printer| {
                printer.push(&format!("extend {} with ", machine[*domain].name));
                printer.bind(locals.iter().copied());
                printer.separated(locals, |printer, &local| printer.local(local));
                printer.push(" do");
                printer.body(body, false, lines);
            }),
            RuleKind::Retract(element) => {
                self.push("retract ");
                self.any(element);
            }
            RuleKind::Error => self.push(machine.text(rule.node)),
        }
        if rule.blocks().next().is_some() {
            self.push("end");
        }
    }

    fn binding_rule(&mut self, keyword: &str, binders: &Binders, body: &[Rule], lines: Lines) {
        self.scoped(|printer| {
            printer.push(keyword);
            printer.bind(binders.each.iter().map(|binder| binder.local));
            printer.binders(&binders.each, "with", binders.filter.as_ref());
            printer.push(" do");
            printer.body(body, false, lines);
        });
    }
}
