//! Counts the memory that values hold. Shared parts count once, which no walk over a state could
//! tell cheaply.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

/// An `Arc`'s counts, and the allocator's headers for it and for its contents.
const OVERHEAD: usize = 48;

thread_local! {
    static BALANCE: Cell<isize> = const { Cell::new(0) };
    /// The ticket of the meter that this thread is working for.
    static METERED: Cell<u64> = const { Cell::new(0) };
}

/// Bytes allocated less bytes freed on this thread. Only a difference between two readings means
/// anything, since values move between threads.
#[inline]
pub(crate) fn balance() -> isize {
    BALANCE.get()
}

/// The memory that one computation's values hold. It is charged with what its thread allocates and
/// frees until another meter takes the thread, so a result that the caller drops is counted too.
#[derive(Default)]
pub struct Meter {
    settled: usize,
    /// The thread's balance when `settled` was right.
    mark: isize,
    ticket: Option<u64>,
}

impl Meter {
    /// Takes the present thread, which may not be the one that it had.
    pub fn resume(&mut self) {
        static TICKETS: AtomicU64 = AtomicU64::new(1);
        if self.ticket != Some(METERED.get()) {
            METERED.set(TICKETS.fetch_add(1, Ordering::Relaxed));
            (self.ticket, self.mark) = (Some(METERED.get()), balance());
        }
    }

    /// Keeps the count, in case the thread changes.
    pub fn settle(&mut self) {
        (self.settled, self.mark) = (self.bytes(), balance());
    }

    pub fn settled(&self) -> usize {
        self.settled
    }

    pub fn bytes(&self) -> usize {
        let has_thread = self.ticket == Some(METERED.get());
        let change = if has_thread { balance().wrapping_sub(self.mark) } else { 0 };
        self.settled.saturating_add_signed(change)
    }
}

pub(crate) fn allocated(bytes: usize) {
    BALANCE.set(BALANCE.get().wrapping_add_unsigned(bytes + OVERHEAD));
}

pub(crate) fn freed(bytes: usize) {
    BALANCE.set(BALANCE.get().wrapping_sub_unsigned(bytes + OVERHEAD));
}
