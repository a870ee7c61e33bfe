//! Makes rules and terms that stand nowhere in the user's text.

use revasm_ir::{
    Arm, Assignment, Binders, Binding, Block, Collection, NodeId, Rule, RuleId, RuleKind, SymbolId,
    Term, TermKind,
};

pub(crate) fn rule(kind: RuleKind) -> Rule {
    Rule { kind, node: NodeId::GENERATED, bookkeeping: false, scaffold: false }
}

pub(crate) fn assign(symbol: SymbolId, args: Vec<Term>, value: Term) -> Rule {
    rule(RuleKind::Assign(Assignment { symbol, args, value, number: None }))
}

pub(crate) fn arm(guard: Option<Term>, body: Block) -> Arm {
    Arm { node: NodeId::GENERATED, guard, body }
}

/// `if guard then body end`, or just `body` if the guard is `true`.
pub(crate) fn guarded(guard: Term, body: Block) -> Block {
    if guard.as_truth() == Some(true) {
        return body;
    }
    vec![rule(RuleKind::If(vec![arm(Some(guard), body)]))]
}

/// The blocks one after another, with no `seq` or `par` where none is needed.
pub(crate) fn sequence(mut blocks: Vec<Block>) -> Block {
    blocks.retain(|block| !block.is_empty());
    if blocks.len() < 2 {
        return blocks.pop().unwrap_or_default();
    }
    let part = |mut block: Block| {
        if block.len() == 1 { block.remove(0) } else { rule(RuleKind::Par(block)) }
    };
    vec![rule(RuleKind::Seq(blocks.into_iter().map(part).collect()))]
}

pub(crate) fn forall(binders: Binders, body: Block) -> Rule {
    rule(RuleKind::Forall { binders, body })
}

pub(crate) fn bind(bindings: Vec<Binding>, body: Block) -> Rule {
    rule(RuleKind::Let { bindings, body })
}

pub(crate) fn call(callee: RuleId, args: Vec<Term>) -> Rule {
    rule(RuleKind::Call { rule: callee, args, salt: 0 })
}

pub(crate) fn empty_set() -> Term {
    TermKind::Collection(Collection::Set, Vec::new()).into()
}

pub(crate) fn list(elements: Vec<Term>) -> Term {
    TermKind::Collection(Collection::List, elements).into()
}

/// The only term, or else the list of them.
pub(crate) fn tuple(mut terms: Vec<Term>) -> Term {
    if terms.len() == 1 { terms.remove(0) } else { list(terms) }
}
