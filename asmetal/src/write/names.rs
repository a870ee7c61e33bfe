//! Names in the translation. revasm has one namespace and no overloading, so the first to claim
//! a name keeps it, and the author's names claim before generated ones.

use std::collections::{BTreeMap, HashMap, HashSet};

use la_arena::ArenaMap;

use super::needs::Needs;
use crate::helper::Helper;
use crate::model::{
    DomainId, FunctionId, FunctionKind, Item, MacroId, MemberId, Model, Node, TermId, VariableId,
};
use crate::study::{Start, Study};

/// Types, and the built-ins that no declaration may hide.
const PREDEFINED: [&str; 10] =
    ["Bool", "Nat", "Int", "Real", "String", "List", "Set", "Num", "increment", "decrement"];

/// The parts of a function that is read as its last update, or else as its formula or as the
/// environment's answer.
#[derive(Clone)]
pub(super) struct Overlay {
    pub(super) stored: String,
    pub(super) written: String,
    /// The external of a shared function.
    pub(super) given: Option<String>,
    /// An external that a test changes whenever it sets the shared function anew.
    pub(super) turn: Option<String>,
}

#[derive(Clone, Copy)]
enum Owner {
    Domain(DomainId),
    Member(MemberId),
    Function(FunctionId),
    Macro(MacroId),
    Invariant(TermId),
}

#[derive(Default)]
pub(super) struct Names {
    pub(super) domains: ArenaMap<DomainId, String>,
    pub(super) members: ArenaMap<MemberId, String>,
    pub(super) functions: ArenaMap<FunctionId, String>,
    pub(super) macros: ArenaMap<MacroId, String>,
    pub(super) overlays: HashMap<FunctionId, Overlay>,
    invariants: HashMap<TermId, String>,
    helpers: BTreeMap<Helper, String>,
    variables: ArenaMap<VariableId, String>,
    /// The global names, and the local ones in reach.
    taken: HashSet<String>,
    locals: Vec<String>,
    /// The last number that was tried after each name.
    numbers: HashMap<String, usize>,
}

pub(super) fn machine(name: &str) -> String {
    let name = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
    if revasm_syntax::is_name(&name) { name } else { format!("_{name}") }
}

impl Names {
    pub(super) fn new(model: &Model, study: &Study, needs: &Needs) -> Names {
        let mut names = Names::default();
        names.taken.extend(PREDEFINED.iter().chain(&needs.builtins).map(|&name| name.to_owned()));
        let mut wishes = wishes(model, study);
        wishes.retain(|(owner, name, _)| {
            let is_granted = names.claim(name);
            if is_granted {
                names.assign(*owner, name.clone());
            }
            !is_granted
        });
        for (owner, _, alternative) in wishes {
            let name = names.fresh(&alternative);
            names.assign(owner, name);
        }
        for (id, function) in model.functions.iter().filter(|(id, _)| study.updated.contains(id)) {
            let is_shared = function.kind == FunctionKind::Shared;
            if is_shared || matches!(study.starts.by_function.get(&id), Some(Start::Formula)) {
                let mut part = |suffix| names.fresh(&format!("{}_{suffix}", names.functions[id]));
                let (stored, written) = (part("stored"), part("written"));
                let (given, turn) = (
                    is_shared.then(|| part("given")),
                    study.contested.contains(&id).then(|| part("turn")),
                );
                names.overlays.insert(id, Overlay { stored, written, given, turn });
            }
        }
        for &helper in &needs.helpers {
            let name = names.fresh(helper.definition().name);
            names.helpers.insert(helper, name);
        }
        names
    }

    fn assign(&mut self, owner: Owner, name: String) {
        match owner {
            Owner::Domain(id) => self.domains.insert(id, name),
            Owner::Member(id) => self.members.insert(id, name),
            Owner::Function(id) => self.functions.insert(id, name),
            Owner::Macro(id) => self.macros.insert(id, name),
            Owner::Invariant(id) => self.invariants.insert(id, name),
        };
    }

    fn claim(&mut self, name: &str) -> bool {
        revasm_syntax::is_name(name) && self.taken.insert(name.to_owned())
    }

