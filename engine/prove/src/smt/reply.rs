//! Reads the reply to `get-value`.

use revasm_ir::BinaryOp;
use revasm_ir::value::{Value, binary};
use rustc_hash::FxHashMap;

use super::dag::{Expr, Kind};
use super::script::constructor;

/// What the solver has made of an expression.
#[derive(Debug, Clone)]
pub enum Assigned {
    /// `nil`, a Boolean or a number.
    Plain(Value),
    /// The payload of a value of another kind.
    Coded(Kind, i64),
}

/// It lacks what the language has no value for, such as an irrational number.
#[derive(Default)]
pub struct Model(FxHashMap<Expr, Assigned>);

enum Tree<'a> {
    Atom(&'a str),
    List(Vec<Tree<'a>>),
}

impl Model {
    /// `None` unless the reply has one pair for each of `wanted`.
    pub(super) fn read(reply: &str, wanted: &[Expr]) -> Option<Self> {
        let spaced = reply.replace('(', " ( ").replace(')', " ) ");
        let Tree::List(pairs) = parse(&spaced)? else { return None };
        let values = wanted.iter().zip(&pairs).filter_map(|(&expr, pair)| match pair {
            Tree::List(pair) => Some((expr, assigned(pair.get(1)?)?)),
            Tree::Atom(_) => None,
        });
        (pairs.len() == wanted.len()).then(|| Self(values.collect()))
    }

    pub fn get(&self, expr: Expr) -> Option<&Assigned> {
        self.0.get(&expr)
    }

    pub fn is_true(&self, expr: Expr) -> bool {
        matches!(self.get(expr), Some(Assigned::Plain(Value::Bool(true))))
    }
}

fn parse(spaced: &str) -> Option<Tree<'_>> {
    const MAX_DEPTH: usize = 50;
    let mut open = vec![Vec::new()];
    for token in spaced.split_whitespace() {
        let tree = match token {
            "(" if open.len() == MAX_DEPTH => return None,
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => Tree::List(open.pop()?),
            atom => Tree::Atom(atom),
        };
        open.last_mut()?.push(tree);
    }
    open.pop().filter(|top| open.is_empty() && top.len() == 1)?.pop()
}

fn assigned(tree: &Tree) -> Option<Assigned> {
    if let Tree::List(parts) = tree
        && let [Tree::Atom(head), payload] = &parts[..]
        && let Some(name) = head.strip_prefix("v-")
    {
        let coded = [Kind::String, Kind::Member, Kind::Made, Kind::List, Kind::Set];
        return match (coded.into_iter().find(|&it| constructor(it) == name), plain(payload)?) {
            (None, value) => Some(Assigned::Plain(value)),
            (Some(kind), Value::Int(code)) => Some(Assigned::Coded(kind, code)),
            (Some(_), _) => None,
        };
    }
    plain(tree).map(Assigned::Plain)
}

fn plain(tree: &Tree) -> Option<Value> {
    let number = match tree {
        Tree::Atom("v-nil") => return Some(Value::Nil),
        Tree::Atom(truth @ ("true" | "false")) => return Some(Value::Bool(*truth == "true")),
        Tree::Atom(digits) => Value::parse_number(digits),
        Tree::List(parts) => match &parts[..] {
            [Tree::Atom("-"), it] => binary(BinaryOp::Sub, &Value::Int(0), &plain(it)?),
            [Tree::Atom("/"), a, b] => binary(BinaryOp::Divide, &plain(a)?, &plain(b)?),
            _ => return None,
        },
    };
    number.ok().filter(Value::is_number)
}
