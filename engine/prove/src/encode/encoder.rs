//! The encoder's data.

use std::rc::Rc;

use revasm_engine::run::{Control, Setting};
use revasm_ir::value::Value;
use revasm_ir::{Binder, LocalId, Machine, Rule, SymbolId, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::smt::{Dag, Expr, Kind};

const MAX_WORK: usize = 1_000_000;
const MAX_NODES: usize = 200_000;

/// A machine, with what `--set` fixes.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub machine: &'a Machine,
    pub settings: &'a [Setting],
    pub control: Control<'a>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct StateId(pub(super) usize);

impl StateId {
    pub const DEFAULTS: Self = Self(0);
    /// Any state that the types allow.
    pub const ARBITRARY: Self = Self(1);
}

#[derive(Clone)]
pub(super) enum State<'a> {
    Defaults,
    Arbitrary,
    /// `clash_free` is the condition under which the updates are known not to clash.
    After {
        before: StateId,
        effect: Rc<Effect<'a>>,
        clash_free: Option<Expr>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Init,
    Program,
    Inverse,
}

/// One firing of a section.
pub(super) struct Firing {
    pub phase: Phase,
    pub start: StateId,
    /// The payloads of the elements that `extend` makes.
    pub made: Vec<Expr>,
}

#[derive(Clone)]
pub struct Scope {
    pub locals: Vec<(LocalId, Expr)>,
    pub(super) state: StateId,
    pub(super) firing: usize,
    /// With `loop_values`, it tells each time that a rule is reached from all others.
    pub(super) path: usize,
    /// Of the `forall`s around that are not unrolled.
    pub(super) loop_values: Vec<Expr>,
    pub(super) reached: Expr,
    /// The entry of [`Encoder::questions`] whose body this is in.
    pub(super) question: Option<usize>,
}

impl Scope {
    pub(super) fn with(&self, local: LocalId, value: Expr) -> Self {
        let mut inner = self.clone();
        inner.locals.push((local, value));
        inner
    }

    /// The scope of a declaration's body.
    pub(super) fn calling(&self, params: impl IntoIterator<Item = LocalId>, args: &[Expr]) -> Self {
        Self { locals: params.into_iter().zip(args.iter().copied()).collect(), ..self.clone() }
    }
}

/// What a rule does.
pub enum Effect<'a> {
    Write {
        symbol: SymbolId,
        args: Vec<Expr>,
        value: Expr,
    },
    Fail,
    /// A `while` goes on past the rounds that are encoded. All else then means nothing.
    Overrun,
    When(Expr, Rc<Self>),
    Par(Vec<Rc<Self>>),
    Seq(Vec<Rc<Self>>),
    Each(Rc<Loop<'a>>),
}

/// One binder of a `forall` that is not unrolled.
pub struct Loop<'a> {
    pub(super) domain: Expr,
    /// This one first.
    pub(super) binders: &'a [Binder],
    pub(super) filter: Option<&'a Term>,
    pub(super) body: &'a [Rule],
    pub(super) scope: Scope,
    pub(super) number: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Flag {
    /// By `assert` or a type. Clashes belong to locations.
    Fails,
    Updates,
    UpdatesPrincipal,
    Overruns,
}

/// What an effect does to one location.
#[derive(Clone, Copy)]
pub struct Written {
    pub is_written: Expr,
    pub value: Expr,
    pub clashes: Expr,
}

pub(super) type Function<'a> = Rc<dyn Fn(&mut Encoder<'a>, Expr) -> Expr + 'a>;

/// How the list or set with some handle was built.
#[derive(Clone)]
pub(super) enum Shape<'a> {
    /// Those of a set may repeat.
    Elements(Vec<Expr>),
    /// A set of integers, by its bounds.
    Range(Expr, Expr),
    /// A set, by whether it has a value.
    Described(Function<'a>),
    /// A list, by its length and the element at each index below that.
    Indexed(Expr, Function<'a>),
}

/// A fact about all values. The solver gets it for some, in `instantiate`.
pub(super) struct Universal<'a> {
    pub holds_of: Function<'a>,
    pub is_for_integers: bool,
    /// Values that matter to this one, such as the ends of its range.
    pub hints: Vec<Expr>,
    pub done: FxHashSet<Expr>,
}

/// What has been encoded before.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Memo {
    Equal(Expr, Expr),
    Has(Kind, Expr, Expr),
    Length(Expr),
    Element(Expr, Expr),
    Linked(Kind, Expr),
    Read(StateId, SymbolId, Vec<Expr>),
    Call(SymbolId, Vec<Expr>, StateId, usize),
    Term(Term, Vec<(LocalId, Expr)>, StateId, usize),
    LoopFlag(usize, Flag),
}

