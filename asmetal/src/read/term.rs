//! Terms, except collections.

use revasm_syntax::Place;

use super::reader::Reader;
use crate::diagnostic::{ErrorAt, Result};
use crate::lexer::TokenKind;
use crate::model::{Binder, Node, Op, TermId, Ty, VariableId};

/// `not` binds tighter than a comparison, so `not a = b` is `(not a) = b`.
const NOT_LEVEL: u8 = 5;
const UNARY_LEVEL: u8 = 8;

/// An infix operator's level and the library function that it calls. All group to the left.
fn infix(text: &str) -> Option<(u8, &'static str)> {
    Some(match text {
        "implies" => (1, "implies"),
        "iff" => (1, "iff"),
        "or" => (2, "or"),
        "xor" => (2, "xor"),
        "and" => (3, "and"),
        "=" => (4, "eq"),
        "!=" => (4, "neq"),
        "<" => (4, "lt"),
        "<=" => (4, "le"),
        ">" => (4, "gt"),
        ">=" => (4, "ge"),
        "+" => (5, "plus"),
        "-" => (5, "minus"),
        "*" => (6, "mult"),
        "/" => (6, "div"),
        "mod" => (6, "mod"),
        "^" => (7, "pwr"),
        _ => return None,
    })
}

impl Reader<'_> {
    pub(super) fn term(&mut self) -> Result<TermId> {
        self.operation(0)
    }

    pub(super) fn condition(&mut self) -> Result<TermId> {
        let term = self.term()?;
        self.require(term, &Ty::Boolean)?;
        Ok(term)
    }

    /// [KEYWORD term], which is `true` when absent.
    pub(super) fn guard(&mut self, keyword: &str) -> Result<TermId> {
        if self.input.eat(keyword) {
            self.condition()
        } else {
            self.model.boolean(true, self.input.span())
        }
    }

    /// A term whose operators are of `lowest` level or tighter.
    fn operation(&mut self, lowest: u8) -> Result<TermId> {
        let first = self.input.span();
        let mut left = self.nested(Self::operand)?;
        while let Some((level, function)) =
            infix(self.input.peek()).filter(|operator| operator.0 >= lowest)
        {
            self.input.bump();
            let right = self.operation(level + 1)?;
            left = self.apply(function, vec![left, right], self.input.since(first))?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<TermId> {
        let (level, function) = match self.input.peek() {
            "not" => (NOT_LEVEL, "not"),
            "-" => (UNARY_LEVEL, "minus"),
            "+" => (UNARY_LEVEL, "plus"),
            _ => return self.atom(),
        };
        let first = self.input.bump();
        let operand = self.operation(level)?;
        self.apply(function, vec![operand], self.input.since(first))
    }

    pub(super) fn atom(&mut self) -> Result<TermId> {
        let span = self.input.span();
        match self.input.peek() {
            "(" => self.parenthesized(),
            "{" | "[" => self.scoped(Self::collection),
            "if" => self.if_term(),
            "switch" => self.switch_term(),
            "let" => self.scoped(Self::let_term),
            "<" if self.input.ahead(1) == "<" => {
                Err(span.unsupported("a rule as a value (`<<…>>`)"))
            }
            "<" => Err(span.unsupported("bags (`<…>`)")),
            _ if self.input.at_name() => self.application(),
            _ => self.single_token(),
        }
    }

    /// A literal or a variable.
    fn single_token(&mut self) -> Result<TermId> {
        let (text, span) = (self.input.peek(), self.input.span());
        let (node, ty) = match self.input.kind() {
            TokenKind::Integer => (number(text), Ty::Integer),
            TokenKind::Natural => (number(text.trim_end_matches('n')), Ty::Natural),
            TokenKind::Real => (number(text), Ty::Real),

            TokenKind::String | TokenKind::Char => (string(&text[1..text.len() - 1]), Ty::String),
            TokenKind::Variable => {
                let variable = self
                    .local(&text[1..])
                    .ok_or_else(|| span.invalid(format!("`{text}` is not bound here")))?;
                (Node::Variable(variable), self.model.variables[variable].ty.clone())
            }
            _ if text == "undef" => (Node::Undef, Ty::Undef),
            _ if text == "true" || text == "false" => (Node::Boolean(text == "true"), Ty::Boolean),
            _ => return Err(self.input.expected("a term")),
        };
        self.input.bump();
        self.model.leaf(node, ty, span)
    }

    /// "(" term {"," term} ")". The parentheses of a quantifier may double as these.
    pub(super) fn arguments(&mut self) -> Result<Vec<TermId>> {
        self.input.expect("(")?;
        let is_quantifier = matches!(self.input.peek(), "forall" | "exist" | "exists")
            && (self.input.kind_ahead(1) == TokenKind::Variable || self.input.ahead(1) == "unique");
        let terms = if is_quantifier {
            vec![self.scoped(Self::quantifier)?]
        } else {
            self.commas(Self::term)?
        };
        self.input.expect(")")?;
        Ok(terms)
    }

    fn parenthesized(&mut self) -> Result<TermId> {
        let first = self.input.span();
        match self.arguments()? {
            parts if parts.len() == 1 => Ok(parts[0]),
            parts => self.model.tuple(parts, self.input.since(first)),
        }
    }

    /// ("forall" | "exist" ["unique"]) binders ["with" term]
    fn quantifier(&mut self) -> Result<TermId> {
        let (keyword, first) = self.input.take();
        let is_unique = keyword != "forall" && self.input.eat("unique");
        let binders = self.binders()?;
        let guard = self.guard("with")?;
        let span = self.input.since(first);
        if is_unique {
            return self.exists_unique(binders, guard, span);
        }
        let binder = if keyword == "forall" { Binder::Forall } else { Binder::Exists };
        let (variables, mut arguments): (Vec<_>, Vec<_>) = binders.into_iter().unzip();
        arguments.push(guard);
        self.model.term(Node::Bind(binder, variables), arguments, Ty::Boolean, span)
    }

    fn exists_unique(
        &mut self,
        binders: Vec<(VariableId, TermId)>,
        mut guard: TermId,
        span: Place,
    ) -> Result<TermId> {
        if binders.len() > 1 {
            self.differs_once(
                span,
                "as in ASMETA's simulator, this means one value of the first variable that has \
                 one of the next, not one tuple",
            );
        }
        for (variable, range) in binders.into_iter().rev() {
            let element = self.model.read(variable, span)?;
            let witnesses =
                self.comprehension(Binder::List, vec![(variable, range)], guard, element, span)?;
            let count = self.model.op(Op::Size, &[witnesses], Ty::Integer, span)?;
            let one = self.model.integer(1, span)?;
            guard = self.model.op(Op::Equal, &[count, one], Ty::Boolean, span)?;
        }
        Ok(guard)
    }

    /// VARIABLE "in" term {"," VARIABLE "in" term}
    pub(super) fn binders(&mut self) -> Result<Vec<(VariableId, TermId)>> {
        self.commas(|reader| {
            let name = reader.variable_name()?;
            reader.input.expect("in")?;
            let range = reader.term()?;
            let term = &reader.model.terms[range];
            let element = reader.model.element(&term.ty);
            let element = element.ok_or_else(|| {
                term.span.invalid("a variable ranges over a domain, a set or a sequence")
            })?;
            Ok((reader.bind(name, element)?, range))
        })
    }

    /// "if" term "then" term ["else" term] "endif"
    fn if_term(&mut self) -> Result<TermId> {
        let first = self.input.bump();
        let guard = self.condition()?;
        self.input.expect("then")?;
        let then = self.term()?;
        let otherwise =
            if self.input.eat("else") { self.term()? } else { self.model.undef(first)? };
        self.input.expect("endif")?;
        let ty = self.common_type(&[then, otherwise]);
        self.model.term(Node::If, vec![guard, then, otherwise], ty, self.input.since(first))
    }

    /// "switch" term {"case" term ":" term} ["otherwise" term] "endswitch"
    fn switch_term(&mut self) -> Result<TermId> {
        let first = self.input.bump();
        let subject = self.term()?;
        let mut cases = Vec::new();
        while cases.is_empty() || self.input.at("case") {
            cases.push((self.case_key(subject)?, self.term()?));
        }
        let otherwise =
            if self.input.eat("otherwise") { self.term()? } else { self.model.undef(first)? };
        self.input.expect("endswitch")?;
        self.switch(subject, &cases, otherwise, self.input.since(first))
    }

    /// "case" term ":"
    pub(super) fn case_key(&mut self, subject: TermId) -> Result<TermId> {
        self.input.expect("case")?;
        let key = self.term()?;
        self.require(key, &self.model.terms[subject].ty)?;
        self.input.expect(":")?;
        Ok(key)
    }

    pub(super) fn switch(
        &mut self,
        subject: TermId,
        cases: &[(TermId, TermId)],
        otherwise: TermId,
        span: Place,
    ) -> Result<TermId> {
        let results: Vec<_> = cases.iter().map(|case| case.1).chain([otherwise]).collect();
        let arguments = [subject]
            .into_iter()
            .chain(cases.iter().flat_map(|case| [case.0, case.1]))
            .chain([otherwise]);
        self.model.term(Node::Switch, arguments.collect(), self.common_type(&results), span)
    }

    /// "let" "(" VARIABLE "=" term {"," VARIABLE "=" term} ")" "in"
    pub(super) fn let_bindings(&mut self) -> Result<Vec<(VariableId, TermId)>> {
        self.input.bump();
        self.input.expect("(")?;
        let bindings = self.commas(|reader| {
            let name = reader.variable_name()?;
            reader.input.expect("=")?;
            let value = reader.term()?;
            Ok((reader.bind(name, reader.model.terms[value].ty.clone())?, value))
        })?;
        self.input.expect(")")?;
        self.input.expect("in")?;
        Ok(bindings)
    }

    fn let_term(&mut self) -> Result<TermId> {
        let first = self.input.span();
        let bindings = self.let_bindings()?;
        let mut body = self.term()?;
        self.input.expect("endlet")?;
        for (variable, value) in bindings.into_iter().rev() {
            let ty = self.model.terms[body].ty.clone();
            body = self.model.term(
                Node::Let(variable),
                vec![value, body],
                ty,
                self.input.since(first),
            )?;
        }
        Ok(body)
    }

    /// The narrowest type, short of a concrete domain, that holds all the terms.
    pub(super) fn common_type(&self, terms: &[TermId]) -> Ty {
        let mut common = Ty::Undef;
        for ty in terms.iter().map(|&term| self.model.base_of(term)) {
            common = match (common, ty) {
                (Ty::Undef, _) => ty.clone(),
                (Ty::Any, _) | (_, Ty::Any) => Ty::Any,
                (common, _) if !self.model.overlaps(&common, ty) => Ty::Any,
                (Ty::Natural, Ty::Integer) | (_, Ty::Real) => ty.clone(),
                // An empty collection says nothing about the elements.
                (Ty::Seq(element) | Ty::Set(element), Ty::Seq(_) | Ty::Set(_))
                    if *element == Ty::Any =>
                {
                    ty.clone()
                }
                (common, _) => common,
            };
        }
        common
    }
}

fn number(digits: &str) -> Node {
    let trimmed = digits.trim_start_matches('0');
    let padding = if trimmed.is_empty() || trimmed.starts_with('.') { "0" } else { "" };
    Node::Number(format!("{padding}{trimmed}"))
}

/// ASMETA decodes `\uXXXX`, and keeps any other backslash as it is.
fn string(mut rest: &str) -> Node {
    let mut units = Vec::new();
    while let Some(first) = rest.chars().next() {
        let digits = rest
            .strip_prefix("\\u")
            .and_then(|tail| tail.get(..4))
            .filter(|digits| !digits.starts_with('+'));
        let length = match digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            Some(unit) => {
                units.push(unit);
                6
            }
            None => {
                let length = if rest.starts_with("\\\\") { 2 } else { first.len_utf8() };
                units.extend(rest[..length].encode_utf16());
                length
            }
        };
        rest = &rest[length..];
    }
    Node::Text(String::from_utf16_lossy(&units))
}
