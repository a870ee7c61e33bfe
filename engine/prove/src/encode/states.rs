//! States, and the steps between them. A state is a way to read locations: the solver sees only
//! those that something reads.

use std::rc::Rc;

use revasm_ir::{BaseType, SymbolId, SymbolKind, Type};

use super::encoder::{Effect, Encoder, Firing, Flag, Memo, Phase, Scope, State, StateId};
use crate::smt::{Expr, Kind};

/// A step that is assumed to be taken.
#[derive(Clone, Copy)]
pub struct Step {
    pub after: StateId,
    /// If this holds, `after` means nothing.
    pub overruns: Expr,
}

impl<'a> Encoder<'a> {
    pub fn fire(&mut self, phase: Phase, start: StateId) -> Rc<Effect<'a>> {
        let section = match phase {
            Phase::Init => &self.machine.init,
            Phase::Program => &self.machine.program,
            Phase::Inverse => &self.machine.inverse,
        };
        let scope = Scope { firing: self.firings.len(), ..self.scope(start) };
        self.firings.push(Firing { phase, start, made: Vec::new() });
        self.block(section.as_ref().map_or(&[], |it| &it.body), &scope)
    }

    /// Fires `init` or `program`, and assumes that this neither fails nor finds a terminal state.
    pub fn take_step(&mut self, phase: Phase, before: StateId) -> Step {
        let (dag, effect) = (self.dag, self.fire(phase, before));
        let overruns = self.flag(&effect, Flag::Overruns);
        let mut is_taken = dag.not(self.flag(&effect, Flag::Fails));
        if phase == Phase::Program {
            is_taken = dag.and([is_taken, self.flag(&effect, Flag::Updates)]);
        }
        self.assume(dag.or([overruns, is_taken]));
        let clash_free = Some(dag.not(overruns));
        self.states.push(State::After { before, effect: effect.clone(), clash_free });
        let after = StateId(self.states.len() - 1);
        // Reading a location is what assumes that it has no clash.
        let mut pending = vec![&effect];
        while let Some(effect) = pending.pop() {
            match &**effect {
                Effect::Write { symbol, args, .. } => drop(self.read(after, *symbol, args)),
                Effect::When(_, inner) => pending.push(inner),
                Effect::Par(parts) | Effect::Seq(parts) => pending.extend(parts),
                Effect::Fail | Effect::Overrun | Effect::Each(_) => {}
            }
        }
        Step { after, overruns }
    }

    /// The state between two parts of a `seq`.
    pub(super) fn state_after(&mut self, before: StateId, effect: Rc<Effect<'a>>) -> StateId {
        self.states.push(State::After { before, effect, clash_free: None });
        StateId(self.states.len() - 1)
    }

    /// The types of a location's arguments. A domain has a location for each made element.
    fn argument_types(&self, symbol: SymbolId) -> Vec<Option<Type>> {
        let declaration = &self.machine[symbol];
        match declaration.values_of {
            Some(_) => vec![None],
            None => declaration.params.iter().map(|&it| self.machine[it].ty).collect(),
        }
    }

    fn takes_integers(&self, ty: Option<Type>) -> bool {
        ty.is_some_and(|ty| !ty.optional && self.kind_of(ty.base) == Some(Kind::Int))
    }

    /// New unknown arguments, which can be those of any location that a step can write.
    pub fn any_location(&mut self, symbol: SymbolId) -> Vec<Expr> {
        let types = self.argument_types(symbol);
        types.into_iter().map(|ty| self.witness(self.takes_integers(ty))).collect()
    }

    /// Whether [`Self::any_location`] covers these arguments.
    pub fn is_location(&self, symbol: SymbolId, args: &[Expr]) -> Expr {
        let typed = args.iter().zip(self.argument_types(symbol));
        let integers = typed.filter(|(_, ty)| self.takes_integers(*ty));
        self.dag.and(integers.map(|(&arg, _)| self.dag.is(Kind::Int, arg)))
    }

    pub fn read(&mut self, state: StateId, symbol: SymbolId, args: &[Expr]) -> Expr {
        let (dag, declaration) = (self.dag, &self.machine[symbol]);
        if self.gives_up() {
            return dag.nil();
        }
        self.remembered(Memo::Read(state, symbol, args.to_vec()), |this| {
            if declaration.kind == SymbolKind::Dynamic {
                this.arguments.extend(args);
            }
            match this.states[state.0].clone() {
                State::Defaults if declaration.values_of.is_some() => {
                    dag.wrap(Kind::Bool, dag.truth(false))
                }
                State::Defaults => this.default_of(symbol),
                State::Arbitrary => {
                    let value = this.arbitrary(symbol, args);
                    this.arbitrary_reads.push((symbol, args.to_vec(), value));
                    value
                }
                State::After { before, effect, clash_free } => {
                    let written = this.written(&effect, symbol, args);
                    if let Some(condition) = clash_free {
                        this.assume(dag.implies(condition, dag.not(written.clashes)));
                    }
                    dag.ite(written.is_written, written.value, this.read(before, symbol, args))
                }
            }
        })
    }

    /// Types are enforced, so they hold in every state, and other arguments give the default.
    fn arbitrary(&mut self, symbol: SymbolId, args: &[Expr]) -> Expr {
        let (dag, declaration) = (self.dag, &self.machine[symbol]);
        let name = format!("stored {symbol:?}");
        if let Some(BaseType::Enum(domain)) = declaration.values_of {
            let is_present = dag.is_true(self.unknown_of_type(&name, args, Some(Type::BOOL)));
            return dag.wrap(Kind::Bool, dag.and([self.is_made_in(domain, args[0]), is_present]));
        }
        let (mut keys, mut fit) = (Vec::new(), Vec::new());
        for (&arg, ty) in args.iter().zip(self.argument_types(symbol)) {
            keys.push(if self.takes_integers(ty) { dag.payload(Kind::Int, arg) } else { arg });
            fit.push(self.fits(arg, ty));
        }
        let value = self.unknown_of_type(&name, &keys, declaration.ty);
        dag.ite(dag.and(fit), value, self.default_of(symbol))
    }
}
