//! Sets, sequences and maps: written out, as intervals, as comprehensions, and whole domains.

use revasm_syntax::Place;

use super::reader::Reader;
use crate::diagnostic::{BoxedHint, ErrorAt, Result};
use crate::helper::Helper;
use crate::lexer::TokenKind;
use crate::model::{Binder, Model, Node, Op, TermId, Ty, VariableId};

/// An interval with a step is written out if it has no more elements than this.
const LONGEST_LISTING: i64 = 12;

fn collection_type(binder: Binder, element: Ty) -> Ty {
    let element = Box::new(if element == Ty::Undef { Ty::Any } else { element });
    if binder == Binder::Set { Ty::Set(element) } else { Ty::Seq(element) }
}

impl Reader<'_> {
    pub(super) fn collection(&mut self) -> Result<TermId> {
        let (opener, first) = self.input.take();
        let (binder, closer) = if opener == "{" { (Binder::Set, "}") } else { (Binder::List, "]") };
        let term = if self.input.at(closer) {
            self.listing(binder, Vec::new(), first)?
        } else if binder == Binder::Set && self.input.eat("->") {
            self.map(Vec::new(), first)?
        } else if self.input.kind() == TokenKind::Variable && self.input.ahead(1) == "in" {
            self.written_comprehension(binder, first)?
        } else {
            self.elements(binder, first)?
        };
        self.input.expect(closer)?;
        self.model.terms[term].span = self.input.since(first);
        Ok(term)
    }

    /// binders ["|" term] ":" term
    fn written_comprehension(&mut self, binder: Binder, span: Place) -> Result<TermId> {
        let binders = self.binders()?;
        let guard = self.guard("|")?;
        self.input.expect(":")?;
        let element = self.term()?;
        if self.input.at("->") {
            return Err(self.input.span().unsupported("a map comprehension"));
        }
        if binder == Binder::List
            && binders.iter().any(|binder| matches!(self.model.base_of(binder.1), Ty::Set(_)))
        {
            self.depends_on_order(span);
        }
        self.comprehension(binder, binders, guard, element, span)
    }

    pub(super) fn depends_on_order(&mut self, span: Place) {
        self.differs_once(
            span,
            "this takes a set's elements in ascending order; ASMETA takes them in no fixed order",
        );
    }

    /// term {"," term} | term ":" term ["," term] | term "->" term {"," term "->" term}
    fn elements(&mut self, binder: Binder, span: Place) -> Result<TermId> {
        let first = self.term()?;
        if self.input.eat(":") || self.input.eat("..") {
            let last = self.term()?;
            let step = self.input.eat(",").then(|| self.term()).transpose()?;
            return self.interval(binder, first, last, step, span);
        }
        if binder == Binder::Set && self.input.eat("->") {
            let mut pairs = vec![(first, self.term()?)];
            while self.input.eat(",") {
                let key = self.term()?;
                self.input.expect("->")?;
                pairs.push((key, self.term()?));
            }
            return self.map(pairs, span);
        }
        let mut elements = vec![first];
        while self.input.eat(",") {
            elements.push(self.term()?);
        }
        self.listing(binder, elements, span)
    }

    pub(super) fn listing(
        &mut self,
        binder: Binder,
        elements: Vec<TermId>,
        span: Place,
    ) -> Result<TermId> {
        let ty = collection_type(binder, self.common_type(&elements));
        self.model.term(
            if binder == Binder::Set { Node::Set } else { Node::List },
            elements,
            ty,
            span,
        )
    }

    /// A map is the set of its pairs.
    fn map(&mut self, pairs: Vec<(TermId, TermId)>, span: Place) -> Result<TermId> {
        let (keys, values): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        let known = |ty| Box::new(if ty == Ty::Undef { Ty::Any } else { ty });
        let ty = Ty::Map(known(self.common_type(&keys)), known(self.common_type(&values)));
        // `at` applied to a written map copes with keys that coincide. Elsewhere they must differ.
        if keys.len() > 1 && !self.model.are_distinct_literals(keys) && !self.input.follows_at(span)
        {
            return Err(self
                .input
                .since(span)
                .unsupported("a map whose keys may coincide, except directly inside `at`"));
        }
        let pairs = pairs.into_iter().map(|(key, value)| self.model.tuple(vec![key, value], span));
        let pairs = pairs.collect::<Result<_>>()?;
        self.model.term(Node::Set, pairs, ty, span)
    }

    fn interval(
        &mut self,
        binder: Binder,
        first: TermId,
        last: TermId,
        step: Option<TermId>,
        span: Place,
    ) -> Result<TermId> {
        for bound in [first, last].into_iter().chain(step) {
            self.require(bound, &Ty::Real)?;
        }
        let ty = self.common_type(&[first, last]);
        let whole_step = step.map_or(Some(1), |step| self.model.integer_value(step));
        if let Some(step) = step.filter(|_| whole_step.is_some_and(|step| step <= 0)) {
            return Err(self.model.terms[step]
                .span
                .invalid("the step of an interval must be positive"));
        }
        if ty != Ty::Real && whole_step == Some(1) {
            let range =
                self.model.op(Op::Range, &[first, last], collection_type(Binder::Set, ty), span)?;
            return if binder == Binder::Set {
                Ok(range)
            } else {
                self.converted(Binder::List, range, span)
            };
        }
        if let (Some(from), Some(to), Some(by)) =
            (self.model.integer_value(first), self.model.integer_value(last), whole_step)
            && to.saturating_sub(from) / by < LONGEST_LISTING
        {
            let values = std::iter::successors(Some(from), |value| value.checked_add(by))
                .take_while(|&value| value <= to);
            let elements =
                values.map(|value| self.model.integer(value, span)).collect::<Result<_>>()?;
            let listing = self.listing(binder, elements, span)?;
            self.model.terms[listing].ty = collection_type(binder, ty);
            return Ok(listing);
        }
        // first + step * i for i in 0..floor((last - first) / step)
        let model = &mut *self.model;
        let step = step.map_or_else(|| model.integer(1, span), Ok)?;
        model.repeat(model.terms[first].size + model.terms[step].size, span)?;
        let length = model.op(Op::Subtract, &[last, first], ty.clone(), span)?;
        let steps = model.op(Op::Divide, &[length, step], Ty::Real, span)?;
        let bounds = [model.integer(0, span)?, model.op(Op::Floor, &[steps], Ty::Integer, span)?];
        let range =
            model.op(Op::Range, &bounds, collection_type(Binder::Set, Ty::Integer), span)?;
        let index = model.variable("i", Ty::Integer);
        let factors = [step, model.read(index, span)?];
        let offset = model.op(Op::Multiply, &factors, ty.clone(), span)?;
        let element = model.op(Op::Add, &[first, offset], ty, span)?;
        let guard = model.boolean(true, span)?;
        self.comprehension(binder, vec![(index, range)], guard, element, span)
    }

    /// A set as a sequence, or the reverse.
    pub(super) fn converted(
        &mut self,
        binder: Binder,
        collection: TermId,
        span: Place,
    ) -> Result<TermId> {
        let ty = self.model.element(&self.model.terms[collection].ty).unwrap_or(Ty::Any);
        let variable = self.model.variable("x", ty);
        let (guard, element) = (self.model.boolean(true, span)?, self.model.read(variable, span)?);
        self.comprehension(binder, vec![(variable, collection)], guard, element, span)
    }

    pub(super) fn comprehension(
        &mut self,
        binder: Binder,
        binders: Vec<(VariableId, TermId)>,
        guard: TermId,
        element: TermId,
        span: Place,
    ) -> Result<TermId> {
        let ty = collection_type(binder, self.model.base_of(element).clone());
        let (variables, mut arguments): (Vec<_>, Vec<_>) = binders.into_iter().unzip();
        arguments.extend([guard, element]);
        self.model.term(Node::Bind(binder, variables), arguments, ty, span)
    }

    /// A domain used as the set of its elements.
    pub(super) fn domain_term(&mut self) -> Result<TermId> {
        let first = self.input.span();
        let ty = self.ty()?;
        let span = self.input.since(first);
        self.model.all_of(&ty, span)?.ok_or_else(|| {
            span.unsupported(format!("all of `{}` as a set", self.model.type_name(&ty)))
                .hinting("use a finite domain declared with `subsetof`")
        })
    }
}

