//! Which function or macro a name means. Overloads are chosen as ASMETA's parser chooses them.

use revasm_syntax::{Diagnostic, Place};

use super::library;
use super::reader::Reader;
use super::signature::unsupported_domain;
use super::symbols::Symbol;
use crate::diagnostic::{ErrorAt, Result};
use crate::model::{FunctionId, MacroId, Model, Node, TermId, Ty};

impl Reader<'_> {
    /// NAME ["(" term {"," term} ")"], where the name may be a member's or a domain's.
    pub(super) fn application(&mut self) -> Result<TermId> {
        let name = self.input.peek();
        let is_value = |symbol: &Symbol| matches!(symbol, Symbol::Member(_) | Symbol::Function(_));
        let is_domain = self.named_type(name).is_some()
            || unsupported_domain(name).is_some()
            || matches!(name, "Seq" | "Powerset" | "Prod" | "Map");
        if is_domain && !self.lookup(name).iter().any(is_value) {
            return self.domain_term();
        }
        let (name, first) = self.input.take();
        if self.input.at(".") {
            return Err(first.unsupported(format!("agents (`{name}.`)")));
        }
        if name == "program" && self.lookup(&name).is_empty() {
            return Err(first.unsupported("agents (`program`)"));
        }
        let arguments = if self.input.at("(") { self.arguments()? } else { Vec::new() };
        self.apply(&name, arguments, self.input.since(first))
    }

    /// The model's own functions come before the library's, operators included.
    pub(super) fn apply(
        &mut self,
        name: &str,
        arguments: Vec<TermId>,
        span: Place,
    ) -> Result<TermId> {
        if let (Some(&Symbol::Member(member)), []) = (self.lookup(name).last(), &*arguments) {
            return self.model.leaf(
                Node::Member(member),
                self.model.members[member].ty.clone(),
                span,
            );
        }
        let types = self.model.types(&arguments);
        let mut function = self.overload(self.scope.get(name), &types, Model::selects);
        if function.is_none() {
            if let Some(term) = self.library_call(name, &arguments, span)? {
                return Ok(term);
            }
            let hidden = self.everything.get(name);
            function = self
                .overload(hidden, &types, Model::selects)
                .or_else(|| self.overload(hidden, &types, Model::overlaps));
        }
        let function = function.ok_or_else(|| self.no_such_function(name, &types, span))?;
        let arguments =
            self.regroup(arguments, self.model.functions[function].parameters.len(), span)?;
        self.model.term(
            Node::Apply(function),
            arguments,
            self.model.functions[function].result.clone(),
            span,
        )
    }

    /// The function that a definition with parameters of these types is for.
    pub(super) fn defined_function(&self, name: &str, types: &[Ty]) -> Option<FunctionId> {
        let tests: [fn(&Model, &Ty, &Ty) -> bool; 3] =
            [|_, a, b| a == b, Model::selects, Model::overlaps];
        tests.into_iter().find_map(|fits| self.overload(self.lookup(name), types, fits))
    }

    /// The last one declared that fits.
    fn overload(
        &self,
        symbols: &[Symbol],
        types: &[Ty],
        fits: fn(&Model, &Ty, &Ty) -> bool,
    ) -> Option<FunctionId> {
        let as_one = |types: &[Ty]| {
            if let [single] = types { single.clone() } else { Ty::Tuple(types.to_vec()) }
        };
        symbols.iter().rev().find_map(|symbol| {
            let &Symbol::Function(function) = symbol else { return None };
            let formal = self.model.parameter_types(&self.model.functions[function].parameters);
            let found = formal.is_empty() == types.is_empty()
                && fits(self.model, &as_one(&formal), &as_one(types));
            found.then_some(function)
        })
    }

    /// Packs terms into one tuple, or spreads one tuple, so that there are `count` of them.
    pub(super) fn regroup(
        &mut self,
        terms: Vec<TermId>,
        count: usize,
        span: Place,
    ) -> Result<Vec<TermId>> {
        match *terms {
            _ if terms.len() == count => Ok(terms),
            [tuple] => {
                self.model.repeat(self.model.terms[tuple].size * count, span)?;
                (0..count).map(|index| self.model.component(tuple, index, span)).collect()
            }
            _ => Ok(vec![self.model.tuple(terms, span)?]),
        }
    }

    pub(super) fn no_such_function(
        &self,
        name: &str,
        types: &[Ty],
        span: Place,
    ) -> Box<Diagnostic> {
        let declared = self.everything.get(name);
        if declared.is_empty() {
            if let Some(what) = library::unsupported(name) {
                return span.unsupported(what);
            }
            if !library::has(name) {
                return span.invalid(format!("`{name}` is not declared"));
            }
        }
        let given = if types.is_empty() {
            "no arguments".to_owned()
        } else {
            format!("({})", self.model.type_names(types))
        };
        span.invalid(format!("no function `{name}` takes {given}"))
    }

    pub(super) fn is_macro(&self, name: &str) -> bool {
        matches!(self.lookup(name), [Symbol::Macro(_), ..])
    }

    /// The first macro among those whose parameters are nearest to the arguments.
    pub(super) fn resolve_macro(
        &self,
        name: &str,
        arguments: &[TermId],
        span: Place,
    ) -> Result<MacroId> {
        let types = self.model.types(arguments);
        let rated = |symbols: &[Symbol]| {
            let candidates = symbols.iter().filter_map(|symbol| {
                let &Symbol::Macro(id) = symbol else { return None };
                let formal = self.model.parameter_types(&self.model.macros[id].parameters);
                let distances: Vec<_> = formal
                    .iter()
                    .zip(&types)
                    .map(|(formal, actual)| self.distance(formal, actual))
                    .collect();
                (formal.len() == types.len()).then(|| (distances.contains(&u8::MAX), distances, id))
            });
            candidates.min()
        };
        match rated(self.scope.get(name)).or_else(|| rated(self.everything.get(name))) {
            Some((false, _, id)) => Ok(id),
            _ if name == self.current_macro => {
                Err(span.unsupported(format!("the recursive rule `{name}`")))
            }
            Some((true, _, id)) => Ok(id),
            None if self.is_macro(name) => {
                Err(span.invalid(format!("no rule `{name}` takes {} arguments", types.len())))
            }
            None => Err(span.invalid(format!("no rule `{name}` is declared before this call"))),
        }
    }

    fn distance(&self, formal: &Ty, actual: &Ty) -> u8 {
        match () {
            () if formal == actual => 0,
            () if formal == self.model.base(actual) => 1,
            () if *actual == Ty::Any || *formal == Ty::Any => 2,
            () if self.model.base(formal) == actual => 10,
            () if self.model.selects(formal, actual) => 20,
            () if self.model.overlaps(formal, actual) => 30,
            () => u8::MAX,
        }
    }
}
