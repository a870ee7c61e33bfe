//! Terms as values.

use super::condition::is_logical;
use super::expression::{Expression, Level, commas};
use super::writer::Writer;
use crate::helper::Helper;
use crate::model::{Binder, Node, Op, Term, TermId, VariableId};

/// A `switch` repeats a subject of up to this many nodes in each case, and names a larger one.
const LARGEST_REPEATED: usize = 6;

/// Writes one of the results of a conditional or a `let`.
pub(super) type Branch<'a, 'w> = &'a dyn Fn(&mut Writer<'w>, TermId) -> Expression;

impl<'w> Writer<'w> {
    pub(super) fn value(&mut self, id: TermId) -> Expression {
        let term = &self.model.terms[id];
        match &term.node {
            Node::Undef => Expression::atom("nil"),
            Node::Boolean(value) => Expression::atom(value.to_string()),
            Node::Number(digits) => Expression::atom(digits),
            Node::Text(text) => Expression::string(text),
            Node::Member(member) => Expression::atom(&self.names.members[*member]),
            Node::Members(domain) => Expression::atom(&self.names.domains[*domain]),
            Node::Variable(variable) => Expression::atom(self.names.variable(*variable)),
            Node::Apply(function) => {
                let arguments =
                    self.arguments(&self.model.functions[*function].parameters, &term.arguments);
                Expression::call(&self.names.functions[*function], &arguments)
            }
            Node::Op(op) if is_logical(*op) => self.logical_value(*op, id),
            Node::Op(op) => self.operation(*op, term),
            Node::List => Expression::atom(format!("[{}]", commas(&self.values(&term.arguments)))),
            Node::Set => Expression::atom(format!("{{{}}}", commas(&self.values(&term.arguments)))),
            Node::If | Node::Switch | Node::Let(_) => self.branching(id, &Self::value),
            Node::Bind(binder, variables) => {
                self.scoped(|writer| writer.binding(*binder, variables, term))
            }
        }
    }

    fn values(&mut self, terms: &[TermId]) -> Vec<Expression> {
        terms.iter().map(|&term| self.value(term)).collect()
    }

    pub(super) fn arguments(
        &mut self,
        parameters: &[VariableId],
        arguments: &[TermId],
    ) -> Vec<Expression> {
        let pairs = parameters.iter().zip(arguments);
        let (model, flow) = (self.model, &self.study.flow);
        pairs
            .map(|(&parameter, &argument)| {
                self.value_for(argument, &model.variables[parameter].ty, flow.variable(parameter))
            })
            .collect()
    }

