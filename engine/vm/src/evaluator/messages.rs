//! The faults of a step, in words.

use revasm_ir::NodeId;
use revasm_ir::value::Value;
use rustc_hash::FxHashSet;

use super::definition::Evaluator;
use super::reads::Read;
use crate::bytecode::{CompiledAssignment, Failure, Reg, Requirement};
use crate::fault::{Fault, FaultCode, Outcome};
use crate::location::{Location, MESSAGE_BYTES, Update};

impl Evaluator {
    pub fn show(&self, value: &Value) -> String {
        value.for_people(&self.machine, MESSAGE_BYTES)
    }

    /// The user's text on one line, cut short if it is long.
    pub fn excerpt(&self, node: NodeId) -> String {
        let text = self.machine.text(node);
        let lines: Vec<_> =
            text.split(['\n', '\r']).map(str::trim).filter(|it| !it.is_empty()).collect();
        let line = lines.join(" ");
        match line.char_indices().nth(MESSAGE_BYTES) {
            Some((cut, _)) => format!("{}…", &line[..cut]),
            None => line,
        }
    }

    pub(super) fn clash(&self, first: Update, second: Update) -> Box<Fault> {
        let location = first.location.abridged(&self.vocabulary);
        let (one, other) = (self.show(&first.value), self.show(&second.value));
        let message = format!("`{location}` is given two values in one step: {one} and {other}");
        let fault = Fault::new(FaultCode::Clash, message)
            .at(
                self.machine.place(second.node.unwrap_or_default()),
                format!("sets `{location}` to {other}"),
            )
            .at(
                self.machine.place(first.node.unwrap_or_default()),
                format!("sets `{location}` to {one}"),
            );
        Box::new(fault)
    }

    pub fn passes_state_zero(&self, update: &Update) -> Fault {
        let (location, value) = (update.location.abridged(&self.machine), self.show(&update.value));
        let action = format!("sets `{location}` to {value}");
        Fault::new(
            FaultCode::WrongInverse,
            format!("the inverse does not stop in state 0: it {action}"),
        )
        .at(self.machine.place(update.node.unwrap_or_default()), action)
    }

    pub(super) fn unanswered(&self, location: Location, node: NodeId) -> Box<Fault> {
        let message = format!("the external `{}` has no answer", location.abridged(&self.machine));
        let fault =
            Fault::new(FaultCode::Unanswered, message).at(self.machine.place(node), "asked here");
        Box::new(Fault { question: Some(location), ..fault })
    }

    pub(super) fn check_types(&self, assignment: &CompiledAssignment) -> Outcome {
        let machine = self.declaring(assignment.symbol);
        let symbol = &machine[assignment.symbol];
        let params = symbol.params.iter().map(|&it| (machine[it].ty, Some(&machine[it])));
        let mut places = params
            .chain([(symbol.ty, None)])
            .zip(assignment.args.iter().chain([&assignment.value]));
        let misfit = places.find_map(|((ty, param), &register)| {
            ty.filter(|&ty| !self.get(register).fits(ty, machine, &self.type_sets))
                .map(|ty| (ty, param, register))
        });
        let Some((ty, param, register)) = misfit else {
            return Ok(());
        };
        let args = assignment.args.iter().map(|&arg| self.get(arg).into_owned()).collect();
        let location = Location { symbol: assignment.symbol, args }.abridged(machine);
        let (ty, value) = (machine.type_name(ty), self.show(&self.get(register)));
        let message = match param {
            Some(param) => format!(
                "`{location}` cannot be updated: its argument `{}` is declared `{ty}`, but is {value}",
                param.name
            ),
            None => format!("`{location}` is declared `{ty}`, so it cannot become {value}"),
        };
        let declared = param.map_or(symbol.node, |param| param.node);
        let fault = Fault::new(FaultCode::Type, message)
            .at(self.machine.place(assignment.node), format!("{value} is outside `{ty}`"))
            .at(self.machine.focus(declared), format!("declared `{ty}` here"));
        Err(Box::new(fault))
    }

    /// Checks a value that comes from outside any assignment. `role` leads the message.
    pub fn check_value(&self, location: &Location, value: &Value, role: &str) -> Outcome {
        let machine = self.declaring(location.symbol);
        let symbol = &machine[location.symbol];
        let Some(ty) = symbol.ty.filter(|&ty| !value.fits(ty, machine, &self.type_sets)) else {
            return Ok(());
        };
        let (name, ty) = (location.abridged(machine), machine.type_name(ty));
        let message =
            format!("{role} `{name}` must be of type `{ty}`, but is {}", self.show(value));
        let fault = Fault::new(FaultCode::Type, message);
        Err(Box::new(fault.at(self.machine.focus(symbol.node), format!("declared `{ty}` here"))))
    }

    pub(super) fn failure(&self, failure: &Failure) -> Box<Fault> {
        let (code, subject) = match failure.requirement {
            Requirement::Assert => (FaultCode::Assert, "an assertion fails".to_owned()),
            Requirement::Check => (FaultCode::Test, format!("a check fails at step {}", self.step)),
            Requirement::Invariant(index) => match &self.machine.invariants[index].name {
                Some(name) => (FaultCode::Invariant, format!("the invariant `{name}` is broken")),
                None => (FaultCode::Invariant, "an invariant is broken".to_owned()),
            },
        };
        let node = failure.condition.node();
        let mut message = format!("{subject}: `{}` is false", self.excerpt(node));
        let part = |&(node, register): &(NodeId, Reg)| {
            format!("`{}` is {}", self.excerpt(node), self.show(&self.get(register)))
        };
        let values: Vec<_> =
            failure.parts.iter().map(part).chain(self.other_reads(failure)).collect();
        if !values.is_empty() {
            message += &format!(", where {}", values.join(", "));
        }
        Box::new(Fault::new(code, message).at(self.machine.place(node), "this is false"))
    }

    /// The locations that the condition read inside functions and loops, where its parts show none.
    fn other_reads(&self, failure: &Failure) -> Vec<String> {
        const MAX_READS: usize = 12;
        let locals = failure.locals.iter().map(|&(local, at)| (local, self.get(at).into_owned()));
        let reads = self.reads(&failure.condition, locals.collect());
        let is_shown = |node| {
            node == failure.condition.node() || failure.parts.iter().any(|part| part.0 == node)
        };
        let mut seen: FxHashSet<_> =
            reads.iter().filter(|read| is_shown(read.node)).map(|read| &read.location).collect();
        let mut others = reads.iter().filter(|read| seen.insert(&read.location));
        let describe = |Read { location, value, .. }: &Read| {
            format!("`{}` is {}", location.abridged(&self.vocabulary), self.show(value))
        };
        let shown: Vec<_> = others.by_ref().take(MAX_READS).map(describe).collect();
        shown.into_iter().chain(others.next().map(|_| "and more".to_owned())).collect()
    }
}
