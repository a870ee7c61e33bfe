//! Terms.

use std::rc::Rc;

use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, Binders, Binding, Collection, Quantifier, Term, TermKind, UnaryOp};

use super::encoder::{Encoder, Memo, Scope, Shape};
use crate::smt::{Expr, Kind, Node, Sort};

impl Encoder<'_> {
    pub fn holds(&mut self, term: &Term, scope: &Scope) -> Expr {
        self.dag.is_true(self.term(term, scope))
    }

    pub(super) fn passes(&mut self, filter: Option<&Term>, scope: &Scope) -> Expr {
        filter.map_or(self.dag.truth(true), |it| self.holds(it, scope))
    }

    pub(super) fn terms(&mut self, terms: &[Term], scope: &Scope) -> Vec<Expr> {
        terms.iter().map(|term| self.term(term, scope)).collect()
    }

    pub(super) fn bind(&mut self, bindings: &[Binding], scope: &Scope) -> Scope {
        bindings
            .iter()
            .fold(scope.clone(), |inner, it| inner.with(it.local, self.term(&it.value, &inner)))
    }

    pub fn term(&mut self, term: &Term, scope: &Scope) -> Expr {
        let (dag, machine) = (self.dag, self.machine);
        if self.gives_up() {
            return dag.nil();
        }
        let truth = |holds| dag.wrap(Kind::Bool, holds);
        match term.kind() {
            TermKind::Literal(value) => self.literal(value),
            TermKind::Local(local) => match scope.locals.iter().rfind(|it| it.0 == *local) {
                Some(&(_, value)) => value,
                None => self.unreadable(),
            },
            TermKind::Apply(symbol, args) => {
                let args = self.terms(args, scope);
                self.apply(*symbol, args, scope)
            }
            TermKind::Builtin(function, args) => {
                let args = self.terms(args, scope);
                self.builtin(*function, &args)
            }
            TermKind::Pick { from, .. } => {
                let from = self.term(from, scope);
                let picked = self.witness(self.bounds(from).is_some());
                let found = self.finds(from, picked, Rc::new(move |_, _| dag.truth(true)));
                if let Some(question) = scope.question {
                    self.questions[question].picks.push((term.clone(), picked));
                }
                dag.ite(found, picked, dag.nil())
            }
            TermKind::Enabled(rule, _) if machine[*rule].recursive => {
                self.note_approximation("`enabled` of a recursive rule");
                self.remembered_term(term, scope, |_| truth(dag.fresh(Sort::Bool)))
            }
            TermKind::Enabled(rule, args) => {
                let inner =
                    scope.calling(machine.principal_params(*rule), &self.terms(args, scope));
                truth(self.holds(&machine.enabling_condition(*rule), &inner))
            }
            TermKind::Members(id) => self.literal(&Value::members(*id, machine)),
            TermKind::Unary(UnaryOp::Not, operand) => truth(dag.not(self.holds(operand, scope))),
            TermKind::Unary(UnaryOp::Negate, operand) => {
                let operand = self.term(operand, scope);
                self.binary(BinaryOp::Sub, dag.wrap(Kind::Int, dag.int(0)), operand)
            }
            TermKind::Binary(op, a, b) => {
                let (a, b) = (self.term(a, scope), self.term(b, scope));
                self.binary(*op, a, b)
            }
            TermKind::And(all) => truth(dag.and(all.iter().map(|it| self.holds(it, scope)))),
            TermKind::Or(all) => truth(dag.or(all.iter().map(|it| self.holds(it, scope)))),
            TermKind::Collection(kind, elements) => {
                let elements = self.terms(elements, scope);
                self.collection(
                    if *kind == Collection::Set { Kind::Set } else { Kind::List },
                    elements,
                )
            }
            TermKind::Comprehension(Collection::Set, element, binders) => {
                self.remembered_term(term, scope, |this| {
                    this.set_comprehension(element, binders, scope)
                })
            }
            TermKind::Comprehension(Collection::List, element, binders) => {
                self.remembered_term(term, scope, |this| {
                    this.list_comprehension(element, binders, scope)
                })
            }
            TermKind::Quantified(quantifier, binders, body) => {
                self.remembered_term(term, scope, |this| {
                    let is_forall = *quantifier == Quantifier::Forall;
                    let sign = move |holds| if is_forall { dag.not(holds) } else { holds };
                    let body = body.clone();
                    let decides =
                        move |this: &mut Self, inner: &Scope| sign(this.holds(&body, inner));
                    truth(sign(this.exists(binders, scope, Rc::new(decides))))
                })
            }
            TermKind::If(arms, otherwise) => {
                let otherwise = self.term(otherwise, scope);
                arms.iter().rfold(otherwise, |rest, (guard, result)| {
                    dag.ite(self.holds(guard, scope), self.term(result, scope), rest)
                })
            }
            TermKind::Let(bindings, body) => {
                let inner = self.bind(bindings, scope);
                self.term(body, &inner)
            }
            TermKind::Error => self.unreadable(),
        }
    }

    /// Gives a term the same unknowns each time, unless it may `pick` differently.
    fn remembered_term(
        &mut self,
        term: &Term,
        scope: &Scope,
        make: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        if term.any(&mut |part| matches!(part.kind(), TermKind::Pick { .. })) {
            return make(self);
        }
        self.remembered(
            Memo::Term(term.clone(), scope.locals.clone(), scope.state, scope.firing),
            make,
        )
    }

    fn unreadable(&mut self) -> Expr {
        self.refuse("a term could not be encoded");
        self.dag.nil()
    }

    fn set_comprehension(&mut self, element: &Term, binders: &Binders, scope: &Scope) -> Expr {
        let dag = self.dag;
        let (element, binders, scope) = (element.clone(), binders.clone(), scope.clone());
        let has = move |this: &mut Self, wanted| {
            if let [only] = &binders.each[..]
                && element.as_local() == Some(only.local)
            {
                let domain = this.term(&only.domain, &scope);
                let passes = this.passes(binders.filter.as_ref(), &scope.with(only.local, wanted));
                return dag.and([this.contains(domain, wanted), passes]);
            }
            let (element, filter) = (element.clone(), binders.filter.clone());
            let gives = move |this: &mut Self, inner: &Scope| {
                let given = this.term(&element, inner);
                dag.and([this.passes(filter.as_ref(), inner), this.equal(given, wanted)])
            };
            this.exists(&binders.each, &scope, Rc::new(gives))
        };
        dag.wrap(Kind::Set, self.built(&dag.fresh_name(), &[], Shape::Described(Rc::new(has))))
    }

    /// Exact for one binder that runs through a range or a list, with no filter.
    fn list_comprehension(&mut self, element: &Term, binders: &Binders, scope: &Scope) -> Expr {
        let dag = self.dag;
        if let ([only], None) = (&binders.each[..], &binders.filter) {
            let domain = self.term(&only.domain, scope);
            let source = match (self.bounds(domain), dag.node(domain)) {
                (Some((low, high)), _) => {
                    let length = self.range_length(low, high);
                    Some((dag.ite(dag.is(Kind::Set, domain), length, dag.int(0)), Kind::Set, low))
                }
                (None, Node::Wrap(Kind::List, list)) => Some((self.length(list), Kind::List, list)),
                (None, _) => None,
            };
            if let Some((length, kind, origin)) = source {
                let (element, local, scope) = (element.clone(), only.local, scope.clone());
                let element_at = move |this: &mut Self, index| {
                    let bound = match kind {
                        Kind::List => this.element(origin, index),
                        _ => dag.wrap(Kind::Int, dag.plus(index, origin)),
                    };
                    this.term(&element, &scope.with(local, bound))
                };
                let shape = Shape::Indexed(length, Rc::new(element_at));
                return dag.wrap(Kind::List, self.built(&dag.fresh_name(), &[], shape));
            }
        }
        self.note_approximation("a list comprehension");
        dag.wrap(Kind::List, dag.fresh(Sort::Int))
    }
}
