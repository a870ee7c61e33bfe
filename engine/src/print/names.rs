//! The names of a machine, and new ones that collide with none of them.

use revasm_syntax::is_reserved;
use rustc_hash::FxHashSet;

use revasm_ir::value::Value;
use revasm_ir::{Builtin, LocalId, Machine, SymbolId, Term, TermKind};

pub(crate) struct Names<'m> {
    pub machine: &'m Machine,
    /// Generated symbols and locals, whose ids follow the machine's.
    symbols: Vec<String>,
    locals: Vec<String>,
    bound_anywhere: FxHashSet<&'m str>,
    generated: FxHashSet<String>,
}

impl<'m> Names<'m> {
    pub fn new(machine: &'m Machine) -> Self {
        let bound_anywhere = machine.locals.iter().map(|local| local.name.as_str()).collect();
        Self {
            machine,
            symbols: Vec::new(),
            locals: Vec::new(),
            bound_anywhere,
            generated: FxHashSet::default(),
        }
    }

    pub fn symbol(&self, id: SymbolId) -> &str {
        let own = &self.machine.symbols;
        own.get(id).map_or_else(|| &self.symbols[id.index() - own.len()], |symbol| &symbol.name)
    }

    pub fn local(&self, id: LocalId) -> &str {
        let own = &self.machine.locals;
        own.get(id).map_or_else(|| &self.locals[id.index() - own.len()], |local| &local.name)
    }

    /// The declared or built-in name at the head of `term`, if it has one.
    pub fn declared(&self, term: &Term) -> Option<&'m str> {
        let machine = self.machine;
        match term.kind() {
            TermKind::Apply(id, _) => machine.symbols.get(*id).map(|it| it.name.as_str()),
            TermKind::Builtin(builtin, _) => Some(builtin.name()),
            TermKind::Members(id) => Some(&machine[*id].name),
            TermKind::Literal(Value::Member(id)) => Some(&machine[*id].name),
            _ => None,
        }
    }

    /// Whether a bound name with this text would hide something.
    pub fn is_global(&self, name: &str) -> bool {
        self.machine.names.contains_key(name)
            || self.generated.contains(name)
            || Builtin::named(name).is_some()
    }

    pub fn is_bound_anywhere(&self, name: &str) -> bool {
        self.bound_anywhere.contains(name)
    }

    /// Reserves `wanted`, with a number after it if it could collide with a name or be hidden by one.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let name = numbered(wanted, |name| self.is_global(name) || self.is_bound_anywhere(name));
        self.generated.insert(name.clone());
        name
    }

    /// Names the next generated symbol.
    pub fn push_symbol(&mut self, wanted: &str) {
        let name = self.fresh(wanted);
        self.symbols.push(name);
    }

    pub fn new_local(&mut self, wanted: &str) -> LocalId {
        let name = self.fresh(wanted);
        self.locals.push(name);
        LocalId::new(self.machine.locals.len() + self.locals.len() - 1)
    }
}

/// The first of `x`, `x_`, `x_2`, `x_3`, … that is free.
pub(crate) fn numbered(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut candidates = [wanted.to_owned(), format!("{wanted}_")]
        .into_iter()
        .chain((2..).map(|number| format!("{wanted}_{number}")));
    candidates.find(|name| !is_taken(name) && !is_reserved(name)).unwrap_or_default()
}
