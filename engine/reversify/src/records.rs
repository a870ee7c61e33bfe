//! The step counter, and the ancillary functions in which B keeps what C needs.
//!
//! A record is keyed by the step, and then by the *keys* of its place: the loop variables and the
//! call that tell apart the times that the place is reached in one step.

use std::ops::Range;

use revasm_ir::value::Value;
use revasm_ir::{BaseType, BinaryOp, Definition, Rule, SymbolId, Term, Type};
use rustc_hash::FxHashMap;

use crate::generated::{assign, empty_set};
use crate::shape::Write;
use crate::vocabulary::Vocabulary;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    Truth,
    Number,
    Bindings,
    Anything,
}

impl Holds {
    fn default(self) -> Term {
        match self {
            Self::Truth => Term::truth(false),
            Self::Number => Term::int(0),
            Self::Bindings => empty_set(),
            Self::Anything => Term::literal(Value::Nil),
        }
    }

    fn declare(self, params: &[String], vocabulary: &mut Vocabulary) -> SymbolId {
        let (name, base) = match self {
            Self::Truth => ("Bool", BaseType::Bool),
            Self::Number => ("Nat", BaseType::Nat),
            Self::Bindings => ("Set", BaseType::Set),
            Self::Anything => return vocabulary.symbol(params, None, None),
        };
        // A type of the user's may have taken the name. A default then does instead.
        let machine = &vocabulary.machine;
        let is_taken = match machine.names.get(name) {
            Some(&Definition::Symbol(id)) => machine[id].values_of.is_some(),
            other => matches!(other, Some(Definition::Enum(_))),
        };
        if is_taken {
            vocabulary.symbol(params, None, Some(self.default()))
        } else {
            vocabulary.symbol(params, Some(Type { base, optional: false }), None)
        }
    }
}

#[derive(Clone)]
pub(crate) struct Record {
    pub symbol: SymbolId,
    pub holds: Holds,
    counter: SymbolId,
    /// As C names them.
    keys: Vec<Term>,
}

impl Record {
    fn args_in_inverse(&self) -> Vec<Term> {
        [&[Term::apply(self.counter, Vec::new())], &self.keys[..]].concat()
    }

    /// A place further in has more keys than the record. Those are left out.
    fn args_in_step(&self, keys: &[Term]) -> Vec<Term> {
        [&[next_step(self.counter)], &keys[..self.keys.len()]].concat()
    }

    /// C's term for it, at the step being undone.
    pub fn read(&self) -> Term {
        Term::apply(self.symbol, self.args_in_inverse())
    }

    /// C's rule that gives it its default again.
    pub fn clear(&self) -> Rule {
        self.set_in_inverse(self.holds.default())
    }

    pub fn set_in_inverse(&self, value: Term) -> Rule {
        assign(self.symbol, self.args_in_inverse(), value)
    }

    /// B's term for it, at a place with these keys. A later part of a `seq` sees what was set.
    pub fn read_in_step(&self, keys: &[Term]) -> Term {
        Term::apply(self.symbol, self.args_in_step(keys))
    }

    /// B's rule that writes it, at a place with these keys.
    pub fn set(&self, keys: &[Term], value: Term) -> Rule {
        assign(self.symbol, self.args_in_step(keys), value)
    }
}

pub(crate) fn next_step(counter: SymbolId) -> Term {
    Term::binary(BinaryOp::Add, &Term::apply(counter, Vec::new()), &Term::int(1))
}

/// What the paper's f^n_i holds of an assignment to f.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    OldValue,
    Argument(usize),
}

impl Part {
    /// All the parts of an assignment with this many arguments.
    pub fn all(arguments: usize) -> impl Iterator<Item = Self> {
        [Self::OldValue].into_iter().chain((0..arguments).map(Self::Argument))
    }

    /// Its term as the user wrote it.
    pub fn of(self, write: &Write) -> Term {
        match self {
            Self::OldValue => write.assignment.location(),
            Self::Argument(index) => write.assignment.args[index].clone(),
        }
    }
}

enum WantedName {
    Plain(String),
    /// `f_0` where that is unambiguous, else `f3_0` after σ3.
    OfPart {
        assigned: SymbolId,
        part: Part,
        number: u32,
    },
}

/// Where an assignment stands, which decides whose records it may share.
pub(crate) struct Sharing<'a> {
    /// The positions of the earlier arms that are not taken if this one is.
    pub excluded: &'a [Range<u32>],
    /// Assignments of one transition read the same state.
    pub transition: u32,
    /// Assignments of one frame have the same keys.
    pub frame: u32,
    pub most_compared: usize,
}

struct SharedRecord {
    record: Record,
    last_user: u32,
    users_exclude_each_other: bool,
    /// The transition of all its users, if they have the same.
    transition: Option<u32>,
}

