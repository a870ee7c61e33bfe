//! All that the threads of a search share, and never change.

use revasm_engine::Analysis;
use revasm_engine::run::{Computation, Setup};
use revasm_ir::value::Items;
use revasm_ir::{Definition, Machine, SymbolId, SymbolKind, Term};
use revasm_vm::{
    Answers, Bookkeeping, CompiledTerm, Control, Entry, Enumerator, Fault, FaultCode, Program,
};

use crate::ctl::Formulas;
use crate::externals;
use crate::options::Options;
use crate::packing::Layout;

pub(crate) struct Model {
    pub options: Options,
    pub program: Program,
    pub layout: Layout,
    pub init: Entry,
    pub step: Entry,
    pub invariants: Option<Entry>,
    /// If it is to be verified.
    pub inverse: Option<Entry>,
    /// The entries that show a step, for `trace` and `picture`.
    pub previews: Previews,
    pub formulas: Formulas,
    /// Knows the fixed answers, and the values of each type that is the same in every state.
    pub enumerator: Enumerator,
    /// The externals whose possible answers depend on the state, each with the set of them.
    pub varying_externals: Vec<(SymbolId, CompiledTerm)>,
    /// The externals that a property or a `fair` reads, and [`externals::all_answers`] of them.
    pub observed: Vec<SymbolId>,
    pub observed_answers: Option<CompiledTerm>,
    /// The inputs and externals that `set` names.
    pub given: Vec<SymbolId>,
}

pub(crate) struct Previews {
    pub init: Entry,
    pub step: Entry,
    /// The step as a run takes it, with the file's bookkeeping, and its preview.
    pub whole_step: Entry,
    pub whole_step_preview: Entry,
}

impl Model {
    pub(crate) fn new(
        analysis: &Analysis,
        options: &Options,
        control: Control,
    ) -> Result<Self, Fault> {
        let setup = Setup { set: options.set.clone(), ..Setup::default() };
        let mut computation = Computation::new(analysis, &setup, control)?;
        // A `set` that picks has given its external a body.
        let machine = &*computation.machine().clone();
        if options.verifies_inverse && machine.inverse.is_none() {
            return Err(Fault::new(
                FaultCode::NotRunnable,
                "the file has no `inverse` block to verify",
            ));
        }
        let mut program = computation.program().clone();
        let (mut fixed, mut given) = (Answers::default(), given_inputs(machine, options));
        for answer in computation.given_answers() {
            fixed.give(answer.location.clone(), answer.value.clone(), answer.scope, answer.step);
            given.push(answer.location.symbol);
        }
        let is_fixed = |symbol| fixed.get(symbol, &[], 0).is_some();

        let mut conditions = Vec::new();
        let mut formulas = Formulas::default();
        if !options.verifies_inverse {
            machine
                .properties
                .iter()
                .for_each(|it| it.formula.each_term(&mut |term| conditions.push(term)));
            conditions.extend(machine.fairness.iter().map(|fairness| &fairness.condition));
            formulas = Formulas::compile(&mut program, &mut computation, control)?;
        }
        let observed = externals::read_by(machine, &conditions, is_fixed);
        let observed_answers = Some(externals::all_answers(machine, &observed)?)
            .filter(|_| !observed.is_empty())
            .map(|term| program.compile_term(&term, &[]));

        conditions.extend(externals::terms_of_steps(machine, options.verifies_inverse));
        let needed = externals::read_by(machine, &conditions, is_fixed);
        let (mut enumerator, mut varying_externals) = (Enumerator::new(fixed.clone()), Vec::new());
        for symbol in machine.symbol_ids() {
            if machine[symbol].kind != SymbolKind::External
                || machine[symbol].term.is_some()
                || is_fixed(symbol)
            {
                continue;
            }
            let problem = match externals::values_of(machine, machine[symbol].ty) {
                None => "is not finite",
                Some(values) if !machine.is_static(&values) => {
                    varying_externals.push((symbol, program.compile_term(&values, &[])));
                    continue;
                }
                Some(values) => match alternatives(&mut computation, &values, control)? {
                    Some(values) => {
                        enumerator.set_alternatives(symbol, values);
                        continue;
                    }
                    None => "has too many values",
                },
            };
            // Answers for some arguments may be all that it is ever asked.
            if needed.contains(&symbol) && !given.contains(&symbol) {
                return Err(externals::unbounded(machine, symbol, problem));
            }
        }

        let [init, step, inverse] = [&machine.init, &machine.program, &machine.inverse]
            .map(|section| section.as_ref().map_or(&[][..], |it| &it.body));
        let bookkeeping =
            if options.verifies_inverse { Bookkeeping::Kept } else { Bookkeeping::Skipped };
        Ok(Self {
            options: options.clone(),
            layout: Layout::new(&program, options.verifies_inverse),
            init: program.compile_rules(init, Bookkeeping::Skipped),
            step: program.compile_rules(step, bookkeeping),
            invariants: program.compile_invariants(),
            inverse: options
                .verifies_inverse
                .then(|| program.compile_rules(inverse, Bookkeeping::Undone)),
            previews: Previews {
                init: program.compile_preview(init, Bookkeeping::Skipped),
                step: program.compile_preview(step, bookkeeping),
                whole_step: program.compile_rules(step, Bookkeeping::Kept),
                whole_step_preview: program.compile_preview(step, Bookkeeping::Kept),
            },
            program,
            formulas,
            enumerator,
            varying_externals,
            observed,
            observed_answers,
            given,
        })
    }

    pub(crate) fn machine(&self) -> &Machine {
        self.program.machine()
    }

    /// Whether the search has to keep its edges.
    pub(crate) fn needs_graph(&self) -> bool {
        !self.formulas.properties.is_empty()
    }
}

fn given_inputs(machine: &Machine, options: &Options) -> Vec<SymbolId> {
    let is_given = |&id: &SymbolId| {
        let is_named = |(name, _): &(String, String)| {
            machine.lookup(name.trim()) == Some(Definition::Symbol(id))
        };
        machine[id].kind == SymbolKind::Input && options.set.iter().any(is_named)
    };
    machine.symbol_ids().filter(is_given).collect()
}

/// The elements of a static set. `None` if it is past a limit.
fn alternatives(
    computation: &mut Computation,
    set: &Term,
    control: Control,
) -> Result<Option<Items>, Fault> {
    match computation.evaluate_term(set, &[], control) {
        Ok(set) => Ok(set.items().cloned()),
        Err(fault) if fault.code == FaultCode::Limit => Ok(None),
        Err(fault) => Err(fault),
    }
}
