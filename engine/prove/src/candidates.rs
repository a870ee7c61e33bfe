//! Guesses at what holds in every reachable state. A wrong guess costs only time.

use revasm_ir::value::Value;
use revasm_ir::{
    Assignment, BaseType, BinaryOp, Builtin, Machine, Rule, Section, SymbolId, SymbolKind, Term,
    TermKind, Type, UnaryOp,
};
use rustc_hash::FxHashSet;

const MAX_PAIRED_VARIABLES: usize = 8;
const MAX_COMPARISONS: usize = 24;
const MAX_POINTERS: usize = 6;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Fact {
    /// If there is one, the condition holds for all values of this function's parameters.
    pub function: Option<SymbolId>,
    pub condition: Term,
}

impl Fact {
    pub fn plain(condition: Term) -> Self {
        Self { function: None, condition }
    }
}

/// How many guesses to make.
#[derive(Clone, Copy, PartialEq)]
pub enum Breadth {
    /// Kinds, and where functions still hold their defaults.
    Narrow,
    /// Also bounds, and relations between variables.
    Wide,
}

pub fn candidates(machine: &Machine, breadth: Breadth) -> Vec<Fact> {
    let guesser = Guesser::new(machine);
    let mut facts = Vec::new();
    for symbol in machine.symbol_ids().filter(|&id| guesser.is_stored(id)) {
        let function = (!machine[symbol].params.is_empty()).then_some(symbol);
        let mut conditions = guesser.kinds(symbol, breadth);
        conditions.extend(guesser.defaults(symbol));
        if breadth == Breadth::Wide {
            conditions.extend(guesser.bounds(symbol));
        }
        facts.extend(conditions.into_iter().map(|condition| Fact { function, condition }));
    }
    if breadth == Breadth::Wide {
        facts.extend(guesser.relations().into_iter().map(Fact::plain));
    }
    distinct(facts, usize::MAX)
}

fn distinct<T: Clone + Eq + std::hash::Hash>(
    all: impl IntoIterator<Item = T>,
    most: usize,
) -> Vec<T> {
    let mut seen = FxHashSet::default();
    all.into_iter().filter(|it| seen.insert(it.clone())).take(most).collect()
}

fn is(kind: Builtin, term: &Term) -> Term {
    TermKind::Builtin(kind, vec![term.clone()]).into()
}

fn orders<'t>(a: &'t Term, b: &'t Term) -> impl Iterator<Item = Term> + 't {
    [BinaryOp::Lt, BinaryOp::Le, BinaryOp::Gt, BinaryOp::Ge]
        .into_iter()
        .map(|op| Term::binary(op, a, b))
}

fn rules_of<'a>(machine: &'a Machine, section: &'a Option<Section>) -> Vec<&'a Rule> {
    let (body, mut rules) = (section.as_ref().map_or(&[][..], |it| &it.body), Vec::new());
    Rule::walk(body, &mut |rule| rules.push(rule));
    for (named, _) in machine.rules.iter().zip(machine.reached_from([body])).filter(|it| it.1) {
        Rule::walk(&named.body, &mut |rule| rules.push(rule));
    }
    rules
}

struct Guesser<'a> {
    machine: &'a Machine,
    init: Vec<&'a Rule>,
    program: Vec<&'a Rule>,
    /// Those that may hold numbers, and that `program` assigns.
    variables: Vec<SymbolId>,
}

fn assignments<'a>(rules: &[&'a Rule], symbol: SymbolId) -> impl Iterator<Item = &'a Assignment> {
    rules.iter().filter_map(|it| it.as_assignment()).filter(move |it| it.symbol == symbol)
}

impl<'a> Guesser<'a> {
    fn new(machine: &'a Machine) -> Self {
        let [init, program] = [&machine.init, &machine.program].map(|it| rules_of(machine, it));
        let mut this = Self { machine, init, program, variables: Vec::new() };
        let is_variable = |&id: &SymbolId| {
            machine[id].params.is_empty()
                && this.may_be_number(id)
                && assignments(&this.program, id).next().is_some()
        };
        this.variables = machine.symbol_ids().filter(is_variable).collect();
        this
    }

