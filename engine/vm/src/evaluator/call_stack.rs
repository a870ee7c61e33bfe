//! The calls that are under way.

use crate::bytecode::{Index, Reg};
use crate::registers::Stash;

#[derive(Default)]
pub(super) struct CallStack {
    pub frames: Vec<Frame>,
    /// The registers of the routines that were entered again while they ran.
    pub set_aside: Stash,
    /// Arguments or a result, on their way.
    pub passing: Stash,
    /// For each routine as far as it goes, how many frames it has.
    pub active: Vec<u32>,
    /// How many bodies of externals are running.
    pub answering: usize,
}

pub(super) struct Frame {
    pub routine: Index,
    pub to: Reg,
    pub resume_at: u32,
    pub kind: FrameKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FrameKind {
    Plain,
    Constant,
    External,
}

impl CallStack {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.frames[..]) + self.set_aside.bytes()
    }

    pub(super) fn is_answering(&self) -> bool {
        self.answering > 0
    }

    pub(super) fn unwind(&mut self) {
        let mut active = std::mem::take(&mut self.active);
        for frame in &self.frames {
            if let Some(count) = active.get_mut(frame.routine as usize) {
                *count = 0;
            }
        }
        *self = Self { active, ..Self::default() };
    }
}
