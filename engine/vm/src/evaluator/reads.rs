//! Finds the locations that a false condition has read, for its message.
//!
//! Compiled code keeps no trace of its reads, so the condition is walked once more, here. The walk
//! is short and changes nothing. It gives up at an external, or when it has done enough work.

use revasm_ir::value::{self, Value};
use revasm_ir::{
    BinaryOp, Binder, Collection, LocalId, NodeId, Quantifier, SymbolId, SymbolKind, Term,
    TermKind, apply_builtin,
};

use super::definition::Evaluator;
use crate::location::Location;

const MAX_WORK: usize = 100_000;
const MAX_DEPTH: usize = 200;

pub(super) struct Read {
    pub node: NodeId,
    pub location: Location,
    pub value: Value,
}

impl Evaluator {
    /// Each read of an input or of the state, in order, as far as the walk gets.
    pub(super) fn reads(&self, condition: &Term, locals: Vec<(LocalId, Value)>) -> Vec<Read> {
        let mut walk = Walk { evaluator: self, locals, reads: Vec::new(), work: 0, depth: 0 };
        walk.term(condition);
        walk.reads
    }
}

struct Walk<'a> {
    evaluator: &'a Evaluator,
    /// Innermost last.
    locals: Vec<(LocalId, Value)>,
    reads: Vec<Read>,
    work: usize,
    depth: usize,
}

/// Gives whether to go on to the next binding.
type Body<'b, 'a> = &'b mut dyn FnMut(&mut Walk<'a>) -> Option<bool>;

impl<'a> Walk<'a> {
    fn term(&mut self, term: &Term) -> Option<Value> {
        if self.work > MAX_WORK || self.depth > MAX_DEPTH {
            return None;
        }
        let outer = self.locals.len();
        self.depth += 1;
        let value = self.value(term)?;
        self.depth -= 1;
        self.locals.truncate(outer);
        self.work += 1 + value.weight() / 64;
        Some(value)
    }

    fn terms(&mut self, terms: &[Term]) -> Option<Vec<Value>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn holds(&mut self, term: &Term) -> Option<bool> {
        Some(self.term(term)?.is_true())
    }

    fn value(&mut self, term: &Term) -> Option<Value> {
        let machine = &self.evaluator.machine;
        match term.kind() {
            TermKind::Literal(value) => Some(value.clone()),
            TermKind::Local(id) => {
                self.locals.iter().rfind(|it| it.0 == *id).map(|it| it.1.clone())
            }
            TermKind::Apply(symbol, args) => self.apply(term.node(), *symbol, args),
            TermKind::Builtin(builtin, args) => {
                apply_builtin(*builtin, &self.terms(args)?, machine).ok()
            }
            TermKind::Members(id) => Some(Value::members(*id, machine)),
            TermKind::Unary(operator, operand) => {
                value::unary(*operator, &self.term(operand)?).ok()
            }
            TermKind::Binary(BinaryOp::Implies, premise, conclusion) => {
                Some(Value::Bool(!self.holds(premise)? || self.holds(conclusion)?))
            }
            TermKind::Binary(operator, left, right) => {
                value::binary(*operator, &self.term(left)?, &self.term(right)?).ok()
            }
            TermKind::And(operands) | TermKind::Or(operands) => {
                let decisive = matches!(term.kind(), TermKind::Or(_));
                for operand in operands {
                    if self.holds(operand)? == decisive {
                        return Some(Value::Bool(decisive));
                    }
                }
                Some(Value::Bool(!decisive))
            }
            TermKind::Collection(collection, elements) => {
                collect(*collection, self.terms(elements)?)
            }
            TermKind::Comprehension(collection, element, binders) => {
                let mut elements = Vec::new();
                self.for_each(&binders.each, &mut |walk| {
                    if binders.filter.as_ref().map_or(Some(true), |filter| walk.holds(filter))? {
                        elements.push(walk.term(element)?);
                    }
                    Some(true)
                })?;
                collect(*collection, elements)
            }
            TermKind::Quantified(quantifier, binders, body) => {
                let is_forall = *quantifier == Quantifier::Forall;
                let ran_through =
                    self.for_each(binders, &mut |walk| Some(walk.holds(body)? == is_forall))?;
                Some(Value::Bool(ran_through == is_forall))
            }
            TermKind::If(arms, otherwise) => {
                for (guard, result) in arms {
                    if self.holds(guard)? {
                        return self.term(result);
                    }
                }
                self.term(otherwise)
            }
            TermKind::Let(bindings, body) => {
                for binding in bindings {
                    let value = self.term(&binding.value)?;
                    self.locals.push((binding.local, value));
                }
                self.term(body)
            }
            TermKind::Enabled(..) | TermKind::Pick { .. } | TermKind::Error => None,
        }
    }

    fn apply(&mut self, node: NodeId, symbol: SymbolId, args: &[Term]) -> Option<Value> {
        let args = self.terms(args)?;
        let declaration = &self.evaluator.declaring(symbol)[symbol];
        match declaration.kind {
            SymbolKind::Input | SymbolKind::Dynamic | SymbolKind::Ancillary => {
                let value = self.evaluator.state.read(symbol, &args);
                self.reads.push(Read {
                    node,
                    location: Location { symbol, args },
                    value: value.clone(),
                });
                Some(value)
            }
            SymbolKind::Static | SymbolKind::Derived => {
                self.locals.extend(declaration.params.iter().copied().zip(args));
                self.term(declaration.term.as_ref()?)
            }
            SymbolKind::External => None,
        }
    }

    /// Gives whether it ran through all bindings.
    fn for_each(&mut self, binders: &[Binder], body: Body<'_, 'a>) -> Option<bool> {
        let Some((first, rest)) = binders.split_first() else { return body(self) };
        let domain = self.term(&first.domain)?;
        for element in domain.items().into_iter().flat_map(|items| items.iter()) {
            self.locals.push((first.local, element.clone()));
            let goes_on = self.for_each(rest, body)?;
            self.locals.pop();
            if !goes_on {
                return Some(false);
            }
        }
        Some(true)
    }
}

fn collect(collection: Collection, elements: Vec<Value>) -> Option<Value> {
    match collection {
        Collection::Set => Value::set(elements).ok(),
        Collection::List => Value::list(elements).ok(),
    }
}
