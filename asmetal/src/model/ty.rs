//! AsmetaL's static types, which decide overloading and the meaning of library functions.

use super::{DomainKind, FunctionId, FunctionKind, Model, Ty};

impl Ty {
    /// A type larger than this is forgotten, since `let` can double one at each step.
    const MAX_WEIGHT: usize = 200;

    pub(crate) fn bounded(self) -> Ty {
        if self.weight() > Self::MAX_WEIGHT { Ty::Any } else { self }
    }

    fn weight(&self) -> usize {
        1 + match self {
            Ty::Seq(element) | Ty::Set(element) => element.weight(),
            Ty::Tuple(parts) => parts.iter().map(Ty::weight).sum(),
            Ty::Map(key, value) => key.weight() + value.weight(),
            _ => 0,
        }
    }

    pub(crate) fn is_number(&self) -> bool {
        matches!(self, Ty::Natural | Ty::Integer | Ty::Real)
    }
}

impl Model {
    /// The type that a concrete domain is a subset of; any other type as it is.
    pub(crate) fn base<'a>(&'a self, ty: &'a Ty) -> &'a Ty {
        let Ty::Named(domain) = ty else { return ty };
        match &self.domains[*domain].kind {
            DomainKind::Subset { base, .. } => base,
            DomainKind::Any => &Ty::Any,
            DomainKind::Enum | DomainKind::Abstract => ty,
        }
    }

    /// The type of a sequence's or a set's elements.
    pub(crate) fn element(&self, collection: &Ty) -> Option<Ty> {
        match self.base(collection) {
            Ty::Seq(element) | Ty::Set(element) => Some((**element).clone()),
            Ty::Any | Ty::Undef => Some(Ty::Any),
            _ => None,
        }
    }

    /// Whether ASMETA lets `actual` select the overload that is declared for `formal`.
    pub(crate) fn selects(&self, formal: &Ty, actual: &Ty) -> bool {
        let is_subset = |ty| self.elements_of(ty).is_some();
        if is_subset(formal) && is_subset(actual) {
            return formal == actual;
        }
        self.agree(formal, actual, Self::selects)
    }

    /// Whether the types can share a value. Looser than ASMETA, which keeps kinds of number apart.
    pub(crate) fn overlaps(&self, formal: &Ty, actual: &Ty) -> bool {
        let (left, right) = (self.base(formal), self.base(actual));
        *left == Ty::Undef
            || *right == Ty::Undef
            || left.is_number() && right.is_number()
            || self.agree(formal, actual, Self::overlaps)
    }

    fn agree(&self, formal: &Ty, actual: &Ty, parts_agree: fn(&Self, &Ty, &Ty) -> bool) -> bool {
        if formal == actual {
            return true;
        }
        match (self.base(formal), self.base(actual)) {
            (Ty::Any, _) | (_, Ty::Any) => true,
            (Ty::Seq(a), Ty::Seq(b)) | (Ty::Set(a), Ty::Set(b)) => parts_agree(self, a, b),
            (Ty::Map(a, b), Ty::Map(c, d)) => parts_agree(self, a, c) && parts_agree(self, b, d),
            (Ty::Tuple(a), Ty::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| parts_agree(self, a, b))
            }
            (a, b) => a == b,
        }
    }

    /// The function that holds a concrete domain's elements.
    pub(crate) fn elements_of(&self, ty: &Ty) -> Option<FunctionId> {
        let Ty::Named(domain) = ty else { return None };
        match self.domains[*domain].kind {
            DomainKind::Subset { set, .. } => Some(set),
            _ => None,
        }
    }

    /// The type as AsmetaL spells it.
    pub(crate) fn type_name(&self, ty: &Ty) -> String {
        match ty {
            Ty::Named(domain) => self.domains[*domain].name.clone(),
            Ty::Seq(element) => format!("Seq({})", self.type_name(element)),
            Ty::Set(element) => format!("Powerset({})", self.type_name(element)),
            Ty::Tuple(parts) => format!("Prod({})", self.type_names(parts)),
            Ty::Map(key, value) => {
                format!("Map({}, {})", self.type_name(key), self.type_name(value))
            }
            basic => format!("{basic:?}"),
        }
    }

    pub(crate) fn type_names(&self, types: &[Ty]) -> String {
        types.iter().map(|ty| self.type_name(ty)).collect::<Vec<_>>().join(", ")
    }

    /// Whether the author says what the elements of this concrete domain are.
    pub(crate) fn is_defined_domain(&self, set: FunctionId) -> bool {
        self.functions[set].kind == FunctionKind::Elements && self.functions[set].body.is_some()
    }
}
