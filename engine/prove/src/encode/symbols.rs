//! Declared functions and their types.

use std::rc::Rc;

use revasm_ir::value::Value;
use revasm_ir::{BaseType, BinaryOp, SymbolId, SymbolKind, Term, TermKind, Type};

use super::encoder::{Encoder, Memo, Question, Scope, Shape, StateId, Subject};
use crate::smt::{Dag, Expr, Kind, Sort};

impl<'a> Encoder<'a> {
    /// Assumes what a run checks before `init`: the types of inputs and defaults.
    pub fn new(dag: &'a Dag, subject: Subject<'a>) -> Self {
        let mut this = Self::empty(dag, subject);
        for (id, symbol) in subject.machine.symbols.iter_enumerated() {
            if symbol.type_definition().is_some() {
                let set = this.constant(id);
                this.assume(dag.is(Kind::Set, set));
                if let Some((low, high)) = this.bounds(set) {
                    this.assume(dag.at_most(low, high));
                }
            }
            let value = match symbol.kind {
                SymbolKind::Input => this.constant(id),
                SymbolKind::Dynamic | SymbolKind::Ancillary => this.default_of(id),
                SymbolKind::Static | SymbolKind::Derived | SymbolKind::External => continue,
            };
            let fits = this.fits(value, symbol.ty);
            this.assume(fits);
        }
        this
    }

    /// The value of an input, or of a static function with no parameters.
    pub fn constant(&mut self, symbol: SymbolId) -> Expr {
        self.apply(symbol, Vec::new(), &self.scope(StateId::DEFAULTS))
    }

    fn static_term(&mut self, term: &Term) -> Expr {
        self.term(term, &self.scope(StateId::DEFAULTS))
    }

    pub(super) fn default_of(&mut self, symbol: SymbolId) -> Expr {
        let machine = self.machine;
        self.remembered(Memo::Call(symbol, Vec::new(), StateId::DEFAULTS, 0), |this| match &machine
            [symbol]
            .term
        {
            Some(term) => this.static_term(term),
            None => this.literal(&Value::default_of(machine[symbol].ty, machine)),
        })
    }

    pub(super) fn fits(&mut self, value: Expr, ty: Option<Type>) -> Expr {
        let dag = self.dag;
        let Some(Type { base, optional }) = ty else { return dag.truth(true) };
        let fits = match base {
            BaseType::Nat => dag.is_nat(value),
            BaseType::Enum(id) => {
                dag.or([self.is_member_of(id, value), self.is_made_in(id, value)])
            }
            BaseType::Named(id) => {
                let set = self.constant(id);
                self.contains(set, value)
            }
            _ => self.kind_of(base).map_or(dag.truth(true), |kind| dag.is(kind, value)),
        };
        dag.or([fits, dag.and([dag.truth(optional), dag.is_nil(value)])])
    }

    /// The kind that all values of a type have, if that is evident.
    pub(super) fn kind_of(&self, base: BaseType) -> Option<Kind> {
        match base {
            BaseType::Bool => Some(Kind::Bool),
            BaseType::Nat | BaseType::Int => Some(Kind::Int),
            BaseType::Real => Some(Kind::Real),
            BaseType::String => Some(Kind::String),
            BaseType::List => Some(Kind::List),
            BaseType::Set => Some(Kind::Set),
            BaseType::Enum(id) => self.machine[id].elements.is_none().then_some(Kind::Member),
            BaseType::Named(id) => {
                let (op, ..) = self.machine[id].type_definition()?.as_binary()?;
                (op == BinaryOp::Range).then_some(Kind::Int)
            }
        }
    }

    /// An unknown value of the right kind for a type. It need not fit the type yet.
    fn unknown(&self, name: &str, args: &[Expr], ty: Option<Type>) -> Expr {
        let dag = self.dag;
        let Some((ty, kind)) = ty.and_then(|ty| Some((ty, self.kind_of(ty.base)?))) else {
            return dag.apply(name, args, Sort::Value);
        };
        let is_present = match ty.optional {
            true => dag.apply(&format!("{name} is present"), args, Sort::Bool),
            false => dag.truth(true),
        };
        dag.wrap_if(is_present, kind, dag.apply(name, args, kind.payload_sort()))
    }

    pub(super) fn unknown_of_type(&mut self, name: &str, args: &[Expr], ty: Option<Type>) -> Expr {
        let value = self.unknown(name, args, ty);
        let fits = self.fits(value, ty);
        self.assume(fits);
        value
    }

