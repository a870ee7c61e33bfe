//! The ancillary symbols that a plan declares.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::shape::{Site, Write};
use crate::print::{Code, Names};
use revasm_ir::value::Value;
use revasm_ir::{BinaryOp, Collection, Definition, Machine, SymbolId, Term, TermKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Truth,
    Number,
    Bindings,
    Anything,
}

impl Holds {
    /// What follows the name in a declaration. If an enum has taken the type's name, a default does.
    pub fn annotation(self, machine: &Machine) -> &'static str {
        let is_taken = |name: &str| matches!(machine.names.get(name), Some(Definition::Enum(_)));
        match self {
            Self::Truth => ": Bool",
            Self::Number if is_taken("Nat") => " = 0",
            Self::Number => ": Nat",
            Self::Bindings if is_taken("Set") => " = {}",
            Self::Bindings => ": Set",
            Self::Anything => "",
        }
    }

    fn default(self) -> Term {
        match self {
            Self::Truth => Term::truth(false),
            Self::Number => Term::int(0),
            Self::Bindings => TermKind::Collection(Collection::Set, Vec::new()).into(),
            Self::Anything => Term::literal(Value::Nil),
        }
    }
}

pub(super) struct Declaration {
    pub symbol: SymbolId,
    /// What it is keyed by after the step. None for the counter.
    pub keys: Option<Vec<Term>>,
    pub holds: Holds,
    name: Name,
}

enum Name {
    Plain(String),
    /// The paper's f^n_i: argument `index` of σ`number`, or with index 0 the old value.
    Part {
        of: SymbolId,
        index: usize,
        number: u32,
    },
}

/// One ancillary function, as C reads it.
#[derive(Clone)]
pub(super) struct Record {
    pub symbol: SymbolId,
    pub holds: Holds,
    /// At the step to be undone.
    pub read: Term,
}

impl Record {
    pub fn clear(&self) -> Code {
        Code::Assign(self.read.clone(), self.holds.default())
    }
}

/// A record of old values or arguments, which later assignments may share.
struct Shared {
    record: Record,
    last_user: u32,
    all_exclude_each_other: bool,
    /// The state that all its users read, if there is one.
    scene: Option<u32>,
}

/// What an assignment's records must not be confused with.
pub(super) struct Sharing<'a> {
    /// The spans of the earlier arms that are not taken if this one is.
    pub excluded: &'a [Range<u32>],
    pub scene: u32,
    pub frame: u32,
}

pub(super) struct Records<'m> {
    machine: &'m Machine,
    pub declarations: Vec<Declaration>,
    /// The number of steps taken: κ, or a variable of the program.
    pub counter: Term,
    shared: FxHashMap<(SymbolId, usize, u32), Vec<Shared>>,
}

impl<'m> Records<'m> {
    pub fn new(machine: &'m Machine, own_counter: Option<SymbolId>) -> Self {
        let kappa = SymbolId::new(machine.symbols.len());
        let counter = Declaration {
            symbol: kappa,
            keys: None,
            holds: Holds::Number,
            name: Name::Plain("kappa".to_owned()),
        };
        Self {
            machine,
            declarations: own_counter.is_none().then_some(counter).into_iter().collect(),
            counter: Term::apply(own_counter.unwrap_or(kappa), Vec::new()),
            shared: FxHashMap::default(),
        }
    }

    pub fn next_step(&self) -> Term {
        Term::binary(BinaryOp::Add, &self.counter, &Term::int(1))
    }

    /// `keys` are as C names them.
    pub fn declare(&mut self, name: String, holds: Holds, keys: &[Term]) -> Record {
        self.push(Name::Plain(name), holds, keys)
    }

    fn push(&mut self, name: Name, holds: Holds, keys: &[Term]) -> Record {
        let symbol = SymbolId::new(self.machine.symbols.len() + self.declarations.len());
        self.declarations.push(Declaration { symbol, keys: Some(keys.to_vec()), holds, name });
        Record {
            symbol,
            holds,
            read: Term::apply(symbol, [std::slice::from_ref(&self.counter), keys].concat()),
        }
    }

