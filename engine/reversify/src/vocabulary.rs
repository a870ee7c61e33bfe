//! Declares B's new symbols, rules and locals, under names that collide with none of A's.

use revasm_ir::{
    Builtin, Definition, Local, LocalId, LocalKind, Machine, NamedRule, NodeId, RuleId, Symbol,
    SymbolId, SymbolKind, Term, Type,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Vocabulary {
    /// A copy of A that grows into B. A's declarations and nodes keep their ids.
    pub machine: Machine,
    /// The names of all locals, any of which would hide a declaration of that name.
    bound: FxHashSet<String>,
    shared_names: FxHashMap<&'static str, String>,
}

impl Vocabulary {
    pub fn new(original: &Machine) -> Self {
        let bound = original.locals.iter().map(|local| local.name.clone()).collect();
        Self { machine: original.clone(), bound, shared_names: FxHashMap::default() }
    }

    fn free_name(&self, wanted: &str) -> String {
        first_free_name(wanted, |name| {
            self.machine.names.contains_key(name)
                || self.bound.contains(name)
                || Builtin::named(name).is_some()
        })
    }

    /// A local that neither hides anything nor is hidden, so it may be bound around A's rules.
    pub fn unique_local(&mut self, wanted: &str, kind: LocalKind) -> LocalId {
        let name = self.free_name(wanted);
        self.bound.insert(name.clone());
        self.local(name, kind)
    }

    /// Like [`Self::unique_local`], but it has the same name each time. For locals of which only
    /// the innermost is ever read.
    pub fn recurring_local(&mut self, wanted: &'static str, kind: LocalKind) -> LocalId {
        if let Some(name) = self.shared_names.get(wanted) {
            return self.local(name.clone(), kind);
        }
        let id = self.unique_local(wanted, kind);
        self.shared_names.insert(wanted, self.machine[id].name.clone());
        id
    }

    /// A local whose scope holds only generated text. The renderer renames it if it has to.
    pub fn local(&mut self, name: String, kind: LocalKind) -> LocalId {
        let node = NodeId::GENERATED;
        let local =
            Local { name, node, kind, hides: None, ty: None, relational: false, ancillary: false };
        self.machine.locals.push(local)
    }

    /// Another local with the same name.
    pub fn copy_local(&mut self, id: LocalId) -> LocalId {
        let copy = Local { node: NodeId::GENERATED, hides: None, ..self.machine[id].clone() };
        self.machine.locals.push(copy)
    }

    /// An ancillary symbol, which [`Self::name_symbol`] must still name.
    pub fn symbol(&mut self, params: &[String], ty: Option<Type>, term: Option<Term>) -> SymbolId {
        let mut names: Vec<String> = Vec::new();
        for wanted in params {
            names.push(first_free_name(wanted, |name| names.iter().any(|it| it == name)));
        }
        let params = names.into_iter().map(|it| self.local(it, LocalKind::Parameter)).collect();
        let id = self.machine.symbols.push(Symbol {
            name: String::new(),
            kind: SymbolKind::Ancillary,
            values_of: None,
            node: NodeId::GENERATED,
            doc: None,
            params,
            ty,
            term,
            asks: false,
            recurses: false,
        });
        self.machine.symbol_order.push(id);
        id
    }

    pub fn name_symbol(&mut self, id: SymbolId, wanted: &str) {
        let name = self.free_name(wanted);
        self.machine.names.insert(name.clone(), Definition::Symbol(id));
        self.machine.symbols[id].name = name;
    }

    /// The rule that is to undo `original`, as yet with no parameters and no body.
    pub fn undo_rule(&mut self, original: RuleId) -> RuleId {
        let name = self.free_name(&format!("undo_{}", self.machine[original].name));
        let id = self.machine.rules.push(NamedRule {
            name: name.clone(),
            node: NodeId::GENERATED,
            doc: None,
            params: Vec::new(),
            body: Vec::new(),
            bookkeeping: true,
            only_inverse_reaches: true,
            recursive: self.machine[original].recursive,
        });
        self.machine.names.insert(name, Definition::Rule(id));
        id
    }
}

/// The first of `x`, `x_`, `x_2`, `x_3`, … that is not taken.
pub fn first_free_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = wanted.to_owned();
    for attempt in 1.. {
        if !is_taken(&name) {
            break;
        }
        name = if attempt == 1 { format!("{wanted}_") } else { format!("{wanted}_{attempt}") };
    }
    name
}
