//! Rules.

use crate::ids::{EnumId, LocalId, NodeId, RuleId, SymbolId};
use crate::term::{Binders, Binding, Term};

/// Rules side by side: in parallel, except directly inside [`RuleKind::Seq`].
pub type Block = Vec<Rule>;

#[derive(Debug, Clone, PartialEq)]
pub struct Rule {
    pub kind: RuleKind,
    /// The focus of an assignment is its `:=`.
    pub node: NodeId,
    /// `strip` removes the whole rule: it assigns ancillary symbols and does nothing else.
    /// Not set merely for standing in `inverse`.
    pub bookkeeping: bool,
    /// A `let`, `seq` or `par` marked `/* ancillary */` that serves only the bookkeeping of the one
    /// principal rule in it. `strip` leaves that rule in its place.
    pub scaffold: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum RuleKind {
    Assign(Assignment),
    /// An `else` is a last arm with no guard.
    If(Vec<Arm>),
    Skip,
    Assert(Term),
    Par(Block),
    Seq(Block),
    Let {
        bindings: Vec<Binding>,
        body: Block,
    },
    Forall {
        binders: Binders,
        body: Block,
    },
    /// `salt` tells its random answers from those of other rules, whatever the layout or bookkeeping.
    Choose {
        binders: Binders,
        body: Block,
        otherwise: Block,
        salt: u64,
    },
    Call {
        rule: RuleId,
        args: Vec<Term>,
        salt: u64,
    },
    /// The rounds follow one another like the parts of a `seq`. The loop ends when `condition` is
    /// false or a round makes no update. Where the loop is principal, bookkeeping counts as none.
    While {
        condition: Term,
        body: Block,
    },
    /// Adds an element for each of `locals` to the domain's [`crate::Enum::elements`].
    Extend {
        domain: EnumId,
        locals: Vec<LocalId>,
        body: Block,
    },
    /// Takes a made element out of its domain. It makes no update for any other value, or for an
    /// element that is not present.
    Retract(Term),
    /// Stands for a rule with an error.
    Error,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Assignment {
    pub symbol: SymbolId,
    pub args: Vec<Term>,
    pub value: Term,
    /// The n of σn: principal assignments that `program` reaches count from 1 in source order.
    pub number: Option<u32>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Arm {
    /// Its place is the `if`, `elseif` or `else` alone.
    pub node: NodeId,
    pub guard: Option<Term>,
    pub body: Block,
}

impl Assignment {
    /// The left side.
    pub fn location(&self) -> Term {
        Term::apply(self.symbol, self.args.clone())
    }
}

impl Rule {
    pub fn as_assignment(&self) -> Option<&Assignment> {
        if let RuleKind::Assign(assignment) = &self.kind { Some(assignment) } else { None }
    }

    /// The named rule that it calls.
    pub fn callee(&self) -> Option<RuleId> {
        if let RuleKind::Call { rule, .. } = self.kind { Some(rule) } else { None }
    }

    /// The names that this rule itself binds, for its first block.
    pub fn bound_locals(&self) -> Vec<LocalId> {
        match &self.kind {
            RuleKind::Let { bindings, .. } => bindings.iter().map(|it| it.local).collect(),
            RuleKind::Forall { binders, .. } | RuleKind::Choose { binders, .. } => {
                binders.each.iter().map(|it| it.local).collect()
            }
            RuleKind::Extend { locals, .. } => locals.clone(),
            RuleKind::Assign(_)
            | RuleKind::While { .. }
            | RuleKind::Retract(_)
            | RuleKind::If(_)
            | RuleKind::Skip
            | RuleKind::Assert(_)
            | RuleKind::Par(_)
            | RuleKind::Seq(_)
            | RuleKind::Call { .. }
            | RuleKind::Error => Vec::new(),
        }
    }

    /// The blocks directly inside this rule, in source order.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let (arms, others): (&[Arm], _) = match &self.kind {
            RuleKind::If(arms) => (arms, [None, None]),
            RuleKind::Par(body)
            | RuleKind::Seq(body)
            | RuleKind::Let { body, .. }
            | RuleKind::While { body, .. }
            | RuleKind::Extend { body, .. }
            | RuleKind::Forall { body, .. } => (&[], [Some(body), None]),
            RuleKind::Choose { body, otherwise, .. } => (&[], [Some(body), Some(otherwise)]),
            RuleKind::Assign(_)
            | RuleKind::Skip
            | RuleKind::Assert(_)
            | RuleKind::Call { .. }
            | RuleKind::Retract(_)
            | RuleKind::Error => (&[], [None, None]),
        };
        arms.iter().map(|arm| &arm.body).chain(others.into_iter().flatten())
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (arms, others): (&mut [Arm], _) = match &mut self.kind {
            RuleKind::If(arms) => (arms, [None, None]),
            RuleKind::Par(body)
            | RuleKind::Seq(body)
            | RuleKind::Let { body, .. }
            | RuleKind::While { body, .. }
            | RuleKind::Extend { body, .. }
            | RuleKind::Forall { body, .. } => (&mut [], [Some(body), None]),
            RuleKind::Choose { body, otherwise, .. } => (&mut [], [Some(body), Some(otherwise)]),
            RuleKind::Assign(_)
            | RuleKind::Skip
            | RuleKind::Assert(_)
            | RuleKind::Call { .. }
            | RuleKind::Retract(_)
            | RuleKind::Error => (&mut [], [None, None]),
        };
        arms.iter_mut().map(|arm| &mut arm.body).chain(others.into_iter().flatten())
    }

    /// Visits the terms that stand directly in this rule, not those of the rules inside it.
    pub fn each_term<'a>(&'a self, mut visit: impl FnMut(&'a Term)) {
        match &self.kind {
            RuleKind::Assign(assignment) => {
                assignment.args.iter().chain([&assignment.value]).for_each(visit)
            }
            RuleKind::If(arms) => arms.iter().filter_map(|arm| arm.guard.as_ref()).for_each(visit),
            RuleKind::Assert(term)
            | RuleKind::While { condition: term, .. }
            | RuleKind::Retract(term) => visit(term),
            RuleKind::Let { bindings, .. } => bindings.iter().for_each(|it| visit(&it.value)),
            RuleKind::Forall { binders, .. } | RuleKind::Choose { binders, .. } => {
                binders.terms().for_each(visit)
            }
            RuleKind::Call { args, .. } => args.iter().for_each(visit),
            RuleKind::Skip
            | RuleKind::Par(_)
            | RuleKind::Seq(_)
            | RuleKind::Extend { .. }
            | RuleKind::Error => {}
        }
    }

    /// How many rules `block` holds at any depth, not following calls.
    pub fn count(block: &[Rule]) -> usize {
        let mut count = 0;
        Self::walk(block, &mut |_| count += 1);
        count
    }

    /// Visits each rule of `block` and all the rules inside, in source order, not following calls.
    pub fn walk<'a>(block: &'a [Rule], visit: &mut impl FnMut(&'a Rule)) {
        for rule in block {
            visit(rule);
            for inner in rule.blocks() {
                Self::walk(inner, visit);
            }
        }
    }
}
