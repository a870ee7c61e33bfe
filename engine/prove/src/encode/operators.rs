//! The binary operators, on values of any kind.

use std::rc::Rc;

use revasm_ir::BinaryOp;
use revasm_ir::value::{Value, binary};

use super::encoder::{Encoder, Shape};
use crate::smt::{Expr, Kind, Node, Sort};

/// A higher power is left unconstrained.
const MAX_EXPONENT: i64 = 8;

impl Encoder<'_> {
    pub fn binary(&mut self, op: BinaryOp, a: Expr, b: Expr) -> Expr {
        let dag = self.dag;
        if op != BinaryOp::Range
            && let Some(result) = self.folded(&[a, b], |it| binary(op, &it[0], &it[1]))
        {
            return result;
        }
        let truth = |holds| dag.wrap(Kind::Bool, holds);
        let [m, n] = [a, b].map(|it| dag.payload(Kind::Int, it));
        match op {
            BinaryOp::Implies => truth(dag.implies(dag.is_true(a), dag.is_true(b))),
            BinaryOp::Eq => truth(self.equal(a, b)),
            BinaryOp::Ne => truth(dag.not(self.equal(a, b))),
            BinaryOp::Lt => truth(self.precedes(a, b, false)),
            BinaryOp::Le => truth(self.precedes(a, b, true)),
            BinaryOp::Gt => truth(self.precedes(b, a, false)),
            BinaryOp::Ge => truth(self.precedes(b, a, true)),
            BinaryOp::In => truth(self.contains(b, a)),
            BinaryOp::NotIn => truth(dag.not(self.contains(b, a))),
            BinaryOp::Range => dag.wrap_if(self.both(Kind::Int, a, b), Kind::Set, self.range(m, n)),
            BinaryOp::Index => match dag.and([dag.is(Kind::List, a), dag.is(Kind::Int, b)]) {
                never if dag.is_false(never) => dag.nil(),
                applies => dag.ite(applies, self.element(dag.payload(Kind::List, a), n), dag.nil()),
            },
            BinaryOp::Add => {
                let joined = self.joined(a, b);
                self.numeric(a, b, joined, |x, y| dag.plus(x, y))
            }
            BinaryOp::Sub => {
                let difference = self.set_operation(op, a, b);
                self.numeric(a, b, difference, |x, y| dag.minus(x, y))
            }
            BinaryOp::Mul => self.numeric(a, b, dag.nil(), |x, y| dag.arithmetic(op, x, y)),
            BinaryOp::Union | BinaryOp::Intersect => self.set_operation(op, a, b),
            BinaryOp::Divide => {
                let [x, y] = [a, b].map(|it| dag.payload(Kind::Real, it));
                let is_zero = dag.same(y, dag.real_of(dag.int(0)));
                let applies = dag.and([self.both(Kind::Real, a, b), dag.not(is_zero)]);
                dag.wrap_if(applies, Kind::Real, dag.arithmetic(op, x, y))
            }
            BinaryOp::Div | BinaryOp::Mod => {
                let mirrored = dag.arithmetic(op, dag.negated(m), dag.negated(n));
                let mirrored = if op == BinaryOp::Mod { dag.negated(mirrored) } else { mirrored };
                let result = dag.ite(dag.less(n, dag.int(0)), mirrored, dag.arithmetic(op, m, n));
                let is_zero = dag.same(n, dag.int(0));
                dag.wrap_if(
                    dag.and([self.both(Kind::Int, a, b), dag.not(is_zero)]),
                    Kind::Int,
                    result,
                )
            }
            BinaryOp::Power => self.power(a, b),
        }
    }

    pub(super) fn both(&self, kind: Kind, a: Expr, b: Expr) -> Expr {
        self.dag.and([self.dag.is(kind, a), self.dag.is(kind, b)])
    }

    /// The condition for computing with integers. It is false if reals do as well and cost less.
    fn are_integers(&self, a: Expr, b: Expr) -> Expr {
        let is_real = |it| matches!(self.dag.node(it), Node::Wrap(Kind::Real, _));
        if is_real(a) || is_real(b) { self.dag.truth(false) } else { self.both(Kind::Int, a, b) }
    }

    /// `operation` must mean the same for integers as for reals.
    pub(super) fn numeric(
        &self,
        a: Expr,
        b: Expr,
        otherwise: Expr,
        operation: impl Fn(Expr, Expr) -> Expr,
    ) -> Expr {
        let dag = self.dag;
        let result = |kind| dag.wrap(kind, operation(dag.payload(kind, a), dag.payload(kind, b)));
        let (integers, numbers) = (self.are_integers(a, b), self.both(Kind::Real, a, b));
        let rest = match integers == numbers {
            true => otherwise,
            false => dag.ite(numbers, result(Kind::Real), otherwise),
        };
        dag.ite(integers, result(Kind::Int), rest)
    }

    fn precedes(&mut self, a: Expr, b: Expr, or_equals: bool) -> Expr {
        let dag = self.dag;
        let ordered = |kind| {
            let (x, y) = (dag.payload(kind, a), dag.payload(kind, b));
            if or_equals { dag.at_most(x, y) } else { dag.less(x, y) }
        };
        let (integers, numbers) = (self.are_integers(a, b), self.both(Kind::Real, a, b));
        let as_numbers = match integers == numbers {
            true => ordered(Kind::Int),
            false => dag.ite(integers, ordered(Kind::Int), ordered(Kind::Real)),
        };
        let strings = self.both(Kind::String, a, b);
        let [x, y] = [a, b].map(|it| dag.payload(Kind::String, it));
        let pair = if or_equals { [y, x] } else { [x, y] };
        let before = self.unconstrained("`<` on strings", strings, &pair, Sort::Bool);
        let before = dag.and([dag.not(dag.same(x, y)), before]);
        let as_strings = if or_equals { dag.not(before) } else { before };
        dag.or([dag.and([numbers, as_numbers]), dag.and([strings, as_strings])])
    }

    /// `a + b`, unless they are numbers.
    fn joined(&mut self, a: Expr, b: Expr) -> Expr {
        let dag = self.dag;
        let (strings, lists) = (self.both(Kind::String, a, b), self.both(Kind::List, a, b));
        let texts = [a, b].map(|it| dag.payload(Kind::String, it));
        let text = self.unconstrained("`+` on strings", strings, &texts, Sort::Int);
        let rest = dag.wrap_if(strings, Kind::String, text);
        if dag.is_false(lists) {
            return rest;
        }
        let list = self.concatenation(dag.payload(Kind::List, a), dag.payload(Kind::List, b));
        dag.ite(lists, dag.wrap(Kind::List, list), rest)
    }

    fn set_operation(&mut self, op: BinaryOp, a: Expr, b: Expr) -> Expr {
        let dag = self.dag;
        let sets = [a, b].map(|it| dag.payload(Kind::Set, it));
        let has = move |this: &mut Self, element| {
            let [left, right] = sets.map(|set| this.has(Kind::Set, set, element));
            match op {
                BinaryOp::Union => dag.or([left, right]),
                BinaryOp::Intersect => dag.and([left, right]),
                _ => dag.and([left, dag.not(right)]),
            }
        };
        let set = self.built(op.text(), &sets, Shape::Described(Rc::new(has)));
        dag.wrap_if(self.both(Kind::Set, a, b), Kind::Set, set)
    }

    fn power(&mut self, base: Expr, exponent: Expr) -> Expr {
        let dag = self.dag;
        let count = dag.payload(Kind::Int, exponent);
        let applies = dag.and([dag.is(Kind::Real, base), dag.is(Kind::Int, exponent)]);
        if let Some(count) = dag.as_small(count).filter(|it| (0..=MAX_EXPONENT).contains(it)) {
            let product = self.numeric(base, base, dag.nil(), |x, _| {
                let product =
                    (0..count).map(|_| x).reduce(|a, b| dag.arithmetic(BinaryOp::Mul, a, b));
                product.unwrap_or_else(|| dag.number(Value::Int(1), dag.sort(x)))
            });
            return dag.ite(applies, product, dag.nil());
        }
        let (whole_base, zero) = (dag.payload(Kind::Int, base), dag.int(0));
        let whole = self.unconstrained("`^`", applies, &[whole_base, count], Sort::Int);
        self.assume(dag.implies(dag.less(zero, whole_base), dag.less(zero, whole)));
        let other = self.unconstrained("`^`", applies, &[base, exponent], Sort::Real);
        let is_zero = dag.same(dag.payload(Kind::Real, base), dag.real_of(zero));
        let is_defined = dag.and([applies, dag.not(dag.and([is_zero, dag.less(count, zero)]))]);
        dag.ite(
            dag.and([dag.is(Kind::Int, base), dag.is_nat(exponent)]),
            dag.wrap(Kind::Int, whole),
            dag.wrap_if(is_defined, Kind::Real, other),
        )
    }
}
