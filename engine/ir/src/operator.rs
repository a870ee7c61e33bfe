//! The operators, and the other choices that a term's head makes.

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
    /// In ASCII.
    pub fn text(self) -> &'static str {
        match self {
            Self::Implies => "implies",
            Self::Eq => "=",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::In => "in",
            Self::NotIn => "notin",
            Self::Range => "..",
            Self::Add => "+",
            Self::Sub => "-",
            Self::Union => "union",
            Self::Mul => "*",
            Self::Divide => "/",
            Self::Div => "div",
            Self::Mod => "mod",
            Self::Intersect => "intersect",
            Self::Power => "^",
            Self::Index => "[…]",
        }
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
