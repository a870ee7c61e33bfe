//! Builds the shape from the IR.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Case, Group, Item, Loop, Site, Write};
use crate::print::Names;
use revasm_ir::{
    Binder, Binders, Binding, LocalId, Machine, Quantifier, Rule, RuleId, RuleKind, Section, Term,
    TermKind,
};

/// A bound name with a larger term stays a name, whose value the inverse does not know.
const INLINED_SIZE: u32 = 40;

pub(in crate::reversify) struct Builder<'m> {
    machine: &'m Machine,
    /// Whether the file's own bookkeeping counts as principal. If not, it is passed over.
    with_bookkeeping: bool,
    /// For each named rule, how many calls of it `program` reaches.
    pub call_sites: Vec<usize>,
    updates: Vec<bool>,
    inlined: FxHashMap<LocalId, Term>,
    keys: Rc<[Term]>,
    /// Rules that hide a loop variable which is a key, each with the new names to give around it.
    pub aliases: Vec<(&'m Rule, Vec<Binding>)>,
}

impl<'m> Builder<'m> {
    pub fn new(machine: &'m Machine, program: &'m Section, with_bookkeeping: bool) -> Self {
        let (mut call_sites, mut updates) =
            (vec![0; machine.rules.len()], vec![false; machine.rules.len()]);
        let reached = machine.reached_from([&program.body]);
        let bodies = machine
            .rules
            .iter()
            .zip(reached)
            .filter(|(_, reached)| *reached)
            .map(|(rule, _)| &rule.body);
        for body in bodies.chain([&program.body]) {
            Rule::walk(body, &mut |rule| {
                if let RuleKind::Call { rule, .. } = rule.kind {
                    call_sites[rule.index()] += 1;
                }
            });
        }
        for &id in &machine.rule_order {
            Rule::walk(&machine[id].body, &mut |rule| match rule.kind {
                _ if rule.bookkeeping && !with_bookkeeping => {}
                RuleKind::Assign(_) => updates[id.index()] = true,
                RuleKind::Call { rule, .. } => updates[id.index()] |= updates[rule.index()],
                _ => {}
            });
        }
        Self {
            machine,
            with_bookkeeping,
            call_sites,
            updates,
            inlined: FxHashMap::default(),
            keys: Rc::new([]),
            aliases: Vec::new(),
        }
    }