impl Model {
    /// The set of a type's elements, if it can be listed.
    pub(crate) fn all_of(&mut self, ty: &Ty, span: Place) -> Result<Option<TermId>> {
        let (node, elements) = match (self.elements_of(ty), self.base(ty)) {
            (Some(set), _) => (Node::Apply(set), Vec::new()),
            (None, &Ty::Named(domain)) => (Node::Members(domain), Vec::new()),
            (None, Ty::Boolean) => {
                (Node::Set, vec![self.boolean(false, span)?, self.boolean(true, span)?])
            }
            (None, Ty::Set(element)) => {
                let Some(set) = self.all_of(&element.clone(), span)? else { return Ok(None) };
                (Node::Op(Op::Helper(Helper::Subsets)), vec![set])
            }
            (None, Ty::Tuple(parts)) => {
                let (mut variables, mut ranges, mut components) =
                    (Vec::new(), Vec::new(), Vec::new());
                for part in parts.clone() {
                    let Some(range) = self.all_of(&part, span)? else { return Ok(None) };
                    let variable = self.variable("x", part);
                    components.push(self.read(variable, span)?);
                    variables.push(variable);
                    ranges.push(range);
                }
                ranges.extend([self.boolean(true, span)?, self.tuple(components, span)?]);
                (Node::Bind(Binder::Set, variables), ranges)
            }
            _ => return Ok(None),
        };
        self.term(node, elements, Ty::Set(Box::new(ty.clone())), span).map(Some)
    }
}
