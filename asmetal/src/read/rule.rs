//! Rules.

use revasm_syntax::DiagnosticCode;

use super::reader::Reader;
use crate::diagnostic::{BoxedHint, ErrorAt, Result};
use crate::lexer::TokenKind;
use crate::model::{FunctionKind, Node, Rule};

impl Reader<'_> {
    /// A rule with the comments before it, inside its terms and on its last line.
    pub(super) fn rule(&mut self) -> Result<Rule> {
        let mut parts = self.comment_rules();
        parts.push(self.nested(|reader| reader.scoped(Self::bare_rule))?);
        parts.extend(self.input.trailing_comments().into_iter().map(Rule::Comment));
        Ok(if parts.len() == 1 { parts.remove(0) } else { Rule::Par(parts) })
    }

    fn comment_rules(&mut self) -> Vec<Rule> {
        self.input.comments().into_iter().map(Rule::Comment).collect()
    }

    /// A rule that a keyword follows, with the comments up to that.
    fn branch(&mut self) -> Result<Box<Rule>> {
        let rule = self.rule()?;
        let mut parts = self.comment_rules();
        if parts.is_empty() {
            return Ok(Box::new(rule));
        }
        parts.insert(0, rule);
        Ok(Box::new(Rule::Par(parts)))
    }

    fn bare_rule(&mut self) -> Result<Rule> {
        let span = self.input.span();
        match self.input.peek() {
            "skip" => {
                self.input.bump();
                Ok(Rule::Skip)
            }
            "par" => self.block("endpar").map(Rule::Par),
            "seq" => self.block("endseq").map(Rule::Seq),
            "if" => self.if_rule(),
            "switch" => self.switch_rule(),
            "let" => self.let_rule(),
            "forall" | "choose" => self.binding_rule(),
            "extend" => Err(span
                .unsupported("`extend`")
                .hinting("declare the elements as static constants of the domain")),
            word @ ("while" | "whilerec" | "iterate" | "try" | "local") => {
                Err(span.unsupported(format!("the turbo rule `{word}`")))
            }
            "result" if self.input.ahead(2) == "print" => self.print(),
            _ if self.input.at_name() && self.input.ahead(1) == "[" => self.macro_call(),
            word if word.starts_with("r_") && self.lookup(word).is_empty()
                || self.is_macro(word) =>
            {
                Err(span
                    .unsupported(format!("the turbo call of `{word}`"))
                    .hinting("a macro is called with square brackets"))
            }
            _ if self.input.at_name() || self.input.kind() == TokenKind::Variable => self.update(),
            _ => Err(self.input.expected("a rule")),
        }
    }

    /// ("par" | "seq") {rule} CLOSER
    fn block(&mut self, closer: &str) -> Result<Vec<Rule>> {
        self.input.bump();
        let mut rules = Vec::new();
        while !self.input.at(closer) {
            if self.input.at_end()
                || matches!(
                    self.input.peek(),
                    "endif" | "endpar" | "endseq" | "else" | "main" | "rule" | "macro" | "default"
                )
            {
                return Err(self.input.expected(&format!("a rule or `{closer}`")));
            }
            rules.push(self.rule()?);
        }
        rules.extend(self.comment_rules());
        self.input.bump();
        Ok(rules)
    }

    /// "if" term "then" rule ["else" rule] "endif"
    fn if_rule(&mut self) -> Result<Rule> {
        self.input.bump();
        let guard = self.condition()?;
        self.input.expect("then")?;
        let then = self.branch()?;
        let otherwise = self.input.eat("else").then(|| self.branch()).transpose()?;
        self.input.expect("endif")?;
        Ok(Rule::If { guard, then, otherwise })
    }

    /// "switch" term {"case" term ":" rule} ["otherwise" rule] "endswitch"
    fn switch_rule(&mut self) -> Result<Rule> {
        self.input.bump();
        let subject = self.term()?;
        let mut cases = Vec::new();
        while cases.is_empty() || self.input.at("case") {
            cases.push((self.case_key(subject)?, self.rule()?));
        }
        let otherwise = self.input.eat("otherwise").then(|| self.branch()).transpose()?;
        self.input.expect("endswitch")?;
        Ok(Rule::Switch { subject, cases, otherwise })
    }

    /// "let" bindings "in" rule "endlet"
    fn let_rule(&mut self) -> Result<Rule> {
        let bindings = self.let_bindings()?;
        let body = self.branch()?;
        self.input.expect("endlet")?;
        Ok(Rule::Let { bindings, body })
    }

    /// "forall" binders ["with" term] "do" rule, and the same for "choose" with ["ifnone" rule]
    fn binding_rule(&mut self) -> Result<Rule> {
        let (keyword, span) = self.input.take();
        let (binders, guard, body) = self.scoped(|reader| {
            let binders = reader.binders()?;
            let guard = reader.guard("with")?;
            reader.input.expect("do")?;
            Ok((binders, guard, Box::new(reader.rule()?)))
        })?;
        if keyword == "forall" {
            return Ok(Rule::Forall { binders, guard, body });
        }
        let otherwise = self.input.eat("ifnone").then(|| self.rule().map(Box::new)).transpose()?;
        Ok(Rule::Choose { binders, guard, body, otherwise, span })
    }

    /// NAME "[" [term {"," term}] "]"
    fn macro_call(&mut self) -> Result<Rule> {
        let (name, span) = self.input.take();
        self.input.bump();
        let arguments = if self.input.at("]") { Vec::new() } else { self.commas(Self::term)? };
        self.input.expect("]")?;
        let callee = self.resolve_macro(&name, &arguments, span)?;
        Ok(Rule::Call { callee, arguments, span })
    }

    /// location ":=" term
    fn update(&mut self) -> Result<Rule> {
        let target = self.atom()?;
        let span = self.model.terms[target].span;
        if self.input.at("<") && self.input.ahead(1) == "-" {
            return Err(self.input.span().unsupported("the turbo rule `<-`"));
        }
        self.input.expect(":=")?;
        let is_location = match self.model.terms[target].node {
            Node::Variable(_) => true,
            Node::Apply(function) => {
                matches!(
                    self.model.functions[function].kind,
                    FunctionKind::Controlled | FunctionKind::Shared
                )
            }
            _ => false,
        };
        if !is_location {
            return Err(span.invalid("only a controlled, out or shared function can be updated"));
        }
        let value = self.term()?;
        self.require(value, &self.model.terms[target].ty)?;
        Ok(Rule::Update { target, value })
    }

    /// `result := print(…)`, the idiom for writing to ASMETA's console.
    fn print(&mut self) -> Result<Rule> {
        self.input.bump();
        self.input.expect(":=")?;
        let span = self.input.bump();
        self.arguments()?;
        self.model.warn(
            span,
            DiagnosticCode::Dropped,
            "`print` is left out: `revasm run --trace` shows each step",
        );
        Ok(Rule::Skip)
    }
}
