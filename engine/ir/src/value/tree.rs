//! The elements of a list or a set: an immutable balanced tree of short arrays. A changed copy
//! shares all but one path with the original, so updating and recording a large one is cheap.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::heap;
use crate::limits::{self, LimitError};

const LEAF_LEN: usize = 32;

/// What a tree needs to know of its elements to keep within the limits.
pub trait Element: Clone + Ord + Hash + fmt::Debug {
    /// Its parts, as [`limits::VALUE_SIZE`] counts them.
    fn weight(&self) -> usize;
    /// Its own elements, if it is a collection.
    fn items(&self) -> Option<&Tree<Self>>;
}

#[derive(Clone)]
pub struct Tree<T>(Arc<Node<T>>);

struct Node<T> {
    len: usize,
    weight: usize,
    /// How deeply collections nest in the elements.
    depth: u16,
    height: u8,
    shape: Shape<T>,
}

enum Shape<T> {
    Leaf(Box<[T]>),
    /// Neither side is empty. `pivot` is the first element of `right`.
    Branch {
        left: Tree<T>,
        right: Tree<T>,
        pivot: T,
    },
}

impl<T> Node<T> {
    fn bytes(&self) -> usize {
        size_of::<Self>() + if self.height == 0 { self.len * size_of::<T>() } else { 0 }
    }
}

impl<T> Drop for Node<T> {
    fn drop(&mut self) {
        heap::freed(self.bytes());
    }
}

impl<T: Element> Tree<T> {
    pub(crate) fn new(elements: Vec<T>) -> Self {
        fn build<T: Element>(source: &mut impl Iterator<Item = T>, len: usize) -> Tree<T> {
            if len <= LEAF_LEN {
                return Tree::leaf(source.take(len).collect());
            }
            Tree::branch(build(source, len / 2), build(source, len - len / 2))
        }
        match elements.len() {
            0..=LEAF_LEN => Self::leaf(elements.into()),
            len => build(&mut elements.into_iter(), len),
        }
    }

    fn from_node(node: Node<T>) -> Self {
        heap::allocated(node.bytes());
        Self(Arc::new(node))
    }

    fn leaf(elements: Box<[T]>) -> Self {
        let (mut weight, mut depth) = (0usize, 0);
        for element in &elements {
            weight = weight.saturating_add(element.weight());
            depth = depth.max(element.items().map_or(0, |items| items.0.depth + 1));
        }
        let len = elements.len();
        Self::from_node(Node { len, weight, depth, height: 0, shape: Shape::Leaf(elements) })
    }

    fn branch(left: Self, right: Self) -> Self {
        Self::from_node(Node {
            len: left.len() + right.len(),
            weight: left.weight().saturating_add(right.weight()),
            depth: left.0.depth.max(right.0.depth),
            height: left.0.height.max(right.0.height) + 1,
            shape: Shape::Branch { pivot: right.run_at(0)[0].clone(), left, right },
        })
    }

    fn sides(&self) -> Option<(&Self, &Self)> {
        match &self.0.shape {
            Shape::Leaf(_) => None,
            Shape::Branch { left, right, .. } => Some((left, right)),
        }
    }

    pub(crate) fn checked(self) -> Result<Self, LimitError> {
        if self.len() > limits::COLLECTION_SIZE {
            Err(LimitError::Collection)
        } else if usize::from(self.0.depth) >= limits::VALUE_DEPTH {
            Err(LimitError::ValueDepth)
        } else if self.weight() > limits::VALUE_SIZE {
            Err(LimitError::ValueSize)
        } else {
            Ok(self)
        }
    }

