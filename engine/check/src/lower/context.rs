//! The state of lowering: what is in scope, and what the text being lowered may use.

use revasm_ir::{
    Builtin, Definition, Local, LocalId, LocalKind, Machine, NodeId, Places, SymbolId,
};
use revasm_syntax::ast::AstNode;
use revasm_syntax::{
    Diagnostic, DiagnosticCode, FileId, Place, SyntaxKind, SyntaxToken, TextRange, TextSize,
    normalize,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::checked::{Access, Reference};
use crate::modules::joined::Files;

/// What the term being lowered belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Owner {
    Symbol(SymbolId),
    /// A `set` that is read before `init` fires.
    OpeningSet,
    Other,
}

pub(crate) struct Lower<'a> {
    /// Signatures only: the bodies are installed when all are lowered.
    pub machine: &'a Machine,
    pub file: FileId,
    pub text: &'a str,
    /// None for a query.
    files: Option<&'a Files>,
    /// The names in text that the parser skipped, any of which may be meant as a declaration.
    pub skipped_names: FxHashSet<String>,
    pub owner: Owner,
    /// The declaration being lowered.
    pub declaration: TextRange,
    /// Where the last symbol above it is declared, in the root.
    pub symbol_above: Option<TextRange>,
    pub picks: u64,
    /// The symbol that a query gives a value, and so may `pick` for.
    pub picks_for: Option<SymbolId>,
    /// The text is a query, or belongs to a test or a property.
    pub may_name_made_elements: bool,
    pub in_exec: bool,
    visible: FxHashMap<String, LocalId>,
    /// Each local in scope, with the one that it hides.
    bound: Vec<(LocalId, Option<LocalId>)>,
    /// The new locals and nodes, whose ids follow the machine's.
    pub locals: Vec<Local>,
    pub places: Places,
    pub diagnostics: Vec<Diagnostic>,
    pub references: Vec<Reference>,
}

impl<'a> Lower<'a> {
    pub fn new(machine: &'a Machine, text: &'a str, files: Option<&'a Files>) -> Self {
        let modules = files.into_iter().flat_map(|files| &files.modules);
        let skipped = modules.flat_map(|module| module.parse.syntax().children());
        let skipped = skipped
            .filter(|node| node.kind() == SyntaxKind::ERROR)
            .flat_map(|node| node.children_with_tokens());
        let skipped = skipped
            .filter(|token| token.kind() == SyntaxKind::NAME)
            .map(|token| name_of(token.into_token()));
        Self {
            machine,
            file: FileId::ROOT,
            text,
            files,
            skipped_names: skipped.collect(),
            owner: Owner::Other,
            declaration: TextRange::default(),
            symbol_above: None,
            picks: 0,
            picks_for: None,
            may_name_made_elements: files.is_none(),
            in_exec: false,
            visible: FxHashMap::default(),
            bound: Vec::new(),
            locals: Vec::new(),
            places: machine.places.continued(),
            diagnostics: Vec::new(),
            references: Vec::new(),
        }
    }

    /// Turns to the text of another file.
    pub fn enter(&mut self, file: FileId) {
        (self.file, self.text) = (file, &self.machine.places.files[file].text);
    }

    /// Whether a name is declared in the file being lowered, so that a fix may edit the declaration.
    pub fn is_declared_here(&self, definition: Definition) -> bool {
        matches!(definition, Definition::Local(_))
            || self.machine.name_place(definition).is_some_and(|place| place.file == self.file)
    }

    pub fn at(&self, range: TextRange) -> Place {
        Place { file: self.file, range }
    }

    pub fn error(
        &self,
        code: DiagnosticCode,
        range: TextRange,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::error(code, self.at(range), message)
    }

    pub fn node(&mut self, range: TextRange) -> NodeId {
        self.places.add(self.at(range), range)
    }

    pub fn node_with_focus(&mut self, range: TextRange, focus: TextRange) -> NodeId {
        self.places.add(self.at(range), focus)
    }

    /// Where a node is written, whether it is the machine's or new.
    pub fn place(&self, node: NodeId) -> Place {
        self.places.whole(node).unwrap_or_else(|| self.machine.place(node))
    }

    pub fn focus(&self, node: NodeId) -> Place {
        self.places.focus(node).unwrap_or_else(|| self.machine.focus(node))
    }

    pub fn local(&self, id: LocalId) -> &Local {
        self.machine
            .locals
            .get(id)
            .unwrap_or_else(|| &self.locals[id.index() - self.machine.locals.len()])
    }

