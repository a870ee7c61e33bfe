//! Finds what each `choose` of a step has taken, so that a test can `pick` the same.

use std::collections::HashMap;

use revasm_ir::value::Value;
use revasm_ir::{LocalId, Machine, NodeId, Rule, RuleKind};

use crate::run::Preview;

/// The names that each `choose` binds, as far as a test can name them.
#[derive(Default)]
pub(crate) struct Choices(HashMap<NodeId, Vec<LocalId>>);

impl Choices {
    pub(crate) fn of(machine: &Machine) -> Self {
        let mut names = HashMap::new();
        for body in machine.principal_bodies() {
            Rule::walk(body, &mut |rule| {
                if let RuleKind::Choose { binders, .. } = &rule.kind {
                    let named = binders.each.iter().filter(|binder| !binder.hidden);
                    names.insert(rule.node, named.map(|binder| binder.local).collect());
                }
            });
        }
        Self(names)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In the order in which the step makes them.
    pub(crate) fn made_in(&self, preview: &Preview) -> Vec<(LocalId, Value)> {
        let choices = preview.events.iter().filter_map(|it| Some((it, self.0.get(&it.node)?)));
        let bound = choices
            .flat_map(|(event, names)| event.locals.iter().filter(|it| names.contains(&it.0)));
        bound.cloned().collect()
    }
}
