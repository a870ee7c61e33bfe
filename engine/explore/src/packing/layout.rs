//! Where each symbol of a machine stands in a packed state.

use std::hash::BuildHasher;
use std::sync::Arc;

use revasm_ir::value::Value;
use revasm_ir::{Machine, SymbolId, SymbolKind};
use revasm_vm::Program;
use rustc_hash::FxBuildHasher;

use super::finite::FiniteType;
use super::values::read_segment;

/// A larger function is mostly at its default, as a rule, and then a segment is smaller.
const MAX_FIELD_BITS: u64 = 2048;

pub(crate) struct Layout {
    pub(super) machine: Arc<Machine>,
    /// By symbol.
    pub(super) places: Vec<SymbolPlace>,
    pub(super) fields: Vec<Field>,
    /// What the fields take together. The segments follow.
    pub(super) field_bytes: usize,
    pub(super) segments: Vec<SymbolId>,
}

#[derive(Clone, Copy)]
pub(super) enum SymbolPlace {
    Field(usize),
    Segment(usize),
    /// It is no part of the state.
    Nowhere,
}

/// A symbol with the same bits for each of its locations.
pub(super) struct Field {
    pub symbol: SymbolId,
    params: Vec<FiniteType>,
    pub ty: FiniteType,
    /// The arguments of each cell.
    pub cells: Vec<Vec<Value>>,
    first_bit: usize,
    bits: usize,
}

impl Layout {
    pub(crate) fn new(program: &Program, with_bookkeeping: bool) -> Self {
        let machine = program.machine().clone();
        let (mut places, mut fields, mut segments, mut bits) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for symbol in machine.symbol_ids() {
            let kind = machine[symbol].kind;
            if !(kind == SymbolKind::Dynamic || with_bookkeeping && kind == SymbolKind::Ancillary) {
                places.push(SymbolPlace::Nowhere);
            } else if let Some(field) = Field::new(symbol, program, bits) {
                bits += field.bits * field.cells.len();
                places.push(SymbolPlace::Field(fields.len()));
                fields.push(field);
            } else {
                places.push(SymbolPlace::Segment(segments.len()));
                segments.push(symbol);
            }
        }
        Self { machine, places, fields, field_bytes: bits.div_ceil(8), segments }
    }

    /// The length of every packed state, if they all have the same.
    pub(crate) fn fixed_length(&self) -> Option<usize> {
        self.segments.is_empty().then_some(self.field_bytes)
    }

    pub(super) fn split<'a>(&self, packed: &'a [u8]) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let mut rest = &packed[self.field_bytes..];
        (0..self.segments.len()).map(move |_| read_segment(&mut rest))
    }

    /// Each symbol of the state, with a hash of all its locations in `packed`.
    pub(crate) fn symbol_hashes(&self, packed: &[u8]) -> impl Iterator<Item = (SymbolId, u64)> {
        let fields = self.fields.iter().map(move |field| {
            let cells: Vec<_> =
                (0..field.cells.len()).map(|cell| field.get(packed, cell)).collect();
            (field.symbol, FxBuildHasher.hash_one(cells))
        });
        let segments = self.split(packed).map(|segment| FxBuildHasher.hash_one(segment));
        fields.chain(self.segments.iter().copied().zip(segments))
    }
}

impl Field {
    fn new(symbol: SymbolId, program: &Program, first_bit: usize) -> Option<Self> {
        let machine = program.machine();
        let finite = |ty| FiniteType::new(ty, program);
        let params = machine[symbol].params.iter().map(|&param| finite(machine[param].ty));
        let (params, ty) = (params.collect::<Option<Vec<_>>>()?, finite(machine[symbol].ty)?);
        let size =
            params.iter().try_fold(ty.bits().max(1) as u64, |size, it| size.checked_mul(it.count));
        size.filter(|&size| size <= MAX_FIELD_BITS)?;
        let cells = params.iter().fold(vec![Vec::new()], |cells, param| {
            let extended = cells.iter().flat_map(|args: &Vec<Value>| {
                (0..param.count).map(move |number| [&args[..], &[param.value(number)]].concat())
            });
            extended.collect()
        });
        Some(Self { symbol, params, bits: ty.bits(), ty, cells, first_bit })
    }

    #[inline]
    pub(super) fn cell(&self, args: &[Value]) -> usize {
        self.params.iter().zip(args).fold(0, |cell, (ty, arg)| cell * ty.count + ty.number(arg))
            as usize
    }

    /// The number of the cell's value.
    #[inline]
    pub(super) fn get(&self, packed: &[u8], cell: usize) -> u64 {
        let start = self.first_bit + cell * self.bits;
        let bytes = &packed[start / 8..(start + self.bits).div_ceil(8)];
        let word = bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
        word >> (start % 8) & ((1 << self.bits) - 1)
    }

    #[inline]
    pub(super) fn set(&self, packed: &mut [u8], cell: usize, number: u64) {
        let start = self.first_bit + cell * self.bits;
        let change = (self.get(packed, cell) ^ number) << (start % 8);
        let bytes = &mut packed[start / 8..(start + self.bits).div_ceil(8)];
        bytes.iter_mut().zip(change.to_le_bytes()).for_each(|(byte, change)| *byte ^= change);
    }
}
