//! Values, and the total operations on them. Only a resource limit makes one fail.

pub(crate) mod arithmetic;
mod definition;
pub mod heap;
mod made;
mod number;
mod operator;
mod set;
mod text;
mod tree;

pub use arithmetic::{floor_div, floor_mod};
pub use definition::{Items, Value};
pub use made::MadeElement;
pub use number::Number;
pub use operator::{binary, compare, range_len, unary};
pub use set::Collector;
pub use text::Text;

pub use crate::limits::LimitError;
