//! Leaves out the type checks that cannot fail.

use super::Compiler;
use crate::run::code::{Index, Op, Reg};
use crate::run::word;
use revasm_ir::value::Value;
use revasm_ir::{Assignment, BaseType, BinaryOp, MemberId, Term, TermKind, Type, UnaryOp};

impl Compiler<'_> {
    pub(super) fn check_types(
        &mut self,
        assignment: &Assignment,
        args: &[Reg],
        value: Reg,
        site: Index,
    ) {
        let machine = self.machine;
        let symbol = &machine[assignment.symbol];
        let types = symbol.params.iter().map(|&param| machine[param].ty).chain([symbol.ty]);
        let terms = assignment.args.iter().chain([&assignment.value]);
        for ((ty, term), &a) in types.zip(terms).zip(args.iter().chain([&value])) {
            let Some(ty) = ty else { continue };
            let fits = match self.constant(a) {
                Some(value) => value.fits(ty, machine, self.type_sets),
                None => self.certain_type(term).is_some_and(|base| is_within(base, ty.base)),
            };
            if !fits {
                let check = self.quick_check(ty, a, site);
                self.emit(check.unwrap_or(Op::Check { site }));
                if check.is_none() {
                    return;
                }
            }
        }
    }

    fn quick_check(&self, ty: Type, a: Reg, site: Index) -> Option<Op> {
        let ends = match ty.base {
            BaseType::Nat | BaseType::Int | BaseType::Real => {
                return Some(Op::CheckInt { nat: ty.base == BaseType::Nat, a, site });
            }
            BaseType::Bool => [false, true].map(Value::Bool),
            BaseType::Enum(id) => {
                let members = &self.machine[id].members;
                [members.start, members.end.checked_sub(1)?]
                    .map(|it| Value::Member(MemberId::from_raw(it)))
            }
            BaseType::String | BaseType::List | BaseType::Set | BaseType::Named(_) => return None,
        };
        let [first, last] = ends.map(|end| u16::try_from(word::encode(&end)).ok());
        Some(Op::CheckWord { optional: ty.optional, first: first?, last: last?, a, site })
    }

    /// A type that the term's value has in every state. It trusts only enforced declarations.
    fn certain_type(&self, term: &Term) -> Option<BaseType> {
        use BaseType::{Bool, Int, Nat, Real};
        match term.kind() {
            TermKind::Literal(value) => [Nat, Int, Real, Bool].into_iter().find(|&base| {
                value.fits(Type { base, optional: false }, self.machine, self.type_sets)
            }),
            TermKind::Apply(symbol, _) if self.machine[*symbol].kind.is_stored() => {
                self.machine[*symbol].ty.filter(|ty| !ty.optional).map(|ty| ty.base)
            }
            TermKind::Binary(op, ..) if op.is_relational() => Some(Bool),
            TermKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul), a, b) => {
                let (a, b) = (self.certain_type(a)?, self.certain_type(b)?);
                let closed =
                    if *op == BinaryOp::Sub { &[Int, Real][..] } else { &[Nat, Int, Real] };
                closed.iter().copied().find(|&base| is_within(a, base) && is_within(b, base))
            }
            TermKind::Binary(BinaryOp::Div | BinaryOp::Mod, a, b) => {
                let is_positive = matches!(b.kind(), TermKind::Literal(Value::Int(1..)));
                self.certain_type(a).filter(|&base| is_positive && is_within(base, Int))
            }
            TermKind::Unary(UnaryOp::Not, _)
            | TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Quantified(..) => Some(Bool),
            _ => None,
        }
    }
}

fn is_within(inner: BaseType, outer: BaseType) -> bool {
    use BaseType::{Int, Nat, Real};
    inner == outer || matches!((inner, outer), (Nat, Int | Real) | (Int, Real))
}
