//! Named rules, the program, and the rules inside them.

use super::expression::Expression;
use super::writer::Writer;
use crate::model::{Comment, FunctionId, Item, MacroId, Rule, TermId, VariableId};
use crate::study::Flow;

impl Writer<'_> {
    pub(super) fn named_rules(&mut self, original: MacroId) {
        for (index, &id) in self.study.copies.of(original).iter().enumerate() {
            if index > 0 {
                self.lines.blank();
            }
            self.scoped(|writer| writer.named_rule(id));
        }
    }

    fn named_rule(&mut self, id: MacroId) {
        let copy = &self.model.macros[id];
        let parameters = self.parameters(&copy.parameters, Flow::variable);
        if !copy.substituted.is_empty() {
            let bindings = copy.substituted.iter().map(|&(parameter, argument)| {
                format!(
                    "{} for ${}",
                    self.value(argument).text.replace('\n', " "),
                    self.model.variables[parameter].name
                )
            });
            let text = format!("// {} with {}", copy.name, bindings.collect::<Vec<_>>().join(", "));
            self.lines.comment(&Comment { text, breaks: 1 });
        }
        self.lines.push(format!("rule {}{parameters}", self.names.macros[id]));
        self.rule(&copy.body);
        self.lines.push("end");
    }

    pub(super) fn program(&mut self, main: MacroId) {
        self.lines.push("program");
        for item in &self.model.items {
            match *item {
                Item::Invariant { body, .. } if self.study.reads.terms[body].external => {
                    self.lines.push(self.names.invariant(body));
                }
                _ => {}
            }
        }
        for &copy in self.study.copies.of(main) {
            self.rule(&self.model.macros[copy].body);
        }
        self.lines.push("end");
    }

    /// Writes a rule into a parallel block, and returns how many rules that took.
    fn rule(&mut self, rule: &Rule) -> usize {
        match rule {
            Rule::Comment(comment) => {
                self.lines.comment(comment);
                return 0;
            }
            Rule::Par(rules) => return rules.iter().map(|rule| self.rule(rule)).sum(),
            Rule::Update { target, value } => return self.update(*target, *value),
            Rule::Skip => self.lines.push("skip"),
            Rule::Call { callee, arguments, .. } => {
                let arguments = self.arguments(&self.model.macros[*callee].parameters, arguments);
                self.lines.push(Expression::call(&self.names.macros[*callee], &arguments).text);
            }
            Rule::Seq(rules) => {
                self.lines.push("seq");
                rules.iter().for_each(|rule| self.as_one_rule(|writer| writer.rule(rule)));
                self.lines.push("end");
            }
            Rule::If { .. } => self.if_rule(rule),
            Rule::Switch { subject, cases, otherwise } => {
                self.scoped(|writer| writer.switch_rule(*subject, cases, otherwise.as_deref()));
            }
            Rule::Let { bindings, body } => self.scoped(|writer| {
                let bindings: Vec<_> = bindings
                    .iter()
                    .map(|&(variable, value)| writer.let_binding(variable, value))
                    .collect();
                writer.lines.push(format!("let {} do", bindings.join(", ")));
                writer.rule(body);
                writer.close(None);
            }),
            Rule::Forall { binders, guard, body } => {
                self.binding_rule("forall", binders, *guard, body);
                self.close(None);
            }
            Rule::Choose { binders, guard, body, otherwise, .. } => {
                self.binding_rule("choose", binders, *guard, body);
                self.close(otherwise.as_deref());
            }
        }
        1
    }

    /// Puts `par … end` around what `write` writes, if that is several rules.
    pub(super) fn as_one_rule(&mut self, write: impl FnOnce(&mut Self) -> usize) {
        let start = self.lines.mark();
        if write(self) > 1 {
            self.lines.insert(start, "par");
            self.lines.push("end");
        }
    }

    fn close(&mut self, otherwise: Option<&Rule>) {
        if let Some(rule) = otherwise {
            self.lines.push("else");
            self.rule(rule);
        }
        self.lines.push("end");
    }

    fn binding_rule(
        &mut self,
        keyword: &str,
        binders: &[(VariableId, TermId)],
        guard: TermId,
        body: &Rule,
    ) {
        self.scoped(|writer| {
            let head = format!(
                "{keyword} {}{} do",
                writer.binders(binders.iter().copied()),
                writer.with(guard)
            );
            writer.lines.push(head);
            writer.rule(body);
        });
    }

    /// An `if` that is all of an `else` becomes an `elseif`.
    fn if_rule(&mut self, rule: &Rule) {
        let (mut keyword, mut rest, mut closing_comments) = ("if", Some(rule), Vec::new());
        while let Some(Rule::If { guard, then, otherwise }) =
            rest.and_then(|rule| lone_if(rule, &mut closing_comments))
        {
            let head = format!("{keyword} {} then", self.holds(*guard).text);
            self.lines.push(head);
            self.rule(then);
            (keyword, rest) = ("elseif", otherwise.as_deref());
        }
        self.close(rest);
        closing_comments.into_iter().for_each(|comment| _ = self.rule(comment));
    }

    fn switch_rule(&mut self, subject: TermId, cases: &[(TermId, Rule)], otherwise: Option<&Rule>) {
        let (subject, binding) = self.switch_subject(subject);
        if let Some(binding) = &binding {
            self.lines.push(format!("let {binding} do"));
        }
        for (index, (key, rule)) in cases.iter().enumerate() {
            let guard = subject.clone().infix("=", self.value(*key));
            self.lines.push(format!(
                "{} {} then",
                if index == 0 { "if" } else { "elseif" },
                guard.text
            ));
            self.rule(rule);
        }
        self.close(otherwise);
        if binding.is_some() {
            self.close(None);
        }
    }

    fn update(&mut self, target: TermId, value: TermId) -> usize {
        let Some(id) = self.model.applied(target) else { return 0 };
        let function = &self.model.functions[id];
        let arguments = self.arguments(&function.parameters, &self.model.terms[target].arguments);
        let new = self.value_for(value, &function.result, self.study.flow.function(id));
        let mut rules: Vec<_> = self.domain_assertion(id, value, &new).into_iter().collect();
        let at = |name: &str| Expression::call(name, &arguments).text;
        match self.names.overlays.get(&id) {
            Some(overlay) => {
                rules.push(format!(
                    "{} := {}",
                    at(&overlay.written),
                    overlay.turn.as_deref().map_or("true".to_owned(), at)
                ));
                rules.push(format!("{} := {}", at(&overlay.stored), new.text));
            }
            None => rules.push(format!("{} := {}", at(&self.names.functions[id]), new.text)),
        }
        rules.iter().for_each(|rule| self.lines.push(rule));
        rules.len()
    }

    /// ASMETA fails a step that puts a value outside a function's concrete codomain.
    fn domain_assertion(
        &self,
        function: FunctionId,
        value: TermId,
        new: &Expression,
    ) -> Option<String> {
        let (model, flow) = (self.model, &self.study.flow);
        let codomain = &model.functions[function].result;
        let set = model.elements_of(codomain).filter(|&set| model.is_defined_domain(set))?;
        if flow.is_element(model, value, codomain) {
            return None;
        }
        let mut condition = new.clone().infix("in", Expression::atom(&self.names.functions[set]));
        if flow.term(value).undef {
            condition = new.clone().is("nil").infix("or", condition);
        }
        Some(format!("assert {}", condition.text))
    }
}

/// The `if` that a rule consists of, apart from comments after it, which go to `comments`.
fn lone_if<'a>(rule: &'a Rule, comments: &mut Vec<&'a Rule>) -> Option<&'a Rule> {
    match rule {
        Rule::If { .. } => Some(rule),
        Rule::Par(rules) => {
            let (first, rest) = rules
                .split_first()
                .filter(|split| split.1.iter().all(|rule| matches!(rule, Rule::Comment(_))))?;
            lone_if(first, comments).inspect(|_| comments.extend(rest))
        }
        _ => None,
    }
}
