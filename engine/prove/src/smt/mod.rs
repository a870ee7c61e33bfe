//! Formulas, their text in SMT-LIB, and the solver's replies. Nothing here knows of machines.

mod dag;
mod reply;
mod script;
mod session;
mod values;

pub use dag::{Dag, Expr, Kind, Node, Sort};
pub use reply::{Assigned, Model};
pub use session::{Answer, Exchange, Session};
