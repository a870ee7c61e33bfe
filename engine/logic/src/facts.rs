//! What is known of one state, from the declared types and from the conditions assumed so far.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Kinds, Operation, Outcomes, Types};
use revasm_ir::cancellation::stop_if_cancelled;
use revasm_ir::value::{self, Value};
use revasm_ir::{BinaryOp, Collection, Term, TermKind, UnaryOp};

/// Larger terms are not looked into, which keeps each question's cost bounded.
pub(crate) const LARGEST_TERM: u32 = 200;

pub struct Facts<'a> {
    pub types: &'a Types<'a>,
    pub(crate) known: FxHashMap<Term, Known>,
    pub(crate) compared: FxHashMap<(Term, Term), Outcomes>,
    pub(crate) unequal: FxHashSet<(Term, Value)>,
    /// How to take back each assumption.
    pub(crate) trail: Vec<Retraction>,
    pub(crate) contradictions: usize,
}

#[derive(Clone)]
pub(crate) struct Known {
    pub kinds: Kinds,
    pub value: Option<Value>,
    /// These hold if the term is a number.
    pub low: Option<Bound>,
    pub high: Option<Bound>,
    /// How many members of its enum it is not.
    pub excluded: usize,
    pub equals: Vec<Term>,
}

impl Known {
    pub const NOTHING: Self = Self {
        kinds: Kinds::ANY,
        value: None,
        low: None,
        high: None,
        excluded: 0,
        equals: Vec::new(),
    };
}

#[derive(Clone)]
pub(crate) struct Bound {
    pub value: Value,
    pub strict: bool,
}

pub(crate) enum Retraction {
    Known(Term, Option<Known>),
    Compared((Term, Term), Option<Outcomes>),
    Unequal((Term, Value)),
    Contradiction,
}

impl<'a> Facts<'a> {
    pub fn new(types: &'a Types<'a>) -> Self {
        Self {
            types,
            known: FxHashMap::default(),
            compared: FxHashMap::default(),
            unequal: FxHashSet::default(),
            trail: Vec::new(),
            contradictions: 0,
        }
    }

    /// Whether no state meets all the assumptions.
    pub fn is_contradictory(&self) -> bool {
        self.contradictions > 0
    }

    /// Other terms with the same value as `term`.
    pub fn equals(&self, term: &Term) -> &[Term] {
        self.known.get(term).map_or(&[], |known| &known.equals)
    }

