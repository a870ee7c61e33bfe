//! What decides `choose`, `pick` and the answers of externals.

mod answers;
mod enumerator;
mod interface;
mod script;
mod seeded;

pub use answers::{Answers, GivenAnswer, Scope};
pub use enumerator::Enumerator;
pub use interface::{Candidates, Choice, Chooser, Method, Question};
pub use script::{Pick, Script};
pub use seeded::Seeded;
