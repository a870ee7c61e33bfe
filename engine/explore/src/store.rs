//! Packed states, each kept once and whole, numbered in the order in which they were added.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub(crate) type StateId = u32;
/// The parent of a first state.
pub(crate) const NO_STATE: StateId = StateId::MAX;

pub(crate) struct StateStore {
    packed: PackedStates,
    /// For each state, the one from which it was first reached.
    parents: Vec<StateId>,
    index: HashTable<StateId>,
}

struct PackedStates {
    bytes: Vec<u8>,
    fixed_length: Option<usize>,
    /// Where each state ends, unless the length is fixed.
    ends: Vec<usize>,
}

impl PackedStates {
    #[inline]
    fn get(&self, id: StateId) -> &[u8] {
        let id = id as usize;
        match self.fixed_length {
            Some(length) => &self.bytes[id * length..][..length],
            None => &self.bytes[id.checked_sub(1).map_or(0, |it| self.ends[it])..self.ends[id]],
        }
    }
}

#[inline]
pub(crate) fn hash(state: &[u8]) -> u64 {
    FxBuildHasher.hash_one(state)
}

impl StateStore {
    pub(crate) fn new(fixed_length: Option<usize>) -> Self {
        let packed = PackedStates { bytes: Vec::new(), fixed_length, ends: Vec::new() };
        Self { packed, parents: Vec::new(), index: HashTable::new() }
    }

    pub(crate) fn len(&self) -> StateId {
        self.parents.len() as StateId
    }

    pub(crate) fn get(&self, id: StateId) -> &[u8] {
        self.packed.get(id)
    }

    pub(crate) fn parent(&self, id: StateId) -> StateId {
        self.parents[id as usize]
    }

    /// The states from a first one up to `id`.
    pub(crate) fn path_to(&self, id: StateId) -> Vec<StateId> {
        let known = |id| Some(id).filter(|&id| id != NO_STATE);
        let mut path: Vec<_> =
            std::iter::successors(known(id), |&id| known(self.parent(id))).collect();
        path.reverse();
        path
    }

    #[inline]
    pub(crate) fn find(&self, state: &[u8], hash: u64) -> Option<StateId> {
        self.index.find(hash, |&id| self.packed.get(id) == state).copied()
    }

    /// Gives the state's number, which is an old one if it was there already.
    #[inline]
    pub(crate) fn add(&mut self, state: &[u8], state_hash: u64, parent: StateId) -> StateId {
        self.find(state, state_hash).unwrap_or_else(|| {
            let (id, packed) = (self.len(), &mut self.packed);
            packed.bytes.extend_from_slice(state);
            if packed.fixed_length.is_none() {
                packed.ends.push(packed.bytes.len());
            }
            self.parents.push(parent);
            self.index.insert_unique(state_hash, id, |&id| hash(packed.get(id)));
            id
        })
    }

    /// Room that a vector has reserved and never touched takes no memory, so it is not counted.
    pub(crate) fn bytes(&self) -> usize {
        self.packed.bytes.len()
            + size_of_val(&self.packed.ends[..])
            + size_of_val(&self.parents[..])
            + self.index.allocation_size()
    }

    /// What the index would take on top of [`Self::bytes`] while it grows for `more` states.
    pub(crate) fn growth_bytes(&self, more: usize) -> usize {
        let needed = self.index.len() + more;
        let buckets = (needed + needed / 7).next_power_of_two();
        if needed > self.index.capacity() { buckets * (size_of::<StateId>() + 1) } else { 0 }
    }
}
