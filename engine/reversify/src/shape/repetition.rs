//! Finds the `extend` rules that a step can reach twice with the same keys.
//!
//! `forall x in [1, 1]` fires its body twice. Mostly both turns do the same, so their records agree.
//! But each makes an element of its own. Inside the `extend`, that element tells the turns apart.
//! After it, in a later part of a `seq` or a later round, nothing can: there the turns must still do
//! the same, or else be sure to clash.

use revasm_ir::{
    Binder, LocalId, Machine, NodeId, Rule, RuleId, RuleKind, SymbolId, SymbolKind, Term, TermKind,
};
use revasm_logic::{Facts, Kinds, Types};
use rustc_hash::FxHashSet;

/// The nodes of those rules. The error is one whose turns cannot be told apart afterwards.
pub(super) fn repeated_extends(
    program: &[Rule],
    types: &Types,
) -> Result<FxHashSet<NodeId>, NodeId> {
    let (machine, facts) = (types.machine, Facts::new(types));
    let mut search = Search {
        machine,
        program,
        entered: FxHashSet::default(),
        repeated: FxHashSet::default(),
        refused: None,
    };
    if machine.enums.iter().any(|it| it.elements.is_some()) {
        let may_repeat = |it: &Binder| it.hidden || facts.kinds(&it.domain).may_be(Kinds::LIST);
        machine.reaches(program, |rule| {
            if let RuleKind::Forall { binders, body } = &rule.kind
                && binders.each.iter().any(may_repeat)
            {
                search.entered.clear();
                search.block(body, body, false);
            }
            search.refused.is_some()
        });
    }
    search.refused.map_or(Ok(search.repeated), Err)
}

struct Search<'m> {
    machine: &'m Machine,
    program: &'m [Rule],
    entered: FxHashSet<(RuleId, bool)>,
    repeated: FxHashSet<NodeId>,
    refused: Option<NodeId>,
}

impl Search<'_> {
    /// `turn` is the body of the loop. `is_followed` if more of the turn comes after `block`.
    fn block(&mut self, block: &[Rule], turn: &[Rule], is_followed: bool) {
        for rule in block {
            match &rule.kind {
                RuleKind::Extend { domain, locals, body } => {
                    self.repeated.insert(rule.node);
                    let domain = self.machine[*domain].elements;
                    if is_followed
                        && !self.turns_clash(locals, body)
                        && !self.is_unseen(domain, locals, body, turn)
                    {
                        self.refused = self.refused.or(Some(rule.node));
                    }
                }
                RuleKind::Seq(parts) => {
                    for (index, part) in parts.chunks(1).enumerate() {
                        self.block(part, turn, is_followed || index + 1 < parts.len());
                    }
                }
                RuleKind::While { body, .. } => self.block(body, turn, true),
                RuleKind::Call { rule: callee, .. } => {
                    if self.entered.insert((*callee, is_followed)) {
                        self.block(&self.machine[*callee].body, turn, is_followed);
                    }
                }
                RuleKind::If(_)
                | RuleKind::Par(_)
                | RuleKind::Let { .. }
                | RuleKind::Forall { .. }
                | RuleKind::Choose { .. } => {
                    rule.blocks().for_each(|inner| self.block(inner, turn, is_followed));
                }
                RuleKind::Assign(_)
                | RuleKind::Skip
                | RuleKind::Assert(_)
                | RuleKind::Retract(_)
                | RuleKind::Error => {}
            }
        }
    }

    /// Whether each turn puts its element in the same location, which nothing else assigns.
    fn turns_clash(&self, elements: &[LocalId], body: &[Rule]) -> bool {
        let mut assignments =
            body.iter().filter(|it| !it.bookkeeping).filter_map(Rule::as_assignment);
        assignments.any(|it| {
            let is_rival = |rule: &Rule| {
                rule.as_assignment()
                    .is_some_and(|other| other.symbol == it.symbol && !std::ptr::eq(it, other))
            };
            let is_shared = |arg: &Term| {
                self.machine.is_static(arg) && !elements.iter().any(|&it| arg.mentions(it))
            };
            is_element(&it.value, elements)
                && it.args.iter().all(is_shared)
                && !self.machine.reaches(self.program, is_rival)
        })
    }

    /// Whether the rest of the turn has no way to get at the element.
    fn is_unseen(
        &self,
        domain: Option<SymbolId>,
        elements: &[LocalId],
        body: &[Rule],
        turn: &[Rule],
    ) -> bool {
        let machine = self.machine;
        let leaks = |rule: &Rule| {
            rule.as_assignment()
                .is_some_and(|it| !it.args.iter().any(|arg| is_element(arg, elements)))
        };
        let may_read_domain = |part: &Term| match part.as_application() {
            Some((id, _)) => Some(id) == domain || machine[id].kind == SymbolKind::Derived,
            None => matches!(part.kind(), TermKind::Enabled(..)),
        };
        let looks = |rule: &Rule| {
            let mut found = false;
            rule.each_term(|term| found |= term.any(&mut |part| may_read_domain(part)));
            found
        };
        !machine.reaches(body, leaks) && !machine.reaches(turn, looks)
    }
}

fn is_element(term: &Term, elements: &[LocalId]) -> bool {
    term.as_local().is_some_and(|id| elements.contains(&id))
}
