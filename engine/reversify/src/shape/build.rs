//! Builds groups from the IR.

use std::rc::Rc;

use revasm_ir::{
    Arm, Binder, Binders, Binding, Definition, LocalId, LocalKind, Machine, NodeId, Quantifier,
    Rule, RuleId, RuleKind, Term, TermKind,
};
use rustc_hash::FxHashMap;

use super::groups::{Branch, Group, Item, Loop, Site, Write};
use crate::options::Thresholds;
use crate::vocabulary::Vocabulary;

pub(super) struct Builder<'m, 'v> {
    machine: &'m Machine,
    thresholds: Thresholds,
    vocabulary: &'v mut Vocabulary,
    /// For each named rule, how many calls of it `program` reaches.
    pub call_sites: Vec<usize>,
    /// For each named rule, whether it can make an update.
    updates: Vec<bool>,
    pub aliases: Vec<(NodeId, Vec<Binding>)>,

    /// The bound names that are written out. Of the others, the inverse knows nothing.
    inlined: FxHashMap<LocalId, Term>,
    keys: Rc<[Term]>,
    hidden: Rc<[Definition]>,
}

impl<'m, 'v> Builder<'m, 'v> {
    pub fn new(
        machine: &'m Machine,
        program: &'m [Rule],
        thresholds: Thresholds,
        vocabulary: &'v mut Vocabulary,
    ) -> Self {
        let mut call_sites = vec![0; machine.rules.len()];
        let reached = machine.rules.iter().zip(machine.reached_from([program]));
        let bodies = reached.filter(|(_, reached)| *reached).map(|(rule, _)| &rule.body[..]);
        for body in bodies.chain([program]) {
            Rule::walk(body, &mut |rule| {
                rule.callee().into_iter().for_each(|callee| call_sites[callee.index()] += 1);
            });
        }
        let mut updates = vec![false; machine.rules.len()];
        for &id in &machine.rule_order {
            Rule::walk(&machine[id].body, &mut |rule| {
                updates[id.index()] |= rule.as_assignment().is_some()
                    || rule.callee().is_some_and(|callee| updates[callee.index()]);
            });
        }
        Self {
            machine,
            thresholds,
            vocabulary,
            call_sites,
            updates,
            aliases: Vec::new(),
            inlined: FxHashMap::default(),
            keys: Rc::new([]),
            hidden: Rc::new([]),
        }
    }

    /// A new `ancillary` parameter. All rules use the same name for it.
    pub fn key_parameter(&mut self, name: &'static str) -> LocalId {
        let id = self.vocabulary.recurring_local(name, LocalKind::Parameter);
        self.vocabulary.machine.locals[id].ancillary = true;
        id
    }

    pub fn program(&mut self, program: &'m [Rule]) -> Group<'m> {
        self.group(program)
    }

    /// The body of a rule whose calls are told apart by `keys`.
    pub fn keyed_rule(&mut self, id: RuleId, keys: &[LocalId]) -> Group<'m> {
        self.inlined.clear();
        self.keys = keys.iter().copied().map(Term::local).collect();
        self.rule_body(id)
    }