    /// Claims `name`, else `name_` if that is a keyword, else `name_2` and so on.
    fn fresh(&mut self, name: &str) -> String {
        let mut candidate =
            if revasm_syntax::is_reserved(name) { format!("{name}_") } else { name.to_owned() };
        while !self.claim(&candidate) {
            let number = self.numbers.entry(name.to_owned()).or_insert(1);
            *number += 1;
            candidate = format!("{name}_{number}");
        }
        candidate
    }

    pub(super) fn helper(&self, helper: Helper) -> &str {
        self.helpers.get(&helper).map_or(helper.definition().name, String::as_str)
    }

    /// The external that answers for a monitored or shared function.
    pub(super) fn external(&self, function: FunctionId) -> &str {
        let given = self.overlays.get(&function).and_then(|overlay| overlay.given.as_ref());
        given.unwrap_or(&self.functions[function])
    }

    pub(super) fn invariant(&self, body: TermId) -> &str {
        &self.invariants[&body]
    }

    /// A local name that hides nothing, until `leave`.
    pub(super) fn local(&mut self, wish: &str) -> String {
        self.numbers.remove(wish);
        let name = self.fresh(wish);
        self.locals.push(name.clone());
        name
    }

    pub(super) fn bind(&mut self, model: &Model, variable: VariableId) -> String {
        let name = self.local(&model.variables[variable].name);
        self.variables.insert(variable, name.clone());
        name
    }

    pub(super) fn variable(&self, variable: VariableId) -> &str {
        &self.variables[variable]
    }

    pub(super) fn enter(&self) -> usize {
        self.locals.len()
    }

    pub(super) fn leave(&mut self, entered: usize) {
        for name in self.locals.drain(entered..) {
            self.taken.remove(&name);
        }
    }
}

/// Each global's own name, and what it would rather be called if that is taken.
fn wishes(model: &Model, study: &Study) -> Vec<(Owner, String, String)> {
    let mut wishes = Vec::new();
    let mut wish = |owner, name: &str, distinction: Vec<String>| {
        let words = distinction
            .iter()
            .flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
        let suffix: String =
            words.filter(|word| !word.is_empty()).take(4).map(|word| format!("_{word}")).collect();
        let is_overload = revasm_syntax::is_name(name) && !suffix.is_empty();
        wishes.push((
            owner,
            name.to_owned(),
            if is_overload { format!("{name}{suffix}") } else { format!("{name}_") },
        ));
    };
    let types =
        |parameters: &[VariableId]| vec![model.type_names(&model.parameter_types(parameters))];
    for item in &model.items {
        match *item {
            Item::Enum(id) => {
                let domain = &model.domains[id];
                wish(Owner::Domain(id), &domain.name, Vec::new());
                for &member in &domain.members {
                    wish(
                        Owner::Member(member),
                        &model.members[member].name,
                        vec![domain.name.clone()],
                    );
                }
            }
            Item::Function(id) => wish(
                Owner::Function(id),
                &model.functions[id].name,
                types(&model.functions[id].parameters),
            ),
            Item::Macro(original) => {
                let copies = study.copies.of(original);
                for &id in copies {
                    let copy = &model.macros[id];
                    let heads: Vec<_> = copy
                        .substituted
                        .iter()
                        .flat_map(|binding| symbols(model, binding.1))
                        .collect();
                    match copies {
                        [_, _, ..] if !heads.is_empty() => {
                            let name = [copy.name.clone()]
                                .into_iter()
                                .chain(heads.into_iter().take(4))
                                .collect::<Vec<_>>();
                            wish(Owner::Macro(id), &name.join("_"), vec!["2".to_owned()]);
                        }
                        _ => wish(
                            Owner::Macro(id),
                            &copy.name,
                            types(&model.macros[original].parameters),
                        ),
                    }
                }
            }
            Item::Invariant { ref name, body }
                if name.is_some() || study.reads.terms[body].external =>
            {
                wish(
                    Owner::Invariant(body),
                    name.as_deref().unwrap_or("inv"),
                    vec!["2".to_owned()],
                );
            }
            _ => {}
        }
    }
    wishes
}

/// The author's names in a term.
fn symbols(model: &Model, term: TermId) -> impl Iterator<Item = String> {
    model.subterms(term).filter_map(|term| match term.node {
        Node::Apply(function) => Some(model.functions[function].name.clone()),
        Node::Member(member) => Some(model.members[member].name.clone()),
        _ => None,
    })
}
