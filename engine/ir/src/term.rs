//! Terms. They are shared and immutable, and compare by structure, whatever their place in the text.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::builtin::Builtin;
use crate::ids::{EnumId, LocalId, NodeId, RuleId, SymbolId};
use crate::operator::{BinaryOp, Collection, Quantifier, UnaryOp};
use crate::value::Value;
use rustc_hash::FxHasher;

#[derive(Debug, Clone)]
pub struct Term(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: TermKind,
    id: NodeId,
    hash: u64,
    size: u32,
    depth: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum TermKind {
    /// `nil`, a Boolean, a number, a string, an enum member or a made element.
    Literal(Value),
    Local(LocalId),
    Apply(SymbolId, Vec<Term>),
    /// Any built-in but `pick`.
    Builtin(Builtin, Vec<Term>),
    /// `salt` tells its random answers from those of other `pick`s, whatever the layout.
    Pick {
        from: Term,
        salt: u64,
    },
    /// `enabled(rule(args))`, with the principal arguments only. See
    /// [`crate::Machine::enabling_condition`] for its value, and for what it reads.
    Enabled(RuleId, Vec<Term>),
    /// An enum's name: the set of its members. A domain's name is its [`crate::Enum::elements`].
    Members(EnumId),
    Unary(UnaryOp, Term),
    Binary(BinaryOp, Term, Term),
    And(Vec<Term>),
    Or(Vec<Term>),
    Collection(Collection, Vec<Term>),
    Comprehension(Collection, Term, Binders),
    /// `forall binders holds φ` or `exists binders with φ`.
    Quantified(Quantifier, Vec<Binder>, Term),
    /// Guards with their results, and the `else`.
    If(Vec<(Term, Term)>, Term),
    Let(Vec<Binding>, Term),
    /// Stands for a term with an error.
    Error,
}

/// `x in S, y in T with φ`
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Binders {
    pub each: Vec<Binder>,
    pub filter: Option<Term>,
}

impl Binders {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.each.iter().map(|binder| &binder.domain).chain(&self.filter)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Binder {
    pub local: LocalId,
    pub domain: Term,
    /// The body cannot name it: a later binder of the same list has its name, or a pattern takes it
    /// apart. Its value is then no loop value: random answers do not depend on it.
    pub hidden: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Binding {
    pub local: LocalId,
    pub value: Term,
}

impl Term {
    pub fn new(kind: TermKind, id: NodeId) -> Self {
        let mut hasher = FxHasher::default();
        kind.hash(&mut hasher);
        let (mut size, mut depth) = (1u32, 1);
        kind.each_child(|child| {
            size = size.saturating_add(child.size());
            depth = depth.max(child.depth() + 1);
        });
        Self(Arc::new(Node { kind, id, hash: hasher.finish(), size, depth }))
    }

    pub fn kind(&self) -> &TermKind {
        &self.0.kind
    }

    /// Its place leaves out the parentheses around it.
    pub fn node(&self) -> NodeId {
        self.0.id
    }

    /// The number of nodes on the longest way down to a leaf.
    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// The number of nodes, counting a shared one each time that it occurs.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// Whether `test` holds of this term or of one inside it.
    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        let mut found = test(self);
        self.kind().each_child(|child| found = found || child.any(test));
        found
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.kind().each_child(|child| child.walk(visit));
    }
}

impl TermKind {
    pub fn each_child<'a>(&'a self, mut visit: impl FnMut(&'a Term)) {
        match self {
            Self::Literal(_) | Self::Local(_) | Self::Members(_) | Self::Error => {}
            Self::Apply(_, terms)
            | Self::Builtin(_, terms)
            | Self::Enabled(_, terms)
            | Self::And(terms)
            | Self::Or(terms)
            | Self::Collection(_, terms) => terms.iter().for_each(visit),
            Self::Pick { from: operand, .. } | Self::Unary(_, operand) => visit(operand),
            Self::Binary(_, left, right) => [left, right].into_iter().for_each(visit),
            Self::Comprehension(_, element, binders) => {
                binders.terms().chain([element]).for_each(visit)
            }
            Self::Quantified(_, binders, body) => {
                binders.iter().map(|binder| &binder.domain).chain([body]).for_each(visit)
            }
            Self::If(arms, otherwise) => arms
                .iter()
                .flat_map(|(guard, result)| [guard, result])
                .chain([otherwise])
                .for_each(visit),
            Self::Let(bindings, body) => {
                bindings.iter().map(|binding| &binding.value).chain([body]).for_each(visit)
            }
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash && self.0.kind == other.0.kind)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
