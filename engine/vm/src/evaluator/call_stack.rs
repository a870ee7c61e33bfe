//! The calls that are under way.

use crate::bytecode::{Index, Reg};
use crate::registers::Stash;

pub(super) struct CallStack {
    pub frames: Vec<Frame>,
    /// The registers of the functions that were entered again while they ran.
    pub set_aside: Stash,
    /// Arguments or a result, on their way.
    pub passing: Stash,
    /// For each function, how many frames it has.
    pub active: Vec<u32>,
    /// How many bodies of externals are running.
    pub answering: usize,
}

pub(super) struct Frame {
    pub routine: Index,
    pub to: Reg,
    pub resume_at: u32,
    pub kind: FrameKind,
    pub event_point: Option<Index>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FrameKind {
    Plain,
    Constant,
    External,
}

impl CallStack {
    pub(super) fn new(symbols: usize) -> Self {
        Self {
            frames: Vec::new(),
            set_aside: Stash::default(),
            passing: Stash::default(),
            active: vec![0; symbols],
            answering: 0,
        }
    }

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
        *self = Self { active, ..Self::new(0) };
    }
}
