//! Takes values apart. Where a value's kind is known, the solver sees only its payload: for
//! `x: Int`, the term `x + 1 > 0` becomes plain integer arithmetic.

use revasm_ir::value::Value;

use super::dag::{Dag, Expr, Kind, Node, Sort};

impl Dag {
    pub fn is(&self, kind: Kind, value: Expr) -> Expr {
        self.test(Some(kind), value)
    }

    pub fn is_nil(&self, value: Expr) -> Expr {
        self.test(None, value)
    }

    pub fn is_true(&self, value: Expr) -> Expr {
        self.and([self.is(Kind::Bool, value), self.payload(Kind::Bool, value)])
    }

    pub fn is_nat(&self, value: Expr) -> Expr {
        self.and([
            self.is(Kind::Int, value),
            self.at_most(self.int(0), self.payload(Kind::Int, value)),
        ])
    }

    fn test(&self, kind: Option<Kind>, value: Expr) -> Expr {
        if let Some(&known) = self.tests.borrow().get(&(kind, value)) {
            return known;
        }
        let raw = |kind| self.add(Node::Test(kind, value), Sort::Bool);
        let result = match (kind, self.node(value)) {
            (_, Node::Nil) => self.truth(kind.is_none()),
            (Some(Kind::Int), Node::Wrap(Kind::Real, real)) => self.is_whole(real),
            (Some(Kind::Real), Node::Wrap(Kind::Int, _)) => self.truth(true),
            (_, Node::Wrap(found, _)) => self.truth(kind == Some(found)),
            (_, Node::Ite(condition, a, b)) => {
                self.ite(condition, self.test(kind, a), self.test(kind, b))
            }
            (None, _) => self.same(value, self.nil()),
            (Some(Kind::Real), _) => self.or([raw(Kind::Int), raw(Kind::Real)]),
            (Some(kind), _) => raw(kind),
        };
        self.tests.borrow_mut().insert((kind, value), result);
        result
    }

    /// It is arbitrary unless the value [`is`](Self::is) of this kind.
    pub fn payload(&self, kind: Kind, value: Expr) -> Expr {
        self.possible_payload(kind, value).unwrap_or_else(|| match kind.payload_sort() {
            Sort::Bool => self.truth(false),
            sort => self.number(Value::Int(0), sort),
        })
    }

    fn possible_payload(&self, kind: Kind, value: Expr) -> Option<Expr> {
        if let Some(&known) = self.payloads.borrow().get(&(kind, value)) {
            return known;
        }
        let raw = |kind: Kind| self.add(Node::Select(kind, value), kind.payload_sort());
        let result = match (kind, self.node(value)) {
            (_, Node::Nil) => None,
            (Kind::Int, Node::Wrap(Kind::Real, real)) => Some(self.floor(real)),
            (Kind::Real, Node::Wrap(Kind::Int, integer)) => Some(self.real_of(integer)),
            (_, Node::Wrap(found, payload)) => (kind == found).then_some(payload),
            (_, Node::Ite(condition, a, b)) => {
                match (self.possible_payload(kind, a), self.possible_payload(kind, b)) {
                    (Some(a), Some(b)) => Some(self.ite(condition, a, b)),
                    (a, b) => a.or(b),
                }
            }
            (Kind::Real, _) => {
                Some(self.ite(self.is(Kind::Int, value), self.real_of(raw(Kind::Int)), raw(kind)))
            }
            _ => Some(raw(kind)),
        };
        self.payloads.borrow_mut().insert((kind, value), result);
        result
    }

    /// The value of this kind if `condition` holds, and otherwise `nil`.
    pub fn wrap_if(&self, condition: Expr, kind: Kind, payload: Expr) -> Expr {
        self.ite(condition, self.wrap(kind, payload), self.nil())
    }
}
