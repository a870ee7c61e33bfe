mod choosers;
mod externals;
mod faults;
mod forms;
mod limits;
mod plain;
mod properties;
mod random;
mod reversal;
mod saved;
mod testing;
mod values_read;
mod watches;

use std::fmt::Write;

use super::*;
use crate::{Analysis, Query};
use revasm_ir::{Definition, NodeId, SymbolId};

const FREE: Control = Control { stop: None, out_of_time: None, progress: None };

fn checked(source: &str) -> Analysis {
    let analysis = Analysis::new(source);
    assert_eq!(analysis.first_error(), None, "{source}");
    analysis
}

fn computation(source: &str, mode: Mode) -> Computation {
    Computation::new(&checked(source), &Setup { mode, ..Setup::default() }, FREE).unwrap()
}

fn state(computation: &Computation) -> String {
    let machine = computation.machine();
    let entry = |(at, value): (Location, revasm_ir::value::Value)| {
        format!("{} = {}", at.display(machine), value.display(machine))
    };
    computation.state().map(entry).collect::<Vec<_>>().join(", ")
}

fn evaluate(computation: &mut Computation, term: &str) -> String {
    let query = Query::new(computation.machine(), term, &[]).unwrap();
    let value = computation.evaluate(&query, &[], FREE).unwrap();
    value.display(computation.machine()).to_string()
}

fn symbol(computation: &Computation, name: &str) -> SymbolId {
    let Some(Definition::Symbol(symbol)) = computation.machine().lookup(name) else {
        panic!("{name}")
    };
    symbol
}

/// The rule or arm that is written as `part`.
fn node_of(computation: &Computation, part: &str) -> NodeId {
    let (machine, mut nodes) = (computation.machine(), Vec::new());
    for body in machine.principal_bodies() {
        revasm_ir::Rule::walk(body, &mut |rule| {
            nodes.push(rule.node);
            if let revasm_ir::RuleKind::If(arms) = &rule.kind {
                nodes.extend(arms.iter().map(|arm| arm.node));
            }
        });
    }
    nodes.into_iter().find(|&node| machine.text(node) == part).unwrap()
}

fn describe(source: &str, fault: &Fault) -> String {
    let mut text = format!("{}: {}\n", fault.code.name(), fault.message);
    for label in &fault.labels {
        writeln!(text, "  {:?}: {}", &source[label.place.range], label.text).unwrap();
    }
    text
}

#[test]
#[expect(clippy::disallowed_methods, reason = "callers have threads")]
fn a_computation_can_move_between_threads() {
    let mut computation = computation("dynamic x = 0 program x := x + 1 end", Mode::Forwards);
    let moved = std::thread::spawn(move || (computation.run(Some(3), FREE), state(&computation)));
    assert_eq!(moved.join().unwrap(), (Stop::Limit, "x = 3".to_owned()));
}
