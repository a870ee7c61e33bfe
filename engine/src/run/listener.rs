//! What a traced computation tells of itself.

use revasm_ir::{Machine, NodeId};
use revasm_vm::Update;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Traced {
    /// This command comes next. It has no updates of its own.
    Command(NodeId),
    Init,
    Exec,
    Step(u64),
    Undo(u64),
}

pub type Listener = Box<dyn FnMut(&Machine, Traced, &[Update]) + Send>;
