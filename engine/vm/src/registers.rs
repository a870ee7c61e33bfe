//! The register file.

use std::borrow::Cow;

use crate::bytecode::Reg;
use crate::word::{self, LARGE, NIL, Word};
use revasm_ir::value::Value;

#[derive(Debug, Default, Clone)]
pub(crate) struct Registers {
    pub(crate) words: Vec<Word>,
    /// The value of each register whose word is [`LARGE`]. The other entries mean nothing.
    pub(crate) large: Vec<Value>,
}

/// Registers' contents, last in, first out.
#[derive(Default)]
pub(crate) struct Stash(Registers);

impl Registers {
    pub(crate) fn len(&self) -> Reg {
        self.words.len() as Reg
    }

    /// New registers hold `nil`.
    pub(crate) fn resize(&mut self, len: Reg) {
        self.words.resize(len as usize, NIL);
        self.large.resize(len as usize, Value::Nil);
    }

    /// Adds the registers that `longer` has beyond these.
    pub(crate) fn extend_to(&mut self, longer: &Self) {
        let len = self.words.len();
        self.words.extend_from_slice(&longer.words[len..]);
        self.large.extend_from_slice(&longer.large[len..]);
    }

    #[inline(always)]
    pub(crate) fn get(&self, register: Reg) -> Cow<'_, Value> {
        match word::decode(self.words[register as usize]) {
            Some(small) => Cow::Owned(small),
            None => Cow::Borrowed(&self.large[register as usize]),
        }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, register: Reg, value: Value) {
        let (index, word) = (register as usize, word::encode(&value));
        if std::mem::replace(&mut self.words[index], word) == LARGE || word == LARGE {
            self.large[index] = value;
        }
    }

    #[inline(always)]
    pub(crate) fn copy(&mut self, to: Reg, from: Reg) {
        let word = self.words[from as usize];
        self.words[to as usize] = word;
        if word == LARGE {
            self.large[to as usize] = self.large[from as usize].clone();
        }
    }

    pub(crate) fn weight(&self, register: Reg) -> usize {
        let index = register as usize;
        if self.words[index] == LARGE { self.large[index].weight() } else { 1 }
    }
}

impl Stash {
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.0.words[..]) + size_of_val(&self.0.large[..])
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, registers: &Registers, from: Reg) {
        let word = registers.words[from as usize];
        self.0.words.push(word);
        if word == LARGE {
            self.0.large.push(registers.large[from as usize].clone());
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self, registers: &mut Registers, to: Reg) {
        let word = self.0.words.pop().unwrap_or(NIL);
        registers.words[to as usize] = word;
        if word == LARGE {
            registers.large[to as usize] = self.0.large.pop().unwrap_or_default();
        }
    }
}