    fn is_stored(&self, symbol: SymbolId) -> bool {
        self.machine[symbol].kind.is_stored() && self.machine[symbol].values_of.is_none()
    }

    fn may_be_number(&self, symbol: SymbolId) -> bool {
        use BaseType::{Int, Named, Nat, Real};
        self.machine[symbol].ty.is_none_or(|ty| matches!(ty.base, Nat | Int | Real | Named(_)))
    }

    /// Whether it has a value in a state alone.
    fn is_closed(&self, term: &Term) -> bool {
        !term.any(&mut |part| {
            matches!(part.kind(), TermKind::Local(_) | TermKind::Enabled(..))
                || part.as_application().is_some_and(|(id, _)| self.machine[id].asks)
        })
    }

    fn location(&self, symbol: SymbolId) -> Term {
        Term::apply(symbol, self.machine[symbol].params.iter().map(|&it| Term::local(it)).collect())
    }

    fn default(&self, symbol: SymbolId) -> Term {
        let declaration = &self.machine[symbol];
        let of_type = || Term::literal(Value::default_of(declaration.ty, self.machine));
        declaration.term.clone().unwrap_or_else(of_type)
    }

    /// What it may hold in state 0.
    fn first_values(&self, symbol: SymbolId) -> Vec<Term> {
        let given = assignments(&self.init, symbol).map(|it| it.value.clone());
        let known = given.filter(|it| self.is_closed(it) && self.machine.is_static(it));
        distinct(known.chain([self.default(symbol)]), 3)
    }

    fn kinds(&self, symbol: SymbolId, breadth: Breadth) -> Vec<Term> {
        let (declaration, location) = (&self.machine[symbol], self.location(symbol));
        let is_nil = Term::binary(BinaryOp::Eq, &location, &Term::literal(Value::Nil));
        let is_record = declaration.kind == SymbolKind::Ancillary && !declaration.params.is_empty();
        match declaration.ty {
            _ if is_record => Vec::new(),
            None => {
                use Builtin::{Bool, Int, List, Real, Set};
                let kinds = [Int, Real, Bool, List, Set].map(|kind| is(kind, &location));
                let optional =
                    kinds.clone().map(|it| TermKind::Or(vec![it, is_nil.clone()]).into());
                kinds
                    .into_iter()
                    .chain(optional.into_iter().filter(|_| breadth == Breadth::Wide))
                    .collect()
            }
            Some(Type { optional: true, .. }) => vec![Term::unary(UnaryOp::Not, &is_nil)],
            Some(_) => Vec::new(),
        }
    }

    /// That it holds its default: everywhere, or on one side of a pointer that moves.
    fn defaults(&self, symbol: SymbolId) -> Vec<Term> {
        let is_default = Term::binary(BinaryOp::Eq, &self.location(symbol), &self.default(symbol));
        let mut conditions = vec![is_default.clone()];
        for (position, &param) in self.machine[symbol].params.iter().enumerate() {
            let param = Term::local(param);
            for pointer in self.pointers(symbol, position) {
                let sides = orders(&param, &pointer);
                conditions
                    .extend(sides.map(|side| Term::binary(BinaryOp::Implies, &side, &is_default)));
            }
            // Nothing is known of an element before `extend` makes it.
            for elements in self.machine.enums.iter().filter_map(|it| it.elements) {
                let is_absent = Term::binary(BinaryOp::NotIn, &param, &self.location(elements));
                conditions.push(Term::binary(BinaryOp::Implies, &is_absent, &is_default));
            }
        }
        conditions
    }

