//! Declarations of domains and functions, and the types that they mention.

use std::collections::HashSet;

use revasm_syntax::Place;

use super::library;
use super::reader::Reader;
use super::symbols::Symbol;
use crate::diagnostic::{ErrorAt, Result};
use crate::model::{
    Comment, Domain, DomainId, DomainKind, Function, FunctionId, FunctionKind, Item, Member,
    MemberId, Node, Ty,
};

impl Reader<'_> {
    /// "signature" ":" {domain | function}
    pub(super) fn signature(&mut self) -> Result<()> {
        self.place_comments();
        self.input.expect("signature")?;
        self.input.expect(":")?;
        let defined = self.input.words_after("function");
        while !self.input.at("definitions") {
            self.input.eat("dynamic");
            match self.input.peek() {
                "static" => self.function_declaration(FunctionKind::Static, &defined)?,
                "derived" => self.function_declaration(FunctionKind::Derived, &defined)?,
                "controlled" | "out" => {
                    self.function_declaration(FunctionKind::Controlled, &defined)?
                }
                "monitored" => self.function_declaration(FunctionKind::Monitored, &defined)?,
                "shared" => self.function_declaration(FunctionKind::Shared, &defined)?,
                "domain" | "enum" | "abstract" | "anydomain" | "basic" => {
                    self.domain_declaration()?
                }
                "local" => {
                    return Err(self
                        .input
                        .span()
                        .unsupported("a `local` function of a turbo rule"));
                }
                _ => return Err(self.input.expected("a declaration or `definitions`")),
            }
        }
        Ok(())
    }

    fn domain_declaration(&mut self) -> Result<()> {
        self.place_comments();
        let keyword = self.input.take().0;
        if !matches!(&*keyword, "domain" | "anydomain") {
            self.input.expect("domain")?;
        }
        let (name, span) = self.input.name("the domain's name")?;
        if keyword == "basic" || keyword == "anydomain" && name == "Any" {
            return Ok(());
        }
        if self.scope.get(&name).iter().any(|symbol| matches!(symbol, Symbol::Domain(_))) {
            return Err(span.invalid(format!("the domain `{name}` is declared twice")));
        }
        let kind = match &*keyword {
            "enum" => DomainKind::Enum,
            "abstract" => DomainKind::Abstract,
            "anydomain" => DomainKind::Any,
            _ => self.subset(&name, span)?,
        };
        let domain =
            self.model.domains.alloc(Domain { name: name.clone(), kind, members: Vec::new() });
        self.declare(&name, Symbol::Domain(domain), span)?;
        match self.model.domains[domain].kind {
            DomainKind::Enum => {
                self.enum_members(domain)?;
                self.place(Item::Enum(domain));
            }
            DomainKind::Abstract => self.place(Item::Enum(domain)),
            DomainKind::Subset { set, .. } => {
                self.model.functions[set].result = Ty::Set(Box::new(Ty::Named(domain)));
                self.place(Item::Function(set));
            }
            DomainKind::Any => {}
        }
        Ok(())
    }

    /// "subsetof" type
    fn subset(&mut self, name: &str, span: Place) -> Result<DomainKind> {
        self.input.expect("subsetof")?;
        let ty = self.ty()?;
        let set = self.add_function(name, FunctionKind::Elements, &[], Ty::Any, span);
        Ok(DomainKind::Subset { base: self.model.base(&ty).clone(), set })
    }

    /// "=" "{" NAME {("|" | ",") NAME} "}"
    fn enum_members(&mut self, domain: DomainId) -> Result<()> {
        self.input.expect("=")?;
        self.input.expect("{")?;
        loop {
            let mut comments = self.input.comments();
            let (name, span) = self.input.name("a member of the enum")?;
            let more = self.input.eat("|") || self.input.eat(",");
            comments.extend(self.input.trailing_comments());
            self.add_member(name, Ty::Named(domain), domain, comments, span)?;
            if !more {
                return self.input.expect("}").map(drop);
            }
        }
    }

    fn add_member(
        &mut self,
        name: String,
        ty: Ty,
        domain: DomainId,
        comments: Vec<Comment>,
        span: Place,
    ) -> Result<()> {
        let is_twin = |member: MemberId| self.model.members[member].domain == domain;
        if self
            .scope
            .get(&name)
            .iter()
            .any(|symbol| matches!(symbol, Symbol::Member(other) if is_twin(*other)))
        {
            return Err(span.invalid(format!("`{name}` is declared twice")));
        }
        let member = self.model.members.alloc(Member { name: name.clone(), ty, domain, comments });
        self.model.domains[domain].members.push(member);
        self.declare(&name, Symbol::Member(member), span)
    }

    /// KIND NAME ":" [type "->"] type
    fn function_declaration(
        &mut self,
        kind: FunctionKind,
        defined: &HashSet<String>,
    ) -> Result<()> {
        let first_item = self.model.items.len();
        self.place_comments();
        self.input.bump();
        let (name, span) = self.input.name("the function's name")?;
        self.input.expect(":")?;
        let (mut parameters, mut result) = (Vec::new(), self.ty()?);
        if self.input.eat("->") {
            parameters = match std::mem::replace(&mut result, self.ty()?) {
                Ty::Tuple(parts) => parts,
                single => vec![single],
            };
        }
        if kind == FunctionKind::Static {
            if let (&Ty::Named(domain), []) = (self.model.base(&result), &*parameters)
                && matches!(self.model.domains[domain].kind, DomainKind::Abstract)
            {
                let comments = self.take_back_comments(first_item);
                return self.add_member(name, result, domain, comments, span);
            }
            // ASMETA looks in its library for a static function that has no definition.
            if !parameters.is_empty() && library::has(&name) && !defined.contains(&name) {
                return Ok(());
            }
        }
        let function = self.add_function(&name, kind, &parameters, result, span);
        if self.has_twin(&name, Symbol::Function(function)) {
            return Err(span.invalid(format!("`{name}` is declared twice for the same domain")));
        }
        self.place(Item::Function(function));
        self.declare(&name, Symbol::Function(function), span)
    }

    /// The comments around a constant move with it into its domain's enum.
    fn take_back_comments(&mut self, first_item: usize) -> Vec<Comment> {
        let placed = self.model.items.drain(first_item..).filter_map(|item| match item {
            Item::Comment(comment) => Some(Comment { breaks: 1, ..comment }),
            _ => None,
        });
        placed.chain(self.input.trailing_comments()).collect()
    }

    fn add_function(
        &mut self,
        name: &str,
        kind: FunctionKind,
        parameters: &[Ty],
        result: Ty,
        span: Place,
    ) -> FunctionId {
        let parameters = parameters
            .iter()
            .map(|ty| self.model.variable(&self.parameter_name(ty), ty.clone()))
            .collect();
        let name = name.to_owned();
        self.model.functions.alloc(Function {
            name,
            kind,
            parameters,
            result,
            body: None,
            comments: Vec::new(),
            span,
        })
    }

    /// A signature names no parameters, so they are called after their domains.
    fn parameter_name(&self, ty: &Ty) -> String {
        match ty {
            Ty::Named(domain) => {
                let (first, rest) = self.model.domains[*domain].name.split_at(1);
                first.to_ascii_lowercase() + rest
            }
            Ty::Natural | Ty::Integer => "i".to_owned(),
            _ => "x".to_owned(),
        }
    }

    pub(super) fn ty(&mut self) -> Result<Ty> {
        let (name, span) = self.input.name("a domain")?;
        if let Some(ty) = self.named_type(&name) {
            return Ok(ty);
        }
        if let Some(what) = unsupported_domain(&name) {
            return Err(span.unsupported(what));
        }
        if !matches!(&*name, "Seq" | "Powerset" | "Prod" | "Map") {
            return Err(span.invalid(format!("the domain `{name}` is not declared")));
        }
        self.input.expect("(")?;
        let parts = self.nested(|reader| reader.commas(Self::ty))?;
        self.input.expect(")")?;
        let ty = match (&*name, &*parts) {
            ("Seq", [element]) => Ty::Seq(Box::new(element.clone())),
            ("Powerset", [element]) => Ty::Set(Box::new(element.clone())),
            ("Map", [key, value]) => Ty::Map(Box::new(key.clone()), Box::new(value.clone())),
            ("Prod", [_, _, ..]) => Ty::Tuple(parts),
            _ => {
                return Err(self
                    .input
                    .since(span)
                    .invalid(format!("`{name}` has the wrong number of domains")));
            }
        };
        Ok(ty.bounded())
    }

    pub(super) fn named_type(&self, name: &str) -> Option<Ty> {
        let declared = self.lookup(name).iter().rev().find_map(|symbol| match symbol {
            Symbol::Domain(domain) => Some(Ty::Named(*domain)),
            _ => None,
        });
        declared.or(match name {
            "Boolean" => Some(Ty::Boolean),
            "Natural" => Some(Ty::Natural),
            "Integer" => Some(Ty::Integer),
            "Real" => Some(Ty::Real),
            "String" | "Char" => Some(Ty::String),
            "Undef" => Some(Ty::Undef),
            "Any" | "D" | "D1" | "D2" | "D3" | "D4" | "D5" | "D6" | "D7" | "D8" | "D9" => {
                Some(Ty::Any)
            }
            _ => None,
        })
    }

    /// A subset of an abstract domain that has no definition holds the constants declared in it.
    pub(super) fn complete_domains(&mut self) -> Result<()> {
        let domains: Vec<_> = self.model.domains.iter().map(|(id, _)| id).collect();
        for domain in domains {
            let DomainKind::Subset { base: Ty::Named(base), set } = self.model.domains[domain].kind
            else {
                continue;
            };
            let Function { body: None, span, .. } = self.model.functions[set] else { continue };
            let mut members = self.model.domains[base].members.clone();
            members.retain(|&member| self.model.members[member].ty == Ty::Named(domain));
            if !members.is_empty() || matches!(self.model.domains[base].kind, DomainKind::Abstract)
            {
                let terms = members
                    .into_iter()
                    .map(|member| self.model.leaf(Node::Member(member), Ty::Named(domain), span));
                let terms = terms.collect::<Result<_>>()?;
                let ty = self.model.functions[set].result.clone();
                self.model.functions[set].body =
                    Some(self.model.term(Node::Set, terms, ty, span)?);
                self.model.functions[set].kind = FunctionKind::Static;
            }
        }
        Ok(())
    }
}

pub(super) fn unsupported_domain(name: &str) -> Option<&'static str> {
    Some(match name {
        "Agent" => "agents (the domain `Agent`)",
        "Reserve" => "the domain `Reserve`, which only `extend` fills",
        "Rule" => "rules as values (the domain `Rule`)",
        "Bag" => "bags (the domain `Bag`)",
        "Complex" => "complex numbers (the domain `Complex`)",
        _ => return None,
    })
}
