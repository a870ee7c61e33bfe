//! Walks the shape once, deciding what B records and writing C as it goes.
//!
//! One rule keeps B faithful: bookkeeping is put only where the step is certain to make a
//! principal update or to fail, so B is terminal in just the states where A is.

use revasm_ir::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Style;
use super::calls::Callee;
use super::lean::{self, Reason, Scene};
use super::records::{Declaration, Record, Records};
use super::shape::{Builder, Group, Item, Site, Writers, regroup};
use crate::print::{Code, Names};
use revasm_ir::{
    BinaryOp, Binding, LocalId, Machine, Rule, RuleId, RuleKind, Section, SymbolId, Term,
};
use revasm_logic::{Facts, Kinds, Lights, Types};

#[derive(Clone, Copy)]
pub(super) struct Options {
    pub style: Style,
    /// Whether bookkeeping may be guarded by green lights.
    pub green_lights: bool,
    /// The file's own bookkeeping counts as principal.
    pub for_stepping: bool,
    /// Whether runs are known to start from `init`.
    pub from_init: bool,
    pub explain: bool,
}

impl Options {
    pub fn new(style: Style) -> Self {
        Self { style, green_lights: true, for_stepping: false, from_init: true, explain: false }
    }

    /// The next options to try, which copy less of the user's text into new places.
    pub fn plainer(self) -> Option<Self> {
        match self.style {
            Style::Lean => Some(Self { style: Style::Theorem, ..self }),
            Style::Theorem => self.green_lights.then_some(Self { green_lights: false, ..self }),
        }
    }
}

/// What B gains around one of the user's rules.
#[derive(Default)]
pub(super) struct Attachment {
    /// In the same state as the rule: in parallel with it, or just before it in a `seq`.
    pub before: Vec<Code>,
    pub beside: Vec<Code>,
    /// For the last part of a `seq`: further parts.
    pub after: Vec<Code>,
    /// A scaffold `let` around the rule.
    pub bindings: Vec<Binding>,
    /// A scaffold `seq`, inside that `let`, with this as its second part.
    pub then: Option<Code>,
    /// For a call: the key to pass.
    pub key: Option<Term>,
}

/// A named rule that undoes another.
pub(super) struct Twin {
    pub of: RuleId,
    pub name: String,
    pub keyed: bool,
    pub body: Vec<Code>,
}

pub(super) struct Plan<'m> {
    pub names: Names<'m>,
    pub declarations: Vec<Declaration>,
    pub attachments: FxHashMap<NodeId, Attachment>,
    pub twins: Vec<Twin>,
    pub key_param: Option<LocalId>,
    pub inverse: Vec<Code>,
    /// By assignment number: Instr and Undo in the theorem style, and what the lean style does.
    pub instr_and_undo: Vec<(u32, Vec<Code>, Code)>,
    pub reasons: Vec<(u32, Reason)>,
}

/// What is known where a group stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    /// C gets here only if the step being undone did.
    pub known: bool,
    /// And only if that step made an update here.
    pub fired: bool,
    /// A step that gets here makes an update somewhere or fails, and C comes here to undo it.
    /// So anything may be recorded.
    pub certain: bool,
    /// Nothing further out moves the counter for the updates here.
    pub uncounted: bool,
    /// A scaffold further out needs to be told of the updates here.
    pub watched: bool,
}

pub(super) struct Planner<'m, 'a> {
    pub machine: &'m Machine,
    pub options: Options,
    pub plan: Plan<'m>,
    pub records: Records<'m>,
    pub lights: Lights<'a>,
    pub scene: Scene<'a>,
    pub own_counter: Option<SymbolId>,
    pub callees: Vec<Callee>,
    /// What tells apart the times that the current rule fires in one step, as C names it.
    pub keys: Vec<Term>,
    /// Identifies the loop or the named rule that `keys` belong to.
    pub frame: u32,
    pub frames: u32,
    /// Set by the updates that a scaffold watches.
    pub flag: Option<Record>,
    /// The conditions of C that read an arm's record.
    pub recorded_tests: FxHashSet<Term>,
    pub scratch_locals: FxHashMap<&'static str, LocalId>,
}

pub(super) fn plan<'m>(machine: &'m Machine, program: &'m Section, options: Options) -> Plan<'m> {
    let is_lean = options.style == Style::Lean;
    let (mut names, mut types) = (Names::new(machine), Types::new(machine));
    let mut builder = Builder::new(machine, program, options.for_stepping);
    let mut root = builder.body(&program.body, Vec::new(), &mut names);
    let (mut bodies, key_param) =
        super::calls::keyed_bodies(machine, &root, &mut builder, &mut names);

    let mut sure_rules = vec![false; machine.rules.len()];
    for (id, body) in &mut bodies {
        regroup(body, is_lean.then_some(&mut Facts::new(&types)), &sure_rules, &names);
        sure_rules[id.index()] = body.sure;
    }
    regroup(&mut root, is_lean.then_some(&mut Facts::new(&types)), &sure_rules, &names);
    let writers = Writers::new(machine, &mut root, bodies.iter_mut().map(|(id, body)| (*id, body)));

    let start = (is_lean && options.from_init).then(|| lean::Start::new(machine));
    let own_counter = start.as_ref().and_then(|start| start.own_counter(&root, &writers, &names));
    own_counter.iter().for_each(|&counter| types.narrow(counter, Kinds::NAT));
    let mut scene = Scene::new(&types, &writers, own_counter);
    start
        .iter()
        .for_each(|start| start.assume_last_step_lemma(&root, program, &writers, &mut scene.facts));

    let attachments = builder
        .aliases
        .drain(..)
        .map(|(rule, bindings)| (rule.node, Attachment { bindings, ..Attachment::default() }));
    let mut planner = Planner {
        machine,
        options,
        plan: Plan {
            names,
            declarations: Vec::new(),
            attachments: attachments.collect(),
            twins: Vec::new(),
            key_param,
            inverse: Vec::new(),
            instr_and_undo: Vec::new(),
            reasons: Vec::new(),
        },
        records: Records::new(machine, own_counter),
        lights: Lights::new(&types),
        scene,
        own_counter,
        callees: super::calls::callees(machine, &bodies, &builder.call_sites),
        keys: Vec::new(),
        frame: 0,
        frames: 0,
        flag: None,
        recorded_tests: FxHashSet::default(),
        scratch_locals: FxHashMap::default(),
    };
    if root.updates() {
        planner.program(&root);
    }
    bodies.iter().rev().for_each(|(id, body)| planner.twin(*id, body));
    planner.finish()
}

