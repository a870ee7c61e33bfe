//! Ends long analysis early, when nobody wants its result any more.
//!
//! The checker, the simplifier and the reversifier call [`stop_if_cancelled`] as they go, and that
//! unwinds to the [`cancellable`] around them. So none of them has to return a `Result`. Outside
//! `cancellable`, as on the command line, the call does nothing.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

#[derive(Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Does `work`, unless `flag` is raised first. Whatever `work` changes may be left half done, so
/// it should only compute a result or fill a `OnceLock`.
pub fn cancellable<T>(flag: Arc<AtomicBool>, work: impl FnOnce() -> T) -> Result<T, Cancelled> {
    let outer = FLAG.replace(Some(flag));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    FLAG.set(outer);
    outcome.map_err(|panic| if panic.is::<Cancelled>() { Cancelled } else { resume_unwind(panic) })
}

pub fn stop_if_cancelled() {
    if FLAG.with_borrow(|flag| flag.as_ref().is_some_and(|it| it.load(Ordering::Relaxed))) {
        resume_unwind(Box::new(Cancelled));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_stops_at_the_first_check_after_the_flag_is_raised() {
        let (flag, mut done) = (Arc::new(AtomicBool::new(false)), 0);
        let outcome = cancellable(flag.clone(), || {
            for round in 1..10 {
                stop_if_cancelled();
                done = round;
                flag.store(round == 3, Ordering::Relaxed);
            }
        });
        assert_eq!((outcome, done), (Err(Cancelled), 3));
        stop_if_cancelled();
    }

    #[test]
    #[should_panic = "a bug"]
    fn a_panic_is_not_taken_for_a_cancellation() {
        let _ = cancellable(Arc::default(), || panic!("a bug"));
    }
}
