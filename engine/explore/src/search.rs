//! The search in breadth.
//!
//! Each level is cut into batches, and each batch into chunks, by its size alone. Threads expand the
//! chunks in any order, and their findings are added in the order of the chunks. So the states get
//! the same numbers, and the same fault comes first, whatever the number of threads.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;

use revasm_vm::Fault;

use crate::chunk::{Batch, Chunk};
use crate::ctl::GraphBuilder;
use crate::model::Model;
use crate::options::{Progress, Supervisor};
use crate::stepper::{Culprit, Stepper, VisitEnd};
use crate::store::{self, NO_STATE, StateId, StateStore};
use crate::workers::{BATCH_STATES, Workers};

/// Leaves room in the numbers for what one batch adds, and for the junctions of a graph.
const MAX_STATES: u64 = 1 << 30;

/// What a search has found so far.
pub(crate) struct Search {
    pub store: StateStore,
    pub graph: GraphBuilder,
    pub first_states: StateId,
    /// The states before this one have been visited.
    pub visited: StateId,
    /// The visited states, each once for every set of observed answers.
    pub nodes: u64,
    pub terminal: u64,
    /// The steps to the states that are being visited, or were last.
    pub depth: u64,
}

pub(crate) enum SearchEnd {
    Whole,
    StepLimit,
    /// `state` is [`NO_STATE`] if `init` fails.
    Fault {
        state: StateId,
        culprit: Culprit,
        fault: Box<Fault>,
    },
    OutOfMemory,
    Interrupted,
}

impl Search {
    pub(crate) fn run(model: &Model, supervisor: Supervisor) -> (Self, SearchEnd) {
        let mut search = Self {
            store: StateStore::new(model.layout.fixed_length()),
            graph: GraphBuilder::new(&model.formulas),
            first_states: 0,
            visited: 0,
            nodes: 0,
            terminal: 0,
            depth: 0,
        };
        let end = match Stepper::new(model) {
            Ok(own) => {
                let mut workers = Workers::new(own, supervisor);
                search.visit_levels(model, &mut workers).unwrap_or_else(|end| end)
            }
            Err(_) => SearchEnd::OutOfMemory,
        };
        (search, end)
    }

    fn visit_levels(
        &mut self,
        model: &Model,
        workers: &mut Workers,
    ) -> Result<SearchEnd, SearchEnd> {
        self.visit_batch(model, workers, None)?;
        self.first_states = self.store.len();
        loop {
            let (level_end, mut is_cut) = (self.store.len(), false);
            while self.visited < level_end {
                let end = level_end.min(self.visited + BATCH_STATES);
                is_cut |= self.visit_batch(model, workers, Some(self.visited..end))?;
                self.visited = end;
            }
            if self.store.len() == level_end {
                return Ok(if is_cut { SearchEnd::StepLimit } else { SearchEnd::Whole });
            }
            self.depth += 1;
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes() + self.graph.bytes()
    }

    /// Tells whether the limit on steps cut a run short. `None` stands for `init`.
    fn visit_batch(
        &mut self,
        model: &Model,
        workers: &mut Workers,
        states: Option<Range<StateId>>,
    ) -> Result<bool, SearchEnd> {
        let (limit, bytes) = (model.options.memory_limit, self.bytes());
        let batch = Batch {
            store: &self.store,
            first_states: self.first_states,
            is_last_level: states.is_some() && model.options.steps == Some(self.depth),
            // What the chunks find is copied into the store.
            allowed_bytes: limit.saturating_sub(bytes) / 2,
            used_bytes: AtomicUsize::new(0),
        };
        let progress = Progress { states: self.store.len().into(), depth: self.depth, bytes };
        let chunks = workers.expand(&batch, states, progress);

        let (known, mut is_cut) = (self.store.len(), false);
        for chunk in chunks {
            let new_states = chunk.new_states.len();
            let needed =
                self.bytes() + chunk.bytes() + self.store.growth_bytes(new_states as usize);
            let numbers = (u64::from(self.store.len()) + u64::from(new_states))
                .max(self.graph.nodes() + chunk.edge_counts.len() as u64);
            let fits = needed <= limit && numbers <= MAX_STATES;
            let is_stopped = matches!(chunk.end, Some((_, VisitEnd::Stopped)));
            if fits && !is_stopped {
                self.add(&chunk, known);
            }
            is_cut |= chunk.is_cut;
            match chunk.end {
                Some((state, VisitEnd::Fault(culprit, fault))) => {
                    self.visited = if state == NO_STATE { 0 } else { state };
                    return Err(SearchEnd::Fault { state, culprit, fault });
                }
                Some((_, VisitEnd::Interrupted)) => return Err(SearchEnd::Interrupted),
                Some((_, VisitEnd::Stopped | VisitEnd::StateTooLarge)) => {
                    return Err(SearchEnd::OutOfMemory);
                }
                None if !fits => return Err(SearchEnd::OutOfMemory),
                None => {}
            }
        }
        Ok(is_cut)
    }

    /// `known` is the size that the store had when the chunk read it.
    fn add(&mut self, chunk: &Chunk, known: StateId) {
        let new = &chunk.new_states;
        let add = |id| self.store.add(new.get(id), store::hash(new.get(id)), new.parent(id));
        let numbers: Vec<_> = (0..new.len()).map(add).collect();
        let edges = chunk
            .edges
            .iter()
            .map(|&id| id.checked_sub(known).map_or(id, |new| numbers[new as usize]));
        self.graph.add(&chunk.node_counts, &chunk.edge_counts, edges, &chunk.truths);
        self.nodes += chunk.nodes;
        self.terminal += chunk.terminal;
    }
}
