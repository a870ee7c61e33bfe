//! Enums and functions, with the types that are sound for them.

use super::expression::Expression;
use super::names::Overlay;
use super::writer::Writer;
use crate::model::{DomainId, FunctionId, FunctionKind, Ty, VariableId};
use crate::study::{Facts, Flow, Shape, Start};

/// Where a parameter's facts come from.
type ParameterFacts = fn(&Flow, VariableId) -> Facts;

impl Writer<'_> {
    pub(super) fn enumeration(&mut self, domain: DomainId) {
        let (model, name) = (self.model, &self.names.domains[domain]);
        let members = &model.domains[domain].members;
        if members.is_empty() {
            return self.lines.push(format!("static {name}: Set = {{}}"));
        }
        if members.iter().all(|&member| model.members[member].comments.is_empty()) {
            let members: Vec<_> =
                members.iter().map(|&member| &*self.names.members[member]).collect();
            return self.lines.push(format!("enum {name} = {{{}}}", members.join(", ")));
        }
        self.lines.push(format!("enum {name} = {{"));
        for &member in members {
            let comments = &model.members[member].comments;
            let (above, beside) = comments.split_at(
                comments.iter().rposition(|comment| comment.breaks > 0).map_or(0, |last| last + 1),
            );
            self.lines.comments(above);
            self.lines.push(format!("{},", self.names.members[member]));
            beside.iter().for_each(|comment| self.lines.comment(comment));
        }
        self.lines.push("}");
    }

    /// ": T", ": T?" or nothing.
    fn annotation(&self, ty: &Ty, facts: Facts) -> String {
        let is_natural =
            *self.model.base(ty) == Ty::Natural || self.model.elements_of(ty).is_some();
        let name = match Shape::of(self.model, ty).filter(|_| !facts.mixed) {
            None => return String::new(),
            Some(Shape::Bool) => return if facts.undef { ": Bool?" } else { ": Bool" }.to_owned(),
            Some(Shape::Int) if is_natural && facts.is_never_negative() => "Nat",
            Some(Shape::Int) => "Int",
            Some(Shape::Real) => "Real",
            Some(Shape::String) => "String",
            Some(Shape::List) => "List",
            Some(Shape::Set) => "Set",
            Some(Shape::Enum(domain)) => &self.names.domains[domain],
        };
        format!(": {name}{}", if facts.may_be_nil() { "?" } else { "" })
    }

    /// Binds the parameters and writes their list.
    pub(super) fn parameters(
        &mut self,
        parameters: &[VariableId],
        facts: ParameterFacts,
    ) -> String {
        let (model, flow) = (self.model, &self.study.flow);
        let declared = parameters.iter().map(|&parameter| {
            let ty = &model.variables[parameter].ty;
            // A `Bool` parameter needs a relational argument also where it is only read.
            let facts = if Shape::of(model, ty) == Some(Shape::Bool) {
                flow.variable(parameter)
            } else {
                facts(flow, parameter)
            };
            if self.is_relation(ty, facts) {
                self.relational.insert(parameter);
            }
            Expression::atom(self.names.bind(model, parameter) + &self.annotation(ty, facts))
        });
        Expression::call("", &declared.collect::<Vec<_>>()).text
    }

    pub(super) fn function(&mut self, id: FunctionId) {
        let function = &self.model.functions[id];
        if function.kind == FunctionKind::Elements
            && function.body.is_none()
            && !self.study.used.contains(&id)
        {
            return;
        }
        let start = self.study.starts.by_function.get(&id);
        if !matches!(start, Some(Start::Table { .. } | Start::Everywhere(_))) {
            self.lines.comments(&function.comments);
        }
        self.scoped(|writer| match writer.names.overlays.get(&id).cloned() {
            Some(overlay) => writer.overlay(id, &overlay),
            None => writer.plain_function(id, start),
        });
    }

    fn plain_function(&mut self, id: FunctionId, start: Option<&Start>) {
        let function = &self.model.functions[id];
        let (keyword, body) = match (function.kind, start) {
            (_, Some(Start::Formula)) => ("derived", function.body),
            (_, Some(Start::Default(default))) => ("dynamic", Some(*default)),
            (_, Some(Start::Table { default, .. })) => ("dynamic", *default),
            (FunctionKind::Controlled, _) => ("dynamic", None),
            (kind, _) if kind.is_dynamic() || function.body.is_none() => ("external", None),
            // AsmetaL's two keywords are not to be trusted: what the body reads decides.
            _ if self.study.reads.functions[id].is_static() => ("static", function.body),
            _ => ("derived", function.body),
        };
        let only_rules_update =
            keyword == "dynamic" && matches!(start, None | Some(Start::Default(_)));
        let parameters = self.parameters(
            &function.parameters,
            if only_rules_update { Flow::updated_at } else { Flow::variable },
        );
        let facts = self.study.flow.function(id);
        let mut line = format!(
            "{keyword} {}{parameters}{}",
            self.names.functions[id],
            self.annotation(&function.result, facts)
        );
        if let Some(body) = body {
            line += &format!(" = {}", self.value_for(body, &function.result, facts).text);
        }
        self.lines.push(line);
    }

    fn overlay(&mut self, id: FunctionId, overlay: &Overlay) {
        let function = &self.model.functions[id];
        let facts = self.study.flow.function(id);
        let parameters = self.parameters(&function.parameters, Flow::variable);
        let ty = self.annotation(&function.result, facts);
        let arguments: Vec<_> = function
            .parameters
            .iter()
            .map(|&parameter| Expression::atom(self.names.variable(parameter)))
            .collect();
        let at = |name: &str| Expression::call(name, &arguments);
        let fallback = match (&overlay.given, function.body) {
            (None, Some(formula)) => self.value_for(formula, &function.result, facts),
            (given, _) => {
                let given = given.as_deref().unwrap_or_default();
                self.lines.push(format!("external {given}{parameters}{ty}"));
                at(given)
            }
        };
        let mut is_stored = at(&overlay.written);
        if let Some(turn) = &overlay.turn {
            self.lines.push(format!("external {turn}{parameters}: Nat = 0"));
            is_stored = is_stored.infix("=", at(turn));
        }
        self.lines.push(format!(
            "dynamic {}{parameters}: {}",
            overlay.written,
            if overlay.turn.is_some() { "Nat?" } else { "Bool" }
        ));
        self.lines.push(format!("dynamic {}{parameters}{ty}", overlay.stored));
        let body = Expression::conditional(vec![(is_stored, at(&overlay.stored))], fallback);
        self.lines
            .push(format!("derived {}{parameters}{ty} = {}", self.names.functions[id], body.text));
    }
}
