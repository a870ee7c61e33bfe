//! An array of values in the narrowest cells that hold most of them.

use crate::ir::MemberId;
use crate::value::Value;

/// Marks a cell whose value is too wide for it, and so is kept elsewhere.
const ESCAPE: i64 = -1;

/// The sizes of a cell, in bytes. The last holds any value.
pub(super) const WIDTHS: [usize; 5] = [1, 2, 4, 8, 16];

/// Integers have even codes, and the other values that need no memory of their own odd ones.
#[inline(always)]
pub(super) fn encode(value: &Value) -> Option<i64> {
    match *value {
        Value::Int(small) => small.checked_mul(2),
        Value::Nil => Some(1),
        Value::Bool(truth) => Some(3 + 2 * i64::from(truth)),
        Value::Member(member) => Some(7 + 2 * i64::from(member.0)),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn decode(code: i64) -> Option<Value> {
    match code {
        _ if code & 1 == 0 => Some(Value::Int(code >> 1)),
        3 | 5 => Some(Value::Bool(code == 5)),
        1 => Some(Value::Nil),
        ESCAPE => None,
        _ => Some(Value::Member(MemberId(((code - 7) >> 1) as u32))),
    }
}

pub(super) fn width_of(value: &Value) -> usize {
    match encode(value) {
        Some(code) if i8::try_from(code).is_ok() => 1,
        Some(code) if i16::try_from(code).is_ok() => 2,
        Some(code) if i32::try_from(code).is_ok() => 4,
        Some(_) => 8,
        None => 16,
    }
}

#[derive(Debug)]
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

    /// The code in a cell, if there is such a cell and it holds codes.
    #[inline(always)]
    pub(super) fn code(&self, index: usize) -> Option<i64> {
        fn read<T: Copy + Into<i64>>(cells: &[T], index: usize) -> Option<i64> {
            cells.get(index).map(|&cell| cell.into())
        }
        with_cells!(self, cells => read(cells, index), _ => None)
    }

    /// `None` outside the column and for an escape.
    pub(super) fn get(&self, index: usize) -> Option<Value> {
        match self {
            Self::Values(values) => values.get(index).cloned(),
            _ => decode(self.code(index)?),
        }
    }

    /// Stores a code and gives the old one, unless it does not fit or the cell is an escape.
    #[inline(always)]
    pub(super) fn replace_code(&mut self, index: usize, code: i64) -> Option<i64> {
        #[inline(always)]
        fn replace<T>(cells: &mut [T], index: usize, code: i64) -> Option<i64>
        where
            T: Copy + Into<i64> + TryFrom<i64>,
        {
            let (cell, code) = (cells.get_mut(index)?, T::try_from(code).ok()?);
            ((*cell).into() != ESCAPE).then(|| std::mem::replace(cell, code).into())
        }
        with_cells!(self, cells => replace(cells, index, code), _ => None)
    }

    /// Stores the value, or an escape if it is too wide. Tells whether it stored the value.
    pub(super) fn put(&mut self, index: usize, value: &Value) -> bool {
        let fits = width_of(value) <= self.width();
        let code = encode(value).filter(|_| fits).unwrap_or(ESCAPE);
        with_cells!(self, cells => cells[index] = code as _, values => values[index] = value.clone());
        fits
    }

    /// Adds cells that hold `default`, which must fit, at both ends.
    pub(super) fn pad(&mut self, before: usize, after: usize, default: &Value) {
        fn pad<T: Clone>(cells: &mut Vec<T>, before: usize, after: usize, fill: T) {
            cells.reserve_exact(before + after);
            cells.splice(..0, std::iter::repeat_n(fill.clone(), before));
            cells.resize(cells.len() + after, fill);
        }
        let code = encode(default).unwrap_or(ESCAPE);
        with_cells!(
            self,
            cells => pad(cells, before, after, code as _),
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
