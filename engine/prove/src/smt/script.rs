//! Writes a query in SMT-LIB. It has only numbers and names of our own making.

use std::fmt::Write;

use revasm_ir::Machine;
use revasm_ir::value::Value;
use rustc_hash::FxHashSet;

use super::dag::{Dag, Expr, Kind, Node, Sort};

const PRELUDE: &str = "(reset)
(set-option :produce-models true)
(set-logic ALL)
(declare-datatypes ((Value 0)) (((v-nil) (v-bool (bool-of Bool)) (v-int (int-of Int))
  (v-fraction (fraction-of Real)) (v-string (string-of Int)) (v-member (member-of Int))
  (v-made (made-of Int)) (v-list (list-of Int)) (v-set (set-of Int)))))
(define-fun v-number ((r Real)) Value (ite (is_int r) (v-int (to_int r)) (v-fraction r)))
";

pub(super) fn constructor(kind: Kind) -> &'static str {
    match kind {
        Kind::Bool => "bool",
        Kind::Int => "int",
        Kind::Real => "fraction",
        Kind::String => "string",
        Kind::Member => "member",
        Kind::Made => "made",
        Kind::List => "list",
        Kind::Set => "set",
    }
}

pub(super) fn name(expr: Expr) -> String {
    format!("e{}", expr.0)
}

/// A whole query, from `(reset)` to `(check-sat)`. It also defines `wanted`.
pub(super) fn script(dag: &Dag, assertions: &[Expr], wanted: &[Expr]) -> String {
    let mut is_used = vec![false; dag.size()];
    assertions.iter().chain(wanted).for_each(|it| is_used[it.0] = true);
    for number in (0..dag.size()).rev() {
        if is_used[number] {
            dag.node(Expr(number)).operands().iter().for_each(|it| is_used[it.0] = true);
        }
    }
    let (mut text, mut declared) = (PRELUDE.to_owned(), FxHashSet::default());
    for expr in (0..dag.size()).filter(|&it| is_used[it]).map(Expr) {
        let (node, sort) = (dag.node(expr), dag.sort(expr));
        if let Node::Apply(function, args) = &node
            && declared.insert(*function)
        {
            let sorts: Vec<_> = args.iter().map(|&it| format!("{:?}", dag.sort(it))).collect();
            let _ = writeln!(text, "(declare-fun f{function} ({}) {sort:?})", sorts.join(" "));
        }
        let _ = writeln!(text, "(define-fun {} () {sort:?} {})", name(expr), body(&node, sort));
        if let Node::Select(Kind::Real, value) = node {
            let (value, payload) = (name(value), name(expr));
            let _ = writeln!(
                text,
                "(assert (=> ((_ is v-fraction) {value}) (not (is_int {payload}))))"
            );
        }
    }
    let mut asserted = FxHashSet::default();
    for &assertion in assertions.iter().filter(|&&it| asserted.insert(it)) {
        let _ = writeln!(text, "(assert {})", name(assertion));
    }
    text + "(check-sat)\n"
}

fn body(node: &Node, sort: Sort) -> String {
    let head = match node {
        Node::Truth(value) => value.to_string(),
        Node::Number(value) => number(value, sort),
        Node::Nil => "v-nil".to_owned(),
        Node::Wrap(Kind::Real, _) => "v-number".to_owned(),
        Node::Wrap(kind, _) => format!("v-{}", constructor(*kind)),
        Node::Test(kind, _) => format!("(_ is v-{})", constructor(*kind)),
        Node::Select(kind, _) => format!("{}-of", constructor(*kind)),
        Node::Ite(..) => "ite".to_owned(),
        Node::Op(operator, _) => (*operator).to_owned(),
        Node::Apply(function, _) => format!("f{function}"),
    };
    let operands: Vec<_> = node.operands().into_iter().map(name).collect();
    if operands.is_empty() { head } else { format!("({head} {})", operands.join(" ")) }
}

fn number(value: &Value, sort: Sort) -> String {
    let text = value.display(&Machine::default()).to_string();
    let digits = text.trim_start_matches('-');
    let magnitude = match digits.split_once('/') {
        Some((numerator, denominator)) => format!("(/ {numerator}.0 {denominator}.0)"),
        None if sort == Sort::Real => format!("{digits}.0"),
        None => digits.to_owned(),
    };
    if text.starts_with('-') { format!("(- {magnitude})") } else { magnitude }
}
