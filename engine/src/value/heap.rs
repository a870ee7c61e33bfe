//! Counts the memory that values hold. Shared parts count once, which no walk over a state could
//! tell cheaply.

use std::cell::Cell;

/// An `Arc`'s counts, and the allocator's headers for it and for its contents.
const OVERHEAD: usize = 48;

thread_local! {
    static BALANCE: Cell<isize> = const { Cell::new(0) };
}

/// Bytes allocated less bytes freed on this thread. Only a difference between two readings means
/// anything, since values move between threads.
#[inline]
pub(crate) fn balance() -> isize {
    BALANCE.get()
}

pub(super) fn allocated(bytes: usize) {
    BALANCE.set(BALANCE.get().wrapping_add_unsigned(bytes + OVERHEAD));
}

pub(super) fn freed(bytes: usize) {
    BALANCE.set(BALANCE.get().wrapping_sub_unsigned(bytes + OVERHEAD));
}
