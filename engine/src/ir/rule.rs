//! Rules.

use revasm_syntax::TextRange;

use super::{Binders, Binding, RuleId, SymbolId, Term};

/// Rules side by side: in parallel, except directly inside [`RuleKind::Seq`].
pub type Block = Vec<Rule>;

#[derive(Debug)]
pub struct Rule {
    pub kind: RuleKind,
    pub range: TextRange,
    /// `strip` removes the whole rule: it assigns ancillary symbols and does nothing else.
    /// Not set merely for standing in `inverse`.
    pub bookkeeping: bool,
    /// A `let` or `seq` marked `/* ancillary */` that serves only the bookkeeping of the one
    /// principal rule in it. `strip` leaves that rule in its place.
    pub scaffold: bool,
}

#[derive(Debug)]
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
    /// `place` identifies the rule for random answers. It does not depend on layout or bookkeeping.
    Choose {
        binders: Binders,
        body: Block,
        otherwise: Block,
        place: u64,
    },
    Call {
        rule: RuleId,
        args: Vec<Term>,
        place: u64,
    },
    /// Stands for a rule with an error.
    Error,
}

#[derive(Debug)]
pub struct Assignment {
    pub symbol: SymbolId,
    pub args: Vec<Term>,
    pub value: Term,
    /// The `:=`.
    pub operator: TextRange,
    /// The n of σn: principal assignments that `program` reaches count from 1 in source order.
    pub number: Option<u32>,
}

#[derive(Debug)]
pub struct Arm {
    /// The `if`, `elseif` or `else`.
    pub keyword: TextRange,
    pub guard: Option<Term>,
    pub body: Block,
}

impl Rule {
    /// The blocks directly inside this rule, in source order.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let (arms, others): (&[Arm], _) = match &self.kind {
            RuleKind::If(arms) => (arms, [None, None]),
            RuleKind::Par(body)
            | RuleKind::Seq(body)
            | RuleKind::Let { body, .. }
            | RuleKind::Forall { body, .. } => (&[], [Some(body), None]),
            RuleKind::Choose { body, otherwise, .. } => (&[], [Some(body), Some(otherwise)]),
            _ => (&[], [None, None]),
        };
        arms.iter().map(|arm| &arm.body).chain(others.into_iter().flatten())
    }

    pub(crate) fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (arms, others): (&mut [Arm], _) = match &mut self.kind {
            RuleKind::If(arms) => (arms, [None, None]),
            RuleKind::Par(body)
            | RuleKind::Seq(body)
            | RuleKind::Let { body, .. }
            | RuleKind::Forall { body, .. } => (&mut [], [Some(body), None]),
            RuleKind::Choose { body, otherwise, .. } => (&mut [], [Some(body), Some(otherwise)]),
            _ => (&mut [], [None, None]),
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
            RuleKind::Assert(condition) => visit(condition),
            RuleKind::Let { bindings, .. } => bindings.iter().for_each(|it| visit(&it.value)),
            RuleKind::Forall { binders, .. } | RuleKind::Choose { binders, .. } => {
                binders.terms().for_each(visit)
            }
            RuleKind::Call { args, .. } => args.iter().for_each(visit),
            RuleKind::Skip | RuleKind::Par(_) | RuleKind::Seq(_) | RuleKind::Error => {}
        }
    }

    /// How many rules `block` holds at any depth, not following calls.
    pub(crate) fn count(block: &[Rule]) -> usize {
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
