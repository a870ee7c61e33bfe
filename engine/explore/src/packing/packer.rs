//! Moves states between their bytes and an evaluator, touching only what differs.

use revasm_ir::SymbolId;
use revasm_ir::value::Value;
use revasm_vm::{Evaluator, State};

use super::layout::{Layout, SymbolPlace};
use super::values::{read_value, write_count, write_value};

/// Values share their parts and bytes do not, so a small state may be too large to pack.
const MAX_STATE_BYTES: usize = 16 << 20;

#[derive(Debug)]
pub(crate) struct TooLarge;

pub(crate) struct Packer<'a> {
    layout: &'a Layout,
    /// The state that the evaluator is in.
    loaded: Vec<u8>,
    /// By segment: the step under way updates it.
    updated: Vec<bool>,
    segment: Vec<u8>,
}

impl<'a> Packer<'a> {
    /// For an evaluator that is in `state`.
    pub(crate) fn new(layout: &'a Layout, state: &State) -> Result<Self, TooLarge> {
        let mut loaded = vec![0; layout.field_bytes];
        for field in &layout.fields {
            for (cell, args) in field.cells.iter().enumerate() {
                field.set(&mut loaded, cell, field.ty.number(&state.read(field.symbol, args)));
            }
        }
        let mut segment = Vec::new();
        for &symbol in &layout.segments {
            pack_segment(layout, state, symbol, &mut segment)?;
            append_segment(&mut loaded, &segment)?;
        }
        Ok(Self { layout, loaded, updated: vec![false; layout.segments.len()], segment })
    }

    pub(crate) fn loaded(&self) -> &[u8] {
        &self.loaded
    }

    /// Puts the evaluator's `state` in the packed one's place.
    pub(crate) fn load(&mut self, state: &mut State, packed: &[u8]) {
        let layout = self.layout;
        if self.loaded == packed {
            return;
        }
        for field in &layout.fields {
            for (cell, args) in field.cells.iter().enumerate() {
                let number = field.get(packed, cell);
                if number != field.get(&self.loaded, cell) {
                    state.write(field.symbol, args, field.ty.value(number));
                }
            }
        }
        let segments = layout.split(&self.loaded).zip(layout.split(packed));
        for (&symbol, (old, mut new)) in layout.segments.iter().zip(segments) {
            if old == new {
                continue;
            }
            state.clear(symbol);
            let (machine, mut args) = (&*layout.machine, Vec::new());
            while !new.is_empty() {
                args.clear();
                args.extend(machine[symbol].params.iter().map(|_| read_value(&mut new, machine)));
                state.write(symbol, &args, read_value(&mut new, machine));
            }
        }
        self.loaded.clear();
        self.loaded.extend_from_slice(packed);
    }

    /// Begins to pack into `out` the state that the prepared step leads to. Tells whether that is
    /// all; if not, the caller commits the step and calls [`Self::finish_successor`].
    #[inline]
    pub(crate) fn begin_successor(&mut self, evaluator: &Evaluator, out: &mut Vec<u8>) -> bool {
        let layout = self.layout;
        out.clear();
        out.extend_from_slice(&self.loaded);
        let mut updates_segment = false;
        evaluator.each_update(|symbol, args, value: &Value| match layout.places[symbol.index()] {
            SymbolPlace::Field(index) => {
                let field = &layout.fields[index];
                field.set(out, field.cell(args), field.ty.number(value));
            }
            SymbolPlace::Segment(index) => (self.updated[index], updates_segment) = (true, true),
            SymbolPlace::Nowhere => {}
        });
        !updates_segment
    }

    /// Follows a committed step. After a failure, the packer is of no more use.
    pub(crate) fn finish_successor(
        &mut self,
        state: &State,
        out: &mut Vec<u8>,
    ) -> Result<(), TooLarge> {
        let layout = self.layout;
        out.truncate(layout.field_bytes);
        for ((&symbol, updated), old) in
            layout.segments.iter().zip(&mut self.updated).zip(layout.split(&self.loaded))
        {
            if std::mem::take(updated) {
                pack_segment(layout, state, symbol, &mut self.segment)?;
                append_segment(out, &self.segment)?;
            } else {
                append_segment(out, old)?;
            }
        }
        self.loaded.clone_from(out);
        Ok(())
    }
}

fn pack_segment(
    layout: &Layout,
    state: &State,
    symbol: SymbolId,
    out: &mut Vec<u8>,
) -> Result<(), TooLarge> {
    out.clear();
    for (location, value) in state.locations(symbol, 0) {
        for part in location.args.iter().chain([&value]) {
            write_value(out, part, &layout.machine);
        }
        if out.len() > MAX_STATE_BYTES {
            return Err(TooLarge);
        }
    }
    Ok(())
}

fn append_segment(out: &mut Vec<u8>, segment: &[u8]) -> Result<(), TooLarge> {
    write_count(out, segment.len() as u64);
    out.extend_from_slice(segment);
    if out.len() > MAX_STATE_BYTES { Err(TooLarge) } else { Ok(()) }
}
