//! The nodes in which each formula holds.

use fixedbitset::FixedBitSet;

use super::formulas::{FormulaId, Formulas, Operator};
use super::graph::{Graph, NO_VERTEX, Vertex};

pub(crate) struct Labelling<'a> {
    pub(super) graph: &'a Graph,
    pub(super) formulas: &'a Formulas,
    /// The nodes from which a fair path starts.
    pub(super) fair: FixedBitSet,
    /// By formula. No set has a junction.
    pub(super) sets: Vec<FixedBitSet>,
}

impl<'a> Labelling<'a> {
    /// `None` if it was interrupted.
    pub(crate) fn new(
        graph: &'a Graph,
        formulas: &'a Formulas,
        is_interrupted: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let mut all = graph.junctions.clone();
        all.toggle_range(..);
        let mut this = Self { graph, formulas, fair: all.clone(), sets: Vec::new() };
        // Every node has a successor, so without a `fair` each starts a fair path.
        if !formulas.fairness.is_empty() {
            this.fair = this.some_always(&all);
        }
        for operator in &formulas.operators {
            if is_interrupted() {
                return None;
            }
            let sets = &this.sets;
            let set = match operator {
                Operator::Atom(atom) => graph.atoms[*atom].clone(),
                Operator::Not(inner) => &all ^ &sets[*inner],
                Operator::And(operands) => {
                    operands.iter().fold(all.clone(), |set, &it| &set & &sets[it])
                }
                Operator::SomeNext(inner) => this.some_next(&sets[*inner] & &this.fair),
                Operator::SomeUntil(before, goal) => {
                    this.reaching(&sets[*goal] & &this.fair, &sets[*before])
                }
                Operator::SomeAlways(inner) => this.some_always(&sets[*inner]),
            };
            this.sets.push(set);
        }
        Some(this)
    }

    pub(crate) fn holds(&self, formula: FormulaId, node: Vertex) -> bool {
        self.sets[formula].contains(node as usize)
    }

    pub(crate) fn has_fair_path(&self, node: Vertex) -> bool {
        self.fair.contains(node as usize)
    }

    fn some_next(&self, goal: FixedBitSet) -> FixedBitSet {
        let before = |set: FixedBitSet| {
            let mut before = FixedBitSet::with_capacity(set.len());
            for vertex in set.ones() {
                before.extend(
                    self.graph.predecessors.of(vertex as Vertex).iter().map(|&it| it as usize),
                );
            }
            before
        };
        if self.graph.junctions.is_clear() { before(goal) } else { before(before(goal)) }
    }

    /// `goal`, and the nodes from which a path inside `through` leads there.
    fn reaching(&self, mut goal: FixedBitSet, through: &FixedBitSet) -> FixedBitSet {
        let through = through | &self.graph.junctions;
        let mut pending: Vec<_> = goal.ones().map(|it| it as Vertex).collect();
        while let Some(vertex) = pending.pop() {
            for &previous in self.graph.predecessors.of(vertex) {
                if through.contains(previous as usize) && !goal.put(previous as usize) {
                    pending.push(previous);
                }
            }
        }
        goal.difference_with(&self.graph.junctions);
        goal
    }

    fn some_always(&self, inside: &FixedBitSet) -> FixedBitSet {
        self.reaching(self.fair_loops(inside).1, inside)
    }

    /// The components of the graph `inside`, and the nodes of those in which a path can go round
    /// forever and meet each `fair` on every round.
    pub(super) fn fair_loops(&self, inside: &FixedBitSet) -> (Vec<Vertex>, FixedBitSet) {
        let graph = self.graph;
        let components = graph.components(&(inside | &graph.junctions));
        // A component goes by the number of one of its vertices.
        let components_of = |nodes: &mut dyn Iterator<Item = usize>| {
            let mut found = FixedBitSet::with_capacity(graph.len());
            found.extend(
                nodes
                    .map(|node| components[node])
                    .filter(|&it| it != NO_VERTEX)
                    .map(|it| it as usize),
            );
            found
        };
        let has_inner_edge = |&node: &usize| {
            graph
                .successors
                .of(node as Vertex)
                .iter()
                .any(|&next| components[next as usize] == components[node])
        };
        let mut fair = components_of(&mut inside.ones().filter(has_inner_edge));
        for &atom in &self.formulas.fairness {
            fair &= components_of(&mut graph.atoms[atom].ones());
        }
        let mut nodes = FixedBitSet::with_capacity(graph.len());
        nodes.extend(inside.ones().filter(|&node| fair.contains(components[node] as usize)));
        (components, nodes)
    }
}
