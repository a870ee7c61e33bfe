//! A number that does not fit a machine integer.

use std::sync::Arc;

use dashu_base::BitTest;
use dashu_ratio::RBig;

use super::heap;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Number(Arc<Counted>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Counted(RBig);

impl Drop for Counted {
    fn drop(&mut self) {
        heap::freed(size_of::<Self>() + bytes(&self.0));
    }
}

impl Number {
    pub(super) fn new(number: RBig) -> Self {
        heap::allocated(size_of::<Counted>() + bytes(&number));
        Self(Arc::new(Counted(number)))
    }

    pub fn exact(&self) -> &RBig {
        &self.0.0
    }

    pub(super) fn bytes(&self) -> usize {
        bytes(self.exact())
    }
}

fn bytes(number: &RBig) -> usize {
    (number.numerator().bit_len() + number.denominator().bit_len()) / 8
}
