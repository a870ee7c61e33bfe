//! Random models, against an interpreter that follows ASMETA's simulator: `undef`, division that
//! truncates, a concrete domain, initial formulas, `seq`, and macro arguments passed by name.

use std::collections::BTreeMap;
use std::rc::Rc;

use fastrand::Rng;

use crate::support::passes;

/// `None` is `undef`, and a Boolean is 0 or 1.
type Value = Option<i64>;
/// The locations that have been updated.
type State = BTreeMap<String, Value>;

/// Source text with its meaning, which is `None` where the simulator stops with an error.
#[derive(Clone)]
struct Code<T> {
    text: String,
    run: Rc<Meaning<T>>,
}

type Meaning<T> = dyn Fn(&State) -> Option<T>;

fn code<T>(text: impl Into<String>, run: impl Fn(&State) -> Option<T> + 'static) -> Code<T> {
    Code { text: text.into(), run: Rc::new(run) }
}

const SIGNATURE: &str = "domain Small subsetof Integer
    controlled a: Integer  controlled b: Integer  controlled s: Small  controlled f: Small -> Integer
    controlled p: Boolean  controlled q: Boolean";
const DEFINITIONS: &str = "domain Small = {0 : 3}
    rule r_twice($l in Integer, $v in Integer) = seq $l := $v  $l := $v endseq";
const INITIAL: &str =
    "function a = 1  function s = 2  function p = true  function f($i in Small) = 2 - $i";

fn read(state: &State, location: &str) -> Value {
    state.get(location).copied().unwrap_or_else(|| match location {
        "a" | "p" => Some(1),
        "s" => Some(2),
        "b" | "q" => None,
        applied => Some(2 - applied[2..applied.len() - 1].parse::<i64>().unwrap()),
    })
}

fn variable(name: &'static str) -> Code<String> {
    code(name, move |_| Some(name.to_owned()))
}

fn value_at(location: Code<String>) -> Code<Value> {
    code(location.text, move |state| Some(read(state, &(location.run)(state)?)))
}

fn integer_location(random: &mut Rng, depth: u8) -> Code<String> {
    if depth == 0 || random.u8(..3) > 0 {
        return variable(["a", "b", "s"][random.usize(..3)]);
    }
    let argument = integer(random, depth - 1);
    code(format!("f({})", argument.text), move |state| {
        Some(format!("f({})", (argument.run)(state)??))
    })
}

fn infix(
    left: Code<Value>,
    operator: &str,
    right: Code<Value>,
    meaning: fn(Value, Value) -> Option<Value>,
) -> Code<Value> {
    code(format!("({} {operator} {})", left.text, right.text), move |state| {
        meaning((left.run)(state)?, (right.run)(state)?)
    })
}

fn conditional<T: 'static>(guard: Code<Value>, then: Code<T>, otherwise: Code<T>) -> Code<T> {
    let text = format!("if {} then {} else {} endif", guard.text, then.text, otherwise.text);
    code(
        text,
        move |state| {
            if (guard.run)(state)?? == 1 { (then.run)(state) } else { (otherwise.run)(state) }
        },
    )
}

fn integer(random: &mut Rng, depth: u8) -> Code<Value> {
    let choice = random.u8(..if depth == 0 { 3 } else { 10 });
    let mut part = || integer(random, depth - 1);
    match choice {
        0 | 1 => {
            let number = random.i64(-1..4);
            code(format!("({number})"), move |_| Some(Some(number)))
        }
        3 => infix(part(), "+", part(), |a, b| a?.checked_add(b?).map(Some)),
        4 => infix(part(), "-", part(), |a, b| a?.checked_sub(b?).map(Some)),
        5 => infix(part(), "*", part(), |a, b| a?.checked_mul(b?).map(Some)),
        6 => infix(part(), "mod", part(), |a, b| a?.checked_rem(b?).map(Some)),
        7 => {
            let mut quotient = infix(part(), ",", part(), |a, b| a?.checked_div(b?).map(Some));
            quotient.text.insert_str(0, "idiv");
            quotient
        }
        8 => {
            let (then, otherwise) = (part(), part());
            conditional(boolean(random, depth - 1), then, otherwise)
        }
        _ => value_at(integer_location(random, depth)),
    }
}

