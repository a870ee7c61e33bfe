//! Properties with their quantifiers written out, in terms of `EX`, `EU` and `EG` alone.

use revasm_engine::run::Computation;
use revasm_ir::limits::grouped;
use revasm_ir::value::Value;
use revasm_ir::{Binder, Formula, LocalId, Paths, Quantifier};
use revasm_vm::{CompiledTerm, Control, Fault, FaultCode, Program};

/// Each takes a bit of every state.
const MAX_OPERATORS: usize = 100_000;

/// An index into [`Formulas::operators`].
pub(super) type FormulaId = usize;

#[derive(Default)]
pub(crate) struct Formulas {
    /// Each after its operands.
    pub(super) operators: Vec<Operator>,
    /// The conditions on a state.
    pub atoms: Vec<CompiledTerm>,
    /// In the order of the machine's.
    pub properties: Vec<FormulaId>,
    /// The atom of each `fair`.
    pub(super) fairness: Vec<usize>,
}

pub(super) enum Operator {
    Atom(usize),
    Not(FormulaId),
    And(Vec<FormulaId>),
    SomeNext(FormulaId),
    SomeUntil(FormulaId, FormulaId),
    SomeAlways(FormulaId),
}

impl Formulas {
    /// `computation` evaluates the sets of the quantifiers.
    pub(crate) fn compile(
        program: &mut Program,
        computation: &mut Computation,
        control: Control,
    ) -> Result<Self, Fault> {
        let machine = program.machine().clone();
        let mut writer = FormulaWriter {
            formulas: Self::default(),
            program,
            computation,
            control,
            locals: Vec::new(),
            work: 0,
        };
        for property in &machine.properties {
            let place = machine.focus(property.node);
            let id =
                writer.formula(&property.formula).map_err(|it| it.at(place, "in this property"))?;
            writer.formulas.properties.push(id);
        }
        for fairness in machine.fairness.iter().filter(|_| !machine.properties.is_empty()) {
            writer.formulas.fairness.push(writer.formulas.atoms.len());
            writer.formulas.atoms.push(writer.program.compile_term(&fairness.condition, &[]));
        }
        Ok(writer.formulas)
    }
}

struct FormulaWriter<'a> {
    formulas: Formulas,
    program: &'a mut Program,
    computation: &'a mut Computation,
    control: Control<'a>,
    locals: Vec<(LocalId, Value)>,
    /// The bindings tried. Those of an outer binder count even if an inner set is empty.
    work: usize,
}

impl FormulaWriter<'_> {
    fn add(&mut self, operator: Operator) -> FormulaId {
        self.formulas.operators.push(operator);
        self.formulas.operators.len() - 1
    }

    fn not(&mut self, id: FormulaId) -> FormulaId {
        self.add(Operator::Not(id))
    }

    fn or(&mut self, operands: Vec<FormulaId>) -> FormulaId {
        let negated = operands.into_iter().map(|id| self.not(id)).collect();
        let none = self.add(Operator::And(negated));
        self.not(none)
    }

    fn some_eventually(&mut self, goal: FormulaId) -> FormulaId {
        let truth = self.add(Operator::And(Vec::new()));
        self.add(Operator::SomeUntil(truth, goal))
    }

    /// `operator(inner)` for [`Paths::Some`], and `not dual(not inner)` for [`Paths::All`].
    fn on_paths(
        &mut self,
        paths: Paths,
        inner: &Formula,
        [operator, dual]: [fn(&mut Self, FormulaId) -> FormulaId; 2],
    ) -> Result<FormulaId, Fault> {
        let inner = self.formula(inner)?;
        if paths == Paths::Some {
            return Ok(operator(self, inner));
        }
        let negated = self.not(inner);
        let counterexample = dual(self, negated);
        Ok(self.not(counterexample))
    }

    fn all(&mut self, operands: &[Formula]) -> Result<Vec<FormulaId>, Fault> {
        operands.iter().map(|operand| self.formula(operand)).collect()
    }

    fn formula(&mut self, formula: &Formula) -> Result<FormulaId, Fault> {
        let next = |this: &mut Self, id| this.add(Operator::SomeNext(id));
        let always = |this: &mut Self, id| this.add(Operator::SomeAlways(id));
        Ok(match formula {
            Formula::State(condition) => {
                self.formulas.atoms.push(self.program.compile_term(condition, &self.locals));
                self.add(Operator::Atom(self.formulas.atoms.len() - 1))
            }
            Formula::Not(inner) => {
                let inner = self.formula(inner)?;
                self.not(inner)
            }
            Formula::And(operands) => {
                let operands = self.all(operands)?;
                self.add(Operator::And(operands))
            }
            Formula::Or(operands) => {
                let operands = self.all(operands)?;
                self.or(operands)
            }
            Formula::Implies(premise, conclusion) => {
                let (premise, conclusion) = (self.formula(premise)?, self.formula(conclusion)?);
                let no_premise = self.not(premise);
                self.or(vec![no_premise, conclusion])
            }
            Formula::Quantified(quantifier, binders, body) => {
                let mut instances = Vec::new();
                self.instantiate(binders, body, &mut instances)?;
                match quantifier {
                    Quantifier::Forall => self.add(Operator::And(instances)),
                    Quantifier::Exists => self.or(instances),
                }
            }
            Formula::Next(paths, inner) => self.on_paths(*paths, inner, [next, next])?,
            Formula::Eventually(paths, inner) => {
                self.on_paths(*paths, inner, [Self::some_eventually, always])?
            }
            Formula::Always(paths, inner) => {
                self.on_paths(*paths, inner, [always, Self::some_eventually])?
            }
            Formula::Until(paths, before, goal) => {
                let (before, goal) = (self.formula(before)?, self.formula(goal)?);
                if *paths == Paths::Some {
                    return Ok(self.add(Operator::SomeUntil(before, goal)));
                }
                // No path gives up before the goal, and none avoids it forever.
                let (not_before, not_goal) = (self.not(before), self.not(goal));
                let neither = self.add(Operator::And(vec![not_before, not_goal]));
                let gives_up = self.add(Operator::SomeUntil(not_goal, neither));
                let avoids = always(self, not_goal);
                let failures = [gives_up, avoids].map(|id| self.not(id));
                self.add(Operator::And(failures.into()))
            }
        })
    }

    fn instantiate(
        &mut self,
        binders: &[Binder],
        body: &Formula,
        out: &mut Vec<FormulaId>,
    ) -> Result<(), Fault> {
        self.work += 1;
        if self.work.max(self.formulas.operators.len()) > MAX_OPERATORS {
            let limit = grouped(MAX_OPERATORS as u64);
            let message = format!(
                "with their quantifiers written out, the properties are larger than the limit of {limit} operators"
            );
            return Err(Fault::new(FaultCode::Limit, message));
        }
        let [binder, inner @ ..] = binders else {
            out.push(self.formula(body)?);
            return Ok(());
        };
        let domain = self.computation.evaluate_term(&binder.domain, &self.locals, self.control)?;
        for element in domain.items().into_iter().flat_map(|items| items.iter()) {
            self.locals.push((binder.local, element.clone()));
            self.instantiate(inner, body, out)?;
            self.locals.pop();
        }
        Ok(())
    }
}