    pub(super) fn apply(&mut self, symbol: SymbolId, args: Vec<Expr>, scope: &Scope) -> Expr {
        let declaration = &self.machine[symbol];
        let state = match declaration.kind {
            SymbolKind::Dynamic | SymbolKind::Ancillary if declaration.values_of.is_some() => {
                return self.present_elements(symbol, scope.state);
            }
            SymbolKind::Dynamic | SymbolKind::Ancillary => {
                return self.read(scope.state, symbol, &args);
            }
            SymbolKind::Input | SymbolKind::Static => StateId::DEFAULTS,
            SymbolKind::Derived => scope.state,
            SymbolKind::External if scope.firing == 0 => {
                self.refuse("an external is read outside a step");
                return self.dag.nil();
            }
            SymbolKind::External => self.firings[scope.firing].start,
        };
        let firing = if declaration.kind.is_static() { 0 } else { scope.firing };
        self.remembered(Memo::Call(symbol, args.clone(), state, firing), |this| {
            let name = format!("{symbol:?} in {state:?} of firing {firing}");
            let inner = Scope { firing, ..this.scope(state) };
            let inner = inner.calling(declaration.params.iter().copied(), &args);
            let given = this.subject.settings.iter().filter(|it| it.symbol == symbol);
            match (declaration.kind, &declaration.term) {
                (SymbolKind::Input, _) => match given.clone().next_back() {
                    Some(setting) => this.static_term(&setting.value),
                    None => this.unknown(&name, &[], declaration.ty),
                },
                (SymbolKind::External, _) => {
                    let own = this.answer(symbol, &name, &args, inner.clone());
                    given.fold(own, |earlier, setting| {
                        let at = this.terms(&setting.args, &this.scope(StateId::DEFAULTS));
                        let applies = this.all_equal(&at, &args);
                        this.dag.ite(applies, this.term(&setting.value, &inner), earlier)
                    })
                }
                (_, Some(body)) if !this.calls_itself(symbol) => this.term(body, &inner),
                // Its definition is no safe axiom: that of `f(x) = not f(x)` would prove anything.
                _ => {
                    this.note_approximation(&format!(
                        "the recursive function `{}`",
                        declaration.name
                    ));
                    this.dag.apply(&name, &args, Sort::Value)
                }
            }
        })
    }

    fn calls_itself(&self, symbol: SymbolId) -> bool {
        let (mut pending, mut seen) = (vec![symbol], Vec::new());
        while let Some(caller) = pending.pop() {
            let mut visit = |part: &Term| {
                if let Some((callee, _)) = part.as_application()
                    && !seen.contains(&callee)
                {
                    seen.push(callee);
                    pending.push(callee);
                }
            };
            let declaration = &self.machine[caller];
            if let Some(term) = declaration.term.as_ref().filter(|_| declaration.recurses) {
                term.walk(&mut |part| match part.kind() {
                    TermKind::Enabled(rule, _) => {
                        self.machine.walk_enabling_conditions(*rule, &mut visit)
                    }
                    _ => visit(part),
                });
            }
        }
        seen.contains(&symbol)
    }

    fn answer(&mut self, symbol: SymbolId, name: &str, args: &[Expr], scope: Scope) -> Expr {
        let declaration = &self.machine[symbol];
        if self.calls_itself(symbol) {
            self.note_approximation(&format!("the recursive function `{}`", declaration.name));
            return self.dag.apply(name, args, Sort::Value);
        }
        let answer =
            declaration.term.is_none().then(|| self.unknown_of_type(name, args, declaration.ty));
        let (step, number) = (scope.firing.saturating_sub(1) as u64, self.questions.len());
        self.questions.push(Question {
            step,
            symbol,
            args: args.to_vec(),
            answer,
            picks: Vec::new(),
        });
        let Some(body) = &declaration.term else { return answer.unwrap_or(self.dag.nil()) };
        let answer = self.term(body, &Scope { question: Some(number), ..scope });
        if !args.is_empty() {
            // Equal arguments get the same answer, whatever the body picks.
            let is_consistent = self.equal(self.dag.apply(name, args, Sort::Value), answer);
            self.assume(is_consistent);
        }
        answer
    }

    /// The set that a domain's name stands for. The state has a Boolean for each made element.
    fn present_elements(&mut self, symbol: SymbolId, state: StateId) -> Expr {
        let dag = self.dag;
        let Some(BaseType::Enum(domain)) = self.machine[symbol].values_of else {
            self.refuse("a domain could not be encoded");
            return dag.nil();
        };
        let has = move |this: &mut Self, element| {
            let is_present = dag.is_true(this.read(state, symbol, &[element]));
            dag.or([this.is_member_of(domain, element), is_present])
        };
        let name = format!("{symbol:?} in {state:?}");
        dag.wrap(Kind::Set, self.built(&name, &[], Shape::Described(Rc::new(has))))
    }
}
