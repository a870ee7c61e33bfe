//! AsmetaL passes a macro's arguments by name, revasm by value. Where the two could differ, the
//! call goes to a copy of the macro with the argument written into it.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt::Write;

use la_arena::ArenaMap;
use revasm_syntax::{DiagnosticCode, Place};

use super::reads::Reads;
use crate::diagnostic::{BoxedHint, ErrorAt, Result};
use crate::limits;
use crate::model::{FunctionKind, Macro, MacroId, Model, Node, Rule, TermId, VariableId};

/// The macros of the translation. They call only each other.
#[derive(Default)]
pub(crate) struct Copies {
    by_original: ArenaMap<MacroId, Vec<MacroId>>,
    /// Callers mostly come first.
    pub(crate) all: Vec<MacroId>,
}

impl Copies {
    pub(crate) fn of(&self, original: MacroId) -> &[MacroId] {
        self.by_original.get(original).map_or(&[], Vec::as_slice)
    }

    pub(super) fn rules<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = &'a Rule> {
        self.all.iter().flat_map(|&copy| model.macros[copy].body.descendants())
    }
}

/// How macros use their parameters, also through the macros that they call.
#[derive(Default)]
struct Uses {
    updated: HashSet<VariableId>,
    /// Read in a `seq`, after a rule that may have changed the state.
    late: HashSet<VariableId>,
}

impl Uses {
    fn note(&mut self, model: &Model, rule: &Rule, is_late: bool) {
        let variable = |term: TermId| match model.terms[term].node {
            Node::Variable(variable) => Some(variable),
            _ => None,
        };
        if is_late {
            self.late.extend(rule.terms().into_iter().flat_map(|term| model.free_variables(term)));
        }
        match rule {
            Rule::Update { target, .. } => self.updated.extend(variable(*target)),
            Rule::Call { callee, arguments, .. } => {
                for (parameter, &argument) in model.macros[*callee].parameters.iter().zip(arguments)
                {
                    if self.updated.contains(parameter) {
                        self.updated.extend(variable(argument));
                    }
                    if self.late.contains(parameter) {
                        self.late.extend(model.free_variables(argument));
                    }
                }
            }
            _ => {}
        }
        for (index, child) in rule.children().into_iter().enumerate() {
            self.note(model, child, is_late || index > 0 && matches!(rule, Rule::Seq(_)));
        }
    }
}

struct Copier<'a> {
    model: &'a mut Model,
    reads: &'a Reads,
    uses: Uses,
    copies: Copies,
    /// By original and by the shape of the arguments written into it.
    known: HashMap<(MacroId, String), MacroId>,
    /// Copies that still have their original's body.
    pending: VecDeque<MacroId>,
    /// The bound variables that the current copy has updated so far.
    overwritten: HashSet<VariableId>,
}

pub(super) fn copy(model: &mut Model, reads: &Reads) -> Result<Copies> {
    let mut uses = Uses::default();
    model.macros.values().for_each(|original| uses.note(model, &original.body, false));
    let originals: Vec<_> = model.macros.iter().map(|(id, _)| id).collect();
    let mut copier = Copier {
        model,
        reads,
        uses,
        copies: Copies::default(),
        known: HashMap::new(),
        pending: VecDeque::new(),
        overwritten: HashSet::new(),
    };
    for original in originals.into_iter().rev() {
        if copier.copies.of(original).is_empty() {
            copier.copy_uncalled(original)?;
        }
    }
    Ok(copier.copies)
}

