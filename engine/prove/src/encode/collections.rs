//! Lists and sets, by their handles. Every integer is the handle of one list and of one set.

use std::rc::Rc;

use super::encoder::{Encoder, Memo, Shape};
use crate::smt::{Expr, Kind, Node, Sort};

/// A loop over more elements is encoded like one over unknown elements.
const MAX_UNROLLED: i64 = 12;

impl<'a> Encoder<'a> {
    /// The handle of the collection that the operation `name` builds from `operands`.
    pub(super) fn built(&mut self, name: &str, operands: &[Expr], shape: Shape<'a>) -> Expr {
        let handle = self.dag.apply(name, operands, Sort::Int);
        self.shapes.entry(handle).or_insert(shape);
        handle
    }

    pub(super) fn collection(&mut self, kind: Kind, elements: Vec<Expr>) -> Expr {
        let handle = self.built(&format!("{kind:?}"), &elements, Shape::Elements(elements.clone()));
        self.dag.wrap(kind, handle)
    }

    pub(super) fn unknown_length(&mut self, list: Expr) -> Expr {
        let (dag, length) = (self.dag, self.dag.apply("length", &[list], Sort::Int));
        self.assume(dag.at_most(dag.int(0), length));
        length
    }

    pub(super) fn unknown_element(&mut self, list: Expr, index: Expr) -> Expr {
        let (dag, length) = (self.dag, self.unknown_length(list));
        dag.ite(
            self.is_index(index, length),
            dag.apply("element", &[list, index], Sort::Value),
            dag.nil(),
        )
    }

    pub(super) fn unknown_has(&self, set: Expr, element: Expr) -> Expr {
        self.dag.apply("has", &[set, element], Sort::Bool)
    }

    fn is_index(&self, index: Expr, length: Expr) -> Expr {
        self.dag.and([self.dag.at_most(self.dag.int(0), index), self.dag.less(index, length)])
    }

    pub(super) fn length(&mut self, list: Expr) -> Expr {
        let dag = self.dag;
        self.remembered(Memo::Length(list), |this| match (dag.node(list), this.shapes.get(&list)) {
            (Node::Ite(condition, a, b), _) => dag.ite(condition, this.length(a), this.length(b)),
            (_, Some(Shape::Elements(elements))) => dag.int(elements.len() as i64),
            (_, Some(Shape::Indexed(length, _))) => *length,
            _ => this.unknown_length(list),
        })
    }

    /// `nil` if the index is out of range.
    pub(super) fn element(&mut self, list: Expr, index: Expr) -> Expr {
        let dag = self.dag;
        if self.gives_up() {
            return dag.nil();
        }
        self.remembered(Memo::Element(list, index), |this| {
            this.arguments.push(dag.wrap(Kind::Int, index));
            match (dag.node(list), this.shapes.get(&list).cloned()) {
                (Node::Ite(condition, a, b), _) => {
                    dag.ite(condition, this.element(a, index), this.element(b, index))
                }
                (_, Some(Shape::Elements(elements))) => {
                    elements.iter().zip(0..).fold(dag.nil(), |rest, (&element, position)| {
                        dag.ite(dag.same(index, dag.int(position)), element, rest)
                    })
                }
                (_, Some(Shape::Indexed(length, element_at))) => {
                    dag.ite(this.is_index(index, length), element_at(this, index), dag.nil())
                }
                _ => {
                    let element = this.unknown_element(list, index);
                    this.arguments.push(element);
                    element
                }
            }
        })
    }

    /// `element in collection`
    pub(super) fn contains(&mut self, collection: Expr, element: Expr) -> Expr {
        let dag = self.dag;
        dag.or([Kind::Set, Kind::List].map(|kind| match dag.is(kind, collection) {
            never if dag.is_false(never) => never,
            is_kind => dag.and([is_kind, self.has(kind, dag.payload(kind, collection), element)]),
        }))
    }