    /// Writes something whose local names are free again afterwards.
    pub(super) fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let entered = self.names.enter();
        let result = write(self);
        self.names.leave(entered);
        result
    }

    fn helper(&mut self, helper: Helper, arguments: &[Expression]) -> Expression {
        self.needs.helpers.insert(helper);
        Expression::call(self.names.helper(helper), arguments)
    }

    fn builtin(&mut self, name: &'static str, arguments: &[Expression]) -> Expression {
        self.needs.builtins.insert(name);
        Expression::call(name, arguments)
    }

    fn logical_value(&mut self, op: Op, id: TermId) -> Expression {
        if !self.study.flow.term(id).undef {
            return self.holds(id);
        }
        let mut arguments = self.values(&self.model.terms[id].arguments);
        let helper = match op {
            Op::Not => Helper::Not,
            Op::And => Helper::And,
            Op::Less => Helper::Less,
            Op::AtLeast => Helper::AtLeast,
            Op::Implies => {
                arguments[0] = self.helper(Helper::Not, &arguments[..1]);
                Helper::Or
            }
            _ => Helper::Or,
        };
        self.helper(helper, &arguments)
    }

    fn operation(&mut self, op: Op, term: &Term) -> Expression {
        let flow = &self.study.flow;
        let are_natural =
            term.arguments.iter().all(|&argument| flow.term(argument).is_never_negative());
        let mut arguments = self.values(&term.arguments);
        let operator = match op {
            Op::Add | Op::Concat => "+",
            Op::Subtract | Op::Without => "-",
            Op::Multiply => "*",
            Op::Divide => "/",
            Op::Quotient if are_natural => "div",
            Op::Remainder if are_natural => "mod",
            Op::Power => "^",
            Op::Range => "..",
            Op::Union => "union",
            Op::Intersect => "intersect",
            Op::Negate => {
                return Expression {
                    text: format!("-{}", arguments.remove(0).at(Level::Atom)),
                    level: Level::Negation,
                };
            }
            Op::Index => {
                return Expression::atom(format!(
                    "{}[{}]",
                    arguments.remove(0).at(Level::Atom),
                    arguments[0].text
                ));
            }
            Op::Quotient => return self.helper(Helper::Quotient, &arguments),
            Op::Remainder => return self.helper(Helper::Remainder, &arguments),
            Op::Str if flow.term(term.last()).undef => {
                return self.helper(Helper::ToString, &arguments);
            }
            Op::Helper(Helper::Truncate) if are_natural => {
                return self.builtin("floor", &arguments);
            }
            Op::Helper(helper) => return self.helper(helper, &arguments),
            _ => return self.builtin(builtin_name(op), &arguments),
        };
        arguments.remove(0).infix(operator, arguments.remove(0))
    }

    fn binding(&mut self, binder: Binder, variables: &[VariableId], term: &Term) -> Expression {
        let binders = self.binders(variables.iter().copied().zip(term.arguments.iter().copied()));
        let guard = term.arguments[variables.len()];
        let (opener, closer) = match binder {
            Binder::Forall => ("forall", "holds"),
            Binder::Exists => ("exists", "with"),
            Binder::List => ("[", "]"),
            Binder::Set => ("{", "}"),
        };
        if matches!(binder, Binder::Forall | Binder::Exists) {
            let text = format!("{opener} {binders} {closer} {}", self.holds(guard).text);
            return Expression { text, level: Level::Quantifier };
        }
        let element = self.value(term.last()).at(Level::Implies);
        Expression::atom(format!("{opener}{element} for {binders}{}{closer}", self.with(guard)))
    }

    /// An `if`, `switch` or `let` term, whose results `branch` writes.
    pub(super) fn branching(&mut self, id: TermId, branch: Branch<'_, 'w>) -> Expression {
        let model = self.model;
        let mut rest = id;
        match model.terms[id].node {
            Node::If => {
                let mut arms = Vec::new();
                while let Term { node: Node::If, arguments, .. } = &model.terms[rest] {
                    arms.push((self.holds(arguments[0]), branch(self, arguments[1])));
                    rest = arguments[2];
                }
                Expression::conditional(arms, branch(self, rest))
            }
            Node::Switch => self.scoped(|writer| writer.switch_term(&model.terms[id], branch)),
            _ => self.scoped(|writer| {
                let mut bindings = Vec::new();
                while let Term { node: Node::Let(variable), arguments, .. } = &model.terms[rest] {
                    bindings.push(writer.let_binding(*variable, arguments[0]));
                    rest = arguments[1];
                }
                Expression::atom(format!(
                    "let {} do {} end",
                    bindings.join(", "),
                    branch(writer, rest).text
                ))
            }),
        }
    }

    pub(super) fn let_binding(&mut self, variable: VariableId, value: TermId) -> String {
        let (ty, facts) = (&self.model.variables[variable].ty, self.study.flow.variable(variable));
        let value = self.value_for(value, ty, facts).text;
        if self.is_relation(ty, facts) {
            self.relational.insert(variable);
        }
        format!("{} = {value}", self.names.bind(self.model, variable))
    }

    /// What a `switch` compares its cases with, and the `let` binding that this needs, if any.
    pub(super) fn switch_subject(&mut self, subject: TermId) -> (Expression, Option<String>) {
        let value = self.value(subject);
        if self.model.terms[subject].size <= LARGEST_REPEATED {
            return (value, None);
        }
        let name = self.names.local("subject");
        (Expression::atom(&name), Some(format!("{name} = {}", value.text)))
    }

    fn switch_term(&mut self, switch: &Term, branch: Branch<'_, 'w>) -> Expression {
        let (subject, binding) = self.switch_subject(switch.arguments[0]);
        let mut arms: Vec<_> = switch
            .cases()
            .map(|(key, result)| {
                (subject.clone().infix("=", self.value(key)), branch(self, result))
            })
            .collect();
        let last = arms.pop_if(|_| self.study.flow.is_exhaustive(self.model, switch));
        let otherwise = last.map_or_else(|| branch(self, switch.last()), |arm| arm.1);
        let conditional = Expression::conditional(arms, otherwise);
        match binding {
            Some(binding) => Expression::atom(format!("let {binding} do {} end", conditional.text)),
            None => conditional,
        }
    }
}

fn builtin_name(op: Op) -> &'static str {
    match op {
        Op::Abs => "abs",
        Op::Floor => "floor",
        Op::Min => "min",
        Op::Max => "max",
        Op::Sqrt => "sqrt",
        Op::Size => "size",
        Op::Sum => "sum",
        Op::Slice => "slice",
        _ => "str",
    }
}