impl Copier<'_> {
    /// Copies a macro that nothing calls, such as the main rule, and all that it calls.
    fn copy_uncalled(&mut self, original: MacroId) -> Result<()> {
        let Macro { name, parameters, span, .. } = &self.model.macros[original];
        if parameters.iter().any(|parameter| self.uses.updated.contains(parameter)) {
            let message = format!(
                "`{name}` is left out: it updates a parameter, and no call says which location \
                 that is"
            );
            self.model.warn(*span, DiagnosticCode::Dropped, message);
            return Ok(());
        }
        let key = (original, "_;".repeat(parameters.len()));
        self.add(key, parameters.clone(), Vec::new())?;
        while let Some(copy) = self.pending.pop_front() {
            self.overwritten.clear();
            let mut body = std::mem::replace(&mut self.model.macros[copy].body, Rule::Skip);
            self.rewrite(&mut body, &self.model.macros[copy].substituted.clone())?;
            self.model.macros[copy].body = body;
        }
        Ok(())
    }

    fn add(
        &mut self,
        key: (MacroId, String),
        parameters: Vec<VariableId>,
        substituted: Vec<(VariableId, TermId)>,
    ) -> Result<MacroId> {
        let Macro { name, body, span, .. } = &self.model.macros[key.0];
        let copy =
            Macro { name: name.clone(), parameters, body: body.clone(), substituted, span: *span };
        let text_length = |rule: &Rule| match rule {
            Rule::Comment(comment) => comment.text.len(),
            Rule::Call { callee, .. } => self.model.macros[*callee].name.len(),
            _ => 0,
        };
        let sizes =
            copy.body.descendants().map(|rule| 1 + text_length(rule) / limits::BYTES_PER_TERM);
        self.model.repeat(sizes.sum(), copy.span)?;
        let copy = self.model.macros.alloc(copy);
        self.copies.by_original.entry(key.0).or_default().push(copy);
        self.copies.all.push(copy);
        self.pending.push_back(copy);
        self.known.insert(key, copy);
        Ok(copy)
    }

    fn rewrite(&mut self, rule: &mut Rule, bindings: &[(VariableId, TermId)]) -> Result<()> {
        for term in rule.terms_mut() {
            *term = self.model.substitute(*term, bindings)?;
        }
        match rule {
            Rule::Update { target, value } => {
                self.refuse_overwritten(
                    &[&self.model.terms[*target].arguments[..], &[*value]].concat(),
                )?;
                self.require_location(*target)?;
                if self.model.applied(*target).is_none() {
                    let message = "as in ASMETA, this update changes no location: the variable \
                        is bound to a value";
                    self.model.warn(
                        self.model.terms[*target].span,
                        DiagnosticCode::Dropped,
                        message,
                    );
                    *rule = Rule::Skip;
                }
            }
            Rule::Call { callee, arguments, span } => {
                (*callee, *arguments) = self.call(*callee, arguments, *span)?;
            }
            _ => self.refuse_overwritten(&rule.terms())?,
        }
        rule.children_mut().into_iter().try_for_each(|child| self.rewrite(child, bindings))
    }

    fn require_location(&mut self, target: TermId) -> Result<()> {
        let term = &self.model.terms[target];
        let kind = self.model.applied(target).map(|function| self.model.functions[function].kind);
        match (&term.node, kind) {
            (_, Some(FunctionKind::Controlled | FunctionKind::Shared)) => {}
            (Node::Variable(variable), _) => _ = self.overwritten.insert(*variable),
            _ => {
                return Err(term.span.invalid(
                    "the macro updates this argument, but it is not a controlled location",
                ));
            }
        }
        Ok(())
    }

    /// In ASMETA's simulator, updating a bound variable changes no location, only what the
    /// variable stands for in the rules that happen to be evaluated later.
    fn refuse_overwritten(&self, terms: &[TermId]) -> Result<()> {
        let mut parts = terms.iter().flat_map(|&term| self.model.subterms(term));
        let is_stale =
            |node: &Node| matches!(node, Node::Variable(it) if self.overwritten.contains(it));
        let Some(stale) = parts.find(|part| is_stale(&part.node)) else { return Ok(()) };
        let refusal = stale.span.unsupported("a bound variable that is read after an update of it");
        Err(refusal.hinting("update the location itself"))
    }

    /// The copy to call in place of `original`, and the arguments that it takes by value.
    fn call(
        &mut self,
        original: MacroId,
        arguments: &[TermId],
        span: Place,
    ) -> Result<(MacroId, Vec<TermId>)> {
        let (mut parameters, mut passed, mut by_name, mut free) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut shape = String::new();
        self.refuse_overwritten(arguments)?;
        let pairs: Vec<_> = self.model.macros[original]
            .parameters
            .iter()
            .copied()
            .zip(arguments.iter().copied())
            .collect();
        let (targets, others): (Vec<_>, Vec<_>) =
            pairs.iter().partition(|pair| self.uses.updated.contains(&pair.0));
        targets.iter().try_for_each(|&(_, target)| self.require_location(target))?;
        self.refuse_overwritten(&others.iter().map(|&(_, other)| other).collect::<Vec<_>>())?;
        for (parameter, argument) in pairs {
            if self.needs_name(parameter, argument) {
                for variable in self.model.free_variables(argument) {
                    if !free.contains(&variable) {
                        free.push(variable);
                    }
                }
                self.describe(argument, &free, &mut shape);
                by_name.push((parameter, argument));
            } else {
                shape.push('_');
                parameters.push(parameter);
                passed.push(argument);
            }
            shape.push(';');
        }
        // The variables in the arguments written into the copy become its last parameters.
        for &variable in &free {
            passed.push(self.model.read(variable, span)?);
        }
        let key = (original, shape);
        if let Some(&copy) = self.known.get(&key) {
            return Ok((copy, passed));
        }
        let mut renaming = Vec::new();
        for variable in free {
            let fresh = self.model.variables.alloc(self.model.variables[variable].clone());
            parameters.push(fresh);
            renaming.push((variable, self.model.read(fresh, span)?));
        }
        for (_, argument) in &mut by_name {
            *argument = self.model.substitute(*argument, &renaming)?;
        }
        Ok((self.add(key, parameters, by_name)?, passed))
    }

    fn needs_name(&self, parameter: VariableId, argument: TermId) -> bool {
        let is_late = self.uses.late.contains(&parameter);
        self.uses.updated.contains(&parameter)
            || self.model.subterms(argument).any(|term| {
                let Node::Apply(function) = term.node else { return false };
                let read = self.reads.functions[function];
                read.external || read.recursion || read.state && is_late
            })
    }

    /// Writes a text that two terms share when they differ only in the names of `free` variables.
    fn describe(&self, argument: TermId, free: &[VariableId], shape: &mut String) {
        for term in self.model.subterms(argument) {
            let _ = match free.iter().position(|&variable| term.node == Node::Variable(variable)) {
                Some(index) => write!(shape, "${index} {:?},", term.ty),
                None => write!(shape, "{:?}/{},", term.node, term.arguments.len()),
            };
        }
    }
}
