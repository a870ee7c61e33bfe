//! Rules, and the commands of a scenario.

use super::{Comment, MacroId, TermId, VariableId};
use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Skip,
    Comment(Comment),
    /// The target is a dynamic function's application, or a variable that stands for one.
    Update {
        target: TermId,
        value: TermId,
    },
    Call {
        callee: MacroId,
        arguments: Vec<TermId>,
        span: Span,
    },
    Par(Vec<Rule>),
    Seq(Vec<Rule>),
    If {
        guard: TermId,
        then: Box<Rule>,
        otherwise: Option<Box<Rule>>,
    },
    Switch {
        subject: TermId,
        cases: Vec<(TermId, Rule)>,
        otherwise: Option<Box<Rule>>,
    },
    Let {
        bindings: Vec<(VariableId, TermId)>,
        body: Box<Rule>,
    },
    Forall {
        binders: Vec<(VariableId, TermId)>,
        guard: TermId,
        body: Box<Rule>,
    },
    Choose {
        binders: Vec<(VariableId, TermId)>,
        guard: TermId,
        body: Box<Rule>,
        otherwise: Option<Box<Rule>>,
        span: Span,
    },
}

impl Rule {
    /// The rules directly inside this one.
    pub(crate) fn children(&self) -> Vec<&Rule> {
        match self {
            Rule::Skip | Rule::Comment(_) | Rule::Update { .. } | Rule::Call { .. } => Vec::new(),
            Rule::Par(rules) | Rule::Seq(rules) => rules.iter().collect(),
            Rule::Let { body, .. } | Rule::Forall { body, .. } => vec![body],
            Rule::If { then: first, otherwise, .. }
            | Rule::Choose { body: first, otherwise, .. } => {
                [&**first].into_iter().chain(otherwise.as_deref()).collect()
            }
            Rule::Switch { cases, otherwise, .. } => {
                cases.iter().map(|(_, rule)| rule).chain(otherwise.as_deref()).collect()
            }
        }
    }

    pub(crate) fn children_mut(&mut self) -> Vec<&mut Rule> {
        match self {
            Rule::Skip | Rule::Comment(_) | Rule::Update { .. } | Rule::Call { .. } => Vec::new(),
            Rule::Par(rules) | Rule::Seq(rules) => rules.iter_mut().collect(),
            Rule::Let { body, .. } | Rule::Forall { body, .. } => vec![body],
            Rule::If { then: first, otherwise, .. }
            | Rule::Choose { body: first, otherwise, .. } => {
                [&mut **first].into_iter().chain(otherwise.as_deref_mut()).collect()
            }
            Rule::Switch { cases, otherwise, .. } => {
                cases.iter_mut().map(|(_, rule)| rule).chain(otherwise.as_deref_mut()).collect()
            }
        }
    }

    /// The terms of this rule, without those of the rules inside it.
    pub(crate) fn terms(&self) -> Vec<TermId> {
        match self {
            Rule::Skip | Rule::Comment(_) | Rule::Par(_) | Rule::Seq(_) => Vec::new(),
            Rule::Update { target, value } => vec![*target, *value],
            Rule::Call { arguments, .. } => arguments.clone(),
            Rule::If { guard, .. } => vec![*guard],
            Rule::Switch { subject, cases, .. } => {
                cases.iter().map(|case| case.0).chain([*subject]).collect()
            }
            Rule::Let { bindings, .. } => bindings.iter().map(|binding| binding.1).collect(),
            Rule::Forall { binders, guard, .. } | Rule::Choose { binders, guard, .. } => {
                binders.iter().map(|binder| binder.1).chain([*guard]).collect()
            }
        }
    }

    pub(crate) fn terms_mut(&mut self) -> Vec<&mut TermId> {
        match self {
            Rule::Skip | Rule::Comment(_) | Rule::Par(_) | Rule::Seq(_) => Vec::new(),
            Rule::Update { target, value } => vec![target, value],
            Rule::Call { arguments, .. } => arguments.iter_mut().collect(),
            Rule::If { guard, .. } => vec![guard],
            Rule::Switch { subject, cases, .. } => {
                cases.iter_mut().map(|case| &mut case.0).chain([subject]).collect()
            }
            Rule::Let { bindings, .. } => {
                bindings.iter_mut().map(|binding| &mut binding.1).collect()
            }
            Rule::Forall { binders, guard, .. } | Rule::Choose { binders, guard, .. } => {
                binders.iter_mut().map(|binder| &mut binder.1).chain([guard]).collect()
            }
        }
    }

    /// This rule and all that are inside it, in source order.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Rule> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let rule = pending.pop()?;
            pending.extend(rule.children().into_iter().rev());
            Some(rule)
        })
    }
}

#[derive(Clone)]
pub(crate) struct Scenario {
    pub(crate) name: String,
    /// The comments above its name.
    pub(crate) header: Vec<Comment>,
    pub(crate) invariants: Vec<TermId>,
    pub(crate) commands: Vec<Command>,
}

#[derive(Clone)]
pub(crate) enum Command {
    Comment(Comment),
    Set { target: TermId, value: TermId },
    Check(TermId),
    Step,
    StepUntil(TermId),
}
