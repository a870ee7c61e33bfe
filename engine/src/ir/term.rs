//! Terms. They are shared and immutable, and compare by structure, whatever their place in the text.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use revasm_syntax::{SyntaxKind, TextRange};
use rustc_hash::FxHasher;

use super::{Builtin, EnumId, LocalId, SymbolId};
use crate::value::Value;

#[derive(Debug, Clone)]
pub struct Term(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: TermKind,
    range: TextRange,
    hash: u64,
    size: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum TermKind {
    /// `nil`, a Boolean, a number, a string or an enum member.
    Literal(Value),
    Local(LocalId),
    Apply(SymbolId, Vec<Term>),
    /// Any built-in but `pick`.
    Builtin(Builtin, Vec<Term>),
    /// `place` identifies this `pick` for random answers, whatever the layout.
    Pick {
        from: Term,
        place: u64,
    },
    /// An enum's name: the set of its members.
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Negate,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Implies,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
    Range,
    Add,
    Sub,
    Union,
    Mul,
    /// `/`
    Divide,
    /// `div`
    Div,
    Mod,
    Intersect,
    Power,
    Index,
}

impl BinaryOp {
    pub(crate) const SIGNS: &[(Self, SyntaxKind)] = &[
        (Self::Implies, SyntaxKind::IMPLIES_KW),
        (Self::Eq, SyntaxKind::EQ),
        (Self::Ne, SyntaxKind::NE),
        (Self::Lt, SyntaxKind::LT),
        (Self::Le, SyntaxKind::LE),
        (Self::Gt, SyntaxKind::GT),
        (Self::Ge, SyntaxKind::GE),
        (Self::In, SyntaxKind::IN_KW),
        (Self::NotIn, SyntaxKind::NOTIN_KW),
        (Self::Range, SyntaxKind::DOTS),
        (Self::Add, SyntaxKind::PLUS),
        (Self::Sub, SyntaxKind::MINUS),
        (Self::Union, SyntaxKind::UNION_KW),
        (Self::Mul, SyntaxKind::STAR),
        (Self::Divide, SyntaxKind::SLASH),
        (Self::Div, SyntaxKind::DIV_KW),
        (Self::Mod, SyntaxKind::MOD_KW),
        (Self::Intersect, SyntaxKind::INTERSECT_KW),
        (Self::Power, SyntaxKind::CARET),
    ];

    pub(crate) fn sign(self) -> SyntaxKind {
        Self::SIGNS.iter().find(|it| it.0 == self).map_or(SyntaxKind::L_BRACKET, |it| it.1)
    }

    pub fn text(self) -> &'static str {
        self.sign().text().filter(|_| self != Self::Index).unwrap_or("[…]")
    }

    pub fn is_relational(self) -> bool {
        use BinaryOp::*;
        matches!(self, Implies | Eq | Ne | Lt | Le | Gt | Ge | In | NotIn)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Collection {
    Set,
    List,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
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
    /// A later binder of the same list has the same name. Its value is then no loop value:
    /// random answers do not depend on it.
    pub hidden: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Binding {
    pub local: LocalId,
    pub value: Term,
}

impl Term {
    pub fn new(kind: TermKind, range: TextRange) -> Self {
        let mut hasher = FxHasher::default();
        kind.hash(&mut hasher);
        let mut size = 1u32;
        kind.each_child(|child| size = size.saturating_add(child.size()));
        Self(Arc::new(Node { kind, range, hash: hasher.finish(), size }))
    }

    pub fn kind(&self) -> &TermKind {
        &self.0.kind
    }

    /// Where it is written, without the parentheses around it. Empty for a generated term.
    pub fn range(&self) -> TextRange {
        self.0.range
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