    pub fn constant(&self, term: &Term) -> Option<Value> {
        if let TermKind::Literal(value) = term.kind() {
            return Some(value.clone());
        }
        if let Some(value) = self.known.get(term).and_then(|known| known.value.clone()) {
            return Some(value);
        }
        match term.kind() {
            _ if term.size() > LARGEST_TERM => None,
            TermKind::Unary(UnaryOp::Negate, operand) => {
                value::unary(UnaryOp::Negate, &self.constant(operand)?).ok()
            }
            TermKind::Binary(
                operator @ (BinaryOp::Add
                | BinaryOp::Sub
                | BinaryOp::Mul
                | BinaryOp::Divide
                | BinaryOp::Div
                | BinaryOp::Mod),
                left,
                right,
            ) => {
                // Machine integers only, so that folding never builds a huge number.
                let small =
                    |term| self.constant(term).filter(|value| matches!(value, Value::Int(_)));
                value::binary(*operator, &small(left)?, &small(right)?).ok()
            }
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..)
            | TermKind::Members(_)
            | TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => None,
        }
    }

    pub fn kinds(&self, term: &Term) -> Kinds {
        let assumed = self.known.get(term).map_or(Kinds::ANY, |known| known.kinds);
        let union = |terms: &mut dyn Iterator<Item = &Term>| {
            terms.fold(Kinds::NONE, |kinds, term| kinds | self.kinds(term))
        };
        assumed
            & match term.kind() {
                TermKind::Literal(value) => Kinds::of_value(value),
                TermKind::Local(id)
                    if self.types.machine.locals.get(*id).is_some_and(|it| it.relational) =>
                {
                    Kinds::BOOL
                }
                TermKind::Local(_) | TermKind::Pick { .. } | TermKind::Error => Kinds::ANY,
                TermKind::Apply(symbol, _) => self.types.kinds(*symbol),
                TermKind::Unary(UnaryOp::Not, _)
                | TermKind::And(_)
                | TermKind::Or(_)
                | TermKind::Enabled(..)
                | TermKind::Quantified(..) => Kinds::BOOL,
                TermKind::Binary(operator, ..) if operator.is_relational() => Kinds::BOOL,
                TermKind::Collection(Collection::List, _)
                | TermKind::Comprehension(Collection::List, ..) => Kinds::LIST,
                TermKind::Members(_) | TermKind::Collection(..) | TermKind::Comprehension(..) => {
                    Kinds::SET
                }
                _ if term.size() > LARGEST_TERM => Kinds::ANY,
                TermKind::Builtin(builtin, args) => {
                    let args: Vec<_> = args.iter().map(|arg| self.kinds(arg)).collect();
                    Operation::Builtin(*builtin).result(&args)
                }
                TermKind::Unary(UnaryOp::Negate, operand) => {
                    Operation::Negate.result(&[self.kinds(operand)])
                }
                TermKind::Binary(operator, left, right) => {
                    Operation::Binary(*operator).result(&[self.kinds(left), self.kinds(right)])
                }
                TermKind::If(arms, otherwise) => {
                    union(&mut arms.iter().map(|(_, result)| result).chain([otherwise]))
                }
                TermKind::Let(_, body) => self.kinds(body),
            }
    }

    /// The kinds of the elements of `collection`, if it has any.
    pub fn element_kinds(&self, collection: &Term) -> Kinds {
        let collection = self.types.machine.unfold_type(collection);
        match collection.kind() {
            TermKind::Binary(BinaryOp::Range, low, _) => {
                let low = self.kinds(low);
                let below_zero = low.may_be(Kinds::NEGATIVE);
                Kinds::INT
                    - Kinds::NEGATIVE.when(!below_zero)
                    - Kinds::ZERO.when(!below_zero && !low.may_be(Kinds::ZERO))
            }
            TermKind::Members(_) => Kinds::MEMBER,
            TermKind::Collection(_, elements)
                if !elements.is_empty() && collection.size() <= LARGEST_TERM =>
            {
                elements.iter().fold(Kinds::NONE, |kinds, element| kinds | self.kinds(element))
            }
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Builtin(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..)
            | TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => Kinds::ANY,
        }
    }

    /// The truth of a relational term, if it follows from what is known.
    pub fn decide(&self, condition: &Term) -> Option<bool> {
        stop_if_cancelled();
        if let Some(Value::Bool(truth)) = self.constant(condition) {
            return Some(truth);
        }
        if condition.size() > LARGEST_TERM {
            return None;
        }
        match condition.kind() {
            TermKind::Unary(UnaryOp::Not, operand) => self.decide(operand).map(|truth| !truth),
            TermKind::And(operands) => any_is(false, operands.iter().map(|it| self.decide(it))),
            TermKind::Or(operands) => any_is(true, operands.iter().map(|it| self.decide(it))),
            TermKind::Binary(BinaryOp::Implies, premise, conclusion) => {
                any_is(true, [self.decide(premise).map(|truth| !truth), self.decide(conclusion)])
            }
            TermKind::Binary(BinaryOp::NotIn, element, collection) => {
                self.decide(&Term::binary(BinaryOp::In, element, collection)).map(|truth| !truth)
            }
            TermKind::Binary(BinaryOp::In, element, collection) => {
                if let TermKind::Collection(_, members) = collection.kind() {
                    any_is(
                        true,
                        members.iter().map(|it| self.outcomes(element, it).within(Outcomes::EQUAL)),
                    )
                } else {
                    (!self.kinds(element).may_be(self.element_kinds(collection))).then_some(false)
                }
            }
            TermKind::Binary(operator, left, right) => {
                self.outcomes(left, right).within(Outcomes::of(*operator)?)
            }
            TermKind::Builtin(builtin, args) => {
                let (wanted, found) = (Kinds::of_relation(*builtin)?, self.kinds(args.first()?));
                if found.may_be(wanted) { found.is(wanted).then_some(true) } else { Some(false) }
            }
            TermKind::Literal(_)
            | TermKind::Local(_)
            | TermKind::Apply(..)
            | TermKind::Pick { .. }
            | TermKind::Enabled(..)
            | TermKind::Members(_)
            | TermKind::Unary(..)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..)
            | TermKind::Quantified(..)
            | TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Error => None,
        }
    }

    /// Whether `condition` cannot have this truth value. It finds more than `decide`, at more cost.
    pub fn rules_out(&mut self, condition: &Term, truth: bool) -> bool {
        self.scoped(|facts| {
            facts.assume(condition, truth);
            facts.is_contradictory()
        })
    }
}

/// `decisive` if any of the truths is; its opposite if all are known and none is.
fn any_is(decisive: bool, truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(!decisive);
    for truth in truths {
        match truth {
            Some(truth) if truth == decisive => return Some(decisive),
            Some(_) => {}
            None => result = None,
        }
    }
    result
}
