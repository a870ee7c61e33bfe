//! A file as a whole: its header, its imports and the order of its sections.

use std::mem;

use revasm_syntax::Place;

use super::cursor::Cursor;
use super::reader::{Reader, normalized};
use super::symbols::{Module, Symbol};
use crate::diagnostic::{ErrorAt, Result};
use crate::model::{Comment, Item};

/// Libraries that are known by name and never read.
const LIBRARIES: [&str; 3] = ["StandardLibrary", "CTLLibrary", "LTLLibrary"];

impl Reader<'_> {
    /// ["asyncr"] ("asm" | "module") NAME {import} [export] signature definitions {initial-state}
    pub(super) fn module(&mut self, is_main: bool) -> Result<Module> {
        let header = self.input.comments();
        self.input.eat("asyncr");
        if !self.input.eat("asm") && !self.input.eat("module") {
            return Err(self.input.expected("`asm` or `module`, which begins an AsmetaL model"));
        }
        let (name, span) = self.input.path("the model's name")?;
        let mut exported = Some(Vec::new());
        loop {
            if self.input.eat("import") {
                self.import()?;
            } else if self.input.eat("export") {
                exported = if self.input.eat("*") { None } else { Some(self.name_list()?) };
            } else {
                break;
            }
        }
        if is_main {
            (self.model.name, self.model.span, self.model.header) = (name.clone(), span, header);
        } else {
            self.model.items.push(Item::BlankLine);
            self.model.items.extend(header.into_iter().map(Item::Comment));
        }
        if !is_main || self.modules.len() > 1 {
            let text = format!("// {} {name}", if is_main { "Machine" } else { "Module" });
            self.model.items.push(Item::Comment(Comment { text, breaks: 2 }));
        }
        self.signature()?;
        self.definitions(is_main)?;
        self.initial_states(is_main)?;
        self.place_comments();
        // What a module imports, it may export again.
        let visible = self.scope.entries.iter().cloned();
        Ok(visible.filter(|(name, symbol)| is_listed(exported.as_deref(), name, *symbol)).collect())
    }

    fn name_list(&mut self) -> Result<Vec<String>> {
        self.commas(|reader| Ok(reader.input.name("a name")?.0))
    }

    /// "import" PATH ["(" NAME {"," NAME} ")"]
    fn import(&mut self) -> Result<()> {
        let (written, span) = self.input.path("the path of a module")?;
        let mut wanted = None;
        if self.input.eat("(") {
            wanted = Some(self.name_list()?);
            self.input.expect(")")?;
        }
        for (name, symbol) in self.imported(&written, span)? {
            // Of two that clash, the first import wins.
            if is_listed(wanted.as_deref(), &name, symbol) && !self.has_twin(&name, symbol) {
                self.scope.add(&name, symbol);
            }
        }
        Ok(())
    }

    fn imported(&mut self, written: &str, span: Place) -> Result<Module> {
        let path = self.beside(span, written, ".asm");
        let stem = path.file_stem().unwrap_or_default();
        if LIBRARIES.iter().any(|library| stem.eq_ignore_ascii_case(library)) {
            return Ok(Module::new());
        }
        let identity = normalized(&path);
        match self.modules.get(&identity) {
            Some(Some(module)) => return Ok(module.clone()),
            Some(None) => {
                return Err(
                    span.invalid(format!("the imports go round in a circle at `{written}`"))
                );
            }
            None => self.modules.insert(identity.clone(), None),
        };
        let is_time_library = stem.to_string_lossy().starts_with("TimeLibrary");
        let file = self.load(path, span)?;
        if is_time_library {
            self.differs_once(
                span,
                "the time library's clock becomes an external, which you must answer",
            );
        }
        let input = Cursor::for_model(file, &self.files[file].text)?;
        let outer = (mem::replace(&mut self.input, input), mem::take(&mut self.scope));
        let module = self.module(false)?;
        (self.input, self.scope) = outer;
        self.modules.insert(identity, Some(module.clone()));
        Ok(module)
    }

    /// Puts the comments up to the current token at the top level.
    pub(super) fn place_comments(&mut self) {
        self.model.items.extend(self.input.comments().into_iter().map(Item::Comment));
        if self.input.after_blank_line() {
            self.model.items.push(Item::BlankLine);
        }
    }

    /// Adds what was just read, with the comments inside it and beside it.
    pub(super) fn place(&mut self, item: Item) {
        self.model.items.push(item);
        self.model.items.extend(self.input.trailing_comments().into_iter().map(Item::Comment));
    }
}

/// No list means everything. An enum's members go wherever the enum may.
fn is_listed(list: Option<&[String]>, name: &str, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Member(_))
        || list.is_none_or(|list| list.iter().any(|listed| listed == name))
}
