//! Values.

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Nil,
}
