//! What `explore` checks of all runs: formulas of CTL.

use crate::ids::NodeId;
use crate::operator::Quantifier;
use crate::term::{Binder, Term};

#[derive(Debug, Clone)]
pub struct Property {
    pub name: String,
    pub node: NodeId,
    pub formula: Formula,
}

/// `fair φ`
#[derive(Debug, Clone)]
pub struct Fairness {
    pub node: NodeId,
    pub condition: Term,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Formula {
    /// A relational term: a largest part that has no temporal operator. It may use the names that
    /// the quantifiers around it bind.
    State(Term),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    /// The binders run through static sets.
    Quantified(Quantifier, Vec<Binder>, Box<Formula>),
    /// `AX`, `EX`
    Next(Paths, Box<Formula>),
    /// `AF`, `EF`
    Eventually(Paths, Box<Formula>),
    /// `AG`, `EG`
    Always(Paths, Box<Formula>),
    /// `AU`, `EU`: the first holds until the second does.
    Until(Paths, Box<Formula>, Box<Formula>),
}

/// The `A` or the `E` of a temporal operator.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Paths {
    All,
    Some,
}

impl Formula {
    /// The temporal operators, each with one sentence of Markdown.
    pub const OPERATORS: [(&str, &str); 8] = [
        ("AX", "`AX(φ)`: φ holds in every next state."),
        ("EX", "`EX(φ)`: φ holds in some next state."),
        ("AF", "`AF(φ)`: on every path, φ holds sooner or later."),
        ("EF", "`EF(φ)`: on some path, φ holds sooner or later."),
        ("AG", "`AG(φ)`: on every path, φ always holds."),
        ("EG", "`EG(φ)`: on some path, φ always holds."),
        ("AU", "`AU(φ, ψ)`: on every path, ψ holds sooner or later, and φ until then."),
        ("EU", "`EU(φ, ψ)`: on some path, ψ holds sooner or later, and φ until then."),
    ];

    /// Visits the conditions on states and the sets of the binders, in source order.
    pub fn each_term<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match self {
            Self::State(condition) => visit(condition),
            Self::Not(inner)
            | Self::Next(_, inner)
            | Self::Eventually(_, inner)
            | Self::Always(_, inner) => inner.each_term(visit),
            Self::And(operands) | Self::Or(operands) => {
                operands.iter().for_each(|operand| operand.each_term(visit))
            }
            Self::Implies(first, second) | Self::Until(_, first, second) => {
                first.each_term(visit);
                second.each_term(visit);
            }
            Self::Quantified(_, binders, body) => {
                binders.iter().for_each(|binder| visit(&binder.domain));
                body.each_term(visit);
            }
        }
    }
}