    pub fn len(&self) -> usize {
        self.0.len
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn weight(&self) -> usize {
        self.0.weight
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        self.run_at(index).first()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        let (mut run, mut index) = ([].iter(), 0);
        std::iter::from_fn(move || {
            if run.len() == 0 && index < self.len() {
                run = self.run_at(index).iter();
                index += run.len();
            }
            run.next()
        })
    }

    /// The elements from `index` to the end of its leaf.
    fn run_at(&self, mut index: usize) -> &[T] {
        let mut items = self;
        loop {
            match &items.0.shape {
                Shape::Leaf(elements) => return elements.get(index..).unwrap_or_default(),
                Shape::Branch { left, .. } if index < left.len() => items = left,
                Shape::Branch { left, right, .. } => (items, index) = (right, index - left.len()),
            }
        }
    }

    /// Like `binary_search`, for sorted elements.
    pub(crate) fn search(&self, wanted: &T) -> Result<usize, usize> {
        let (mut items, mut before) = (self, 0);
        loop {
            match &items.0.shape {
                Shape::Leaf(elements) => {
                    let found = elements.binary_search(wanted);
                    return found.map(|at| before + at).map_err(|at| before + at);
                }
                Shape::Branch { left, pivot, .. } if wanted < pivot => items = left,
                Shape::Branch { left, right, .. } => (items, before) = (right, before + left.len()),
            }
        }
    }

    pub(crate) fn concat(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self }.clone();
        }
        // A short leaf travels down to its neighbour, so that appending fills leaves.
        let sinks_into =
            |low: &Self, high: &Self| high.0.height > low.0.height + 1 || low.len() < LEAF_LEN / 4;
        match (self.sides(), other.sides()) {
            (None, None) if self.len() + other.len() <= LEAF_LEN => {
                Self::leaf([self.run_at(0), other.run_at(0)].concat().into())
            }
            (Some((left, right)), _) if sinks_into(other, self) => {
                Self::balanced(left.clone(), right.concat(other))
            }
            (_, Some((left, right))) if sinks_into(self, other) => {
                Self::balanced(self.concat(left), right.clone())
            }
            _ => Self::branch(self.clone(), other.clone()),
        }
    }

    /// Joins trees whose heights differ by two at most, with an AVL rotation if they do by two.
    fn balanced(left: Self, right: Self) -> Self {
        let pair = |a: &Self, b: &Self| Self::branch(a.clone(), b.clone());
        if left.0.height > right.0.height + 1
            && let Some((outer, inner)) = left.sides()
        {
            return match inner.sides().filter(|_| inner.0.height > outer.0.height) {
                Some((a, b)) => Self::branch(pair(outer, a), pair(b, &right)),
                None => Self::branch(outer.clone(), pair(inner, &right)),
            };
        }
        if right.0.height > left.0.height + 1
            && let Some((inner, outer)) = right.sides()
        {
            return match inner.sides().filter(|_| inner.0.height > outer.0.height) {
                Some((a, b)) => Self::branch(pair(&left, a), pair(b, outer)),
                None => Self::branch(pair(&left, inner), outer.clone()),
            };
        }
        Self::branch(left, right)
    }

    pub(crate) fn slice(&self, from: usize, to: usize) -> Self {
        match self.sides() {
            _ if to - from == self.len() => self.clone(),
            None => Self::leaf(self.run_at(0)[from..to].into()),
            Some((left, _)) if to <= left.len() => left.slice(from, to),
            Some((left, right)) if from >= left.len() => {
                right.slice(from - left.len(), to - left.len())
            }
            Some((left, right)) => {
                left.slice(from, left.len()).concat(&right.slice(0, to - left.len()))
            }
        }
    }

    /// A copy with `element` inserted at `index`, or, given none, without the element there.
    pub(crate) fn edit(&self, index: usize, element: Option<&T>) -> Self {
        match (self.sides(), element) {
            (Some((left, right)), _) if index < left.len() => {
                left.edit(index, element).concat(right)
            }
            (Some((left, right)), _) => left.concat(&right.edit(index - left.len(), element)),
            (None, _) => {
                let (before, after) = self.run_at(0).split_at(index);
                Self::new(match element {
                    Some(element) => [before, std::slice::from_ref(element), after].concat(),
                    None => [before, &after[1..]].concat(),
                })
            }
        }
    }

    #[cfg(test)]
    pub(crate) fn is_balanced(&self) -> bool {
        self.sides().is_none_or(|(left, right)| {
            left.0.height.abs_diff(right.0.height) <= 1 && left.is_balanced() && right.is_balanced()
        })
    }
}

impl<T: Element> PartialEq for Tree<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.len() == other.len()
                && self.weight() == other.weight()
                && self.iter().eq(other.iter()))
    }
}

impl<T: Element> Eq for Tree<T> {}

impl<T: Element> Ord for Tree<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0.shape, &other.0.shape) {
            _ if Arc::ptr_eq(&self.0, &other.0) => Ordering::Equal,
            (Shape::Leaf(a), Shape::Leaf(b)) => a.cmp(b),
            _ => self.iter().cmp(other.iter()),
        }
    }
}

impl<T: Element> PartialOrd for Tree<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Element> Hash for Tree<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.len());
        self.iter().for_each(|element| element.hash(state));
    }
}

impl<T: Element> fmt::Debug for Tree<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
