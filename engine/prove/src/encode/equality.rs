//! The language's `=`.

use std::rc::Rc;

use super::encoder::{Encoder, Memo, Shape};
use crate::smt::{Expr, Kind, Node, Sort};

impl Encoder<'_> {
    pub fn equal(&mut self, a: Expr, b: Expr) -> Expr {
        let dag = self.dag;
        if a == b || self.gives_up() {
            return dag.truth(true);
        }
        let (a, b) = (a.max(b), a.min(b));
        self.remembered(Memo::Equal(a, b), |this| match (dag.node(a), dag.node(b)) {
            (Node::Nil, _) => dag.is_nil(b),
            (_, Node::Nil) => dag.is_nil(a),
            (Node::Ite(condition, x, y), _) => {
                dag.ite(condition, this.equal(x, b), this.equal(y, b))
            }
            (_, Node::Ite(condition, x, y)) => {
                dag.ite(condition, this.equal(a, x), this.equal(a, y))
            }
            (Node::Wrap(Kind::Int, _), Node::Wrap(Kind::Real, _)) => {
                this.equal_as(Kind::Real, a, b)
            }
            (Node::Wrap(kind, _), _) | (_, Node::Wrap(kind, _)) => this.equal_as(kind, a, b),
            _ => dag.same(a, b),
        })
    }

    pub(super) fn all_equal(&mut self, left: &[Expr], right: &[Expr]) -> Expr {
        let pairs: Vec<_> = left.iter().zip(right).map(|(&a, &b)| self.equal(a, b)).collect();
        self.dag.and(pairs)
    }

    /// One of the two is of this kind.
    fn equal_as(&mut self, kind: Kind, a: Expr, b: Expr) -> Expr {
        let dag = self.dag;
        let both = dag.and([dag.is(kind, a), dag.is(kind, b)]);
        if dag.is_false(both) {
            return both;
        }
        let (a, b) = (dag.payload(kind, a), dag.payload(kind, b));
        let is_collection = matches!(kind, Kind::List | Kind::Set);
        dag.and([
            both,
            if is_collection { self.same_collection(kind, a, b) } else { dag.same(a, b) },
        ])
    }

    fn same_collection(&mut self, kind: Kind, a: Expr, b: Expr) -> Expr {
        let dag = self.dag;
        for (split, other) in [(a, b), (b, a)] {
            if let Node::Ite(condition, x, y) = dag.node(split) {
                let [x, y] = [x, y].map(|it| self.equal(dag.wrap(kind, it), dag.wrap(kind, other)));
                return dag.ite(condition, x, y);
            }
        }
        if let [Some(Shape::Elements(left)), Some(Shape::Elements(right))] =
            [a, b].map(|it| self.shapes.get(&it).cloned())
        {
            if kind == Kind::List {
                return dag
                    .and([dag.truth(left.len() == right.len()), self.all_equal(&left, &right)]);
            }
            let mut within: Vec<_> = left.iter().map(|&it| self.has(kind, b, it)).collect();
            within.extend(right.iter().map(|&it| self.has(kind, a, it)));
            return dag.and(within);
        }
        // Two that are not the same differ somewhere.
        let agree = if kind == Kind::List {
            let index = dag.fresh(Sort::Int);
            let [x, y] = [a, b].map(|it| self.element(it, index));
            dag.and([dag.same(self.length(a), self.length(b)), self.equal(x, y)])
        } else {
            let element = self.witness(false);
            dag.same(self.has(kind, a, element), self.has(kind, b, element))
        };
        self.assume(dag.implies(agree, dag.same(a, b)));
        self.link(kind, a);
        self.link(kind, b);
        dag.same(a, b)
    }

    /// Tells the solver what a built collection holds, so that it knows this of any equal one.
    fn link(&mut self, kind: Kind, handle: Expr) {
        let dag = self.dag;
        let Some(shape) = self.shapes.get(&handle).cloned() else { return };
        if self.memo.insert(Memo::Linked(kind, handle), handle).is_some() {
            return;
        }
        let elements = if let Shape::Elements(elements) = shape { elements } else { Vec::new() };
        if kind == Kind::List {
            let lengths = (self.unknown_length(handle), self.length(handle));
            self.assume(dag.same(lengths.0, lengths.1));
            let indices = (0..elements.len()).map(|it| dag.wrap(Kind::Int, dag.int(it as i64)));
            let agrees = move |this: &mut Self, index| {
                let index = dag.payload(Kind::Int, index);
                let pair = (this.unknown_element(handle, index), this.element(handle, index));
                this.equal(pair.0, pair.1)
            };
            self.assume_for_all(true, indices.collect(), Rc::new(agrees));
        } else {
            let agrees = move |this: &mut Self, element| {
                dag.same(this.unknown_has(handle, element), this.has(kind, handle, element))
            };
            self.assume_for_all(false, elements, Rc::new(agrees));
        }
    }
}