    pub fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.visible.keys().map(String::as_str)
    }

    pub fn is_visible(&self, id: LocalId) -> bool {
        self.visible.get(&self.local(id).name) == Some(&id)
    }

    pub fn bring_into_scope(&mut self, id: LocalId) {
        let hidden = self.visible.insert(self.local(id).name.clone(), id);
        self.bound.push((id, hidden));
    }

    /// Binds a name from the end of `binder` to the end of the construct around it.
    pub fn bind(
        &mut self,
        name: Option<SyntaxToken>,
        binder: &impl AstNode,
        kind: LocalKind,
        relational: bool,
    ) -> LocalId {
        let range = name_range(name.clone(), binder);
        let scope_end = binder.syntax().parent().map_or(binder.range().end(), |construct| {
            // The names of a `choose` are not bound in its `else`.
            let mut parts = construct.children_with_tokens();
            let otherwise = parts.find(|part| part.kind() == SyntaxKind::ELSE_KW);
            otherwise.map_or(construct.text_range().end(), |it| it.text_range().start())
        });
        self.bind_in(name, range, TextRange::new(binder.range().end(), scope_end), kind, relational)
    }

    /// Binds a name that is written at `range`, for the text in `scope`.
    pub fn bind_in(
        &mut self,
        name: Option<SyntaxToken>,
        range: TextRange,
        scope: TextRange,
        kind: LocalKind,
        relational: bool,
    ) -> LocalId {
        let id = LocalId::new(self.machine.locals.len() + self.locals.len());
        let node = self.node_with_focus(scope, range);
        let name = name_of(name);
        self.references.push(Reference {
            range,
            definition: Definition::Local(id),
            access: Access::Declaration,
        });
        self.locals.push(Local {
            // Bookkeeping in a module's rule may name what any file declares.
            hides: self.local_named(&name).or_else(|| self.machine.lookup(&name)),
            name,
            node,
            kind,
            ty: None,
            relational,
            ancillary: false,
        });
        self.bring_into_scope(id);
        id
    }

    /// A local that the text cannot name. `name` is for generated text that binds a copy of it.
    pub fn unnamed_local(&mut self, name: &str, at: TextSize) -> LocalId {
        let node = self.node(TextRange::empty(at));
        self.locals.push(Local {
            name: name.to_owned(),
            node,
            kind: LocalKind::Unnamed,
            hides: None,
            ty: None,
            relational: false,
            ancillary: false,
        });
        LocalId::new(self.machine.locals.len() + self.locals.len() - 1)
    }

    /// The names that `inside` binds go out of scope after it.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        let result = inside(self);
        for (id, hidden) in self.bound.split_off(outer).into_iter().rev() {
            let name = self.local(id).name.clone();
            match hidden {
                Some(hidden) => self.visible.insert(name, hidden),
                None => self.visible.remove(&name),
            };
        }
        result
    }

    pub fn meaning(&self, name: &str) -> Option<Definition> {
        let declared = || self.machine.names.get(name).copied().filter(|&it| self.sees(it));
        let builtin = || Builtin::named(name).map(Definition::Builtin);
        self.local_named(name).or_else(declared).or_else(builtin)
    }

    fn local_named(&self, name: &str) -> Option<Definition> {
        self.visible.get(name).copied().map(Definition::Local)
    }

    fn sees(&self, declared: Definition) -> bool {
        let both = self.files.zip(self.machine.name_place(declared));
        both.is_none_or(|(files, place)| files.sees(self.file, place.file))
    }

    /// The built-in that `name` means in spite of a declaration, which takes no `count` arguments.
    /// A module may use a built-in that the root hides, and Reversify copies its terms to the root.
    pub fn hidden_builtin(&self, name: &str, count: usize) -> Option<Builtin> {
        if self.file != FileId::ROOT || !self.machine.has_modules() {
            return None;
        }
        let builtin = Some(Builtin::named(name)?.for_arguments(count))
            .filter(|it| it.params().len() == count)?;
        let fits = match self.meaning(name)? {
            Definition::Symbol(id) => self.machine[id].params.len() == count,
            Definition::Rule(_) | Definition::Enum(_) | Definition::Member(_) => false,
            Definition::Local(_) | Definition::Builtin(_) => true,
        };
        (!fits).then_some(builtin)
    }

    pub fn resolve(&mut self, name: &SyntaxToken, access: Access) -> Option<Definition> {
        let definition = self.meaning(&normalize(name.text()))?;
        self.references.push(Reference { range: name.text_range(), definition, access });
        Some(definition)
    }

    /// Whether a declaration does not parse, so that its signature cannot be trusted.
    pub fn is_broken(&self, declaration: Place) -> bool {
        let errors = self.files.map_or(&[][..], |it| it.get(declaration.file).parse.errors());
        let first = errors.partition_point(|error| error.range.start() < declaration.start());
        errors.get(first).is_some_and(|error| error.range.start() < declaration.end())
    }

    /// What a name is, to follow "is": "an input", "a bound name".
    pub fn describe(&self, definition: Definition) -> &'static str {
        match definition {
            Definition::Symbol(id) if self.machine[id].values_of.is_some() => "a type",
            Definition::Symbol(id) => self.machine[id].kind.description(),
            Definition::Enum(id) if self.machine[id].elements.is_some() => "a domain",
            Definition::Enum(_) => "an enum",
            Definition::Member(_) => "an enum member",
            Definition::Rule(_) => "a rule",
            Definition::Local(id) if self.local(id).kind == LocalKind::Parameter => "a parameter",
            Definition::Local(_) => "a bound name",
            Definition::Builtin(_) => "a built-in function",
        }
    }

    pub fn point_at_declaration(
        &self,
        diagnostic: Diagnostic,
        definition: Definition,
    ) -> Diagnostic {
        let place = match definition {
            Definition::Local(id) => Some(self.focus(self.local(id).node)),
            _ => self.machine.name_place(definition),
        };
        match place {
            Some(place) => diagnostic.with_related(place, "declared here"),
            None => diagnostic,
        }
    }
}

pub(crate) fn name_of(token: Option<SyntaxToken>) -> String {
    token.map(|token| normalize(token.text()).into_owned()).unwrap_or_default()
}

pub(crate) fn name_range(token: Option<SyntaxToken>, owner: &impl AstNode) -> TextRange {
    token.map_or_else(|| TextRange::empty(owner.range().start()), |token| token.text_range())
}
