//! Builds groups from the IR.

use std::rc::Rc;

use revasm_ir::{
    Arm, Binder, Binders, Binding, Definition, LocalId, LocalKind, Machine, NodeId, Quantifier,
    Rule, RuleId, RuleKind, SymbolId, Term, TermKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::{Branch, Extension, Group, Item, Loop, Rounds, Site, Write};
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
    repeated_extends: FxHashSet<NodeId>,
    /// The keys that stand for the number of a round. B writes each out as a term over the keys before it.
    rounds: FxHashSet<LocalId>,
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
        repeated_extends: FxHashSet<NodeId>,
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
        let is_update =
            |rule: &Rule| matches!(rule.kind, RuleKind::Assign(_) | RuleKind::Extend { .. });
        for &id in &machine.rule_order {
            let body = &machine[id].body;
            updates[id.index()] = machine[id].recursive && machine.reaches(body, is_update);
            Rule::walk(body, &mut |rule| {
                updates[id.index()] |=
                    is_update(rule) || rule.callee().is_some_and(|callee| updates[callee.index()]);
            });
        }
        Self {
            machine,
            thresholds,
            vocabulary,
            call_sites,
            updates,
            repeated_extends,
            rounds: FxHashSet::default(),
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
        self.hidden = self.hidden_by(&named.params).into();
        self.group(&named.body)
    }

    fn site(&self, rule: &'m Rule) -> Site<'m> {
        Site { rule, keys: self.keys.clone(), hidden: self.hidden.clone(), is_inside: false }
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
                self.push_keys(each.variables());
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
            RuleKind::While { condition, body } => {
                Some(Item::Rounds(self.rounds(site, condition, body)))
            }
            RuleKind::Extend { domain, locals, body } => {
                let domain = self.machine[*domain].elements.filter(|_| !locals.is_empty())?;
                self.extend(site, domain, locals, body, group)
            }
            // Only an inverse retracts.
            RuleKind::Skip | RuleKind::Retract(_) | RuleKind::Error => None,
        }
    }

    fn rounds(&mut self, site: Site<'m>, condition: &Term, body: &'m [Rule]) -> Rounds<'m> {
        // The term for a round's number holds those of all outer loops. Unless these get names, its
        // size doubles with each loop.
        if self.keys.iter().filter(|key| self.is_round(key)).count() > 1 {
            self.rename_keys(site.rule, &[]);
        }
        let (keys, round) =
            (self.keys.clone(), self.vocabulary.local("round".to_owned(), LocalKind::Let));
        self.rounds.insert(round);
        self.push_keys([round]);
        let outdated = self.forget_the_state();
        let (condition, body) = (self.term(condition), self.group(body));
        self.inlined.extend(outdated);
        Rounds { site, keys, round, condition, body }
    }

    fn extend(
        &mut self,
        site: Site<'m>,
        domain: SymbolId,
        elements: &'m [LocalId],
        body: &'m [Rule],
        group: &mut Group<'m>,
    ) -> Option<Item<'m>> {
        let mut own_group = self.repeated_extends.contains(&site.rule.node).then(Group::default);
        if own_group.is_some() {
            self.push_keys([elements[0]]);
        }
        let extension =
            Extension { site: Site { is_inside: true, ..self.site(site.rule) }, domain, elements };
        let group = own_group.as_mut().unwrap_or(group);
        group.items.push(Item::Extend(extension.clone()));
        body.iter().for_each(|inner| self.add(inner, group));
        own_group.map(|body| Item::RepeatedExtend(site, extension, body))
    }

    fn push_keys(&mut self, locals: impl IntoIterator<Item = LocalId>) {
        self.keys = self.keys.iter().cloned().chain(locals.into_iter().map(Term::local)).collect();
    }

    fn is_round(&self, key: &Term) -> bool {
        key.as_local().is_some_and(|id| self.rounds.contains(&id))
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
        if self.call_sites[callee.index()] > 1
            || self.machine[callee].recursive
            || !self.keys.is_empty()
        {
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

    fn hidden_by(&self, locals: &[LocalId]) -> Vec<Definition> {
        let hides = locals.iter().filter_map(|&local| self.machine[local].hides);
        // As a term, a domain's name is the variable that holds its elements.
        let elements = |hidden| {
            let Definition::Enum(id) = hidden else { return None };
            self.machine[id].elements.map(Definition::Symbol)
        };
        hides.flat_map(|hidden| [Some(hidden), elements(hidden)]).flatten().collect()
    }

    fn enter_scope_of(&mut self, rule: &Rule) {
        let hides = self.hidden_by(&rule.bound_locals());
        if self.keys.iter().any(|key| key.named().is_some_and(|it| hides.contains(&it))) {
            self.rename_keys(rule, &hides);
        }
        if !hides.is_empty() {
            self.hidden = self.hidden.iter().copied().chain(hides).collect();
        }
    }

    /// Gives a second name, around `rule`, to the keys that it hides and to the numbers of rounds.
    fn rename_keys(&mut self, rule: &Rule, hides: &[Definition]) {
        let (mut keys, mut aliases) = (self.keys.to_vec(), Vec::new());
        for key in &mut keys {
            let Some(id) = key.as_local() else { continue };
            if self.is_round(key) || hides.contains(&Definition::Local(id)) {
                let name = format!("outer_{}", self.vocabulary.machine[id].name);
                let local = self.vocabulary.unique_local(&name, LocalKind::Let);
                aliases.push(Binding { local, value: std::mem::replace(key, Term::local(local)) });
            }
        }
        self.keys = keys.into();
        self.aliases.push((rule.node, aliases));
    }

    fn leave_scope(&mut self, outside: &Site) {
        (self.keys, self.hidden) = (outside.keys.clone(), outside.hidden.clone());
    }
}
