//! The evaluator's data.

use std::sync::Arc;

use revasm_ir::value::{Collector, Value, heap::Meter};
use revasm_ir::{EnumId, Machine, SymbolId, TypeSets, limits};
use rustc_hash::FxHashMap;

use super::call_stack::CallStack;
use super::observer::Observer;
use super::seq_stack::SeqStack;
use super::update_set::UpdateSet;
use crate::chooser::Chooser;
use crate::control::Control;
use crate::preview::Preview;
use crate::program::Program;
use crate::state::State;

/// The work between two looks at the [`Control`] and the limits. A unit is about one loop turn.
pub(super) const FUEL: isize = 4096;

/// What an evaluator borrows for one call.
pub struct Context<'a> {
    /// The program that the evaluator was made for, to which more may have been compiled since.
    pub program: &'a Program,
    pub chooser: &'a mut dyn Chooser,
    pub control: Control<'a>,
}

/// A state, and the space in which to compute a step from it.
pub struct Evaluator {
    pub(super) machine: Arc<Machine>,
    pub(super) vocabulary: Arc<Machine>,
    pub(crate) type_sets: Arc<TypeSets>,

    pub(crate) state: State,
    /// For each symbol, whether it is a constant whose register holds its value.
    pub(crate) computed: Vec<bool>,
    /// The dynamic and ancillary symbols that have parameters.
    pub(super) functions: Vec<SymbolId>,
    /// The state's number.
    pub step: u64,
    /// Whether `init` has been fired.
    pub(super) started: bool,
    /// How many times code has been run.
    pub(super) evaluations: u64,

    pub(super) pending: UpdateSet,
    pub(super) may_clash: bool,
    pub(super) seqs: SeqStack,
    pub(super) calls: CallStack,
    /// For each domain, the evaluation that last made an element, and that element's number.
    pub(super) last_made: FxHashMap<EnumId, (u64, u32)>,
    pub(super) collectors: Vec<Collector>,
    /// The candidates of the choices that are being listed, the innermost last.
    pub(super) candidates: Vec<Value>,
    pub(super) scratch: Vec<Value>,
    pub observer: Observer,
    /// For each assignment, the earliest state that it has fired from, or `u64::MAX`.
    pub(super) first_fired: Vec<u64>,
    pub(super) preview: Option<Preview>,

    pub(super) fuel: isize,
    /// Fuel has run out since the history was last measured, which is done only between steps.
    pub(super) history_is_due: bool,
    pub(crate) heap: Meter,
    pub(super) heap_at_start: usize,
    /// The memory allowed, if that is not the usual limit.
    pub(super) allowance: Option<usize>,
    pub history_limit: usize,
    /// The furthest step that a stretch of work has ended in.
    pub(super) furthest_step: u64,
}

impl Evaluator {
    /// In its state, every location holds its default.
    pub fn new(program: &Program) -> Self {
        let vocabulary = program.vocabulary.clone();
        let is_function =
            |id: &SymbolId| vocabulary[*id].kind.is_stored() && !vocabulary[*id].params.is_empty();
        let mut heap = Meter::default();
        heap.resume();
        Self {
            machine: program.machine.clone(),
            type_sets: program.type_sets.clone(),
            state: State::new(program),
            computed: program.computed.clone(),
            functions: vocabulary.symbol_ids().filter(is_function).collect(),
            step: 0,
            started: false,
            evaluations: 0,
            pending: UpdateSet::default(),
            may_clash: false,
            seqs: SeqStack::default(),
            calls: CallStack::default(),
            last_made: FxHashMap::default(),
            collectors: Vec::new(),
            candidates: Vec::new(),
            scratch: Vec::new(),
            observer: Observer::default(),
            first_fired: Vec::new(),
            preview: None,
            fuel: FUEL,
            history_is_due: false,
            heap,
            heap_at_start: 0,
            allowance: None,
            history_limit: limits::HISTORY_BYTES,
            furthest_step: 0,
            vocabulary,
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// To put another state in its place, use [`State::load`].
    pub fn state_mut(&mut self) -> &mut State {
        &mut self.state
    }

    /// The machine to look a symbol up in: the user's, unless the symbol is generated.
    pub fn declaring(&self, symbol: SymbolId) -> &Arc<Machine> {
        if self.is_generated(symbol) { &self.vocabulary } else { &self.machine }
    }

    pub(super) fn is_generated(&self, symbol: SymbolId) -> bool {
        symbol.index() >= self.machine.symbols.len()
    }

    /// Whether [`Self::mark_start`] has been called.
    pub fn has_started(&self) -> bool {
        self.started
    }

    /// The number of the step that is about to be taken. That of `init` is 0.
    pub fn coming_step(&self) -> u64 {
        if self.started { self.step.saturating_add(1) } else { 0 }
    }

    pub fn furthest_step(&self) -> u64 {
        self.furthest_step
    }
}
