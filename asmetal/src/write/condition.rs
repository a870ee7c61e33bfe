//! Booleans as conditions. AsmetaL's may be `undef`; a guard in revasm must be relational. So a
//! Boolean term is written as the condition that it is true, or as the one that it is false.

use super::expression::{Expression, Level};
use super::writer::Writer;
use crate::helper::Helper;
use crate::model::{Binder, Node, Op, TermId, Ty, VariableId};
use crate::study::{Facts, Shape};

impl Writer<'_> {
    pub(super) fn holds(&mut self, term: TermId) -> Expression {
        self.condition(term, true)
    }

    /// Whether what has this type and these facts is declared `: Bool`.
    pub(super) fn is_relation(&self, ty: &Ty, facts: Facts) -> bool {
        Shape::of(self.model, ty) == Some(Shape::Bool) && !facts.undef && !facts.mixed
    }

    /// A term for a place that has this type and these facts.
    pub(super) fn value_for(&mut self, term: TermId, ty: &Ty, facts: Facts) -> Expression {
        if self.is_relation(ty, facts) { self.holds(term) } else { self.value(term) }
    }

    /// A relational term that is true just when the value of `id` is `wanted`.
    fn condition(&mut self, id: TermId, wanted: bool) -> Expression {
        let model = self.model;
        let term = &model.terms[id];
        let may_be_undef = self.study.flow.term(id).undef;
        match term.node {
            Node::Boolean(value) => Expression::atom((value == wanted).to_string()),
            Node::Undef => Expression::atom("false"),
            Node::Op(Op::Not) => self.condition(term.last(), !wanted),
            _ if !wanted && !may_be_undef => self.holds(id).not(),
            Node::Op(op) if is_logical(op) => {
                self.logical(op, term.arguments[0], term.last(), wanted)
            }
            Node::Bind(Binder::Forall | Binder::Exists, _) => self.value(id),
            Node::If | Node::Switch | Node::Let(_) => {
                self.branching(id, &|writer, result| writer.condition(result, wanted))
            }
            Node::Apply(function)
                if self.is_relation(
                    &model.functions[function].result,
                    self.study.flow.function(function),
                ) =>
            {
                self.value(id)
            }
            Node::Variable(variable) if self.relational.contains(&variable) => self.value(id),
            Node::Op(Op::Helper(Helper::ContainsText)) => self.value(id),
            _ => self.value(id).is(&wanted.to_string()),
        }
    }

    /// Only an operation that may give `undef` is ever asked whether it is false.
    fn logical(&mut self, op: Op, left: TermId, right: TermId, wanted: bool) -> Expression {
        let (operator, left_wanted, right_wanted) = match (op, wanted) {
            (Op::And, true) | (Op::Or, false) => ("and", wanted, wanted),
            (Op::Or, true) | (Op::And, false) => ("or", wanted, wanted),
            (Op::Implies, true) => ("implies", true, true),
            (Op::Implies, false) => ("and", true, false),
            (Op::Iff, _) => ("=", true, true),
            (Op::Xor, _) => ("!=", true, true),
            _ => return self.value(left).infix(comparison(op, wanted), self.value(right)),
        };
        self.condition(left, left_wanted).infix(operator, self.condition(right, right_wanted))
    }

    /// "x in S, y in T", with the variables bound.
    pub(super) fn binders(
        &mut self,
        binders: impl IntoIterator<Item = (VariableId, TermId)>,
    ) -> String {
        let binders = binders.into_iter().map(|(variable, range)| {
            let range = self.value(range).at(Level::Range);
            format!("{} in {range}", self.names.bind(self.model, variable))
        });
        binders.collect::<Vec<_>>().join(", ")
    }

    /// " with φ", or nothing for `true`.
    pub(super) fn with(&mut self, guard: TermId) -> String {
        if self.model.terms[guard].node == Node::Boolean(true) {
            return String::new();
        }
        format!(" with {}", self.holds(guard).text)
    }
}

/// Whether the operation is a connective or a comparison.
pub(super) fn is_logical(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        Not | And
            | Or
            | Implies
            | Iff
            | Xor
            | Equal
            | Unequal
            | Less
            | AtMost
            | Greater
            | AtLeast
            | In
            | NotIn
    )
}

fn comparison(op: Op, wanted: bool) -> &'static str {
    match (op, wanted) {
        (Op::Less, true) | (Op::AtLeast, false) => "<",
        (Op::AtLeast, true) | (Op::Less, false) => ">=",
        (Op::AtMost, _) => "<=",
        (Op::Greater, _) => ">",
        (Op::Unequal, _) => "!=",
        (Op::In, _) => "in",
        (Op::NotIn, _) => "notin",
        _ => "=",
    }
}
