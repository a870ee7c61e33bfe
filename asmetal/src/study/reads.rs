//! What the value of each function and term depends on.

use la_arena::ArenaMap;

use crate::model::{FunctionId, FunctionKind, Model, Node, TermId};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Read {
    pub(crate) state: bool,
    pub(crate) external: bool,
    /// It calls a recursive function, so evaluating it where the model would not may never end.
    pub(crate) recursion: bool,
}

impl Read {
    pub(crate) fn is_static(self) -> bool {
        !self.state && !self.external
    }

    fn and(self, other: Read) -> Read {
        Read {
            state: self.state || other.state,
            external: self.external || other.external,
            recursion: self.recursion || other.recursion,
        }
    }
}

pub(crate) struct Reads {
    pub(crate) functions: ArenaMap<FunctionId, Read>,
    pub(crate) terms: ArenaMap<TermId, Read>,
}

impl Reads {
    pub(super) fn of(model: &Model) -> Reads {
        let functions = function_reads(model);
        let mut terms = ArenaMap::<TermId, Read>::default();
        for (id, term) in model.terms.iter() {
            let head = model.applied(id).map_or_else(Read::default, |function| functions[function]);
            terms.insert(
                id,
                term.arguments.iter().fold(head, |read, &argument| read.and(terms[argument])),
            );
        }
        Reads { functions, terms }
    }
}

fn function_reads(model: &Model) -> ArenaMap<FunctionId, Read> {
    let mut reads = ArenaMap::default();
    let mut callers: ArenaMap<FunctionId, Vec<FunctionId>> =
        model.functions.iter().map(|(id, _)| (id, Vec::new())).collect();
    let mut open_calls = ArenaMap::<FunctionId, usize>::default();
    for (id, function) in model.functions.iter() {
        let state = matches!(function.kind, FunctionKind::Controlled | FunctionKind::Shared);
        let definition = function.body.filter(|_| !function.kind.is_dynamic());
        let external = function.kind != FunctionKind::Controlled && definition.is_none();
        reads.insert(id, Read { state, external, recursion: true });
        open_calls.insert(id, 0);
        for term in definition.into_iter().flat_map(|body| model.subterms(body)) {
            if let Node::Apply(callee) = term.node {
                callers[callee].push(id);
                open_calls[id] += 1;
            }
        }
    }
    // A function is free of recursion once all that it calls are.
    let mut settled: Vec<_> =
        open_calls.iter().filter(|entry| *entry.1 == 0).map(|entry| entry.0).collect();
    while let Some(function) = settled.pop() {
        reads[function].recursion = false;
        for &caller in &callers[function] {
            open_calls[caller] -= 1;
            if open_calls[caller] == 0 {
                settled.push(caller);
            }
        }
    }
    let mut changed: Vec<_> = model.functions.iter().map(|(id, _)| id).collect();
    while let Some(function) = changed.pop() {
        for &caller in &callers[function] {
            let joined = Read::and(reads[caller], reads[function]);
            if std::mem::replace(&mut reads[caller], joined) != joined {
                changed.push(caller);
            }
        }
    }
    reads
}
