//! The declarations of a file and of all that it uses, as one list.

use std::sync::Arc;

use revasm_syntax::ast::{self, AstNode, Declaration};
use revasm_syntax::{Diagnostic, FileId, Place, TextRange, normalize, string_value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::loader::LoadError;
use super::module::Module;

/// The files of a machine, numbered in the order in which they are first reached.
#[derive(Debug, Default)]
pub(crate) struct Files {
    pub modules: Vec<Arc<Module>>,
    /// For each file, those that it uses, directly or not, and itself.
    visible: Vec<FxHashSet<FileId>>,
    /// For each file, the path in the root's `use` that first leads to it.
    pub entries: Vec<TextRange>,
    /// The path in each `use` that works, and the file that it names.
    pub links: Vec<(Place, FileId)>,
}

impl Files {
    pub fn get(&self, file: FileId) -> &Module {
        &self.modules[file.index()]
    }

    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.modules.len()).map(FileId::new)
    }

    /// Whether `file` may name what `other` declares.
    pub fn sees(&self, file: FileId, other: FileId) -> bool {
        file == FileId::ROOT || self.visible[file.index()].contains(&other)
    }
}

pub(crate) struct Item {
    pub file: FileId,
    pub declaration: Declaration,
    /// The root's `ancillary rule` that stands in for this rule of a module.
    pub copy: Option<ast::RuleDecl>,
}

#[derive(Default)]
pub(crate) struct Joined {
    pub files: Files,
    /// A module's declarations stand in the place of its first `use`.
    pub items: Vec<Item>,
    /// One for each `use` that has no effect.
    pub errors: Vec<Diagnostic>,
    ids: FxHashMap<*const Module, FileId>,
}

impl Joined {
    pub fn new(root: Arc<Module>) -> Self {
        let mut joined = Self::default();
        joined.add(&root, TextRange::default());
        joined.pair_copies();
        joined
    }

    fn add(&mut self, module: &Arc<Module>, entry: TextRange) -> FileId {
        if let Some(&file) = self.ids.get(&Arc::as_ptr(module)) {
            return file;
        }
        let file = FileId::new(self.files.modules.len());
        self.ids.insert(Arc::as_ptr(module), file);
        self.files.modules.push(module.clone());
        self.files.entries.push(entry);
        self.files.visible.push(FxHashSet::from_iter([file]));
        for declaration in module.parse.file().declarations() {
            if let Declaration::Use(node) = &declaration {
                self.follow(module, file, node);
            } else if file == FileId::ROOT || joins(&declaration) {
                self.items.push(Item { file, declaration, copy: None });
            }
        }
        file
    }

    fn follow(&mut self, module: &Module, file: FileId, node: &ast::UseDecl) {
        let Some(token) = node.path() else { return };
        let (place, path) = (Place { file, range: token.text_range() }, string_value(token.text()));
        let used = match module.uses.get(&path) {
            Some(Ok(used)) => used,
            Some(Err(error)) => return self.refuse(place, &path, error),
            None => {
                return self.refuse(
                    place,
                    &path,
                    &LoadError::new("this text is in no file, so the path leads nowhere"),
                );
            }
        };
        let entry =
            if file == FileId::ROOT { place.range } else { self.files.entries[file.index()] };
        let used = self.add(used, entry);
        self.files.links.push((place, used));
        if !self.files.sees(file, used) {
            let through = self.files.visible[used.index()].clone();
            self.files.visible[file.index()].extend(through);
        }
    }

    fn refuse(&mut self, place: Place, path: &str, error: &LoadError) {
        let message = format!("cannot use `{}`: {}", path.escape_debug(), error.cause);
        let hint = error.hint.map(str::to_owned);
        self.errors.push(Diagnostic { hint, ..Diagnostic::error(error.code, place, message) });
    }

    /// Moves each copy to its original. One with no original stays in the list.
    fn pair_copies(&mut self) {
        let mut originals = FxHashMap::default();
        let mut paired = FxHashSet::default();
        for (index, item) in self.items.iter().enumerate().filter(|it| it.1.file != FileId::ROOT) {
            if let Some((name, _)) = named_rule(item) {
                originals.entry(name).or_insert(index);
            }
        }
        for index in 0..self.items.len() {
            if let Some((name, rule)) = named_rule(&self.items[index])
                && rule.ancillary().is_some()
                && let Some(original) = originals.remove(&name)
            {
                paired.insert(rule.range());
                self.items[original].copy = Some(rule);
            }
        }
        self.items
            .retain(|it| it.file != FileId::ROOT || !paired.contains(&it.declaration.range()));
    }
}

fn named_rule(item: &Item) -> Option<(String, ast::RuleDecl)> {
    let Declaration::Rule(rule) = &item.declaration else { return None };
    Some((normalize(rule.name()?.text()).into_owned(), rule.clone()))
}

/// What only serves to try a module out stays behind.
fn joins(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::Symbol(_)
        | Declaration::Enum(_)
        | Declaration::Type(_)
        | Declaration::Domain(_)
        | Declaration::Invariant(_) => true,
        Declaration::Rule(rule) => rule.ancillary().is_none(),
        Declaration::Header(_)
        | Declaration::Use(_)
        | Declaration::Section(_)
        | Declaration::Test(_)
        | Declaration::Property(_)
        | Declaration::Fairness(_) => false,
    }
}
