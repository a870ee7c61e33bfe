//! Checker, evaluator and reversifier for abstract state machines.

pub mod ir;
pub mod value;
