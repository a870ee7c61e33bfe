//! From the solver's model to values. The result is a guess, which only a run can confirm.

use revasm_ir::value::Value;

use super::encoder::Encoder;
use crate::smt::{Assigned, Expr, Kind, Model};

/// Of a list or a set.
const MAX_ELEMENTS: i64 = 4;

/// The expressions that tell one value.
pub struct Reading {
    value: Expr,
    /// Each with whether it is in the list, or the set.
    in_list: Vec<(Expr, Reading)>,
    in_set: Vec<(Expr, Reading)>,
}

impl Reading {
    pub fn add_wanted(&self, wanted: &mut Vec<Expr>) {
        wanted.push(self.value);
        for (is_inside, element) in self.in_list.iter().chain(&self.in_set) {
            wanted.push(*is_inside);
            element.add_wanted(wanted);
        }
    }
}

impl Encoder<'_> {
    /// Lists and sets are read to this depth, and are empty below it.
    pub fn reading(&mut self, value: Expr, depth: u32) -> Reading {
        let (dag, mut in_list, mut in_set) = (self.dag, Vec::new(), Vec::new());
        let may_be = |kind| depth > 0 && !dag.is_false(dag.is(kind, value));
        if may_be(Kind::List) {
            let list = dag.payload(Kind::List, value);
            for index in (0..MAX_ELEMENTS).map(|it| dag.int(it)) {
                let element = self.element(list, index);
                in_list
                    .push((dag.less(index, self.length(list)), self.reading(element, depth - 1)));
            }
        }
        if may_be(Kind::Set) {
            let mentioned = self.witnesses.iter().chain(&self.arguments).copied();
            for element in mentioned.take(2 * MAX_ELEMENTS as usize).collect::<Vec<_>>() {
                in_set.push((self.contains(value, element), self.reading(element, 0)));
            }
        }
        Reading { value, in_list, in_set }
    }

    /// Whether a value is a number near 0 or a short list, or else of another kind.
    pub fn is_small(&mut self, value: Expr) -> Expr {
        let dag = self.dag;
        let (least, most) = (dag.int(-MAX_ELEMENTS), dag.int(MAX_ELEMENTS));
        let is_near = dag.between(least, dag.payload(Kind::Int, value), most);
        let is_short = dag.at_most(self.length(dag.payload(Kind::List, value)), most);
        dag.and([
            dag.implies(dag.is(Kind::Int, value), is_near),
            dag.implies(dag.is(Kind::List, value), is_short),
        ])
    }

    pub fn decode(&self, reading: &Reading, model: &Model) -> Option<Value> {
        let elements = |all: &[(Expr, Reading)]| {
            let inside = all.iter().filter(|(is_inside, _)| model.is_true(*is_inside));
            inside.filter_map(|(_, element)| self.decode(element, model)).collect()
        };
        match *model.get(reading.value)? {
            Assigned::Plain(ref value) => Some(value.clone()),
            Assigned::Coded(Kind::List, _) => Value::list(elements(&reading.in_list)).ok(),
            Assigned::Coded(Kind::Set, _) => Value::set(elements(&reading.in_set)).ok(),
            // A string that the file does not mention stands in for what has no value.
            Assigned::Coded(kind, code) => {
                Some(self.coded(kind, code).unwrap_or_else(|| Value::string(&format!("s{code}"))))
            }
        }
    }
}
