//! Walks the shape once, deciding what B records and writing C as it goes.

use revasm_ir::cancellation::stop_if_cancelled;
use revasm_ir::{Block, LocalId, Machine, NodeId, Rule, RuleId, Term};
use revasm_logic::{Lights, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assemble::{Attachment, Attachments, UndoRule};
use crate::context::{Context, Undone};
use crate::explanation::Explanations;
use crate::focus::Focus;
use crate::lean::Transition;
use crate::options::{Options, Style};
use crate::records::{Holds, Record, Records};
use crate::shape::{Group, Item, Site};
use crate::vocabulary::Vocabulary;

pub(crate) struct Planner<'m, 'a> {
    pub machine: &'m Machine,
    pub types: &'a Types<'a>,
    pub options: Options,
    pub lights: Lights<'a>,
    pub transition: Transition<'a>,
    pub callees: FxHashMap<RuleId, Callee>,
    /// The keys of the current place, as C names them.
    pub keys: Vec<Term>,
    /// Identifies the loop or the named rule that `keys` belong to.
    pub frame: u32,
    pub frames: u32,
    /// The conditions of C that read the record of an arm.
    pub recorded_tests: FxHashSet<Term>,

    pub vocabulary: Vocabulary,
    pub records: Records,
    pub attachments: Attachments,
    /// B's term for each key that stands for the number of a round.
    pub round_numbers: FxHashMap<LocalId, Term>,
    pub undo_rules: Vec<UndoRule>,
    pub explanations: Explanations,
    pub focus: Option<Focus<'m>>,
}

/// A named rule that can be called twice in a step, and what holds at the calls planned so far.
pub(crate) struct Callee {
    pub undo_rule: RuleId,
    /// The ancillary parameters that tell its calls apart.
    pub params: Vec<LocalId>,
    pub call_sites: usize,
    pub calls_planned: i64,
    /// Too large for C to enter unless it was called.
    pub is_large: bool,
    /// For a recursive rule, the calls that only count one level deeper. At most one of them fires
    /// for each call of the one rule that they are in.
    pub descents: Vec<NodeId>,
    pub always_reached: bool,
    pub may_always_record: bool,
    /// The record of whether a call made an update, once something needs it.
    pub fired: Option<Record>,
}

impl<'m> Planner<'m, '_> {
    /// The rules of C that undo `group`.
    pub fn group(&mut self, group: &Group<'m>, context: &Context) -> Block {
        stop_if_cancelled();
        let context = Context {
            may_record: context.may_record || group.sure,
            depth: context.depth + 1,
            ..context.clone()
        };
        if self.is_lean(&context) {
            self.lean_group(group, context)
        } else {
            self.theorem_group(group, Context { undone: Undone::Regardless, ..context })
        }
    }

    pub fn is_lean(&self, context: &Context) -> bool {
        self.options.style == Style::Lean && context.depth <= self.options.thresholds.depth
    }

    /// Undoes an item that both styles treat alike. Each style does the other items itself.
    pub fn structured(&mut self, item: &Item<'m>, context: &Context) -> Block {
        match item {
            Item::Seq(site, parts) => self.sequence(site, parts, context),
            Item::Loop(each) => self.forall(each, context),
            Item::Rounds(rounds) => self.rounds(rounds, context),
            Item::RepeatedExtend(_, extension, body) => self.retract_each(extension, body, context),
            Item::OnlyCall(_, rule, body) => self.only_call(*rule, body, context),
            Item::KeyedCall(site, rule) => self.keyed_call(site, *rule, context),
            Item::Write(_) | Item::Extend(_) | Item::Branches(..) => Vec::new(),
        }
    }

    /// A new record with the current keys.
    pub fn declare(&mut self, name: String, holds: Holds) -> Record {
        self.records.declare(name, holds, &self.keys, &mut self.vocabulary)
    }

    /// Makes `bookkeeping` fire whenever the rule at `site` is reached, and in the same state.
    ///
    /// Of several faults in a step the first counts. So what could fail, ask or run long comes
    /// after the user's rule, which has by then evaluated the same terms.
    pub fn attach(&mut self, site: &Site, bookkeeping: Block) {
        if site.is_inside {
            return self.attachment(site.rule).inside.extend(bookkeeping);
        }
        let is_harmless = self.is_harmless(&bookkeeping);
        let attachment = self.attachment(site.rule);
        if !is_harmless {
            attachment.must_follow = true;
        }
        if is_harmless && site.rule.as_assignment().is_none() {
            attachment.before.extend(bookkeeping);
        } else {
            attachment.beside.extend(bookkeeping);
        }
    }

    pub fn attachment(&mut self, rule: &Rule) -> &mut Attachment {
        self.attachments.entry(rule.node).or_default()
    }

    /// Whether `block` can be evaluated ahead of the user's rules without anyone noticing.
    pub fn is_harmless(&self, block: &[Rule]) -> bool {
        let mut harmless = true;
        Rule::walk(block, &mut |rule| {
            rule.each_term(|term| harmless &= self.types.always_ends(term));
        });
        harmless
    }

    /// Plans `inside` with other keys, in a frame of its own.
    pub fn in_frame<T>(&mut self, keys: Vec<Term>, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.frames += 1;
        let outer_keys = std::mem::replace(&mut self.keys, keys);
        let outer_frame = std::mem::replace(&mut self.frame, self.frames);
        let result = inside(self);
        (self.keys, self.frame) = (outer_keys, outer_frame);
        result
    }
}
