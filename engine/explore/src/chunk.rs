//! What one thread finds from a few consecutive states. It only reads the store, so what it finds
//! does not depend on the other threads.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

use revasm_vm::Control;
use rustc_hash::FxHashSet;

use crate::stepper::{Found, Origin, Stepper, VisitEnd};
use crate::store::{self, NO_STATE, StateId, StateStore};

/// A chunk tells the other threads of its memory in portions of at least this size.
const REPORTED_BYTES: usize = 16 << 10;

/// What the chunks of one batch share.
pub(crate) struct Batch<'a> {
    pub store: &'a StateStore,
    pub first_states: StateId,
    /// The successors lie past the limit on steps, so all that matters is whether there are any.
    pub is_last_level: bool,
    pub allowed_bytes: usize,
    pub used_bytes: AtomicUsize,
}

pub(crate) struct Chunk {
    /// The successors that the store lacks.
    pub new_states: StateStore,
    /// A run could go on past the limit on steps, to something that has not been checked.
    pub is_cut: bool,
    pub terminal: u64,
    pub nodes: u64,
    /// If the graph is kept: for each state its nodes, for each node its edges and its truths.
    pub node_counts: Vec<u32>,
    pub edge_counts: Vec<u32>,
    pub truths: Vec<bool>,
    /// A number past the store's end stands for one of `new_states`.
    pub edges: Vec<StateId>,
    /// The state at which the chunk ended early. `Stopped` means that memory ran out.
    pub end: Option<(StateId, VisitEnd)>,
    reported_bytes: usize,
}

impl Chunk {
    /// `None` stands for `init`.
    pub(crate) fn expand(
        stepper: &mut Stepper,
        batch: &Batch,
        states: Option<Range<StateId>>,
        control: Control,
    ) -> Self {
        let mut chunk = Self {
            new_states: StateStore::new(stepper.model.layout.fixed_length()),
            is_cut: false,
            terminal: 0,
            nodes: 0,
            node_counts: Vec::new(),
            edge_counts: Vec::new(),
            truths: Vec::new(),
            edges: Vec::new(),
            end: None,
            reported_bytes: 0,
        };
        stepper.evaluator.begin_work(true);
        let mut visit =
            |state| chunk.visit(stepper, batch, state, control).map_err(|end| (state, end));
        let outcome = match states {
            Some(mut states) => states.try_for_each(visit),
            None => visit(NO_STATE),
        };
        stepper.evaluator.end_work();
        Self { end: outcome.err(), ..chunk }
    }

    fn visit(
        &mut self,
        stepper: &mut Stepper,
        batch: &Batch,
        state: StateId,
        control: Control,
    ) -> Result<(), VisitEnd> {
        let (model, store, nodes_before) = (stepper.model, batch.store, self.nodes);
        let origin = match state {
            NO_STATE => Origin::Start,
            _ => Origin::State { packed: store.get(state), is_first: state < batch.first_states },
        };
        let keeps_graph = model.needs_graph() && state != NO_STATE;
        let mut targets = FxHashSet::default();
        let is_terminal =
            stepper.visit(origin, !batch.is_last_level, control, &mut |_, found| {
                match found {
                    Found::Node { truths } => {
                        self.nodes += 1;
                        if keeps_graph {
                            self.truths.extend_from_slice(truths);
                            self.edge_counts.push(0);
                            targets.clear();
                        }
                    }
                    Found::Successor { packed, updates } => {
                        let hash = store::hash(packed);
                        let known = store.find(packed, hash);
                        // The inverse has not been tried on a step from the last level.
                        if batch.is_last_level
                            && (known.is_none() || updates && model.inverse.is_some())
                        {
                            self.is_cut = true;
                            return ControlFlow::Continue(());
                        }
                        let target = known.unwrap_or_else(|| {
                            store.len().wrapping_add(self.new_states.add(packed, hash, state))
                        });
                        if let Some(count) = self
                            .edge_counts
                            .last_mut()
                            .filter(|_| keeps_graph && targets.insert(target))
                        {
                            *count += 1;
                            self.edges.push(target);
                        } else if known.is_some() {
                            return ControlFlow::Continue(());
                        }
                    }
                }
                self.report_memory(batch)
            })?;
        self.terminal += u64::from(is_terminal);
        if keeps_graph {
            self.node_counts.push((self.nodes - nodes_before) as u32);
        }
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        let numbers = self.node_counts.len() + self.edge_counts.len() + self.edges.len();
        self.new_states.bytes() + self.truths.len() + numbers * size_of::<u32>()
    }

    /// Breaks if the chunks together have passed their allowance.
    fn report_memory(&mut self, batch: &Batch) -> ControlFlow<()> {
        let more = self.bytes() - self.reported_bytes;
        if more >= REPORTED_BYTES {
            self.reported_bytes += more;
            if batch.used_bytes.fetch_add(more, Ordering::Relaxed) + more > batch.allowed_bytes {
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }
}
