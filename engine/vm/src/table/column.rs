//! An array of values in the narrowest cells that hold most of them.

use crate::word::{LARGE, Word, decode, encode};
use revasm_ir::value::Value;

/// The sizes of a cell, in bytes. The last holds any value.
pub(super) const WIDTHS: [usize; 5] = [1, 2, 4, 8, 16];

pub(super) fn width_of(value: &Value) -> usize {
    match encode(value) {
        LARGE => 16,
        word if i8::try_from(word).is_ok() => 1,
        word if i16::try_from(word).is_ok() => 2,
        word if i32::try_from(word).is_ok() => 4,
        _ => 8,
    }
}

/// A narrow cell holds a word. [`LARGE`] is an escape: the value is too wide, and kept elsewhere.
#[derive(Debug, Clone)]
pub(super) enum Column {
    Bytes(Vec<i8>),
    Shorts(Vec<i16>),
    Words(Vec<i32>),
    Longs(Vec<i64>),
    Values(Vec<Value>),
}

/// Expands `$coded` once for each kind of integer cell.
macro_rules! with_cells {
    ($column:expr, $cells:pat => $coded:expr, $values:pat => $plain:expr) => {
        match $column {
            Column::Bytes($cells) => $coded,
            Column::Shorts($cells) => $coded,
            Column::Words($cells) => $coded,
            Column::Longs($cells) => $coded,
            Column::Values($values) => $plain,
        }
    };
}

impl Column {
    pub(super) fn new(width: usize) -> Self {
        match width {
            1 => Self::Bytes(Vec::new()),
            2 => Self::Shorts(Vec::new()),
            4 => Self::Words(Vec::new()),
            8 => Self::Longs(Vec::new()),
            _ => Self::Values(Vec::new()),
        }
    }

    pub(super) fn len(&self) -> usize {
        with_cells!(self, cells => cells.len(), values => values.len())
    }

    pub(super) fn width(&self) -> usize {
        fn cell_size<T>(_: &[T]) -> usize {
            size_of::<T>()
        }
        with_cells!(self, cells => cell_size(cells), values => cell_size(values))
    }

    /// `None` outside the column.
    #[inline(always)]
    pub(super) fn word(&self, index: usize) -> Option<Word> {
        fn read<T: Copy + Into<Word>>(cells: &[T], index: usize) -> Option<Word> {
            cells.get(index).map(|&cell| cell.into())
        }
        // A test for the usual width is quicker than a jump through a table.
        if let Self::Bytes(cells) = self {
            return read(cells, index);
        }
        std::hint::black_box(());
        with_cells!(self, cells => read(cells, index), values => values.get(index).map(encode))
    }

    /// `None` outside the column and for an escape.
    pub(super) fn get(&self, index: usize) -> Option<Value> {
        match self {
            Self::Values(values) => values.get(index).cloned(),
            _ => decode(self.word(index)?),
        }
    }

    /// Stores a word and gives the old one, unless it does not fit or the cell is an escape.
    #[inline(always)]
    pub(super) fn replace_word(&mut self, index: usize, word: Word) -> Option<Word> {
        #[inline(always)]
        fn replace<T>(cells: &mut [T], index: usize, word: Word) -> Option<Word>
        where
            T: Copy + Into<Word> + TryFrom<Word>,
        {
            let (cell, word) = (cells.get_mut(index)?, T::try_from(word).ok()?);
            ((*cell).into() != LARGE).then(|| std::mem::replace(cell, word).into())
        }
        if let Self::Bytes(cells) = self {
            return replace(cells, index, word);
        }
        std::hint::black_box(());
        with_cells!(self, cells => replace(cells, index, word), _ => None)
    }

    /// Stores the value, or an escape if it is too wide. Tells whether it stored the value.
    pub(super) fn put(&mut self, index: usize, value: &Value) -> bool {
        let fits = width_of(value) <= self.width();
        let word = if fits { encode(value) } else { LARGE };
        with_cells!(self, cells => cells[index] = word as _, values => values[index] = value.clone());
        fits
    }

    /// Adds cells that hold `default`, which must fit, at both ends.
    pub(super) fn pad(&mut self, before: usize, after: usize, default: &Value) {
        fn pad<T: Clone>(cells: &mut Vec<T>, before: usize, after: usize, fill: T) {
            cells.reserve_exact(before + after);
            cells.splice(..0, std::iter::repeat_n(fill.clone(), before));
            cells.resize(cells.len() + after, fill);
        }
        let word = encode(default);
        with_cells!(
            self,
            cells => pad(cells, before, after, word as _),
            values => pad(values, before, after, default.clone())
        );
    }

    /// A copy in wider cells, with `default` in place of each escape.
    pub(super) fn widened(&self, width: usize, default: &Value) -> Self {
        let mut wide = Self::new(width);
        wide.pad(0, self.len(), default);
        for index in 0..self.len() {
            if let Some(value) = self.get(index) {
                wide.put(index, &value);
            }
        }
        wide
    }
}
