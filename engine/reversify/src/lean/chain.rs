//! Writes C's chain of tests as a person would.

use revasm_ir::{Arm, Block, RuleKind};

use super::algebra::negation;
use crate::generated::{guarded, rule};

/// The rules that the chain amounts to.
pub(super) fn tidy(mut chain: Vec<Arm>, most_compared: usize) -> Block {
    let mut rules = take_common_assignments(&mut chain, most_compared);
    while chain.pop_if(|arm| arm.body.is_empty()).is_some() {}
    match &mut chain[..] {
        [] => {}
        [Arm { guard: None, body, .. }] => rules.append(body),
        [Arm { guard: Some(guard), body: idle, .. }, Arm { guard: None, body, .. }]
            if idle.is_empty() =>
        {
            rules.extend(guarded(negation(guard), std::mem::take(body)));
        }
        _ => {
            merge_else_if(&mut chain);
            rules.push(rule(RuleKind::If(chain)));
        }
    }
    rules
}

/// Takes out the assignments that are made whichever arm is taken.
fn take_common_assignments(chain: &mut [Arm], most_compared: usize) -> Block {
    let [first, others @ .., Arm { guard: None, body: last, .. }] = &*chain else {
        return Vec::new();
    };
    let assignments = last.iter().take(most_compared).filter(|it| it.as_assignment().is_some());
    let common: Block = assignments
        .filter(|it| [first].into_iter().chain(others).all(|arm| arm.body.contains(it)))
        .cloned()
        .collect();
    chain.iter_mut().for_each(|arm| arm.body.retain(|it| !common.contains(it)));
    common
}

/// `else if … end end` is `elseif … end`.
fn merge_else_if(chain: &mut Vec<Arm>) {
    if let Some(Arm { guard: None, body, .. }) = chain.last_mut()
        && let [only] = &mut body[..]
        && let RuleKind::If(inner) = &mut only.kind
    {
        let inner = std::mem::take(inner);
        chain.pop();
        chain.extend(inner);
    }
}