    /// The location at which B writes `record`, beside `site`.
    pub fn location(&self, record: &Record, site: &Site) -> Term {
        let keys = site.keys.iter().take(
            self.declarations[record.symbol.index() - self.machine.symbols.len()]
                .keys
                .as_ref()
                .map_or(0, Vec::len),
        );
        Term::apply(record.symbol, std::iter::once(self.next_step()).chain(keys.cloned()).collect())
    }

    pub fn set(&self, record: &Record, site: &Site, value: Term) -> Code {
        Code::Assign(self.location(record, site), value)
    }

    /// A record for argument `index` of an assignment, or with index 0 its old value, and the rule that fills it.
    ///
    /// This is the paper's remark on names, widened. Assignments can share a record if they never
    /// fire together, or if they assign one variable in one state and so record the same value.
    pub fn part(
        &mut self,
        write: &Write,
        index: usize,
        keys: &[Term],
        sharing: Option<Sharing>,
    ) -> (Record, Code) {
        const CANDIDATES: usize = 8;
        let (of, args) = (write.assignment.symbol, &write.assignment.args);
        let symbol = &self.machine[of];
        let (term, relational) = match index.checked_sub(1) {
            Some(at) => (args[at].clone(), self.machine[symbol.params[at]].relational),
            None => (Term::apply(of, args.clone()), symbol.is_relational()),
        };
        let reused = sharing.as_ref().and_then(|sharing| {
            self.shared
                .get_mut(&(of, index, sharing.frame))?
                .iter_mut()
                .rev()
                .take(CANDIDATES)
                .find_map(|shared| {
                    // In source order, what excludes the last of a mutually exclusive set excludes them all.
                    let excludes = shared.all_exclude_each_other
                        && sharing.excluded.iter().any(|span| span.contains(&shared.last_user));
                    let scene = shared.scene.filter(|&scene| scene == sharing.scene);
                    (excludes || (args.is_empty() && scene.is_some())).then(|| {
                        *shared = Shared {
                            record: shared.record.clone(),
                            last_user: write.position,
                            all_exclude_each_other: excludes,
                            scene,
                        };
                        shared.record.clone()
                    })
                })
        });
        let record = reused.unwrap_or_else(|| {
            let name = Name::Part {
                of,
                index,
                number: write.assignment.number.unwrap_or(write.position + 1),
            };
            let record =
                self.push(name, if relational { Holds::Truth } else { Holds::Anything }, keys);
            if let Some(Sharing { scene, frame, .. }) = sharing {
                let shared = Shared {
                    record: record.clone(),
                    last_user: write.position,
                    all_exclude_each_other: true,
                    scene: Some(scene),
                };
                self.shared.entry((of, index, frame)).or_default().push(shared);
            }
            record
        });
        let fill = self.set(&record, &write.site, term);
        (record, fill)
    }

    /// `f_0` where that is unambiguous, else `f3_0` after σ3.
    pub fn give_names(&self, names: &mut Names) {
        let mut uses = FxHashMap::<_, usize>::default();
        for declaration in &self.declarations {
            if let Name::Part { of, index, .. } = declaration.name {
                *uses.entry((of, index)).or_default() += 1;
            }
        }
        for declaration in &self.declarations {
            names.push_symbol(&match &declaration.name {
                Name::Plain(name) => name.clone(),
                Name::Part { of, index, number } => match &self.machine[*of].name {
                    name if uses[&(*of, *index)] == 1 => format!("{name}_{index}"),
                    name if name.ends_with(|last: char| last.is_ascii_digit()) => {
                        format!("{name}_{number}_{index}")
                    }
                    name => format!("{name}{number}_{index}"),
                },
            });
        }
    }
}
