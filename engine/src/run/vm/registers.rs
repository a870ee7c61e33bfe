//! The register file.

use std::borrow::Cow;

use crate::run::code::Reg;
use crate::run::word::{self, LARGE, NIL, Word};
use revasm_ir::value::Value;

#[derive(Default)]
pub(in crate::run) struct Registers {
    pub(super) words: Vec<Word>,
    /// The value of each register whose word is [`LARGE`]. The other entries mean nothing.
    pub(super) large: Vec<Value>,
}

/// Registers' contents, last in, first out.
#[derive(Default)]
pub(super) struct Stash(Registers);

impl Registers {
    pub(in crate::run) fn len(&self) -> Reg {
        self.words.len() as Reg
    }

    /// New registers hold `nil`.
    pub(in crate::run) fn resize(&mut self, len: Reg) {
        self.words.resize(len as usize, NIL);
        self.large.resize(len as usize, Value::Nil);
    }

    #[inline(always)]
    pub(in crate::run) fn get(&self, register: Reg) -> Cow<'_, Value> {
        match word::decode(self.words[register as usize]) {
            Some(small) => Cow::Owned(small),
            None => Cow::Borrowed(&self.large[register as usize]),
        }
    }

    #[inline(always)]
    pub(in crate::run) fn set(&mut self, register: Reg, value: Value) {
        let (index, word) = (register as usize, word::encode(&value));
        if std::mem::replace(&mut self.words[index], word) == LARGE || word == LARGE {
            self.large[index] = value;
        }
    }

    #[inline(always)]
    pub(super) fn copy(&mut self, to: Reg, from: Reg) {
        let word = self.words[from as usize];
        self.words[to as usize] = word;
        if word == LARGE {
            self.large[to as usize] = self.large[from as usize].clone();
        }
    }

    pub(super) fn weight(&self, register: Reg) -> usize {
        let index = register as usize;
        if self.words[index] == LARGE { self.large[index].weight() } else { 1 }
    }
}

impl Stash {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.0.words[..]) + size_of_val(&self.0.large[..])
    }

    #[inline(always)]
    pub(super) fn push(&mut self, registers: &Registers, from: Reg) {
        let word = registers.words[from as usize];
        self.0.words.push(word);
        if word == LARGE {
            self.0.large.push(registers.large[from as usize].clone());
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self, registers: &mut Registers, to: Reg) {
        let word = self.0.words.pop().unwrap_or(NIL);
        registers.words[to as usize] = word;
        if word == LARGE {
            registers.large[to as usize] = self.0.large.pop().unwrap_or_default();
        }
    }
}