    /// The body of `program`, or of a rule whose calls are told apart by `keys`.
    pub fn body(&mut self, block: &'m [Rule], keys: Vec<Term>, names: &mut Names) -> Group<'m> {
        self.inlined.clear();
        self.keys = keys.into();
        self.group(block, names)
    }

    fn site(&self, rule: &'m Rule) -> Site<'m> {
        Site { rule, keys: self.keys.clone() }
    }

    fn group(&mut self, block: &'m [Rule], names: &mut Names) -> Group<'m> {
        let mut group = Group {
            source: block.first().map(|first| (block, self.site(first))),
            ..Group::default()
        };
        block.iter().for_each(|rule| self.add(rule, &mut group, names));
        group
    }

    fn add(&mut self, rule: &'m Rule, group: &mut Group<'m>, names: &mut Names) {
        if rule.bookkeeping && !self.with_bookkeeping {
            return;
        }
        let site = self.site(rule);
        let (outer_keys, aliases, items) =
            (self.keys.clone(), self.aliases.len(), group.items.len());
        let item = self.item(site, group, names);
        self.keys = outer_keys;
        let updates = |item: &Item| {
            matches!(item, Item::Write(_) | Item::Call(..))
                || item.groups().iter().any(|it| it.updates())
        };
        group.items.extend(item.filter(updates));
        if group.items.len() == items {
            self.aliases.truncate(aliases);
        }
    }

    fn item(
        &mut self,
        site: Site<'m>,
        group: &mut Group<'m>,
        names: &mut Names,
    ) -> Option<Item<'m>> {
        let rule = site.rule;
        let body = match &rule.kind {
            RuleKind::Assign(assignment) => {
                let location = self.term(&Term::apply(assignment.symbol, assignment.args.clone()));
                return Some(Item::Write(Write {
                    site,
                    assignment,
                    location,
                    value: self.term(&assignment.value),
                    position: 0,
                }));
            }
            RuleKind::If(arms) => {
                let case = |arm: &'m revasm_ir::Arm| Case {
                    guard: arm.guard.as_ref().map(|it| self.term(it)),
                    chosen: None,
                    group: self.group(&arm.body, names),
                };
                let mut cases: Vec<_> = arms.iter().map(case).collect();
                if cases.last().is_some_and(|last| last.guard.is_some()) {
                    cases.push(Case { guard: None, chosen: None, group: Group::default() });
                }
                return Some(Item::Cases(site, cases));
            }
            RuleKind::Choose { binders, body, otherwise, .. } => {
                self.keep_keys_visible(rule, binders.each.iter().map(|it| it.local), names);
                let binders = self.binders(binders);
                let any = TermKind::Quantified(
                    Quantifier::Exists,
                    binders.each.clone(),
                    binders.filter.clone().unwrap_or_else(|| Term::truth(true)),
                );
                let chosen = Case {
                    guard: Some(any.into()),
                    chosen: Some(binders),
                    group: self.group(body, names),
                };
                return Some(Item::Cases(
                    site,
                    vec![
                        chosen,
                        Case { guard: None, chosen: None, group: self.group(otherwise, names) },
                    ],
                ));
            }
            RuleKind::Forall { binders, body } => {
                self.keep_keys_visible(rule, binders.each.iter().map(|it| it.local), names);
                let visible = binders
                    .each
                    .iter()
                    .filter(|binder| !binder.hidden)
                    .map(|binder| Term::local(binder.local));
                self.keys = self.keys.iter().cloned().chain(visible).collect();
                return Some(Item::Loop(Loop {
                    site,
                    binders: self.binders(binders),
                    body: self.group(body, names),
                }));
            }
            RuleKind::Seq(parts) if self.with_bookkeeping || !rule.scaffold => {
                return Some(Item::Seq(site, self.parts(parts, names)));
            }
            RuleKind::Call { rule: called, args, .. } => {
                return self.call(site, *called, args, names);
            }
            RuleKind::Assert(condition) => {
                group.asserts.push(self.term(condition));
                return None;
            }
            RuleKind::Skip | RuleKind::Error => return None,
            RuleKind::Let { bindings, body } => {
                self.keep_keys_visible(rule, bindings.iter().map(|it| it.local), names);
                bindings.iter().for_each(|binding| self.bind(binding.local, &binding.value));
                body
            }
            RuleKind::Par(body) | RuleKind::Seq(body) => body,
        };
        body.iter().for_each(|inner| self.add(inner, group, names));
        None
    }

    fn parts(&mut self, parts: &'m [Rule], names: &mut Names) -> Vec<Group<'m>> {
        // After an update, a bound name no longer equals its term, unless that ignores the state.
        let machine = self.machine;
        let is_fixed = |term: &Term| {
            !term.any(&mut |part| matches!(part.kind(), TermKind::Apply(id, _) if !machine[*id].kind.is_static()))
        };
        let (mut groups, mut outdated) = (Vec::<Group>::new(), Vec::new());
        for part in parts {
            let group = self.group(std::slice::from_ref(part), names);
            if group.updates() {
                if groups.is_empty() {
                    outdated.extend(self.inlined.extract_if(|_, term| !is_fixed(term)));
                }
                groups.push(group);
            }
        }
        self.inlined.extend(outdated);
        groups
    }

    fn call(
        &mut self,
        site: Site<'m>,
        called: RuleId,
        args: &[Term],
        names: &mut Names,
    ) -> Option<Item<'m>> {
        if !self.updates[called.index()] {
            return None;
        }
        if self.call_sites[called.index()] > 1 || !self.keys.is_empty() {
            return Some(Item::Call(site, called));
        }
        let named = &self.machine[called];
        named.params.iter().zip(args).for_each(|(&param, argument)| self.bind(param, argument));
        Some(Item::Inlined(site, called, self.group(&named.body, names)))
    }

    fn bind(&mut self, local: LocalId, value: &Term) {
        let value = self.term(value);
        if value.size() <= INLINED_SIZE {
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
        let each = binders
            .each
            .iter()
            .map(|binder| Binder { domain: self.term(&binder.domain), ..*binder });
        Binders {
            each: each.collect(),
            filter: binders.filter.as_ref().map(|filter| self.term(filter)),
        }
    }

    /// Records inside `rule` are keyed by the loop variables around it, which it may hide.
    fn keep_keys_visible(
        &mut self,
        rule: &'m Rule,
        bound: impl Iterator<Item = LocalId> + Clone,
        names: &mut Names,
    ) {
        let mut aliases = Vec::new();
        let mut visible = |key: &Term| match *key.kind() {
            TermKind::Local(id) if bound.clone().any(|it| names.local(it) == names.local(id)) => {
                let local = names.new_local(&format!("outer_{}", names.local(id)));
                aliases.push(Binding { local, value: key.clone() });
                Term::local(local)
            }
            _ => key.clone(),
        };
        self.keys = self.keys.iter().map(&mut visible).collect();
        if !aliases.is_empty() {
            self.aliases.push((rule, aliases));
        }
    }
}
