//! Makes and rewrites terms that stand nowhere in the text.

use crate::ids::{LocalId, NodeId, SymbolId};
use crate::operator::{BinaryOp, UnaryOp};
use crate::term::{Binder, Binders, Binding, Term, TermKind};
use crate::value::Value;

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Self {
        Self::new(kind, NodeId::GENERATED)
    }
}

impl Term {
    pub fn literal(value: Value) -> Self {
        TermKind::Literal(value).into()
    }

    pub fn truth(value: bool) -> Self {
        Self::literal(Value::Bool(value))
    }

    pub fn int(value: i64) -> Self {
        Self::literal(Value::Int(value))
    }

    pub fn local(id: LocalId) -> Self {
        TermKind::Local(id).into()
    }

    pub fn apply(symbol: SymbolId, args: Vec<Term>) -> Self {
        TermKind::Apply(symbol, args).into()
    }

    pub fn binary(operator: BinaryOp, left: &Term, right: &Term) -> Self {
        TermKind::Binary(operator, left.clone(), right.clone()).into()
    }

    pub fn unary(operator: UnaryOp, operand: &Term) -> Self {
        TermKind::Unary(operator, operand.clone()).into()
    }

    pub fn as_literal(&self) -> Option<&Value> {
        if let TermKind::Literal(value) = self.kind() { Some(value) } else { None }
    }

    pub fn as_truth(&self) -> Option<bool> {
        if let Some(Value::Bool(truth)) = self.as_literal() { Some(*truth) } else { None }
    }

    pub fn as_int(&self) -> Option<i64> {
        if let Some(Value::Int(int)) = self.as_literal() { Some(*int) } else { None }
    }

    pub fn as_local(&self) -> Option<LocalId> {
        if let TermKind::Local(id) = self.kind() { Some(*id) } else { None }
    }

    /// The symbol that it applies, and the arguments.
    pub fn as_application(&self) -> Option<(SymbolId, &[Term])> {
        if let TermKind::Apply(id, args) = self.kind() { Some((*id, args)) } else { None }
    }

    pub fn as_binary(&self) -> Option<(BinaryOp, &Term, &Term)> {
        let TermKind::Binary(operator, left, right) = self.kind() else { return None };
        Some((*operator, left, right))
    }

    /// As `base + offset`, where the offset is written as an integer.
    pub fn split_offset(&self) -> (&Term, i64) {
        let split = match self.as_binary() {
            Some((BinaryOp::Add, left, right)) => right
                .as_int()
                .map(|offset| (left, offset))
                .or_else(|| Some((right, left.as_int()?))),
            Some((BinaryOp::Sub, left, right)) => {
                right.as_int().and_then(i64::checked_neg).map(|offset| (left, offset))
            }
            _ => None,
        };
        split.unwrap_or((self, 0))
    }

    pub fn has_error(&self) -> bool {
        self.any(&mut |part| matches!(part.kind(), TermKind::Error))
    }

    pub fn mentions(&self, local: LocalId) -> bool {
        self.any(&mut |part| matches!(part.kind(), TermKind::Local(id) if *id == local))
    }

    /// The same head over new children, in order of evaluation. None as soon as `rewrite` gives none.
    pub fn try_map(&self, rewrite: &mut dyn FnMut(&Term) -> Option<Term>) -> Option<Term> {
        type Rewrite<'a> = &'a mut dyn FnMut(&Term) -> Option<Term>;
        let all = |terms: &[Term], rewrite: Rewrite| {
            terms.iter().map(rewrite).collect::<Option<Vec<_>>>()
        };
        let each = |binders: &[Binder], rewrite: Rewrite| {
            binders
                .iter()
                .map(|it| Some(Binder { domain: rewrite(&it.domain)?, ..*it }))
                .collect::<Option<Vec<_>>>()
        };
        let kind = match self.kind() {
            TermKind::Literal(_) | TermKind::Local(_) | TermKind::Members(_) | TermKind::Error => {
                return Some(self.clone());
            }
            TermKind::Apply(symbol, args) => TermKind::Apply(*symbol, all(args, rewrite)?),
            TermKind::Builtin(builtin, args) => TermKind::Builtin(*builtin, all(args, rewrite)?),
            TermKind::Enabled(rule, args) => TermKind::Enabled(*rule, all(args, rewrite)?),
            TermKind::Pick { from, salt } => TermKind::Pick { from: rewrite(from)?, salt: *salt },
            TermKind::Unary(operator, operand) => TermKind::Unary(*operator, rewrite(operand)?),
            TermKind::Binary(operator, left, right) => {
                TermKind::Binary(*operator, rewrite(left)?, rewrite(right)?)
            }
            TermKind::And(operands) => TermKind::And(all(operands, rewrite)?),
            TermKind::Or(operands) => TermKind::Or(all(operands, rewrite)?),
            TermKind::Collection(kind, elements) => {
                TermKind::Collection(*kind, all(elements, rewrite)?)
            }
            TermKind::Comprehension(kind, element, binders) => {
                let each = each(&binders.each, rewrite)?;
                let filter = match &binders.filter {
                    Some(filter) => Some(rewrite(filter)?),
                    None => None,
                };
                TermKind::Comprehension(*kind, rewrite(element)?, Binders { each, filter })
            }
            TermKind::Quantified(quantifier, binders, body) => {
                TermKind::Quantified(*quantifier, each(binders, rewrite)?, rewrite(body)?)
            }
            TermKind::If(arms, otherwise) => {
                let arms =
                    arms.iter().map(|(guard, result)| Some((rewrite(guard)?, rewrite(result)?)));
                TermKind::If(arms.collect::<Option<_>>()?, rewrite(otherwise)?)
            }
            TermKind::Let(bindings, body) => {
                let bindings = bindings
                    .iter()
                    .map(|it| Some(Binding { local: it.local, value: rewrite(&it.value)? }));
                TermKind::Let(bindings.collect::<Option<_>>()?, rewrite(body)?)
            }
        };
        Some(kind.into())
    }

    pub fn map(&self, mut rewrite: impl FnMut(&Term) -> Term) -> Term {
        self.try_map(&mut |child| Some(rewrite(child))).unwrap_or_else(|| self.clone())
    }

    /// No name can be captured, since each local has an id of its own.
    pub fn substitute(&self, value_of: &impl Fn(LocalId) -> Option<Term>) -> Term {
        match self.as_local() {
            Some(id) => value_of(id).unwrap_or_else(|| self.clone()),
            None => self.map(|child| child.substitute(value_of)),
        }
    }
}

impl TermKind {
    /// The names that this term itself binds.
    pub fn bound_locals(&self) -> Vec<LocalId> {
        match self {
            Self::Comprehension(_, _, Binders { each, .. }) | Self::Quantified(_, each, _) => {
                each.iter().map(|it| it.local).collect()
            }
            Self::Let(bindings, _) => bindings.iter().map(|it| it.local).collect(),
            Self::Literal(_)
            | Self::Local(_)
            | Self::Apply(..)
            | Self::Builtin(..)
            | Self::Enabled(..)
            | Self::Pick { .. }
            | Self::Members(_)
            | Self::Unary(..)
            | Self::Binary(..)
            | Self::And(_)
            | Self::Or(_)
            | Self::Collection(..)
            | Self::If(..)
            | Self::Error => Vec::new(),
        }
    }
}
