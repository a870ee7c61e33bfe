//! The built-in functions, on values of any kind.

use std::rc::Rc;

use revasm_ir::{Builtin, apply_builtin};

use super::encoder::Encoder;
use crate::smt::{Expr, Kind, Sort};

impl Encoder<'_> {
    pub fn builtin(&mut self, function: Builtin, args: &[Expr]) -> Expr {
        let (dag, machine) = (self.dag, self.machine);
        if args.len() != function.params().len() {
            self.refuse(format!("this use of `{}` is not encoded", function.name()));
            return dag.nil();
        }
        if let Some(result) = self.folded(args, |it| apply_builtin(function, it, machine)) {
            return result;
        }
        let (x, zero, one) = (args[0], dag.int(0), dag.int(1));
        let truth = |holds| dag.wrap(Kind::Bool, holds);
        let (integer, real) = (dag.payload(Kind::Int, x), dag.payload(Kind::Real, x));
        let rounded = |fraction| {
            let rounded = dag.ite(dag.is(Kind::Int, x), integer, fraction);
            dag.wrap_if(dag.is(Kind::Real, x), Kind::Int, rounded)
        };
        let (is_list, list) = (dag.is(Kind::List, x), dag.payload(Kind::List, x));
        let construct = format!("`{}`", function.name());
        match function {
            Builtin::Bool => truth(dag.is(Kind::Bool, x)),
            Builtin::Num | Builtin::Nat => truth(dag.is_nat(x)),
            Builtin::Int => truth(dag.is(Kind::Int, x)),
            Builtin::Real => truth(dag.is(Kind::Real, x)),
            Builtin::String => truth(dag.is(Kind::String, x)),
            Builtin::List => truth(is_list),
            Builtin::Set => truth(dag.is(Kind::Set, x)),
            Builtin::Increment => dag.wrap_if(dag.is_nat(x), Kind::Int, dag.plus(integer, one)),
            Builtin::Decrement => {
                let is_positive = dag.and([dag.is(Kind::Int, x), dag.less(zero, integer)]);
                dag.wrap_if(is_positive, Kind::Int, dag.minus(integer, one))
            }
            Builtin::Abs => self.numeric(x, x, dag.nil(), |a, _| dag.greater_of(a, dag.negated(a))),
            Builtin::Floor => rounded(dag.floor(real)),
            Builtin::Ceil => rounded(dag.negated(dag.floor(dag.negated(real)))),
            Builtin::Min => {
                self.numeric(x, args[1], dag.nil(), |a, b| dag.ite(dag.less(a, b), a, b))
            }
            Builtin::Max => self.numeric(x, args[1], dag.nil(), |a, b| dag.greater_of(a, b)),
            Builtin::Head => dag.ite(is_list, self.element(list, zero), dag.nil()),
            Builtin::Last => {
                let last = dag.minus(self.length(list), one);
                dag.ite(is_list, self.element(list, last), dag.nil())
            }
            Builtin::Tail => {
                let length = self.length(list);
                let applies = dag.and([is_list, dag.less(zero, length)]);
                dag.wrap_if(applies, Kind::List, self.slice(list, one, length))
            }
            Builtin::Subset => {
                let other = args[1];
                let lacks = move |this: &mut Self, element| dag.not(this.contains(other, element));
                let exceeds = self.exists_in(x, Rc::new(lacks));
                truth(dag.and([self.both(Kind::Set, x, other), dag.not(exceeds)]))
            }
            Builtin::Size => self.size(x),
            Builtin::Slice => self.sliced(x, args[1], args[2]),
            Builtin::The => {
                let is_set = dag.is(Kind::Set, x);
                let is_single = dag.and([is_list, dag.same(self.length(list), one)]);
                let of_list = dag.ite(is_single, self.element(list, zero), dag.nil());
                dag.ite(is_set, self.unconstrained(&construct, is_set, args, Sort::Value), of_list)
            }
            Builtin::Str => {
                let is_string = dag.is(Kind::String, x);
                let text = self.unconstrained(&construct, dag.not(is_string), args, Sort::Int);
                dag.ite(is_string, x, dag.wrap(Kind::String, text))
            }
            Builtin::Least
            | Builtin::Greatest
            | Builtin::Sum
            | Builtin::Sqrt
            | Builtin::Exp
            | Builtin::Ln
            | Builtin::Sin
            | Builtin::Cos => {
                let is_number = self.unconstrained(&construct, dag.truth(true), args, Sort::Bool);
                dag.wrap_if(is_number, Kind::Real, dag.apply(&construct, args, Sort::Real))
            }
            Builtin::Enabled | Builtin::Pick => {
                self.refuse(format!("this use of {construct} is not encoded"));
                dag.nil()
            }
        }
    }

    fn size(&mut self, value: Expr) -> Expr {
        let dag = self.dag;
        let (is_list, is_set) = (dag.is(Kind::List, value), dag.is(Kind::Set, value));
        let is_other = dag.or([is_set, dag.is(Kind::String, value)]);
        let other = if let Some(visits) = self.unrolled(value) {
            let ones = visits.iter().map(|&(counts, _)| dag.ite(counts, dag.int(1), dag.int(0)));
            let count = ones.fold(dag.int(0), |sum, it| dag.plus(sum, it));
            dag.ite(is_set, count, self.unknown_size(value, dag.is(Kind::String, value)))
        } else if let Some((low, high)) = self.bounds(value) {
            let of_string = self.unknown_size(value, dag.is(Kind::String, value));
            dag.ite(is_set, self.range_length(low, high), of_string)
        } else {
            self.unknown_size(value, is_other)
        };
        let size = dag.ite(is_list, self.length(dag.payload(Kind::List, value)), other);
        dag.wrap_if(dag.or([is_list, is_other]), Kind::Int, size)
    }

    fn unknown_size(&mut self, value: Expr, applies: Expr) -> Expr {
        let size = self.unconstrained("`size` of a set or string", applies, &[value], Sort::Int);
        self.assume(self.dag.implies(applies, self.dag.at_most(self.dag.int(0), size)));
        size
    }

    fn sliced(&mut self, whole: Expr, from: Expr, to: Expr) -> Expr {
        let (dag, size) = (self.dag, self.size(whole));
        let [start, end, size] = [from, to, size].map(|it| dag.payload(Kind::Int, it));
        let fits =
            dag.and([dag.is_nat(from), dag.is(Kind::Int, to), dag.between(start, end, size)]);
        let is_string = dag.is(Kind::String, whole);
        let text =
            self.unconstrained("`slice` of a string", is_string, &[whole, start, end], Sort::Int);
        let list = self.slice(dag.payload(Kind::List, whole), start, end);
        let of_string = dag.wrap_if(is_string, Kind::String, text);
        let part = dag.ite(dag.is(Kind::List, whole), dag.wrap(Kind::List, list), of_string);
        dag.ite(fits, part, dag.nil())
    }
}
