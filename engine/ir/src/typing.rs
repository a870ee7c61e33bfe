//! Which values a type allows, and what the form of a term shows of its type.

use crate::ids::{EnumId, LocalId, SymbolId};
use crate::machine::Machine;
use crate::operator::UnaryOp;
use crate::term::{Term, TermKind};
use crate::type_sets::TypeSets;
use crate::types::{BaseType, Type};
use crate::value::{Items, MadeElement, Value};

impl Value {
    /// The set that an enum's name stands for.
    pub fn members(id: EnumId, machine: &Machine) -> Self {
        let members = machine[id].member_ids().map(Self::Member);
        Self::Set(Items::new(members.collect()))
    }

    /// Every value of a Boolean or enum type, for a user to choose from. `None` for other types.
    pub fn all_of(ty: Type, machine: &Machine) -> Option<Vec<Self>> {
        let mut values = match ty.base {
            BaseType::Bool => vec![Self::Bool(false), Self::Bool(true)],
            BaseType::Enum(id) => Self::members(id, machine).items()?.iter().cloned().collect(),
            _ => return None,
        };
        values.extend(ty.optional.then_some(Self::Nil));
        Some(values)
    }

    /// `Node#number`. `None` unless `domain` is one, and the number is positive.
    pub fn made(domain: EnumId, number: u32, machine: &Machine) -> Option<Self> {
        let declaration = &machine[domain];
        (declaration.elements.is_some() && number > 0)
            .then(|| Self::Made(MadeElement::new(domain, declaration.members.end, number)))
    }

    /// What a symbol of this type holds when its declaration gives no default.
    pub fn default_of(ty: Option<Type>, machine: &Machine) -> Self {
        let Some(Type { base, optional: false }) = ty else { return Self::Nil };
        match base {
            BaseType::Bool => Self::Bool(false),
            BaseType::Nat | BaseType::Int | BaseType::Real => Self::Int(0),
            BaseType::String => Self::string(""),
            BaseType::List => Self::List(Items::new(Vec::new())),
            BaseType::Set => Self::Set(Items::new(Vec::new())),
            BaseType::Enum(id) => machine[id].member_ids().next().map_or(Self::Nil, Self::Member),
            // It depends on the run, so the checker gives such a symbol a term.
            BaseType::Named(_) => Self::Nil,
        }
    }

    pub fn fits(&self, ty: Type, machine: &Machine, sets: &TypeSets) -> bool {
        match (ty.base, self) {
            (BaseType::Named(id), _) => {
                (ty.optional && *self == Self::Nil)
                    || sets.get(id).is_some_and(|set| set.contains(self))
            }
            (_, Self::Nil) => ty.optional,
            (BaseType::Nat, _) => self.is_nat(),
            (BaseType::Int, _) => self.is_integer(),
            (BaseType::Real, _) => self.is_number(),
            (BaseType::Enum(id), Self::Member(member)) => {
                machine[id].members.contains(&member.raw())
            }
            (BaseType::Enum(id), Self::Made(element)) => element.domain() == id,
            (BaseType::Bool, Self::Bool(_))
            | (BaseType::String, Self::String(_))
            | (BaseType::List, Self::List(_))
            | (BaseType::Set, Self::Set(_)) => true,
            _ => false,
        }
    }
}

impl Term {
    /// The part that keeps this term from being relational. `None` if it is relational.
    pub fn non_relational_head(
        &self,
        is_relational_symbol: &impl Fn(SymbolId) -> bool,
        is_relational_local: &impl Fn(LocalId) -> bool,
    ) -> Option<&Term> {
        let relational = match self.kind() {
            TermKind::If(arms, otherwise) => {
                let mut results = arms.iter().map(|(_, result)| result).chain([otherwise]);
                return results.find_map(|result| {
                    result.non_relational_head(is_relational_symbol, is_relational_local)
                });
            }
            TermKind::Let(_, body) => {
                return body.non_relational_head(is_relational_symbol, is_relational_local);
            }
            TermKind::Literal(value) => matches!(value, Value::Bool(_)),
            TermKind::Local(id) => is_relational_local(*id),
            TermKind::Apply(id, _) => is_relational_symbol(*id),
            TermKind::Builtin(builtin, _) => builtin.is_relational(),
            TermKind::Unary(operator, _) => *operator == UnaryOp::Not,
            TermKind::Binary(operator, ..) => operator.is_relational(),
            TermKind::And(_)
            | TermKind::Or(_)
            | TermKind::Quantified(..)
            | TermKind::Enabled(..)
            | TermKind::Error => true,
            TermKind::Pick { .. }
            | TermKind::Members(_)
            | TermKind::Collection(..)
            | TermKind::Comprehension(..) => false,
        };
        (!relational).then_some(self)
    }
}

impl Machine {
    /// Whether `term` is a literal or a symbol that shares no value with `wanted`.
    ///
    /// This is the `type` error. It is frozen, so that a cleverer checker never rejects a program.
    pub fn is_misfit(&self, term: &Term, wanted: Type) -> bool {
        let is_named = |ty: Type| matches!(ty.base, BaseType::Named(_));
        if is_named(wanted) || self.evident_type(term).is_some_and(is_named) {
            return false;
        }
        if term.as_literal() == Some(&Value::Nil) {
            return !wanted.optional;
        }
        let is_number =
            |ty: Type| matches!(ty.base, BaseType::Nat | BaseType::Int | BaseType::Real);
        self.evident_type(term).is_some_and(|found| {
            found.base != wanted.base
                && !(is_number(found) && is_number(wanted))
                && !(found.optional && wanted.optional)
        })
    }

    /// The set that `term` is declared with, if it names a `type`. Otherwise `term` itself.
    pub fn unfold_type<'a>(&'a self, term: &'a Term) -> &'a Term {
        let symbol = term.as_application().and_then(|(id, _)| self.symbols.get(id));
        symbol.and_then(|symbol| symbol.type_definition()).unwrap_or(term)
    }

    /// Whether `term` uses no part of the state and no external.
    pub fn is_static(&self, term: &Term) -> bool {
        !term.any(&mut |part| {
            matches!(part.kind(), TermKind::Enabled(..))
                || part.as_application().is_some_and(|(id, _)| !self[id].kind.is_static())
        })
    }

    /// The type of a literal, or the declared type of a symbol.
    pub fn evident_type(&self, term: &Term) -> Option<Type> {
        if let Some((symbol, _)) = term.as_application() {
            return self[symbol].ty;
        }
        let base = match term.as_literal()? {
            Value::Nil => return None,
            Value::Bool(_) => BaseType::Bool,
            Value::Int(_) | Value::Number(_) => BaseType::Real,
            Value::Member(id) => BaseType::Enum(self[*id].owner),
            Value::Made(element) => BaseType::Enum(element.domain()),
            Value::String(_) => BaseType::String,
            Value::List(_) => BaseType::List,
            Value::Set(_) => BaseType::Set,
        };
        Some(Type { base, optional: false })
    }
}
