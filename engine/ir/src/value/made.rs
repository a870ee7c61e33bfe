//! The elements that `extend` makes.

use crate::ids::{EnumId, MemberId};

/// `Node#3`. The fields are in the order by which elements sort.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MadeElement {
    /// The number of the first member that is declared after the domain's. With it, an element
    /// can be compared with a member without the machine.
    members_end: u32,
    domain: EnumId,
    number: u32,
}

impl MadeElement {
    /// Outside the evaluator, use [`super::Value::made`].
    pub fn new(domain: EnumId, members_end: u32, number: u32) -> Self {
        Self { members_end, domain, number }
    }

    pub fn domain(self) -> EnumId {
        self.domain
    }

    pub fn members_end(self) -> u32 {
        self.members_end
    }

    pub fn number(self) -> u32 {
        self.number
    }

    pub(super) fn sorts_after(self, member: MemberId) -> bool {
        member.raw() < self.members_end
    }
}