fn boolean(random: &mut Rng, depth: u8) -> Code<Value> {
    let truth = |holds: bool| Some(Some(i64::from(holds)));
    let choice = random.u8(..if depth == 0 { 1 } else { 10 });
    let mut part =
        || if choice < 7 { boolean(random, depth - 1) } else { integer(random, depth - 1) };
    match choice {
        0 => value_at(variable(["p", "q"][random.usize(..2)])),
        1 => {
            let operand = part();
            code(format!("(not {})", operand.text), move |state| {
                Some((operand.run)(state)?.map(|v| 1 - v))
            })
        }
        2 => infix(part(), "and", part(), |a, b| {
            Some(if a == Some(0) || b == Some(0) { Some(0) } else { a.and(b) })
        }),
        3 => infix(part(), "or", part(), |a, b| {
            Some(if a == Some(1) || b == Some(1) { Some(1) } else { a.and(b) })
        }),
        4 => infix(part(), "implies", part(), |a, b| Some(if a? == 0 { Some(1) } else { b })),
        5 => {
            let (guard, then) = (part(), part());
            conditional(
                guard,
                then,
                if random.bool() {
                    code("undef", |_| Some(None))
                } else {
                    code("false", move |_| truth(false))
                },
            )
        }
        6 | 7 => infix(part(), "=", part(), |a, b| Some(Some(i64::from(a == b)))),
        8 => infix(part(), "<", part(), |a, b| {
            a.map_or(Some(None), |a| Some(Some(i64::from(a < b?))))
        }),
        _ => infix(part(), ">", part(), |a, b| Some(Some(i64::from(a? > b?)))),
    }
}

/// A rule's meaning is the state after it.
fn update(location: Code<String>, value: Code<Value>) -> Code<State> {
    code(format!("{} := {}", location.text, value.text), move |state| {
        let (location, value) = ((location.run)(state)?, (value.run)(state)?);
        let is_allowed = location != "s" || value.is_none_or(|value| (0..=3).contains(&value));
        is_allowed.then(|| state.clone().into_iter().chain([(location, value)]).collect())
    })
}

fn rule(random: &mut Rng, depth: u8) -> Code<State> {
    match random.u8(..if depth == 0 { 3 } else { 9 }) {
        0 => update(integer_location(random, 2), integer(random, 2)),
        1 => update(variable(["p", "q"][random.usize(..2)]), boolean(random, 2)),
        2 => {
            let (location, value) = (integer_location(random, 2), integer(random, 1));
            let text = format!("r_twice[{}, {}]", location.text, value.text);
            let once = update(location, value);
            code(text, move |state| (once.run)(&(once.run)(state)?))
        }
        3 | 4 => conditional(boolean(random, 2), rule(random, depth - 1), rule(random, depth - 1)),
        _ => {
            let (first, second) = (rule(random, depth - 1), rule(random, depth - 1));
            code(format!("seq {} {} endseq", first.text, second.text), move |state| {
                (second.run)(&(first.run)(state)?)
            })
        }
    }
}

fn checks(state: &State) -> String {
    let check = |(location, value): (&String, &Value)| match (value, &**location) {
        (None, _) => format!("check isUndef({location});\n"),
        (Some(value), "p" | "q") => format!("check {location} = {};\n", *value == 1),
        (Some(value), _) => format!("check {location} = {value};\n"),
    };
    state.iter().map(check).collect()
}

#[test]
fn runs_agree_for_as_long_as_the_simulator_goes_on() {
    let mut random = Rng::with_seed(8);
    let mut compared = 0;
    while compared < 400 {
        let main = rule(&mut random, 2);
        let states = std::iter::successors(Some(State::new()), |state| (main.run)(state));
        let commands: String =
            states.skip(1).take(5).map(|state| format!("step\n{}", checks(&state))).collect();
        if !commands.is_empty() {
            let definitions = format!(
                "{DEFINITIONS}\nmain rule r_main = {}\ndefault init s0: {INITIAL}",
                main.text
            );
            passes(SIGNATURE, &definitions, &commands);
            compared += 1;
        }
    }
}
