//! Checker, evaluator and reversifier for abstract state machines.

pub mod ir;
pub mod limits;
pub mod value;
