//! Leaves out the type checks that cannot fail.

use super::compiler::Compiler;
use crate::bytecode::{Index, Op, Reg};
use crate::word;
use revasm_ir::value::Value;
use revasm_ir::{Assignment, BaseType, MemberId, Term, Type, TypeSet};
use revasm_logic::{Facts, Kinds, Types};

impl Compiler<'_> {
    pub(super) fn check_types(
        &mut self,
        written: &Assignment,
        args: &[Reg],
        value: Reg,
        assignment: Index,
    ) {
        let machine = self.machine;
        let symbol = &machine[written.symbol];
        let types = symbol.params.iter().map(|&param| machine[param].ty).chain([symbol.ty]);
        let terms = written.args.iter().chain([&written.value]);
        for ((ty, term), &a) in types.zip(terms).zip(args.iter().chain([&value])) {
            let Some(ty) = ty else { continue };
            let fits = match self.constant(a) {
                Some(value) => value.fits(ty, machine, self.type_sets),
                None => self.always_fits(term, ty),
            };
            if !fits {
                let check = self.quick_check(ty, a, assignment);
                self.emit(check.unwrap_or(Op::Check { assignment }));
                if check.is_none() {
                    return;
                }
            }
        }
    }

    fn quick_check(&self, ty: Type, a: Reg, assignment: Index) -> Option<Op> {
        let ends = match ty.base {
            BaseType::Nat | BaseType::Int | BaseType::Real => {
                return Some(Op::CheckInt { nat: ty.base == BaseType::Nat, a, assignment });
            }
            BaseType::Bool => [false, true].map(Value::Bool),
            BaseType::Enum(id) => {
                let members = &self.machine[id].members;
                [members.start, members.end.checked_sub(1)?]
                    .map(|it| Value::Member(MemberId::from_raw(it)))
            }
            BaseType::Named(id) => {
                let TypeSet::Range(Value::Int(low), Value::Int(high)) = self.type_sets.get(id)?
                else {
                    return None;
                };
                // Part of the range will do, since the other values get the full check.
                let low = low.saturating_mul(2).max(i16::MIN.into()).try_into().ok()?;
                let high = high.saturating_mul(2).min(i32::MAX.into()).try_into().ok()?;
                return Some(Op::CheckRange { low, high, a, assignment });
            }
            BaseType::String | BaseType::List | BaseType::Set => return None,
        };
        let [first, last] = ends.map(|end| u16::try_from(word::encode(&end)).ok());
        Some(Op::CheckWord { optional: ty.optional, first: first?, last: last?, a, assignment })
    }

    /// Whether the term's value is of the type in every state.
    fn always_fits(&self, term: &Term, ty: Type) -> bool {
        let types = self.types.get_or_init(|| Types::new(self.machine));
        let kinds_tell = match ty.base {
            BaseType::Bool
            | BaseType::Nat
            | BaseType::Int
            | BaseType::Real
            | BaseType::String
            | BaseType::List
            | BaseType::Set => true,
            BaseType::Enum(id) => types.enum_of(term) == Some(id),
            BaseType::Named(_) => false,
        };
        kinds_tell && Facts::new(types).kinds(term).is(Kinds::of_type(Some(ty)))
    }
}
