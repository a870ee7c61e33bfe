//! Expands the chunks of a batch on several threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use rayon_core::{ThreadPool, ThreadPoolBuilder};
use revasm_vm::Control;

use crate::chunk::{Batch, Chunk};
use crate::options::{Progress, Supervisor};
use crate::stepper::Stepper;
use crate::store::StateId;

const CHUNK_STATES: StateId = 64;
pub(crate) const BATCH_STATES: StateId = 256 * CHUNK_STATES;
/// Comparing and packing values recurses as deep as they are nested.
const STACK_BYTES: usize = 16 << 20;

/// The caller's stepper, and those of the other threads once there is work enough for them.
pub(crate) struct Workers<'a> {
    own: Stepper<'a>,
    others: Vec<Stepper<'a>>,
    pool: OnceLock<Option<ThreadPool>>,
    supervisor: Supervisor<'a>,
}

impl<'a> Workers<'a> {
    pub(crate) fn new(own: Stepper<'a>, supervisor: Supervisor<'a>) -> Self {
        Self { own, others: Vec::new(), pool: OnceLock::new(), supervisor }
    }

    /// The chunks in order, at least up to the first that ended early.
    pub(crate) fn expand(
        &mut self,
        batch: &Batch,
        states: Option<Range<StateId>>,
        progress: Progress,
    ) -> Vec<Chunk> {
        let Supervisor { is_interrupted, progress: tell } = self.supervisor;
        let tell = |_| tell(progress);
        let Some(states) = states.clone().filter(|states| states.len() > CHUNK_STATES as usize)
        else {
            let control =
                Control { out_of_time: Some(is_interrupted), progress: Some(&tell), stop: None };
            return vec![Chunk::expand(&mut self.own, batch, states, control)];
        };
        let chunks = self.expand_chunks(batch, &states, true, &tell);
        if batch.used_bytes.swap(0, Ordering::Relaxed) <= batch.allowed_bytes {
            return chunks;
        }
        // Which chunk ran out of memory was a race. One thread finds the same fault, or none, each time.
        drop(chunks);
        self.expand_chunks(batch, &states, false, &tell)
    }

    fn expand_chunks(
        &mut self,
        batch: &Batch,
        states: &Range<StateId>,
        in_parallel: bool,
        tell: &dyn Fn(u64),
    ) -> Vec<Chunk> {
        let is_interrupted = self.supervisor.is_interrupted;
        let count = states.len().div_ceil(CHUNK_STATES as usize);
        let (next, first_ended) = (AtomicUsize::new(0), AtomicUsize::new(count));
        let done = Mutex::new(Vec::new());
        let work = |stepper: &mut Stepper, progress: Option<&dyn Fn(u64)>| {
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let is_needless = || index >= first_ended.load(Ordering::Relaxed);
                if is_needless() {
                    return;
                }
                let start = states.start + index as StateId * CHUNK_STATES;
                let out_of_time = || is_interrupted() || is_needless();
                let control = Control {
                    out_of_time: Some(&out_of_time),
                    progress: progress.map(|it| it as _),
                    stop: None,
                };
                let chunk = Chunk::expand(
                    stepper,
                    batch,
                    Some(start..states.end.min(start + CHUNK_STATES)),
                    control,
                );
                if chunk.end.is_some() {
                    first_ended.fetch_min(index, Ordering::Relaxed);
                }
                done.lock().expect("pushing does not panic").push((index, chunk));
            }
        };
        let model = self.own.model;
        let helpers =
            model.options.threads.min((BATCH_STATES / CHUNK_STATES) as usize).saturating_sub(1);
        // Where the system gives no more threads, the caller's does all the work.
        let start_pool =
            || ThreadPoolBuilder::new().num_threads(helpers).stack_size(STACK_BYTES).build().ok();
        if in_parallel
            && helpers > 0
            && let Some(pool) = self.pool.get_or_init(start_pool)
        {
            self.others
                .extend((self.others.len()..helpers).filter_map(|_| Stepper::new(model).ok()));
            pool.in_place_scope(|scope| {
                self.others.iter_mut().for_each(|stepper| scope.spawn(|_| work(stepper, None)));
                work(&mut self.own, Some(tell));
            });
        } else {
            work(&mut self.own, Some(tell));
        }
        let mut done = done.into_inner().expect("pushing does not panic");
        done.sort_by_key(|(index, _)| *index);
        done.into_iter().map(|(_, chunk)| chunk).collect()
    }
}
