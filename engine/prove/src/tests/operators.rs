//! Each operation's encoding against the evaluator, on values of every kind.

use revasm_engine::run::Control;
use revasm_ir::value::{Value, binary};
use revasm_ir::{BinaryOp, Builtin, EnumId, Machine, MemberId, apply_builtin};

use super::support::{PATIENT, analyse, with_session};
use crate::encode::{Encoder, Subject};
use crate::smt::{Answer, Dag, Expr, Node, Session, Sort};

const VOCABULARY: &str = "enum Color = {Red, Green} domain Thing program skip end";

fn samples(machine: &Machine) -> Vec<Value> {
    let fraction = |a, b| binary(BinaryOp::Divide, &Value::Int(a), &Value::Int(b)).unwrap();
    let ints = |all: &[i64]| all.iter().copied().map(Value::Int).collect::<Vec<_>>();
    let mut values = ints(&[-7, -2, 0, 1, 2]);
    values.extend([
        Value::Nil,
        Value::Bool(false),
        Value::Bool(true),
        fraction(-3, 2),
        fraction(1, 2),
        Value::string(""),
        Value::string("a)"),
        Value::Member(MemberId::new(1)),
        Value::made(EnumId::new(1), 2, machine).unwrap(),
        Value::list(Vec::new()).unwrap(),
        Value::list(ints(&[2, 0])).unwrap(),
        Value::set(Vec::new()).unwrap(),
        Value::set(ints(&[1, 2])).unwrap(),
    ]);
    values
}

/// How much the encoder can see of an operand.
#[derive(Debug, Clone, Copy)]
enum Seen {
    Nothing,
    Kind,
    All,
}

fn operand(encoder: &mut Encoder, value: &Value, seen: Seen) -> Expr {
    let (dag, literal) = (encoder.dag, encoder.literal(value));
    let unknown = match (seen, dag.node(literal)) {
        (Seen::All, _) => return literal,
        (Seen::Kind, Node::Wrap(kind, _)) => dag.wrap(kind, dag.fresh(kind.payload_sort())),
        _ => dag.fresh(Sort::Value),
    };
    let is_pinned = encoder.equal(unknown, literal);
    encoder.axioms.push(is_pinned);
    unknown
}

/// The encoding must allow the evaluator's result for all `tuples`, and no other where `is_exact`.
fn compare(
    session: &mut Session,
    machine: &Machine,
    (name, seen): (&str, [Seen; 3]),
    tuples: &[Vec<Value>],
    encode: impl Fn(&mut Encoder, &[Expr]) -> Expr,
    evaluate: impl Fn(&[Value]) -> Value,
    is_exact: impl Fn(&[Value]) -> bool,
) {
    let dag = Dag::default();
    let mut encoder =
        Encoder::new(&dag, Subject { machine, settings: &[], control: Control::default() });
    let (mut agreements, mut exact, mut known) =
        (Vec::new(), Vec::new(), std::collections::HashMap::new());
    for tuple in tuples {
        let operands = tuple.iter().enumerate().map(|(at, value)| {
            *known.entry((at, value)).or_insert_with(|| operand(&mut encoder, value, seen[at]))
        });
        let (operands, wanted): (Vec<_>, _) = (operands.collect(), evaluate(tuple));
        let (found, literal) = (encode(&mut encoder, &operands), encoder.literal(&wanted));
        agreements.push(encoder.equal(found, literal));
        if is_exact(tuple) && wanted.items().is_none() {
            exact.push((tuple, agreements[agreements.len() - 1]));
        }
    }
    encoder.instantiate();
    assert_eq!(encoder.refusal, None);
    let mut ask = |goal, wanted: &[Expr]| {
        session.check(&dag, &[&encoder.axioms[..], &[goal]].concat(), wanted, 1.0)
    };
    assert!(
        matches!(ask(dag.and(agreements), &[]), Answer::Possible(_)),
        "{name} rules out a result, {seen:?}"
    );
    let wanted: Vec<_> = exact.iter().map(|it| it.1).collect();
    match ask(dag.not(dag.and(wanted.clone())), &wanted) {
        Answer::Impossible => {}
        Answer::Possible(model) => panic!(
            "{name} is loose for {:?}, {seen:?}",
            exact.iter().find(|it| !model.is_true(it.1))
        ),
        Answer::Unknown(reason) => panic!("{name}: {reason}"),
    }
}

fn tuples(samples: &[Value], arity: usize) -> Vec<Vec<Value>> {
    let longer = |tuples: Vec<Vec<Value>>, _| {
        let each = |tuple: &Vec<Value>| {
            samples
                .iter()
                .map(|it| [&tuple[..], std::slice::from_ref(it)].concat())
                .collect::<Vec<_>>()
        };
        tuples.iter().flat_map(each).collect()
    };
    (0..arity).fold(vec![Vec::new()], longer)
}

fn is_string(value: &Value) -> bool {
    matches!(value, Value::String(_))
}

#[test]
fn binary_operators_agree_with_the_evaluator() {
    use BinaryOp::*;
    let analysis = analyse(VOCABULARY);
    let (machine, pairs) = (analysis.machine(), tuples(&samples(analysis.machine()), 2));
    let all = [
        Implies, Eq, Ne, Lt, Le, Gt, Ge, In, NotIn, Range, Add, Sub, Union, Mul, Divide, Div, Mod,
        Intersect, Power, Index,
    ];
    with_session(PATIENT, |session| {
        for op in all {
            for seen in [[Seen::Nothing; 3], [Seen::Kind; 3], [Seen::Kind, Seen::All, Seen::All]] {
                let is_exact = |pair: &[Value]| match op {
                    Power => !pair.iter().all(Value::is_number),
                    In | NotIn => pair[1].items().is_none(),
                    _ => !pair.iter().all(is_string) && !pair.iter().all(|it| it.items().is_some()),
                };
                let evaluate = |it: &[Value]| binary(op, &it[0], &it[1]).unwrap();
                let encode = |encoder: &mut Encoder, it: &[Expr]| encoder.binary(op, it[0], it[1]);
                compare(session, machine, (op.text(), seen), &pairs, encode, evaluate, is_exact);
            }
        }
    });
}

#[test]
fn built_ins_agree_with_the_evaluator() {
    use Builtin::*;
    let analysis = analyse(VOCABULARY);
    let (machine, samples) = (analysis.machine(), samples(analysis.machine()));
    with_session(PATIENT, |session| {
        for &function in Builtin::ALL.iter().filter(|it| !matches!(it, Pick | Enabled)) {
            let mut tuples = tuples(&samples, function.params().len());
            let is_index = |it: &Value| {
                [Value::Int(-2), Value::Int(0), Value::Int(1), Value::Int(2), Value::Nil]
                    .contains(it)
            };
            tuples.retain(|it| function != Slice || it[1..].iter().all(is_index));
            let is_exact = |args: &[Value]| match function {
                Least | Greatest | Sum | Sqrt | Exp | Ln | Sin | Cos | Str => false,
                Size | The | Slice | Subset => {
                    !is_string(&args[0]) && !matches!(args[0], Value::Set(_))
                }
                _ => true,
            };
            for seen in [Seen::Nothing, Seen::Kind] {
                let evaluate = |it: &[Value]| apply_builtin(function, it, machine).unwrap();
                let encode = |encoder: &mut Encoder, it: &[Expr]| encoder.builtin(function, it);
                compare(
                    session,
                    machine,
                    (function.name(), [seen; 3]),
                    &tuples,
                    encode,
                    evaluate,
                    is_exact,
                );
            }
        }
    });
}
