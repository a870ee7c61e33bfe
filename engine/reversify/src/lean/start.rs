//! What follows from state 0: the program's own counter, and the paper's last-step lemma.

use rustc_hash::FxHashMap;

use crate::options::Options;
use crate::shape::{Group, Item, Write, Writers};
use revasm_ir::value::Value;
use revasm_ir::{Builtin, Definition, Machine, Rule, RuleKind, SymbolId, Term, TermKind};
use revasm_logic::{Facts, Lights};

pub(crate) struct Start<'m> {
    machine: &'m Machine,
    /// The symbols that `init` may assign, each with its value if that is certain.
    initialized: FxHashMap<SymbolId, Option<Term>>,
}

impl<'m> Start<'m> {
    pub fn new(machine: &'m Machine) -> Self {
        let init = machine.init.iter().map(|init| &init.body);
        let called = machine
            .rules
            .iter()
            .zip(machine.reached_from(init.clone()))
            .filter(|(_, reached)| *reached);
        let mut assignments = FxHashMap::<SymbolId, usize>::default();
        for body in init.clone().chain(called.map(|(rule, _)| &rule.body)) {
            Rule::walk(body, &mut |rule| {
                if let Some(assignment) = rule.as_assignment().filter(|_| !rule.bookkeeping) {
                    *assignments.entry(assignment.symbol).or_default() += 1;
                }
            });
        }
        let mut initialized: FxHashMap<_, _> =
            assignments.keys().map(|&symbol| (symbol, None)).collect();
        for rule in init.flatten() {
            if let RuleKind::Assign(assignment) = &rule.kind
                && assignments.get(&assignment.symbol) == Some(&1)
                && matches!(assignment.value.kind(), TermKind::Literal(_))
            {
                initialized.insert(assignment.symbol, Some(assignment.value.clone()));
            }
        }
        Self { machine, initialized }
    }

    /// A static term for the value of a variable in state 0.
    fn initial(&self, id: SymbolId) -> Option<Term> {
        let symbol = &self.machine[id];
        let default = || {
            symbol
                .term
                .clone()
                .unwrap_or_else(|| Term::literal(Value::default_of(symbol.ty, self.machine)))
        };
        self.initialized
            .get(&id)
            .cloned()
            .unwrap_or_else(|| Some(default()))
            .filter(|_| symbol.params.is_empty())
    }

    /// A variable that starts at 0, goes up by one in every step that makes an update, and is
    /// assigned nowhere else. By induction it is the number of steps taken. Every record mentions
    /// it, so no bound name may hide it.
    pub fn own_counter(
        &self,
        root: &Group,
        writers: &Writers,
        options: &Options,
    ) -> Option<SymbolId> {
        let serves = |id: SymbolId| {
            self.initial(id).and_then(|term| term.as_int()) == Some(0)
                && self.machine.locals.iter().all(|it| it.hides != Some(Definition::Symbol(id)))
                && counts_all(root, id)
                && increments_outside_loops(root, id) == writers.total(id)
        };
        // It fires with every update, so it is found on the way down to any one of them.
        let path = std::iter::successors(Some(root), |group| {
            direct_groups(group.items.first()?).into_iter().find(|it| it.updates())
        });
        path.flat_map(Group::writes)
            .filter(|write| is_increment(write))
            .take(options.thresholds.compared)
            .map(|write| write.assignment.symbol)
            .find(|&id| serves(id))
    }

    /// If a variable is assigned only by groups after which the green light is off, then in every
    /// state from which a step is taken it still has its initial value.
    pub fn assume_last_step_lemma(
        &self,
        root: &Group,
        program: &[Rule],
        writers: &Writers,
        facts: &mut Facts,
    ) {
        let light = Lights::new(facts.types).of_block(program).term;
        let mut final_writers = FxHashMap::default();
        count_final_writers(root, &light, facts, &mut final_writers);
        for id in self
            .machine
            .symbol_ids()
            .filter(|id| final_writers.get(id) == Some(&writers.total(*id)))
        {
            if let Some(initial) = self.initial(id) {
                facts.assume_equal(&Term::apply(id, Vec::new()), &initial);
            }
        }
    }
}

/// The groups of an item that run at most once a step, and whose updates are the step's last word.
fn direct_groups<'a, 'm>(item: &'a Item<'m>) -> Vec<&'a Group<'m>> {
    if matches!(item, Item::Branches(..) | Item::OnlyCall(..)) { item.groups() } else { Vec::new() }
}

fn is_increment(write: &Write) -> bool {
    write.assignment.args.is_empty()
        && (write.value.split_offset() == (&write.location, 1)
            || matches!(write.value.kind(), TermKind::Builtin(Builtin::Increment, args) if args[0] == write.location))
}

/// Whether any update in `group` comes with an assignment to `counter`.
fn counts_all(group: &Group, counter: SymbolId) -> bool {
    let covers = |item: &Item| {
        let inner = direct_groups(item);
        !inner.is_empty() && inner.iter().all(|group| counts_all(group, counter))
    };
    group.writes().any(|write| write.assignment.symbol == counter) || group.items.iter().all(covers)
}

fn increments_outside_loops(group: &Group, counter: SymbolId) -> usize {
    let here = group
        .writes()
        .filter(|write| write.assignment.symbol == counter && is_increment(write))
        .count();
    here + group
        .items
        .iter()
        .flat_map(direct_groups)
        .map(|inner| increments_outside_loops(inner, counter))
        .sum::<usize>()
}

/// `facts` hold of every state. Assuming in them what a group leaves behind must put out the light.
fn count_final_writers(
    group: &Group,
    light: &Term,
    facts: &mut Facts,
    counts: &mut FxHashMap<SymbolId, usize>,
) {
    let variables = || group.writes().filter(|write| write.assignment.args.is_empty());
    let left: Vec<_> = variables()
        .map(|write| (&write.location, facts.constant(&write.value), facts.kinds(&write.value)))
        .collect();
    let is_last = !left.is_empty()
        && facts.scoped(|facts| {
            for (location, value, kinds) in left {
                facts.assume_kinds(location, kinds);
                value
                    .into_iter()
                    .for_each(|value| facts.assume_equal(location, &Term::literal(value)));
            }
            facts.rules_out(light, true)
        });
    if is_last {
        return count_writers(group, counts);
    }
    group
        .items
        .iter()
        .flat_map(direct_groups)
        .for_each(|inner| count_final_writers(inner, light, facts, counts));
}

fn count_writers(group: &Group, counts: &mut FxHashMap<SymbolId, usize>) {
    group.writes().for_each(|write| *counts.entry(write.assignment.symbol).or_default() += 1);
    group.items.iter().flat_map(Item::groups).for_each(|inner| count_writers(inner, counts));
}