    /// The terms that say where a function is written next, in one of its arguments.
    fn pointers(&self, symbol: SymbolId, position: usize) -> Vec<Term> {
        let mut pointers = Vec::new();
        for arg in assignments(&self.program, symbol).map(|it| &it.args[position]) {
            let is_closed = self.is_closed(arg);
            if is_closed && !self.machine.is_static(arg) {
                pointers.push(arg.clone());
            }
            let is_used = |it: &Term| !is_closed || arg.any(&mut |part| part == it);
            pointers.extend(self.variables.iter().map(|&it| self.location(it)).filter(is_used));
        }
        distinct(pointers, MAX_POINTERS)
    }

    fn bounds(&self, symbol: SymbolId) -> Vec<Term> {
        let declaration = &self.machine[symbol];
        if !self.may_be_number(symbol)
            || declaration.kind == SymbolKind::Ancillary && !declaration.params.is_empty()
        {
            return Vec::new();
        }
        let (location, firsts) = (self.location(symbol), self.first_values(symbol));
        let (mut limits, mut conditions) = (firsts.clone(), Vec::new());
        limits.push(Term::int(0));
        for assignment in assignments(&self.program, symbol) {
            let value = &assignment.value;
            let limit = match value.as_binary() {
                Some((BinaryOp::Mod, _, modulus)) => modulus,
                _ => value,
            };
            if self.is_closed(limit) && self.machine.is_static(limit) {
                limits.push(limit.clone());
            }
            // It moves by a constant, so it keeps its remainder.
            let (base, offset) = value.split_offset();
            if *base == location && offset.unsigned_abs() > 1 {
                let rest = |it: &Term| Term::binary(BinaryOp::Mod, it, &Term::int(offset));
                conditions.extend(
                    firsts.iter().map(|it| Term::binary(BinaryOp::Eq, &rest(&location), &rest(it))),
                );
            }
        }
        if declaration.params.is_empty() {
            conditions.extend(firsts.iter().map(|it| Term::binary(BinaryOp::Eq, &location, it)));
        } else {
            limits.extend(self.variables.iter().take(MAX_POINTERS).map(|&it| self.location(it)));
        }
        let is_optional = declaration.ty.is_none_or(|ty| ty.optional);
        for bound in distinct(limits, 2 * MAX_POINTERS).iter().flat_map(|it| orders(&location, it))
        {
            conditions.push(match is_optional {
                true => Term::binary(BinaryOp::Implies, &is(Builtin::Real, &location), &bound),
                false => bound,
            });
        }
        conditions
    }

    /// Orders between variables, and between what the rules compare.
    fn relations(&self) -> Vec<Term> {
        let variables = &self.variables[..self.variables.len().min(MAX_PAIRED_VARIABLES)];
        let (mut pairs, mut conditions) = (Vec::new(), Vec::new());
        for (index, &a) in variables.iter().enumerate() {
            for &b in &variables[..index] {
                let (x, y) = (self.location(a), self.location(b));
                let (x0, y0) = (&self.first_values(a)[0], &self.first_values(b)[0]);
                for op in [BinaryOp::Add, BinaryOp::Sub] {
                    let (now, first) = (Term::binary(op, &x, &y), Term::binary(op, x0, y0));
                    conditions.push(Term::binary(BinaryOp::Eq, &now, &first));
                }
                conditions.extend(orders(&x, &y));
            }
        }
        for rule in self.program.iter().chain(&rules_of(self.machine, &self.machine.inverse)) {
            rule.each_term(|term| {
                term.walk(&mut |part| {
                    use BinaryOp::{Eq, Ge, Gt, Le, Lt, Ne};
                    if let Some((Eq | Ne | Lt | Le | Gt | Ge, a, b)) = part.as_binary()
                        && self.is_closed(part)
                        && !self.machine.is_static(part)
                    {
                        pairs.push((a.clone(), b.clone()));
                    }
                })
            });
        }
        for (a, b) in distinct(pairs, MAX_COMPARISONS) {
            conditions.extend(orders(&a, &b));
            for (x, y) in [(&a, &b), (&b, &a)] {
                let beyond = Term::binary(BinaryOp::Add, y, &Term::int(1));
                conditions.push(Term::binary(BinaryOp::Le, x, &beyond));
            }
        }
        conditions
    }
}
