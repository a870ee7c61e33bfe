//! Runs bytecode on a state. A step only collects updates; `commit` applies them.

mod call;
mod call_stack;
mod choice;
mod cold;
mod definition;
mod domains;
mod hot;
mod interpret;
mod memory;
mod messages;
mod observe;
mod observer;
mod reads;
mod seq;
mod seq_stack;
mod steps;
mod update_set;
mod updates;

pub use definition::{Context, Evaluator};
pub use observer::Observer;
pub use steps::{Stepping, StepsEnd};
