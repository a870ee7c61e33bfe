//! Writes the reversifier's result into the user's text, and takes it out again, byte for byte.
//!
//! `splice` only inserts, and `strip` takes back exactly what each of its forms adds:
//!
//! - a line of its own, added at the end of the line before, with that line's ending in front;
//! - ` || X` right after a rule, perhaps on a new line;
//! - `X || ` right before the first rule of a block, or `X; ` before a part of a `seq`;
//! - a `let`, `seq` or `par` marked `/* ancillary */` around a rule;
//! - a last parameter or argument;
//! - a paragraph that holds the copy of a used rule.
//!
//! Nobody gets the new text before it has been read back, and found to mean what the reversifier meant.
//!
//! An internal part of revasm with no stable interface: depend on the `revasm` program instead.
#![doc(hidden)]

mod copies;
mod declarations;
mod edits;
mod green_light;
mod layout;
mod notes;
mod print;
mod refusal;
mod rewrite;
mod splice;
mod strip;

pub use green_light::{Firing, GreenLight, green_light};
pub use notes::{Notes, TheoremNote};
pub use refusal::refusal_error;
pub use rewrite::{Reversified, reversify, strip};
pub use strip::removals;
