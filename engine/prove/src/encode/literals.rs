//! From known values to expressions, and back.

use revasm_ir::value::{LimitError, Value};
use revasm_ir::{BinaryOp, EnumId};

use super::encoder::{Encoder, Shape};
use crate::smt::{Expr, Kind, Node, Sort};

const MAX_FOLDED_WEIGHT: usize = 256;

impl Encoder<'_> {
    pub fn literal(&mut self, value: &Value) -> Expr {
        let dag = self.dag;
        match value {
            Value::Nil => dag.nil(),
            Value::Bool(truth) => dag.wrap(Kind::Bool, dag.truth(*truth)),
            Value::Int(_) | Value::Number(_) => {
                let kind = if value.is_integer() { Kind::Int } else { Kind::Real };
                dag.wrap(kind, dag.number(value.clone(), kind.payload_sort()))
            }
            Value::Member(id) => dag.wrap(Kind::Member, dag.int(id.raw().into())),
            Value::Made(element) => {
                let code = i64::from(element.number()) * self.machine.enums.len() as i64;
                dag.wrap(Kind::Made, dag.int(code + i64::from(element.domain().raw())))
            }
            Value::String(_) => {
                let handle = self.strings.iter().position(|it| it == value).unwrap_or_else(|| {
                    self.strings.push(value.clone());
                    self.strings.len() - 1
                });
                dag.wrap(Kind::String, dag.int(handle as i64))
            }
            Value::List(items) | Value::Set(items) => {
                let kind = if matches!(value, Value::List(_)) { Kind::List } else { Kind::Set };
                let elements = items.iter().map(|it| self.literal(it)).collect();
                self.collection(kind, elements)
            }
        }
    }

    /// Whether `extend` could have made `value` for this domain. The payload of such an element is
    /// its number times the count of enums, plus its domain.
    pub(super) fn is_made_in(&self, domain: EnumId, value: Expr) -> Expr {
        let dag = self.dag;
        let (code, count) =
            (dag.payload(Kind::Made, value), dag.int(self.machine.enums.len() as i64));
        dag.and([
            dag.truth(self.machine[domain].elements.is_some()),
            dag.is(Kind::Made, value),
            dag.at_most(count, code),
            dag.same(dag.arithmetic(BinaryOp::Mod, code, count), dag.int(domain.raw().into())),
        ])
    }

    pub(super) fn is_member_of(&self, id: EnumId, value: Expr) -> Expr {
        let (dag, members) = (self.dag, &self.machine[id].members);
        let (first, last) = (dag.int(members.start.into()), dag.int(i64::from(members.end) - 1));
        dag.and([
            dag.is(Kind::Member, value),
            dag.between(first, dag.payload(Kind::Member, value), last),
        ])
    }

    /// The string, member or made element with this payload, if there is a known one.
    pub(super) fn coded(&self, kind: Kind, code: i64) -> Option<Value> {
        let (machine, code) = (self.machine, usize::try_from(code).ok()?);
        match kind {
            Kind::String => self.strings.get(code).cloned(),
            Kind::Member => (code < machine.members.len()).then(|| Value::Member(code.into())),
            Kind::Made => {
                let number = code.checked_div(machine.enums.len())?.try_into().ok()?;
                Value::made((code % machine.enums.len()).into(), number, machine)
            }
            Kind::Bool | Kind::Int | Kind::Real | Kind::List | Kind::Set => None,
        }
    }

    /// The value of an expression that has the same one in every run, if that is plain to see.
    fn known(&mut self, value: Expr) -> Option<Value> {
        let dag = self.dag;
        match dag.node(value) {
            _ if self.gives_up() => None,
            Node::Nil => Some(Value::Nil),
            Node::Wrap(Kind::Bool, truth) => dag.as_truth(truth).map(Value::Bool),
            Node::Wrap(Kind::Int | Kind::Real, number) => dag.as_number(number),
            Node::Wrap(kind @ (Kind::List | Kind::Set), handle) => {
                let Shape::Elements(elements) = self.shapes.get(&handle)?.clone() else {
                    return None;
                };
                let values = elements.iter().map(|&it| self.known(it)).collect::<Option<_>>()?;
                if kind == Kind::List { Value::list(values) } else { Value::set(values) }.ok()
            }
            Node::Wrap(kind, code) => self.coded(kind, dag.as_small(code)?),
            _ => None,
        }
    }

    /// Lets the evaluator compute an operation whose operands are all known.
    pub(super) fn folded(
        &mut self,
        operands: &[Expr],
        compute: impl FnOnce(&[Value]) -> Result<Value, LimitError>,
    ) -> Option<Expr> {
        let values: Vec<_> = operands.iter().map(|&it| self.known(it)).collect::<Option<_>>()?;
        let result = compute(&values).ok().filter(|it| it.weight() <= MAX_FOLDED_WEIGHT)?;
        Some(self.literal(&result))
    }

    /// The result of an operation of which it is known only that equal operands give equal results.
    /// `construct` names it for the user, and tells it from all others.
    pub(super) fn unconstrained(
        &mut self,
        construct: &str,
        applies: Expr,
        operands: &[Expr],
        sort: Sort,
    ) -> Expr {
        if !self.dag.is_false(applies) {
            self.note_approximation(construct);
        }
        self.dag.apply(construct, operands, sort)
    }
}
