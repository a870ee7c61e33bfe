//! Compares the table with the real operations, on values of every kind.

use revasm_ir::value::{self, Value};
use revasm_ir::{BinaryOp, Builtin, Machine, Member, NodeId, UnaryOp, apply_builtin};

use super::Operation;
use crate::Kinds;

fn samples(machine: &mut Machine) -> Vec<Value> {
    let fraction = |n| value::binary(BinaryOp::Divide, &Value::Int(n), &Value::Int(2)).unwrap();
    let member = Member { name: "A".into(), node: NodeId::GENERATED, owner: 0usize.into() };
    let mut values = vec![Value::Nil, Value::Bool(false), Value::Bool(true)];
    values.extend([-2, -1, 0, 1, 2].map(Value::Int));
    values.extend([-3, -1, 1, 3].map(fraction));
    values.extend(["", "ab"].map(Value::string));
    values.push(Value::Member(machine.members.push(member)));
    let simple = [values.clone(), vec![], vec![Value::Int(1)]];
    let nested = simple[0]
        .iter()
        .cloned()
        .chain([Value::list(vec![]), Value::set(vec![])].map(Result::unwrap));
    for elements in [nested.collect()].into_iter().chain(simple) {
        values.extend([Value::list(elements.clone()).unwrap(), Value::set(elements).unwrap()]);
    }
    values
}

fn operations() -> impl Iterator<Item = Operation> {
    use BinaryOp::*;
    let operators = [
        Implies, Eq, Ne, Lt, Le, Gt, Ge, In, NotIn, Range, Add, Sub, Union, Mul, Divide, Div, Mod,
        Intersect, Power, Index,
    ];
    // `enabled` takes a rule, not a value.
    let builtins =
        Builtin::ALL.iter().copied().filter(|it| *it != Builtin::Enabled).map(Operation::Builtin);
    let others = [Operation::Negate, Operation::Binder];
    operators.map(Operation::Binary).into_iter().chain(builtins).chain(others)
}

/// Each list of operands, with what the operation gives for it.
fn runs(operation: Operation) -> Vec<(Vec<Kinds>, Value)> {
    let mut machine = Machine::default();
    let values = samples(&mut machine);
    let mut lists = vec![Vec::new()];
    for _ in operation.signatures()[0].operands {
        let longer = |list: &Vec<Value>| -> Vec<_> {
            values.iter().map(|last| [&list[..], std::slice::from_ref(last)].concat()).collect()
        };
        lists = lists.iter().flat_map(longer).collect();
    }
    let apply = |operands: &[Value]| match operation {
        Operation::Negate => value::unary(UnaryOp::Negate, &operands[0]).unwrap(),
        Operation::Binary(operator) => value::binary(operator, &operands[0], &operands[1]).unwrap(),
        Operation::Binder | Operation::Builtin(Builtin::Pick) => {
            operands[0].items().and_then(|items| items.get(0)).cloned().unwrap_or_default()
        }
        Operation::Builtin(builtin) => apply_builtin(builtin, operands, &machine).unwrap(),
    };
    lists.iter().map(|list| (list.iter().map(Kinds::of_value).collect(), apply(list))).collect()
}

#[test]
fn every_result_is_foreseen_also_from_wider_kinds() {
    for operation in operations() {
        for (kinds, result) in runs(operation) {
            for more in [Kinds::NONE, Kinds::ANY].into_iter().chain(Kinds::ANY.iter()) {
                let wider: Vec<_> = kinds.iter().map(|&kinds| kinds | more).collect();
                let foreseen = operation.result(&wider);
                assert!(
                    Kinds::of_value(&result).is(foreseen),
                    "{operation:?} {wider:?} {result:?}"
                );
            }
        }
    }
}

#[test]
fn operands_are_refused_just_where_no_values_of_their_kinds_give_a_result() {
    for operation in operations() {
        let is_negated = matches!(operation, Operation::Binary(BinaryOp::Ne | BinaryOp::NotIn));
        let nothing = if operation.is_relational() { Value::Bool(is_negated) } else { Value::Nil };
        let runs = runs(operation);
        let useful: Vec<_> = runs.iter().filter(|run| run.1 != nothing).map(|run| &run.0).collect();
        for kinds in &useful {
            assert!(operation.accepts(kinds), "{operation:?} {kinds:?}");
        }
        // The operands of a relation may fit and still make it false, as in `1 < 0`.
        for (kinds, _) in runs.iter().filter(|_| !operation.is_relational()) {
            let is_backwards_slice = kinds.get(1..) == Some(&[Kinds::POSITIVE_INT, Kinds::ZERO]);
            let is_useful = useful.contains(&kinds) || is_backwards_slice;
            assert!(is_useful || !operation.accepts(kinds), "{operation:?} {kinds:?}");
        }
    }
}
