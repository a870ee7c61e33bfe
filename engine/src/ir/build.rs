//! Makes and rewrites terms that stand nowhere in the text.

use revasm_syntax::TextRange;

use super::{BinaryOp, Binder, Binders, Binding, LocalId, SymbolId, Term, TermKind, UnaryOp};
use crate::value::Value;

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Self {
        Self::new(kind, TextRange::default())
    }
}

impl Term {
    pub(crate) fn literal(value: Value) -> Self {
        TermKind::Literal(value).into()
    }

    pub(crate) fn truth(value: bool) -> Self {
        Self::literal(Value::Bool(value))
    }

    pub(crate) fn int(value: i64) -> Self {
        Self::literal(Value::Int(value))
    }

    pub(crate) fn local(id: LocalId) -> Self {
        TermKind::Local(id).into()
    }

    pub(crate) fn apply(symbol: SymbolId, args: Vec<Term>) -> Self {
        TermKind::Apply(symbol, args).into()
    }

    pub(crate) fn binary(operator: BinaryOp, left: &Term, right: &Term) -> Self {
        TermKind::Binary(operator, left.clone(), right.clone()).into()
    }

    pub(crate) fn unary(operator: UnaryOp, operand: &Term) -> Self {
        TermKind::Unary(operator, operand.clone()).into()
    }

    pub(crate) fn as_truth(&self) -> Option<bool> {
        match self.kind() {
            TermKind::Literal(Value::Bool(truth)) => Some(*truth),
            _ => None,
        }
    }

    pub(crate) fn as_int(&self) -> Option<i64> {
        match self.kind() {
            TermKind::Literal(Value::Int(int)) => Some(*int),
            _ => None,
        }
    }

    /// As `base + offset`, where the offset is written as an integer.
    pub(crate) fn split_offset(&self) -> (&Term, i64) {
        let split = match self.kind() {
            TermKind::Binary(BinaryOp::Add, left, right) => right
                .as_int()
                .map(|offset| (left, offset))
                .or_else(|| Some((right, left.as_int()?))),
            TermKind::Binary(BinaryOp::Sub, left, right) => {
                right.as_int().and_then(i64::checked_neg).map(|offset| (left, offset))
            }
            _ => None,
        };
        split.unwrap_or((self, 0))
    }

    pub(crate) fn has_error(&self) -> bool {
        self.any(&mut |part| matches!(part.kind(), TermKind::Error))
    }

    pub(crate) fn mentions(&self, local: LocalId) -> bool {
        self.any(&mut |part| matches!(part.kind(), TermKind::Local(id) if *id == local))
    }

    /// The same head over new children, in order of evaluation. None as soon as `rewrite` gives none.
    pub(crate) fn try_map(&self, rewrite: &mut dyn FnMut(&Term) -> Option<Term>) -> Option<Term> {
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
            TermKind::Pick { from, place } => {
                TermKind::Pick { from: rewrite(from)?, place: *place }
            }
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

    pub(crate) fn map(&self, mut rewrite: impl FnMut(&Term) -> Term) -> Term {
        self.try_map(&mut |child| Some(rewrite(child))).unwrap_or_else(|| self.clone())
    }

    /// No name can be captured, since each local has an id of its own.
    pub(crate) fn substitute(&self, value_of: &impl Fn(LocalId) -> Option<Term>) -> Term {
        match self.kind() {
            TermKind::Local(id) => value_of(*id).unwrap_or_else(|| self.clone()),
            _ => self.map(|child| child.substitute(value_of)),
        }
    }
}

impl TermKind {
    /// The names that this term itself binds.
    pub(crate) fn bound_locals(&self) -> Vec<LocalId> {
        match self {
            Self::Comprehension(_, _, Binders { each, .. }) | Self::Quantified(_, each, _) => {
                each.iter().map(|it| it.local).collect()
            }
            Self::Let(bindings, _) => bindings.iter().map(|it| it.local).collect(),
            _ => Vec::new(),
        }
    }
}
