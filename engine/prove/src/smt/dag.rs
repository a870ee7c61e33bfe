//! Quantifier-free expressions. Equal ones are shared, and constants are folded as they are built.

use std::cell::RefCell;

use revasm_ir::BinaryOp;
use revasm_ir::value::{Value, binary};
use rustc_hash::FxHashMap;

/// The number of a node. Its operands have lower numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(pub(super) usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    /// Any value of the language.
    Value,
}

/// The kinds of value other than `nil`. `Real` takes in `Int`; the others are disjoint.
///
/// The payload of a string, a list or a set is its *handle*: an integer that stands for just it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Bool,
    Int,
    Real,
    String,
    Member,
    Made,
    List,
    Set,
}

impl Kind {
    pub fn payload_sort(self) -> Sort {
        match self {
            Self::Bool => Sort::Bool,
            Self::Real => Sort::Real,
            Self::Int | Self::String | Self::Member | Self::Made | Self::List | Self::Set => {
                Sort::Int
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Truth(bool),
    Number(Value),
    Nil,
    /// The value of this kind with this payload.
    Wrap(Kind, Expr),
    /// Whether the solver's constructor for this kind made the value. That of `Real` makes fractions.
    Test(Kind, Expr),
    Select(Kind, Expr),
    Ite(Expr, Expr, Expr),
    /// An operator of SMT-LIB.
    Op(&'static str, Vec<Expr>),
    /// An uninterpreted function, by its number.
    Apply(usize, Vec<Expr>),
}

impl Node {
    pub(super) fn operands(&self) -> Vec<Expr> {
        match self {
            Self::Truth(_) | Self::Number(_) | Self::Nil => Vec::new(),
            Self::Wrap(_, it) | Self::Test(_, it) | Self::Select(_, it) => vec![*it],
            Self::Ite(condition, then, otherwise) => vec![*condition, *then, *otherwise],
            Self::Op(_, operands) | Self::Apply(_, operands) => operands.clone(),
        }
    }
}

/// A function's name, the sorts of its arguments, and that of its result.
type Signature = (String, Vec<Sort>, Sort);

#[derive(Default)]
pub struct Dag {
    nodes: RefCell<Vec<(Node, Sort)>>,
    numbers: RefCell<FxHashMap<(Node, Sort), Expr>>,
    /// The solver sees only the numbers, so no name or string of the user's reaches it.
    functions: RefCell<FxHashMap<Signature, usize>>,
    pub(super) tests: RefCell<FxHashMap<(Option<Kind>, Expr), Expr>>,
    pub(super) payloads: RefCell<FxHashMap<(Kind, Expr), Option<Expr>>>,
}

impl Dag {
    pub(super) fn add(&self, node: Node, sort: Sort) -> Expr {
        *self.numbers.borrow_mut().entry((node, sort)).or_insert_with_key(|key| {
            let mut nodes = self.nodes.borrow_mut();
            nodes.push(key.clone());
            Expr(nodes.len() - 1)
        })
    }

    pub fn size(&self) -> usize {
        self.nodes.borrow().len()
    }

    pub fn node(&self, expr: Expr) -> Node {
        self.nodes.borrow()[expr.0].0.clone()
    }

    pub fn sort(&self, expr: Expr) -> Sort {
        self.nodes.borrow()[expr.0].1
    }

    /// Applies the uninterpreted function of this name and these sorts.
    pub fn apply(&self, name: &str, args: &[Expr], sort: Sort) -> Expr {
        let signature = (name.to_owned(), args.iter().map(|&it| self.sort(it)).collect(), sort);
        let mut functions = self.functions.borrow_mut();
        let next = functions.len();
        self.add(Node::Apply(*functions.entry(signature).or_insert(next), args.to_vec()), sort)
    }

    /// A name that no function has yet.
    pub fn fresh_name(&self) -> String {
        let mut functions = self.functions.borrow_mut();
        let (number, name) = (functions.len(), format!("fresh {}", functions.len()));
        functions.insert((format!("{name} is taken"), Vec::new(), Sort::Bool), number);
        name
    }

    pub fn fresh(&self, sort: Sort) -> Expr {
        self.apply(&self.fresh_name(), &[], sort)
    }

    pub fn truth(&self, value: bool) -> Expr {
        self.add(Node::Truth(value), Sort::Bool)
    }

    pub fn as_truth(&self, expr: Expr) -> Option<bool> {
        if let Node::Truth(value) = self.nodes.borrow()[expr.0].0 { Some(value) } else { None }
    }

    pub fn is_false(&self, expr: Expr) -> bool {
        self.as_truth(expr) == Some(false)
    }

    pub fn int(&self, value: i64) -> Expr {
        self.number(Value::Int(value), Sort::Int)
    }

    pub fn number(&self, value: Value, sort: Sort) -> Expr {
        self.add(Node::Number(value), sort)
    }

    pub fn as_number(&self, expr: Expr) -> Option<Value> {
        if let Node::Number(value) = self.node(expr) { Some(value) } else { None }
    }

    pub fn as_small(&self, expr: Expr) -> Option<i64> {
        if let Node::Number(Value::Int(value)) = self.node(expr) { Some(value) } else { None }
    }

    pub fn not(&self, operand: Expr) -> Expr {
        match self.node(operand) {
            Node::Truth(value) => self.truth(!value),
            Node::Op("not", inner) => inner[0],
            _ => self.add(Node::Op("not", vec![operand]), Sort::Bool),
        }
    }

    pub fn and(&self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        self.connective("and", true, operands.into_iter().collect())
    }

    pub fn or(&self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        self.connective("or", false, operands.into_iter().collect())
    }

    fn connective(&self, name: &'static str, neutral: bool, mut operands: Vec<Expr>) -> Expr {
        if operands.iter().any(|&it| self.as_truth(it) == Some(!neutral)) {
            return self.truth(!neutral);
        }
        operands.retain(|&it| self.as_truth(it).is_none());
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => self.truth(neutral),
            [only] => only,
            _ => self.add(Node::Op(name, operands), Sort::Bool),
        }
    }

    pub fn implies(&self, premise: Expr, conclusion: Expr) -> Expr {
        self.or([self.not(premise), conclusion])
    }

    pub fn ite(&self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        match (self.as_truth(condition), self.node(then), self.node(otherwise)) {
            (Some(true), ..) => then,
            (Some(false), ..) => otherwise,
            _ if then == otherwise => then,
            (_, Node::Truth(true), _) => self.or([condition, otherwise]),
            (_, Node::Truth(false), _) => self.and([self.not(condition), otherwise]),
            (_, _, Node::Truth(true)) => self.implies(condition, then),
            (_, _, Node::Truth(false)) => self.and([condition, then]),
            (_, Node::Wrap(kind, a), Node::Wrap(other, b)) if kind == other => {
                self.wrap(kind, self.ite(condition, a, b))
            }
            _ => self.add(Node::Ite(condition, then, otherwise), self.sort(then)),
        }
    }

    pub fn nil(&self) -> Expr {
        self.add(Node::Nil, Sort::Value)
    }

    pub fn wrap(&self, kind: Kind, payload: Expr) -> Expr {
        self.add(Node::Wrap(kind, payload), Sort::Value)
    }

    /// The solver's own `=`.
    pub fn same(&self, a: Expr, b: Expr) -> Expr {
        match (self.node(a), self.node(b)) {
            _ if a == b => self.truth(true),
            (Node::Number(_), Node::Number(_)) | (Node::Truth(_), Node::Truth(_)) => {
                self.truth(false)
            }
            _ => self.add(Node::Op("=", vec![a.min(b), a.max(b)]), Sort::Bool),
        }
    }

    pub fn less(&self, a: Expr, b: Expr) -> Expr {
        match (self.as_number(a), self.as_number(b)) {
            (Some(a), Some(b)) => self.truth(a < b),
            _ if a == b => self.truth(false),
            _ => self.add(Node::Op("<", vec![a, b]), Sort::Bool),
        }
    }

    pub fn at_most(&self, a: Expr, b: Expr) -> Expr {
        self.not(self.less(b, a))
    }

    pub fn between(&self, low: Expr, number: Expr, high: Expr) -> Expr {
        self.and([self.at_most(low, number), self.at_most(number, high)])
    }

    pub fn plus(&self, a: Expr, b: Expr) -> Expr {
        self.arithmetic(BinaryOp::Add, a, b)
    }

    pub fn minus(&self, a: Expr, b: Expr) -> Expr {
        self.arithmetic(BinaryOp::Sub, a, b)
    }

    pub fn negated(&self, number: Expr) -> Expr {
        self.minus(self.number(Value::Int(0), self.sort(number)), number)
    }

    pub fn greater_of(&self, a: Expr, b: Expr) -> Expr {
        self.ite(self.less(a, b), b, a)
    }

    /// `+ - * / div mod` on two numbers of one sort. The result means nothing if the divisor is 0 or,
    /// for `div` and `mod`, negative: there SMT-LIB and the language differ.
    pub fn arithmetic(&self, op: BinaryOp, a: Expr, b: Expr) -> Expr {
        const FOLDED_BYTES: usize = 256;
        if let (Some(x), Some(y)) = (self.as_number(a), self.as_number(b))
            && let Ok(result) = binary(op, &x, &y)
            && result.is_number()
            && result.weight() <= FOLDED_BYTES
        {
            return self.number(result, self.sort(a));
        }
        if matches!(op, BinaryOp::Add | BinaryOp::Sub) && self.as_small(b) == Some(0) {
            return a;
        }
        self.add(Node::Op(op.text(), vec![a, b]), self.sort(a))
    }

    pub fn real_of(&self, integer: Expr) -> Expr {
        match self.as_number(integer) {
            Some(value) => self.number(value, Sort::Real),
            None => self.add(Node::Op("to_real", vec![integer]), Sort::Real),
        }
    }

    pub fn floor(&self, real: Expr) -> Expr {
        match self.node(real) {
            Node::Op("to_real", integer) => integer[0],
            Node::Number(value) if value.is_integer() => self.number(value, Sort::Int),
            _ => self.add(Node::Op("to_int", vec![real]), Sort::Int),
        }
    }

    pub fn is_whole(&self, real: Expr) -> Expr {
        match self.node(real) {
            Node::Op("to_real", _) => self.truth(true),
            Node::Number(value) => self.truth(value.is_integer()),
            _ => self.add(Node::Op("is_int", vec![real]), Sort::Bool),
        }
    }
}