    fn rule_body(&mut self, id: RuleId) -> Group<'m> {
        let named = &self.machine[id];
        self.hidden = named.params.iter().filter_map(|&it| self.machine[it].hides).collect();
        self.group(&named.body)
    }

    fn site(&self, rule: &'m Rule) -> Site<'m> {
        Site { rule, keys: self.keys.clone(), hidden: self.hidden.clone() }
    }

    fn group(&mut self, block: &'m [Rule]) -> Group<'m> {
        let source = block.first().map(|first| (block, self.site(first)));
        let mut group = Group { source, ..Group::default() };
        block.iter().for_each(|rule| self.add(rule, &mut group));
        group
    }

    fn add(&mut self, rule: &'m Rule, group: &mut Group<'m>) {
        let site = self.site(rule);
        self.enter_scope_of(rule);
        let item = self.item(site.clone(), group);
        group.items.extend(item.filter(Item::updates));
        self.leave_scope(&site);
    }

    /// The item for a rule. `None` if it has none, or has put its parts in `group` itself.
    fn item(&mut self, site: Site<'m>, group: &mut Group<'m>) -> Option<Item<'m>> {
        match &site.rule.kind {
            RuleKind::Assign(assignment) => {
                let (location, value) =
                    (self.term(&assignment.location()), self.term(&assignment.value));
                Some(Item::Write(Write { site, assignment, location, value, position: 0 }))
            }
            RuleKind::If(arms) => Some(Item::Branches(site, self.branches(arms))),
            RuleKind::Choose { binders, body, otherwise, .. } => {
                let chosen = self.chosen(binders, body);
                self.leave_scope(&site);
                let none = Branch { guard: None, chosen: None, group: self.group(otherwise) };
                Some(Item::Branches(site, vec![chosen, none]))
            }
            RuleKind::Forall { binders: written, body: written_body } => {
                let binders = self.binders(written);
                let mut each =
                    Loop { site, binders, body: Group::default(), written, written_body };
                self.keys =
                    self.keys.iter().cloned().chain(each.variables().map(Term::local)).collect();
                each.body = self.group(written_body);
                Some(Item::Loop(each))
            }
            RuleKind::Seq(parts) => Some(Item::Seq(site, self.parts(parts))),
            RuleKind::Call { rule, args, .. } => self.call(site, *rule, args),
            RuleKind::Assert(condition) => {
                group.asserts.push(self.term(condition));
                None
            }
            RuleKind::Let { bindings, body } => {
                bindings.iter().for_each(|binding| self.bind(binding.local, &binding.value));
                body.iter().for_each(|inner| self.add(inner, group));
                None
            }
            RuleKind::Par(body) => {
                body.iter().for_each(|inner| self.add(inner, group));
                None
            }
            RuleKind::Skip | RuleKind::Error => None,
            RuleKind::While { .. } | RuleKind::Extend { .. } | RuleKind::Retract(_) => {
                unreachable!("`reversify` refuses these")
            }
        }
    }

    fn branches(&mut self, arms: &'m [Arm]) -> Vec<Branch<'m>> {
        let branch = |arm: &'m Arm| Branch {
            guard: arm.guard.as_ref().map(|guard| self.term(guard)),
            chosen: None,
            group: self.group(&arm.body),
        };
        let mut branches: Vec<_> = arms.iter().map(branch).collect();
        if branches.last().is_some_and(|last| last.guard.is_some()) {
            branches.push(Branch { guard: None, chosen: None, group: Group::default() });
        }
        branches
    }

    /// The body of a `choose` is taken if a candidate exists.
    fn chosen(&mut self, binders: &Binders, body: &'m [Rule]) -> Branch<'m> {
        let binders = self.binders(binders);
        let filter = binders.filter.clone().unwrap_or_else(|| Term::truth(true));
        let any = TermKind::Quantified(Quantifier::Exists, binders.each.clone(), filter);
        Branch { guard: Some(any.into()), chosen: Some(binders), group: self.group(body) }
    }

    fn parts(&mut self, parts: &'m [Rule]) -> Vec<Group<'m>> {
        let (mut groups, mut outdated) = (Vec::new(), Vec::new());
        for part in parts.chunks(1) {
            let group = self.group(part);
            if group.updates() {
                if groups.is_empty() {
                    outdated = self.forget_the_state();
                }
                groups.push(group);
            }
        }
        self.inlined.extend(outdated);
        groups
    }

    /// After an update, a bound name no longer equals a term that reads the state.
    fn forget_the_state(&mut self) -> Vec<(LocalId, Term)> {
        self.inlined.extract_if(|_, term| !self.machine.is_static(term)).collect()
    }

    fn call(&mut self, site: Site<'m>, callee: RuleId, args: &[Term]) -> Option<Item<'m>> {
        if !self.updates[callee.index()] {
            return None;
        }
        if self.call_sites[callee.index()] > 1 || !self.keys.is_empty() {
            return Some(Item::KeyedCall(site, callee));
        }
        let params = &self.machine[callee].params;
        params.iter().zip(args).for_each(|(&param, argument)| self.bind(param, argument));
        Some(Item::OnlyCall(site, callee, self.rule_body(callee)))
    }

    fn bind(&mut self, local: LocalId, value: &Term) {
        let value = self.term(value);
        if value.size() <= self.thresholds.inlined_term {
            self.inlined.insert(local, value);
        }
    }

    fn term(&self, term: &Term) -> Term {
        if self.inlined.is_empty() {
            term.clone()
        } else {
            term.substitute(&|local| self.inlined.get(&local).cloned())
        }
    }

    fn binders(&self, binders: &Binders) -> Binders {
        let each = binders.each.iter().map(|it| Binder { domain: self.term(&it.domain), ..*it });
        Binders { each: each.collect(), filter: binders.filter.as_ref().map(|it| self.term(it)) }
    }

    /// Notes what the names that `rule` binds hide. A hidden key gets a second name around the rule.
    fn enter_scope_of(&mut self, rule: &Rule) {
        let machine = self.machine;
        let hides: Vec<_> =
            rule.bound_locals().iter().filter_map(|&it| machine[it].hides).collect();
        if hides.is_empty() {
            return;
        }
        let mut aliases = Vec::new();
        let mut visible = |key: &Term| match key.as_local() {
            Some(id) if hides.contains(&Definition::Local(id)) => {
                let name = format!("outer_{}", machine[id].name);
                let local = self.vocabulary.unique_local(&name, LocalKind::Let);
                aliases.push(Binding { local, value: key.clone() });
                Term::local(local)
            }
            _ => key.clone(),
        };
        self.keys = self.keys.iter().map(&mut visible).collect();
        self.aliases.push((rule.node, aliases));
        self.hidden = self.hidden.iter().copied().chain(hides).collect();
    }

    fn leave_scope(&mut self, outside: &Site) {
        (self.keys, self.hidden) = (outside.keys.clone(), outside.hidden.clone());
    }
}
