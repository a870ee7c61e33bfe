//! The parts of a rule.

use super::{Rule, TermId};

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