impl<'m> Planner<'m, '_> {
    pub fn is_lean(&self) -> bool {
        self.options.style == Style::Lean
    }

    fn program(&mut self, root: &Group<'m>) {
        let counted = self.own_counter.is_some() || (self.is_lean() && self.count_once(root));
        self.plan.inverse = self.group(
            root,
            Reach { known: true, fired: true, uncounted: !counted, ..Reach::default() },
        );
        let counter = &self.records.counter;
        self.plan.inverse.insert(
            0,
            Code::Assign(counter.clone(), Term::binary(BinaryOp::Sub, counter, &Term::int(1))),
        );
    }

    fn finish(mut self) -> Plan<'m> {
        if !self.plan.inverse.is_empty() {
            let mut undo = std::mem::take(&mut self.plan.inverse);
            undo.splice(1..1, self.flag.iter().map(Record::clear));
            self.plan.inverse = vec![Code::guarded(
                Term::binary(BinaryOp::Gt, &self.records.counter, &Term::int(0)),
                undo,
            )];
            self.records.give_names(&mut self.plan.names);
            self.plan.declarations = self.records.declarations;
        }
        self.plan.twins.sort_by_key(|twin| twin.of);
        self.plan
    }

    /// The rules of C that undo `group`.
    pub fn group(&mut self, group: &Group<'m>, reach: Reach) -> Vec<Code> {
        let reach = Reach { certain: reach.certain || group.sure, ..reach };
        if reach.watched
            && let Some(write) = group.writes().last()
        {
            self.raise_flag(&write.site);
        }
        if self.is_lean() {
            self.lean_group(group, reach)
        } else {
            self.theorem_group(group, reach)
        }
    }

    /// Undoes an item that both styles treat alike.
    pub fn structured(&mut self, item: &Item<'m>, reach: Reach) -> Vec<Code> {
        match item {
            Item::Seq(site, parts) => self.sequence(site, parts, reach),
            Item::Loop(each) => self.forall(each, reach),
            Item::Inlined(_, rule, body) => self.inlined_call(*rule, body, reach),
            Item::Call(site, rule) => self.keyed_call(site, *rule, reach),
            Item::Write(_) | Item::Cases(..) => Vec::new(),
        }
    }

    /// C undoes the parts in reverse order, each in the state that the later ones leave.
    fn sequence(&mut self, site: &Site<'m>, parts: &[Group<'m>], reach: Reach) -> Vec<Code> {
        let mut inside =
            Reach { uncounted: false, fired: reach.fired && parts.len() == 1, ..reach };
        if reach.uncounted
            && !self.count_beside(site)
            && let RuleKind::Seq(rules) = &site.rule.kind
            && let Some(last) = rules.last()
        {
            let count = self.if_flagged(site, vec![self.count()]);
            self.attach(last).after.push(count);
            inside.watched = true;
        }
        let mut undone = Vec::new();
        for index in 0..parts.len() {
            let outer = self.scene.enter_part(parts, index);
            undone.push(self.group(&parts[index], inside));
            self.scene.leave_part(outer);
        }
        undone.retain(|part| !part.is_empty());
        undone.reverse();
        if undone.len() > 1 { vec![Code::Seq(undone)] } else { undone.pop().unwrap_or_default() }
    }

    pub fn attach(&mut self, rule: &Rule) -> &mut Attachment {
        self.plan.attachments.entry(rule.node).or_default()
    }

    /// Puts `code` where it fires with the rule at `site`: after an assignment, before anything else.
    pub fn attach_at(&mut self, site: &Site, code: Code) {
        let attachment = self.attach(site.rule);
        match site.rule.kind {
            RuleKind::Assign(_) => attachment.beside.push(code),
            _ => attachment.before.push(code),
        }
    }

    /// A local for generated text. Inner uses may hide outer ones.
    pub fn scratch_local(&mut self, name: &'static str) -> LocalId {
        *self.scratch_locals.entry(name).or_insert_with(|| self.plan.names.new_local(name))
    }

    /// Plans `inside` with other keys, in a frame of its own.
    pub fn in_frame<T>(&mut self, keys: Vec<Term>, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.frames += 1;
        let outer = (
            std::mem::replace(&mut self.keys, keys),
            std::mem::replace(&mut self.frame, self.frames),
        );
        let result = inside(self);
        (self.keys, self.frame) = outer;
        result
    }
}