/// An external that a step may ask.
pub struct Question {
    /// 0 is `init`.
    pub step: u64,
    pub symbol: SymbolId,
    pub args: Vec<Expr>,
    /// `None` if its body answers.
    pub answer: Option<Expr>,
    /// The `pick`s of its body, with their results.
    pub picks: Vec<(Term, Expr)>,
}

/// What a `choose` gives to one of its names.
pub struct Choice {
    pub step: u64,
    pub local: LocalId,
    pub is_made: Expr,
    pub value: Expr,
}

pub struct Encoder<'a> {
    pub dag: &'a Dag,
    pub machine: &'a Machine,
    pub(super) subject: Subject<'a>,
    /// True of every run that takes the encoded steps.
    pub axioms: Vec<Expr>,
    /// Why the encoding is not to be trusted, if it is not.
    pub refusal: Option<String>,
    /// The constructs that were left unconstrained.
    pub approximated: Vec<String>,
    pub questions: Vec<Question>,
    pub choices: Vec<Choice>,
    /// The locations of [`StateId::ARBITRARY`] that were read, with their values.
    pub arbitrary_reads: Vec<(SymbolId, Vec<Expr>, Expr)>,
    pub(super) states: Vec<State<'a>>,
    pub(super) firings: Vec<Firing>,
    pub(super) shapes: FxHashMap<Expr, Shape<'a>>,
    /// By handle.
    pub(super) strings: Vec<Value>,
    pub(super) universals: Vec<Universal<'a>>,
    /// The values to try universals with: what quantifiers and choices found, and then arguments.
    pub(super) witnesses: Vec<Expr>,
    pub(super) arguments: Vec<Expr>,
    pub(super) memo: FxHashMap<Memo, Expr>,
    pub(super) paths: FxHashMap<(usize, usize), usize>,
    pub(super) loop_count: usize,
    pub(super) loop_bodies: FxHashMap<(usize, Expr), Rc<Effect<'a>>>,
    pub(super) loop_writes: FxHashMap<(usize, SymbolId, Vec<Expr>), Written>,
    work: usize,
}

impl<'a> Encoder<'a> {
    pub(super) fn empty(dag: &'a Dag, subject: Subject<'a>) -> Self {
        Self {
            dag,
            machine: subject.machine,
            subject,
            axioms: Vec::new(),
            refusal: None,
            approximated: Vec::new(),
            questions: Vec::new(),
            choices: Vec::new(),
            arbitrary_reads: Vec::new(),
            states: vec![State::Defaults, State::Arbitrary],
            // The first is for terms that are outside any step.
            firings: vec![Firing {
                phase: Phase::Init,
                start: StateId::DEFAULTS,
                made: Vec::new(),
            }],
            shapes: FxHashMap::default(),
            strings: Vec::new(),
            universals: Vec::new(),
            witnesses: Vec::new(),
            arguments: Vec::new(),
            memo: FxHashMap::default(),
            paths: FxHashMap::default(),
            loop_count: 0,
            loop_bodies: FxHashMap::default(),
            loop_writes: FxHashMap::default(),
            work: 0,
        }
    }

    /// For terms that ask no external.
    pub fn scope(&self, state: StateId) -> Scope {
        let (locals, loop_values, reached) = (Vec::new(), Vec::new(), self.dag.truth(true));
        Scope { locals, state, firing: 0, path: 0, loop_values, reached, question: None }
    }

    pub(super) fn assume(&mut self, axiom: Expr) {
        if self.dag.as_truth(axiom) != Some(true) {
            self.axioms.push(axiom);
        }
    }

    pub(super) fn refuse(&mut self, reason: impl Into<String>) {
        self.refusal.get_or_insert_with(|| reason.into());
    }

    pub(super) fn note_approximation(&mut self, construct: &str) {
        if !self.approximated.iter().any(|it| it == construct) {
            self.approximated.push(construct.to_owned());
        }
    }

    /// Counts a unit of work. After true, any result will do, since the encoding is refused.
    pub(super) fn gives_up(&mut self) -> bool {
        self.work += 1;
        if self.work > MAX_WORK || self.dag.size() > MAX_NODES {
            self.refuse("the formula is too large");
        } else if self.work.is_multiple_of(1024) && self.subject.control.interrupts() {
            self.refuse("the time ran out");
        }
        self.refusal.is_some()
    }

    pub(super) fn remembered(&mut self, key: Memo, make: impl FnOnce(&mut Self) -> Expr) -> Expr {
        if let Some(&known) = self.memo.get(&key) {
            return known;
        }
        let made = make(self);
        self.memo.insert(key, made);
        made
    }

    /// The scope of the part of a rule with this index.
    pub(super) fn part(&mut self, scope: &Scope, index: usize) -> Scope {
        let next = self.paths.len() + 1;
        Scope { path: *self.paths.entry((scope.path, index)).or_insert(next), ..scope.clone() }
    }
}
