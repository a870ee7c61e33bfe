//! One program, with other states and other choosers.

use std::collections::HashSet;

use revasm_ir::value::Value;
use revasm_vm::{Context, Enumerator, Evaluator, State};

use super::*;

#[test]
fn the_enumerator_takes_each_way_once() {
    let source = "external coin(i): Bool external die = pick(1..3) dynamic f(i) dynamic y
        program
          forall i in 1..2 do choose a in 1..3, b in a..3 with a + b != 4 do f(i) := [a, b] end end
          choose i in 1..2 with coin(i) do y := [i, die, die, coin(i)] end
        end";
    let run = computation(source, Mode::Forwards);
    let (mut chooser, mut evaluator) = (Enumerator::default(), Evaluator::new(&run.program));
    let booleans = Value::set(vec![Value::Bool(false), Value::Bool(true)]).unwrap();
    chooser.set_alternatives(symbol(&run, "coin"), booleans.items().unwrap().clone());
    let (first, mut reached) = (evaluator.state().clone(), Vec::new());
    while reached.is_empty() || chooser.next_way() {
        evaluator.state_mut().load(&first);
        let mut context = Context { program: &run.program, chooser: &mut chooser, control: FREE };
        evaluator.prepare(&mut context, run.step).unwrap();
        evaluator.commit();
        reached.push(evaluator.state().clone());
    }
    // Four pairs for each `i`. The coins leave no candidate, one in two ways, or two.
    assert_eq!(reached.len(), 4 * 4 * (1 + (1 + 1 + 2) * 3));
    assert_eq!(reached.into_iter().collect::<HashSet<State>>().len(), 4 * 4 * (1 + 2 * 3));
}

#[test]
fn states_compare_by_content_whatever_their_layout() {
    let run = computation("dynamic f(i) = 0 program end", Mode::Forwards);
    let (f, mut direct) = (symbol(&run, "f"), run.evaluator.state().clone());
    let mut roundabout = direct.clone();
    for value in [Value::string("wide"), Value::Int(0)] {
        (0..500).for_each(|key| roundabout.write(f, &[Value::Int(key)], value.clone()));
    }
    for state in [&mut direct, &mut roundabout] {
        [1 << 40, 7, 400]
            .iter()
            .for_each(|&key| state.write(f, &[Value::Int(key)], Value::Int(key)));
    }
    assert_eq!((&direct, direct.fingerprint()), (&roundabout, roundabout.fingerprint()));
    direct.write(f, &[Value::Int(7)], Value::Int(400));
    direct.write(f, &[Value::Int(400)], Value::Int(7));
    assert_ne!(direct, roundabout);
    assert_eq!(direct.fingerprint().difference(&roundabout.fingerprint()), Some(f));
}

fn picks(all: &[(&str, i64)]) -> Vec<Pick> {
    let pick = |&(name, value): &(&str, i64)| Pick {
        name: name.to_owned(),
        value: Value::Int(value),
        node: NodeId::GENERATED,
    };
    all.iter().map(pick).collect()
}

#[test]
fn picks_answer_choices_in_order_and_again_after_stepping_back() {
    let source = "dynamic f(i) dynamic y program
        choose a in {} do skip end
        forall i in 1..3 do choose a in 1..10^15 do f(i) := a end end
        choose b in 1..9, c in {b + 1, b + 20} with b != 2 do y := [b, c] end end";
    let mut run = computation(source, Mode::Reversible);
    run.set_picks(1, picks(&[("a", 5), ("c", 24), ("a", 6)]));
    for _ in 0..2 {
        run.run(Some(1), FREE);
        assert_eq!(state(&run), "f(1) = 5, f(2) = 6, f(3) = 6, y = [4, 24]");
        run.back(None, FREE);
    }
    for (name, value) in [("a", 0), ("b", 2)] {
        run.set_picks(1, picks(&[(name, value)]));
        let message = format!("the `choose` has no candidate with `{name} = {value}`");
        assert_eq!(run.run(Some(1), FREE).fault().unwrap().message, message);
    }
}

#[test]
fn a_loop_that_takes_a_value_twice_cannot_be_picked_two_ways() {
    let source =
        "dynamic f(i) program forall i in [1, 1] do choose c in 1..2 do f(c) := 1 end end end";
    let mut run = computation(source, Mode::Reversible);
    run.set_picks(1, picks(&[("c", 1), ("c", 2)]));
    assert!(run.run(Some(1), FREE).fault().unwrap().message.contains("picked in two ways"));
    run.set_picks(1, picks(&[("c", 2), ("c", 2)]));
    run.run(Some(1), FREE);
    assert_eq!(state(&run), "f(2) = 1");
}

#[test]
fn a_watch_sees_the_picks_that_the_step_does() {
    let source = "dynamic x dynamic y program
        choose a in 1..9 do x := a end
        choose a in 1..9 do if a = 2 then y := a end end end";
    let mut run = computation(source, Mode::Reversible);
    run.set_watches(&[Watch::Rule { node: node_of(&run, "y := a"), condition: None }]);
    run.set_picks(1, picks(&[("a", 1), ("a", 2)]));
    run.start(FREE).unwrap();
    assert_eq!(run.watches_here(FREE).len(), 1);
}
