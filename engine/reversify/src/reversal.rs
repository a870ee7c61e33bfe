//! Runs the passes in order.

use revasm_ir::limits::REVERSIFIED_RULES;
use revasm_ir::{BinaryOp, Block, LocalId, Machine, NodeId, Rule, RuleId, Term};
use revasm_logic::{Kinds, Lights, Types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::assemble::{Attachment, Attachments, UndoRule, assemble};
use crate::calls::callees;
use crate::context::{Context, Signal, Undone};
use crate::explanation::{Explanations, InstrAndUndo};
use crate::focus::Focus;
use crate::fresh_locals::Copier;
use crate::generated::{assign, guarded};
use crate::lean::{Start, Transition};
use crate::options::{Options, Style};
use crate::planner::Planner;
use crate::records::Records;
use crate::shape::{Group, Shape};
use crate::vocabulary::Vocabulary;

pub struct Reversal {
    /// B, with C as its `inverse`. A's declarations and nodes keep their ids, and new ones follow.
    pub machine: Machine,
    /// The new named rules, in the order of the rules that they undo.
    pub undo_rules: Vec<RuleId>,
    pub explanations: Explanations,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    NoProgram,
    /// More than [`REVERSIFIED_RULES`].
    TooManyRules,
    /// An `extend` in a loop over a list, whose turns for equal elements go on differently after it.
    IndistinguishableTurns(NodeId),
}

/// Bookkeeping that `machine` already has is undone like any other update, and its `inverse` is
/// replaced.
pub fn reversify(machine: &Machine, options: Options) -> Result<Reversal, Refusal> {
    let Plan {
        vocabulary, attachments, round_numbers, mut undo_rules, inverse, explanations, ..
    } = plan(machine, options, None)?;
    undo_rules.sort_by_key(|rule| rule.original);
    let ids = undo_rules.iter().map(|rule| rule.id).collect();
    let machine =
        assemble(Copier::new(vocabulary, round_numbers), attachments, undo_rules, inverse);
    Ok(Reversal { machine, undo_rules: ids, explanations })
}

/// The theorem's rules for σ`number`, just as [`reversify`] writes them, at a small part of its cost.
pub fn instr_and_undo(machine: &Machine, number: u32) -> Option<InstrAndUndo> {
    let focus = Focus::on(machine, number)?;
    let plan = plan(machine, Options::new(Style::Theorem), Some(focus)).ok()?;
    let (mut instr, undo) = plan.focus?.found?;
    let mut copier = Copier::new(plan.vocabulary, plan.round_numbers);
    copier.block(&mut instr);
    Some(InstrAndUndo { vocabulary: copier.vocabulary.machine, instr, undo })
}

/// What the planner has decided.
struct Plan<'m> {
    vocabulary: Vocabulary,
    attachments: Attachments,
    round_numbers: FxHashMap<LocalId, Term>,
    undo_rules: Vec<UndoRule>,
    inverse: Block,
    explanations: Explanations,
    focus: Option<Focus<'m>>,
}

fn plan<'m>(
    machine: &'m Machine,
    options: Options,
    focus: Option<Focus<'m>>,
) -> Result<Plan<'m>, Refusal> {
    let program = &machine.program.as_ref().ok_or(Refusal::NoProgram)?.body;
    let bodies = machine.rules.iter().map(|rule| &rule.body).chain([program]);
    if bodies.map(|body| Rule::count(body)).sum::<usize>() > REVERSIFIED_RULES {
        return Err(Refusal::TooManyRules);
    }
    let (mut vocabulary, mut types) = (Vocabulary::new(machine), Types::new(machine));
    let Shape { root, keyed_rules, aliases, writers } =
        Shape::new(program, &types, &options, &mut vocabulary)
            .map_err(Refusal::IndistinguishableTurns)?;
    if !root.updates() {
        let (attachments, round_numbers, undo_rules, inverse, explanations) = Default::default();
        return Ok(Plan {
            vocabulary,
            attachments,
            round_numbers,
            undo_rules,
            inverse,
            explanations,
            focus,
        });
    }

    let start = (options.style == Style::Lean && options.from_init).then(|| Start::new(machine));
    let own_counter = start.as_ref().and_then(|it| it.own_counter(&root, &writers, &options));
    if let Some(counter) = own_counter {
        types.narrow(counter, Kinds::NAT);
    }
    let mut transition = Transition::new(&types, &writers, own_counter, options.thresholds);
    if let Some(start) = &start {
        start.assume_last_step_lemma(&root, program, &writers, &mut transition.facts);
    }

    let with_aliases = |(node, aliases)| (node, Attachment { aliases, ..Attachment::default() });
    let mut planner = Planner {
        machine,
        types: &types,
        options,
        lights: Lights::new(&types).with_expansion(options.thresholds.green_light_expansion),
        transition,
        callees: callees(&keyed_rules, &options.thresholds, &mut vocabulary),
        keys: Vec::new(),
        frame: 0,
        frames: 0,
        round_numbers: FxHashMap::default(),
        recorded_tests: FxHashSet::default(),
        records: Records::new(own_counter, &mut vocabulary),
        vocabulary,
        attachments: aliases.into_iter().map(with_aliases).collect(),
        undo_rules: Vec::new(),
        explanations: Explanations::default(),
        focus,
    };
    let inverse = plan_program(&mut planner, &root, own_counter.is_none());
    keyed_rules.iter().rev().for_each(|rule| planner.keyed_rule(rule));

    let Planner {
        mut vocabulary,
        records,
        attachments,
        round_numbers,
        undo_rules,
        explanations,
        focus,
        ..
    } = planner;
    records.give_names(&mut vocabulary);
    Ok(Plan { vocabulary, attachments, round_numbers, undo_rules, inverse, explanations, focus })
}

/// Gives C: while the counter is above 0, it lowers the counter and undoes the step.
fn plan_program<'m>(planner: &mut Planner<'m, '_>, root: &Group<'m>, counts: bool) -> Block {
    let signal = counts.then_some(Signal::CountStep);
    let mut context = Context { undone: Undone::IfFired, may_record: false, signal, depth: 0 };
    if planner.is_lean(&context) {
        planner.signal_once(root, &mut context);
    }
    let counter = planner.records.counter;
    let steps = Term::apply(counter, Vec::new());
    let mut undo = planner.group(root, &context);
    undo.insert(0, assign(counter, Vec::new(), Term::binary(BinaryOp::Sub, &steps, &Term::int(1))));
    guarded(Term::binary(BinaryOp::Gt, &steps, &Term::int(0)), undo)
}