    pub(super) fn has(&mut self, kind: Kind, handle: Expr, element: Expr) -> Expr {
        let dag = self.dag;
        if self.gives_up() {
            return dag.truth(false);
        }
        self.remembered(Memo::Has(kind, handle, element), |this| {
            match (dag.node(handle), this.shapes.get(&handle).cloned()) {
                (Node::Ite(condition, a, b), _) => {
                    dag.ite(condition, this.has(kind, a, element), this.has(kind, b, element))
                }
                (_, Some(Shape::Elements(elements))) => {
                    dag.or(elements.iter().map(|&it| this.equal(it, element)))
                }
                (_, Some(Shape::Range(low, high))) => dag.and([
                    dag.is(Kind::Int, element),
                    dag.between(low, dag.payload(Kind::Int, element), high),
                ]),
                (_, Some(Shape::Described(has))) => has(this, element),
                _ if kind == Kind::Set => {
                    this.arguments.push(element);
                    this.unknown_has(handle, element)
                }
                _ => {
                    let length = this.length(handle);
                    let is_there = move |this: &mut Self, index| {
                        let found = this.element(handle, dag.payload(Kind::Int, index));
                        this.equal(found, element)
                    };
                    let indices = this.range(dag.int(0), dag.minus(length, dag.int(1)));
                    this.exists_in(dag.wrap(Kind::Set, indices), Rc::new(is_there))
                }
            }
        })
    }

    pub(super) fn range(&mut self, low: Expr, high: Expr) -> Expr {
        self.built("range", &[low, high], Shape::Range(low, high))
    }

    pub(super) fn range_length(&self, low: Expr, high: Expr) -> Expr {
        let dag = self.dag;
        dag.greater_of(dag.plus(dag.minus(high, low), dag.int(1)), dag.int(0))
    }

    pub(super) fn concatenation(&mut self, a: Expr, b: Expr) -> Expr {
        let (dag, first_length) = (self.dag, self.length(a));
        let length = dag.plus(first_length, self.length(b));
        let element_at = move |this: &mut Self, index| {
            let later = this.element(b, dag.minus(index, first_length));
            dag.ite(dag.less(index, first_length), this.element(a, index), later)
        };
        self.built("concatenation", &[a, b], Shape::Indexed(length, Rc::new(element_at)))
    }

    pub(super) fn slice(&mut self, list: Expr, from: Expr, to: Expr) -> Expr {
        let dag = self.dag;
        let length = dag.greater_of(dag.minus(to, from), dag.int(0));
        let element_at = move |this: &mut Self, index| this.element(list, dag.plus(index, from));
        self.built("slice", &[list, from, to], Shape::Indexed(length, Rc::new(element_at)))
    }

    /// The bounds of a value that is either a range or no collection at all.
    pub(super) fn bounds(&self, collection: Expr) -> Option<(Expr, Expr)> {
        let dag = self.dag;
        let is_no_list = dag.is_false(dag.is(Kind::List, collection));
        match self.shapes.get(&dag.payload(Kind::Set, collection)) {
            Some(Shape::Range(low, high)) if is_no_list => Some((*low, *high)),
            _ => None,
        }
    }

    /// What a binder runs through, if that is a few known expressions, each with whether it does.
    /// Only for a list or a range are they in its order.
    pub(super) fn unrolled(&mut self, collection: Expr) -> Option<Vec<(Expr, Expr)>> {
        let dag = self.dag;
        let Node::Wrap(kind @ (Kind::List | Kind::Set), handle) = dag.node(collection) else {
            let is_collection = dag.or([Kind::List, Kind::Set].map(|it| dag.is(it, collection)));
            return dag.is_false(is_collection).then(Vec::new);
        };
        match self.shapes.get(&handle)?.clone() {
            Shape::Elements(elements) if elements.len() <= MAX_UNROLLED as usize => {
                let visits = elements.iter().enumerate().map(|(at, &element)| {
                    let earlier = if kind == Kind::Set { &elements[..at] } else { &[] };
                    (dag.not(dag.or(earlier.iter().map(|&it| self.equal(it, element)))), element)
                });
                Some(visits.collect())
            }
            Shape::Range(low, high) => {
                let (low, high) = (dag.as_small(low)?, dag.as_small(high)?);
                let visit = |number| (dag.truth(true), dag.wrap(Kind::Int, dag.int(number)));
                (high.checked_sub(low)? < MAX_UNROLLED).then(|| (low..=high).map(visit).collect())
            }
            Shape::Elements(_) | Shape::Described(_) | Shape::Indexed(..) => None,
        }
    }
}