pub(crate) struct Records {
    /// The number of steps taken: κ, or a variable of the program.
    pub counter: SymbolId,
    names: Vec<(SymbolId, WantedName)>,
    shared: FxHashMap<(SymbolId, Part, u32), Vec<SharedRecord>>,
}

impl Records {
    pub fn new(own_counter: Option<SymbolId>, vocabulary: &mut Vocabulary) -> Self {
        let mut names = Vec::new();
        let counter = own_counter.unwrap_or_else(|| {
            let kappa = Holds::Number.declare(&[], vocabulary);
            names.push((kappa, WantedName::Plain("kappa".to_owned())));
            kappa
        });
        Self { counter, names, shared: FxHashMap::default() }
    }

    /// `keys` are as C names them.
    pub fn declare(
        &mut self,
        name: String,
        holds: Holds,
        keys: &[Term],
        vocabulary: &mut Vocabulary,
    ) -> Record {
        self.add(WantedName::Plain(name), holds, keys, vocabulary)
    }

    fn add(
        &mut self,
        name: WantedName,
        holds: Holds,
        keys: &[Term],
        vocabulary: &mut Vocabulary,
    ) -> Record {
        let key_name = |key: &Term| key.as_local().map_or("key", |id| &vocabulary.machine[id].name);
        let params: Vec<_> =
            ["step"].into_iter().chain(keys.iter().map(key_name)).map(str::to_owned).collect();
        let symbol = holds.declare(&params, vocabulary);
        self.names.push((symbol, name));
        Record { symbol, holds, counter: self.counter, keys: keys.to_vec() }
    }

    /// A new record for one part of an assignment.
    pub fn for_part(
        &mut self,
        write: &Write,
        part: Part,
        keys: &[Term],
        vocabulary: &mut Vocabulary,
    ) -> Record {
        let (assigned, machine) = (write.assignment.symbol, &vocabulary.machine);
        let relational = match part {
            Part::OldValue => machine[assigned].is_relational(),
            Part::Argument(index) => machine[machine[assigned].params[index]].relational,
        };
        let holds = if relational { Holds::Truth } else { Holds::Anything };
        let name = WantedName::OfPart { assigned, part, number: write.number() };
        self.add(name, holds, keys, vocabulary)
    }

    /// Like [`Self::for_part`], but it takes an earlier assignment's record where it can.
    ///
    /// This is the paper's remark on names, widened. Assignments can share a record if they never
    /// fire together, or if they assign one variable in one state and so record the same value.
    pub fn shared_for_part(
        &mut self,
        write: &Write,
        part: Part,
        keys: &[Term],
        sharing: &Sharing,
        vocabulary: &mut Vocabulary,
    ) -> Record {
        let slot = (write.assignment.symbol, part, sharing.frame);
        let earlier = self.shared.get_mut(&slot).into_iter().flatten();
        for shared in earlier.rev().take(sharing.most_compared) {
            // In source order, what excludes the last of some exclusive arms excludes them all.
            let is_excluded = shared.users_exclude_each_other
                && sharing.excluded.iter().any(|span| span.contains(&shared.last_user));
            let transition = shared.transition.filter(|&it| it == sharing.transition);
            if is_excluded || (write.assignment.args.is_empty() && transition.is_some()) {
                shared.last_user = write.position;
                shared.users_exclude_each_other = is_excluded;
                shared.transition = transition;
                return shared.record.clone();
            }
        }
        let record = self.for_part(write, part, keys, vocabulary);
        self.shared.entry(slot).or_default().push(SharedRecord {
            record: record.clone(),
            last_user: write.position,
            users_exclude_each_other: true,
            transition: Some(sharing.transition),
        });
        record
    }

    /// Names the records, now that it is known which of the short names are ambiguous.
    pub fn give_names(&self, vocabulary: &mut Vocabulary) {
        let mut uses = FxHashMap::<_, usize>::default();
        for (_, name) in &self.names {
            if let WantedName::OfPart { assigned, part, .. } = *name {
                *uses.entry((assigned, part)).or_default() += 1;
            }
        }
        for (symbol, name) in &self.names {
            let wanted = match *name {
                WantedName::Plain(ref name) => name.clone(),
                WantedName::OfPart { assigned, part, number } => {
                    let name = &vocabulary.machine[assigned].name;
                    let index = if let Part::Argument(index) = part { index + 1 } else { 0 };
                    if uses[&(assigned, part)] == 1 {
                        format!("{name}_{index}")
                    } else if name.ends_with(|last: char| last.is_ascii_digit()) {
                        format!("{name}_{number}_{index}")
                    } else {
                        format!("{name}{number}_{index}")
                    }
                }
            };
            vocabulary.name_symbol(*symbol, &wanted);
        }
    }
}
