//! The graph that formulas are judged on.
//!
//! A *node* is a state together with its observed answers. A step leads to every node of the next
//! state, so where answers are observed its edge goes to that state's *junction*, which has an edge
//! to each of them. Without observed answers there are no junctions, and nodes are states.

use std::collections::VecDeque;
use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::formulas::Formulas;
use crate::store::StateId;

/// A node, or after all of those a junction.
pub(crate) type Vertex = u32;
pub(super) const NO_VERTEX: Vertex = Vertex::MAX;

/// The edges in both directions, the sets of the searches, and their stacks.
const VERTEX_BYTES: usize = 48;

pub(crate) struct GraphBuilder {
    /// For each state, the first of its nodes; then the count of all.
    first_nodes: Vec<Vertex>,
    successors: Edges,
    /// For each atom, the nodes in which it is true.
    atoms: Vec<FixedBitSet>,
    bits_per_node: usize,
}

pub(crate) struct Graph {
    first_nodes: Vec<Vertex>,
    pub(super) successors: Edges,
    pub(super) predecessors: Edges,
    pub(super) atoms: Vec<FixedBitSet>,
    pub(super) junctions: FixedBitSet,
}

pub(super) struct Edges {
    /// For each vertex, where its edges start; then the count of all.
    starts: Vec<usize>,
    targets: Vec<Vertex>,
}

