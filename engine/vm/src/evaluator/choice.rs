//! The ops of `choose` and `pick`, which put their question to the chooser.

use revasm_ir::limits::LimitError;
use revasm_ir::value::Value;

use super::definition::Evaluator;
use crate::bytecode::{CompiledChoice, Reg};
use crate::chooser::{Candidates, Choice, Chooser, Method};
use crate::fault::Outcome;
use crate::random;
use crate::registers::Registers;
use crate::word::NIL;

impl Evaluator {
    fn describe_choice<'a>(&'a self, choice: &'a CompiledChoice) -> Choice<'a> {
        Choice {
            machine: &self.machine,
            node: choice.node,
            names: &choice.names,
            key: self.int(choice.key) as u64,
            step: self.coming_step(),
            evaluation: self.evaluations,
        }
    }

    pub(super) fn seek(
        &mut self,
        chooser: &mut dyn Chooser,
        choice: &CompiledChoice,
        cursor: Reg,
    ) -> Outcome {
        let (source, len) = (self.get(cursor), self.int(cursor + 2));
        let candidates = match source.items() {
            _ if len == 0 => return Ok(()),
            _ if len == i64::MAX => return Err(LimitError::Candidates.into()),
            Some(items) => Candidates::Elements(items),
            None => Candidates::Range { low: &source, len },
        };
        let number = chooser.select(&self.describe_choice(choice), candidates)?;
        self.put(cursor + 1, Value::Int(number));
        Ok(())
    }

    /// Tells whether the choice is made already.
    pub(super) fn begin_choice(
        &mut self,
        chooser: &mut dyn Chooser,
        choice: &CompiledChoice,
    ) -> bool {
        let next_kept = match chooser.method(&self.describe_choice(choice)) {
            Method::Random => Value::Int(0),
            Method::Listed => Value::Nil,
            Method::Decided(values) => {
                choice
                    .chosen
                    .iter()
                    .zip(values)
                    .for_each(|(&to, value)| self.put(to, value.clone()));
                return true;
            }
        };
        self.put(choice.key + 1, Value::Int(0));
        self.put(choice.key + 2, next_kept);
        false
    }

    pub(super) fn consider(&mut self, choice: &CompiledChoice) {
        let number = self.int(choice.key + 1);
        self.put(choice.key + 1, Value::Int(number + 1));
        let registers = &mut self.state.registers;
        if is_listing(registers, choice) {
            self.candidates
                .extend(choice.candidate.iter().map(|&it| registers.get(it).into_owned()));
        } else if number == self.int(choice.key + 2) {
            for (&to, &from) in choice.chosen.iter().zip(&choice.candidate) {
                self.state.registers.copy(to, from);
            }
            let next_kept = random::next_winner(self.int(choice.key) as u64, number);
            self.put(choice.key + 2, Value::Int(next_kept));
        }
    }

    /// Tells whether there was a candidate.
    pub(super) fn end_choice(
        &mut self,
        chooser: &mut dyn Chooser,
        choice: &CompiledChoice,
    ) -> Outcome<bool> {
        let (count, width) = (self.int(choice.key + 1) as usize, choice.chosen.len());
        if count > 0 && is_listing(&self.state.registers, choice) {
            let start = self.candidates.len() - count * width;
            let candidates = Candidates::Listed { values: &self.candidates[start..], width };
            let number = chooser.select(&self.describe_choice(choice), candidates)? as usize;
            for (&to, value) in choice.chosen.iter().zip(&self.candidates[start + number * width..])
            {
                self.state.registers.set(to, value.clone());
            }
            self.candidates.truncate(start);
        }
        Ok(count > 0)
    }
}

fn is_listing(registers: &Registers, choice: &CompiledChoice) -> bool {
    registers.words[choice.key as usize + 2] == NIL
}
