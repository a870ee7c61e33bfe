//! Definitions of domains, functions, rules and properties, and the initial states.

use revasm_syntax::{DiagnosticCode, Place};

use super::reader::Reader;
use super::symbols::Symbol;
use crate::diagnostic::{ErrorAt, Result};
use crate::model::{Comment, FunctionId, Item, Macro, TermId, Ty, VariableId};

#[rustfmt::skip]
const PROPERTIES: &[&str] = &[
    "CTLSPEC", "ctlspec", "LTLSPEC", "ltlspec", "JUSTICE", "justice", "FAIRNESS", "fairness",
    "COMPASSION", "compassion", "INVAR", "invar",
];
const OTHER_STARTS: &[&str] =
    &["domain", "function", "macro", "rule", "turbo", "main", "invariant", "default", "init"];
#[rustfmt::skip]
const TEMPORAL_OPERATORS: &[&str] = &[
    "ag", "af", "ax", "eg", "ef", "ex", "a", "e", "au", "eu", "aw", "ew", "g", "f", "x", "u", "v",
    "w", "y", "z", "h", "o", "s", "t",
];

impl Reader<'_> {
    /// "definitions" ":" {definition}
    pub(super) fn definitions(&mut self, is_main: bool) -> Result<()> {
        self.place_comments();
        self.input.expect("definitions")?;
        self.input.expect(":")?;
        let mut properties = Vec::new();
        loop {
            match self.input.peek() {
                "domain" => self.domain_definition()?,
                "function" => self.function_definition(false)?,
                "macro" | "rule" | "main" => self.macro_definition(is_main)?,
                "turbo" => return Err(self.input.span().unsupported("a `turbo` rule")),
                "invariant" if !self.at_temporal_invariant() => self.invariant()?,
                word if word == "invariant" || PROPERTIES.contains(&word) => {
                    properties.push(self.property())
                }
                "default" | "init" | "" => break,
                _ => return Err(self.input.expected("a definition")),
            }
        }
        if let Some(&first) = properties.first() {
            let subject = match properties.len() - 1 {
                0 => "this property for the model checker is".to_owned(),
                more => format!("this property for the model checker and {more} more are"),
            };
            self.model.warn(
                first,
                DiagnosticCode::Dropped,
                format!("{subject} kept only as a comment"),
            );
        }
        Ok(())
    }

    /// "domain" NAME "=" term
    fn domain_definition(&mut self) -> Result<()> {
        let comments = self.input.comments();
        self.input.bump();
        let span = self.input.span();
        let ty = self.ty()?;
        let Some(set) = self.model.elements_of(&ty) else {
            return Err(span.invalid("only a domain declared with `subsetof` can be defined"));
        };
        self.input.expect("=")?;
        let body = self.term()?;
        self.define(set, body, comments, span)
    }

    /// "function" NAME [parameters] "=" term
    fn function_definition(&mut self, is_initial: bool) -> Result<()> {
        let comments = self.input.comments();
        self.input.bump();
        let (name, span) = self.input.name("the function's name")?;
        let (variables, body) = self.scoped(|reader| {
            let variables = reader.parameters()?;
            reader.input.expect("=")?;
            Ok((variables, reader.term()?))
        })?;
        if let (Some(Symbol::Member(_)), []) = (self.lookup(&name).last(), &*variables) {
            let message = format!(
                "as in ASMETA, `{name}` is an element of its own, and this definition is ignored"
            );
            self.model.warn(span, DiagnosticCode::Dropped, message);
            return Ok(());
        }
        let types = self.model.parameter_types(&variables);
        let Some(function) = self.defined_function(&name, &types) else {
            return Err(self.no_such_function(&name, &types, span));
        };
        match (self.model.functions[function].kind.is_dynamic(), is_initial) {
            (true, false) => Err(span.invalid(format!(
                "`{name}` is dynamic, so only an initial state can give it a value"
            ))),
            (false, true) => {
                Err(span.invalid(format!("`{name}` is not dynamic, so it has no initial value")))
            }
            _ => {
                let body = self.adopt_parameters(function, variables, body)?;
                self.define(function, body, comments, span)
            }
        }
    }

    /// Makes the variables of a definition the function's parameters. One of the two may be a
    /// tuple where the other has its parts.
    fn adopt_parameters(
        &mut self,
        function: FunctionId,
        variables: Vec<VariableId>,
        body: TermId,
    ) -> Result<TermId> {
        let declared = self.model.functions[function].parameters.clone();
        let span = self.model.terms[body].span;
        if declared.len() == variables.len() {
            for (&old, &new) in declared.iter().zip(&variables) {
                self.model.variables[new].ty = self.model.variables[old].ty.clone();
            }
            self.model.functions[function].parameters = variables;
            return Ok(body);
        }
        let parameters = declared
            .iter()
            .map(|&parameter| self.model.read(parameter, span))
            .collect::<Result<_>>()?;
        let values = self.regroup(parameters, variables.len(), span)?;
        self.model.substitute(body, &variables.into_iter().zip(values).collect::<Vec<_>>())
    }

    fn define(
        &mut self,
        id: FunctionId,
        body: TermId,
        mut comments: Vec<Comment>,
        span: Place,
    ) -> Result<()> {
        let function = &self.model.functions[id];
        if function.body.is_some() {
            return Err(span.invalid(format!("`{}` is defined twice", function.name)));
        }
        self.require(body, &function.result)?;
        comments.extend(self.input.trailing_comments());
        let function = &mut self.model.functions[id];
        (function.body, function.comments) = (Some(body), comments);
        Ok(())
    }

    /// ["(" VARIABLE "in" type {"," VARIABLE "in" type} ")"]
    fn parameters(&mut self) -> Result<Vec<VariableId>> {
        if !self.input.eat("(") {
            return Ok(Vec::new());
        }
        let parameters = self.commas(|reader| {
            let name = reader.variable_name()?;
            reader.input.expect("in")?;
            let ty = reader.ty()?;
            reader.bind(name, ty)
        })?;
        self.input.expect(")")?;
        Ok(parameters)
    }

    /// ["main"] ["macro"] "rule" NAME [parameters] "=" rule
    fn macro_definition(&mut self, is_main_module: bool) -> Result<()> {
        self.model.items.push(Item::BlankLine);
        self.place_comments();
        let is_main = self.input.eat("main") && is_main_module;
        self.input.eat("macro");
        self.input.expect("rule")?;
        let (name, span) = self.input.name("the rule's name")?;
        self.current_macro.clone_from(&name);
        let (parameters, body) = self.scoped(|reader| {
            let parameters = reader.parameters()?;
            if reader.input.at("in") {
                return Err(reader.input.span().unsupported("a turbo rule that returns a value"));
            }
            reader.input.expect("=")?;
            Ok((parameters, reader.rule()?))
        })?;
        if is_main && (self.model.main.is_some() || !parameters.is_empty()) {
            return Err(span.invalid("a model has one main rule, without parameters"));
        }
        let id = self.model.macros.alloc(Macro {
            name: name.clone(),
            parameters,
            body,
            substituted: Vec::new(),
            span,
        });
        self.model.items.extend([Item::Macro(id), Item::BlankLine]);
        if is_main {
            self.model.main = Some(id);
            return Ok(());
        }
        self.declare(&name, Symbol::Macro(id), span)
    }

    /// "invariant" [NAME] "over" … ":" term. What it is over has no bearing on a run.
    fn invariant(&mut self) -> Result<()> {
        self.place_comments();
        self.input.bump();
        let name = self.input.at_name().then(|| self.input.take().0);
        self.input.expect("over")?;
        while self.input.at_name() || matches!(self.input.peek(), "," | "(" | ")") {
            self.input.bump();
        }
        self.input.expect(":")?;
        let body = self.condition()?;
        self.place(Item::Invariant { name, body });
        Ok(())
    }

    /// Older models state temporal properties as invariants that call the CTL or LTL library.
    fn at_temporal_invariant(&self) -> bool {
        (1..self.item_length()).any(|ahead| {
            let word = self.input.ahead(ahead);
            TEMPORAL_OPERATORS.contains(&word)
                && self.input.ahead(ahead + 1) == "("
                && self.lookup(word).is_empty()
        })
    }

    /// The number of tokens up to the next definition.
    fn item_length(&self) -> usize {
        let starts_item = |word: &str| {
            word.is_empty() || PROPERTIES.contains(&word) || OTHER_STARTS.contains(&word)
        };
        (1..).find(|&ahead| starts_item(self.input.ahead(ahead))).unwrap_or(1)
    }

    /// Turns a temporal property or a constraint into a comment, and returns its keyword's place.
    fn property(&mut self) -> Place {
        self.place_comments();
        let keyword = self.input.span();
        for _ in 0..self.item_length() {
            self.input.bump();
        }
        self.keep_as_comment(keyword);
        keyword
    }

    fn keep_as_comment(&mut self, first: Place) {
        let source = self.input.source(self.input.since(first)).to_owned();
        for line in source.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()) {
            self.model.items.push(Item::Comment(Comment { text: format!("// {line}"), breaks: 1 }));
        }
        let outside = self
            .input
            .trailing_comments()
            .into_iter()
            .filter(|comment| !source.contains(&comment.text));
        self.model.items.extend(outside.map(Item::Comment));
    }

    /// {["default"] "init" NAME ":" {domain-definition | function-definition}}
    pub(super) fn initial_states(&mut self, is_main: bool) -> Result<()> {
        while !self.input.at_end() {
            self.place_comments();
            let first = self.input.span();
            let is_default = self.input.eat("default");
            self.input.expect("init")?;
            let (name, _) = self.input.path("the initial state's name")?;
            let heading = self.input.since(first);
            self.input.expect(":")?;
            if is_default && is_main {
                self.initial_values()?;
                continue;
            }
            if !matches!(self.input.peek(), "default" | "init" | "") {
                let message = format!(
                    "the initial state `{name}` is kept only as a comment: a run starts from the \
                     main model's default one"
                );
                self.model.warn(heading, DiagnosticCode::Dropped, message);
            }
            while !matches!(self.input.peek(), "default" | "init" | "") {
                self.input.bump();
            }
            self.keep_as_comment(first);
        }
        Ok(())
    }

    fn initial_values(&mut self) -> Result<()> {
        loop {
            match self.input.peek() {
                "domain" => self.domain_definition()?,
                "function" => self.function_definition(true)?,
                "agent" => {
                    return Err(self.input.span().unsupported("agents (an `agent`'s program)"));
                }
                "default" | "init" | "" => return Ok(()),
                _ => return Err(self.input.expected("`function` or `domain`")),
            }
        }
    }

    /// Fails unless the term can have a value of the type.
    pub(super) fn require(&self, term: TermId, ty: &Ty) -> Result<()> {
        let term = &self.model.terms[term];
        if self.model.overlaps(ty, &term.ty) {
            return Ok(());
        }
        let (wanted, found) = (self.model.type_name(ty), self.model.type_name(&term.ty));
        Err(term.span.invalid(format!("expected a term in {wanted}, found one in {found}")))
    }
}
