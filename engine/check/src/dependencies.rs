//! Who uses whom: the order of symbols and rules, and the `recursive-rule` error of an input.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use revasm_syntax::MAX_DEPTH;

use revasm_ir::{Machine, NodeId, Rule, RuleId, RuleKind, SymbolId, SymbolKind, TermKind};
use revasm_syntax::{Diagnostic, DiagnosticCode};

/// For each symbol or rule, the ones that it uses, and where.
type Uses = Vec<Vec<(usize, NodeId)>>;

/// The groups that reach one another, each after all that it uses, and the group of each node.
fn groups(uses: &Uses) -> (Vec<Vec<usize>>, Vec<usize>) {
    let mut graph = DiGraph::<(), ()>::with_capacity(uses.len(), 0);
    uses.iter().for_each(|_| _ = graph.add_node(()));
    for (user, used) in uses.iter().enumerate() {
        graph.extend_with_edges(used.iter().map(|&(used, _)| (user as u32, used as u32)));
    }
    let groups: Vec<Vec<usize>> = kosaraju_scc(&graph)
        .into_iter()
        .map(|group| group.into_iter().map(NodeIndex::index).collect())
        .collect();
    let mut group_of = vec![0; uses.len()];
    for (number, group) in groups.iter().enumerate() {
        group.iter().for_each(|&node| group_of[node] = number);
    }
    (groups, group_of)
}

pub(crate) fn order_symbols(machine: &mut Machine, diagnostics: &mut Vec<Diagnostic>) {
    let mut uses: Uses = vec![Vec::new(); machine.symbols.len()];
    for (symbol, uses) in machine.symbols.iter().zip(&mut uses) {
        symbol.term.iter().for_each(|term| {
            term.walk(&mut |part| {
                if let TermKind::Apply(used, _) = part.kind() {
                    uses.push((used.index(), part.node()));
                } else if let TermKind::Enabled(rule, _) = part.kind() {
                    machine.walk_enabling_conditions(*rule, &mut |read| {
                        uses.extend(
                            read.as_application().map(|(used, _)| (used.index(), part.node())),
                        )
                    });
                }
            })
        });
    }
    let (groups, group_of) = groups(&uses);
    for (number, group) in groups.iter().enumerate() {
        let used = || group.iter().flat_map(|&user| &uses[user]).map(|&(used, _)| used);
        let asks = used().any(|used| machine.symbols[used].asks);
        let recurses =
            used().any(|used| group_of[used] == number || machine.symbols[used].recurses);
        for &member in group {
            let symbol = &mut machine.symbols[member];
            symbol.asks |= asks;
            symbol.recurses = recurses;
            let circle = uses[member].iter().find(|&&(used, _)| group_of[used] == number);
            if let Some(&(_, node)) = circle.filter(|_| symbol.kind == SymbolKind::Input) {
                let message = format!("the term of the input `{}` depends on itself", symbol.name);
                diagnostics.push(
                    Diagnostic::error(DiagnosticCode::RecursiveRule, machine.place(node), message)
                        .with_label("this leads back to it"),
                );
            }
        }
    }
    machine.symbol_order = groups.into_iter().flatten().map(SymbolId::new).collect();
}

/// Gives the groups of rules that reach one another, each after those that it calls.
pub(crate) fn order_rules(
    machine: &mut Machine,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Vec<RuleId>> {
    let mut uses: Uses = vec![Vec::new(); machine.rules.len()];
    for (named, uses) in machine.rules.iter().zip(&mut uses) {
        Rule::walk(&named.body, &mut |rule| {
            if let RuleKind::Call { rule: called, .. } = rule.kind {
                uses.push((called.index(), rule.node));
            }
        });
    }
    let (groups, group_of) = groups(&uses);
    for (caller, calls) in uses.iter().enumerate() {
        machine.rules[caller].recursive =
            calls.iter().any(|&(called, _)| group_of[called] == group_of[caller]);
    }
    let groups: Vec<Vec<_>> =
        groups.into_iter().map(|group| group.into_iter().map(RuleId::new).collect()).collect();
    machine.rule_order = groups.concat();
    check_depth(machine, &groups, diagnostics);
    groups
}

/// A pass that follows calls recurses as deep as rules nest through them. It enters each rule of a
/// group at most once, so the depths of a group's rules add up.
fn check_depth(machine: &Machine, groups: &[Vec<RuleId>], diagnostics: &mut Vec<Diagnostic>) {
    fn depth(block: &[Rule], of_rules: &[usize]) -> usize {
        let inside = |rule: &Rule| match rule.callee() {
            Some(callee) => of_rules[callee.index()],
            None => rule.blocks().map(|block| depth(block, of_rules)).max().unwrap_or(0),
        };
        block.iter().map(|rule| inside(rule) + 1).max().unwrap_or(0)
    }
    let mut depths = vec![0; machine.rules.len()];
    for group in groups {
        let total = group.iter().map(|&id| depth(&machine[id].body, &depths)).sum();
        group.iter().for_each(|id| depths[id.index()] = total);
        if total > MAX_DEPTH {
            let first = &machine[group[0]];
            let message =
                format!("with its calls, `{}` nests rules more than {MAX_DEPTH} deep", first.name);
            return diagnostics.push(Diagnostic::error(
                DiagnosticCode::Limit,
                machine.focus(first.node),
                message,
            ));
        }
    }
}
