//! The errors that need the whole machine.

pub(crate) mod ancillary_use;
pub(crate) mod misplaced;
pub(crate) mod stale;