impl Edges {
    pub(super) fn of(&self, vertex: Vertex) -> &[Vertex] {
        &self.targets[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    fn reversed(&self) -> Self {
        let mut starts = vec![0; self.starts.len()];
        self.targets.iter().for_each(|&target| starts[target as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        // Each vertex's entry is now its end, and moves down to its start.
        let mut targets = vec![0; self.targets.len()];
        for source in (0..self.starts.len() as Vertex - 1).rev() {
            for &target in self.of(source) {
                starts[target as usize] -= 1;
                targets[starts[target as usize]] = source;
            }
        }
        Self { starts, targets }
    }
}

impl GraphBuilder {
    pub(crate) fn new(formulas: &Formulas) -> Self {
        Self {
            first_nodes: vec![0],
            successors: Edges { starts: vec![0], targets: Vec::new() },
            atoms: vec![FixedBitSet::new(); formulas.atoms.len()],
            bits_per_node: formulas.atoms.len() + formulas.operators.len(),
        }
    }

    pub(crate) fn nodes(&self) -> u64 {
        self.successors.starts.len() as u64 - 1
    }

    /// What judging the formulas will need.
    pub(crate) fn bytes(&self) -> usize {
        let (nodes, states) = (self.nodes() as usize, self.first_nodes.len() - 1);
        let vertices = if nodes == states { nodes } else { nodes + states };
        vertices * (VERTEX_BYTES + self.bits_per_node.div_ceil(8))
            + 2 * size_of_val(&self.successors.targets[..])
    }

    /// Adds the next states. `truths` has all the atoms for one node after another.
    pub(crate) fn add(
        &mut self,
        node_counts: &[u32],
        edge_counts: &[u32],
        edges: impl Iterator<Item = StateId>,
        truths: &[bool],
    ) {
        let (first, atom_count) = (self.nodes() as usize, self.atoms.len());
        for (index, _) in truths.iter().enumerate().filter(|(_, truth)| **truth) {
            self.atoms[index % atom_count].grow_and_insert(first + index / atom_count);
        }
        for count in node_counts {
            self.first_nodes.push(self.first_nodes[self.first_nodes.len() - 1] + count);
        }
        let Edges { starts, targets } = &mut self.successors;
        edge_counts
            .iter()
            .for_each(|&count| starts.push(starts[starts.len() - 1] + count as usize));
        targets.extend(edges);
    }

    pub(crate) fn finish(self) -> Graph {
        let nodes = self.nodes() as Vertex;
        let Self { first_nodes, mut successors, mut atoms, .. } = self;
        if nodes as usize != first_nodes.len() - 1 {
            successors.targets.iter_mut().for_each(|state| *state += nodes);
            let edges = successors.targets.len();
            successors.targets.extend(0..nodes);
            successors.starts.extend(first_nodes[1..].iter().map(|&end| edges + end as usize));
        }
        let mut junctions = FixedBitSet::with_capacity(successors.starts.len() - 1);
        junctions.insert_range(nodes as usize..);
        atoms.iter_mut().for_each(|atom| atom.grow(junctions.len()));
        Graph { first_nodes, predecessors: successors.reversed(), successors, atoms, junctions }
    }
}

impl Graph {
    pub(super) fn len(&self) -> usize {
        self.junctions.len()
    }

    /// The nodes of the first `states` states.
    pub(crate) fn nodes_before(&self, states: StateId) -> Range<Vertex> {
        0..self.first_nodes[states as usize]
    }

    /// A node's state, and which of that state's nodes it is.
    pub(crate) fn locate(&self, node: Vertex) -> (StateId, u32) {
        let state = self.first_nodes.partition_point(|&first| first <= node) - 1;
        (state as StateId, node - self.first_nodes[state])
    }

    /// A shortest path of nodes from one of `sources` to one in `goal`, whose other nodes are all
    /// in `through`. With `must_move`, it has a step at least.
    pub(super) fn shortest_path(
        &self,
        sources: &[Vertex],
        through: impl Fn(Vertex) -> bool,
        goal: impl Fn(Vertex) -> bool,
        must_move: bool,
    ) -> Option<Vec<Vertex>> {
        let is_junction = |vertex: Vertex| self.junctions.contains(vertex as usize);
        if let Some(&there) = sources.iter().find(|&&source| !must_move && goal(source)) {
            return Some(vec![there]);
        }
        let mut parents = vec![NO_VERTEX; self.len()];
        sources.iter().for_each(|&source| parents[source as usize] = source);
        let mut queue: VecDeque<_> = sources.iter().copied().collect();
        while let Some(vertex) = queue.pop_front() {
            for &next in self.successors.of(vertex) {
                if !is_junction(next) && goal(next) {
                    let up =
                        |&it: &Vertex| Some(parents[it as usize]).filter(|&parent| parent != it);
                    let back = [next].into_iter().chain(std::iter::successors(Some(vertex), up));
                    let mut path: Vec<_> = back.filter(|&it| !is_junction(it)).collect();
                    path.reverse();
                    return Some(path);
                }
                if parents[next as usize] == NO_VERTEX && (is_junction(next) || through(next)) {
                    parents[next as usize] = vertex;
                    queue.push_back(next);
                }
            }
        }
        None
    }

    /// Numbers the strongly connected components of the part of the graph that is `within`, by
    /// Kosaraju's two passes. The other vertices get [`NO_VERTEX`].
    pub(super) fn components(&self, within: &FixedBitSet) -> Vec<Vertex> {
        let (mut unseen, mut finished) = (within.clone(), Vec::new());
        let mut stack: Vec<(Vertex, u32)> = Vec::new();
        for root in within.ones() {
            if unseen.contains(root) {
                unseen.remove(root);
                stack.push((root as Vertex, 0));
            }
            while let Some((vertex, edge)) = stack.pop() {
                let Some(&next) = self.successors.of(vertex).get(edge as usize) else {
                    finished.push(vertex);
                    continue;
                };
                stack.push((vertex, edge + 1));
                if unseen.contains(next as usize) {
                    unseen.remove(next as usize);
                    stack.push((next, 0));
                }
            }
        }
        drop(stack);
        let (mut components, mut pending) = (vec![NO_VERTEX; self.len()], Vec::new());
        for &root in finished.iter().rev() {
            if components[root as usize] == NO_VERTEX {
                components[root as usize] = root;
                pending.push(root);
            }
            while let Some(vertex) = pending.pop() {
                for &previous in self.predecessors.of(vertex) {
                    if within.contains(previous as usize)
                        && components[previous as usize] == NO_VERTEX
                    {
                        components[previous as usize] = root;
                        pending.push(previous);
                    }
                }
            }
        }
        components
    }
}
