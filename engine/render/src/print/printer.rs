//! The text being written, and the names of the locals in it.

use revasm_ir::{LocalId, Machine, Term};
use revasm_reversify::first_free_name;
use rustc_hash::FxHashSet;

use super::spelling::Spelling;

pub(crate) struct Printer<'a> {
    pub(super) machine: &'a Machine,
    pub(super) spelling: &'a Spelling,
    pub(super) text: String,
    /// The names bound in the text being written, innermost last.
    pub(super) bound: Vec<(LocalId, String)>,
    /// The names that the text takes from around it.
    free: FxHashSet<&'a str>,
}

impl<'a> Printer<'a> {
    pub fn new(machine: &'a Machine, spelling: &'a Spelling) -> Self {
        let (text, bound, free) = Default::default();
        Self { machine, spelling, text, bound, free }
    }

    /// Runs `write`, whose text holds just these terms and binds these locals outside of them.
    pub(super) fn fragment(
        &mut self,
        terms: &[&Term],
        mut inner: Vec<LocalId>,
        write: impl FnOnce(&mut Self),
    ) -> String {
        let mut used = Vec::new();
        for term in terms {
            term.walk(&mut |part| {
                used.extend(part.as_local());
                inner.extend(part.kind().bound_locals());
            });
        }
        let inner: FxHashSet<_> = inner.into_iter().collect();
        let free = used.into_iter().filter(|id| !inner.contains(id));
        self.free = free.map(|id| self.machine[id].name.as_str()).collect();
        write(self);
        std::mem::take(&mut self.text)
    }

    pub(super) fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub(super) fn sign(&mut self, usual: &str) {
        self.text.push_str(self.spelling.get(usual));
    }

    /// A word or a sign with a space on each side.
    pub(super) fn infix(&mut self, usual: &str) {
        self.push(" ");
        self.sign(usual);
        self.push(" ");
    }

    pub(super) fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            self.push(if index > 0 { ", " } else { "" });
            write(self, item);
        }
    }

    /// Gives each local a name that hides nothing which the text in its scope could mean.
    pub(super) fn bind(&mut self, locals: impl IntoIterator<Item = LocalId>) {
        for local in locals {
            let name = first_free_name(&self.machine[local].name, |name| {
                self.machine.lookup(name).is_some()
                    || self.free.contains(name)
                    || self.bound.iter().any(|(_, bound)| bound == name)
            });
            self.bound.push((local, name));
        }
    }

    pub(super) fn local(&mut self, id: LocalId) {
        let renamed = self.bound.iter().rfind(|(bound, _)| *bound == id);
        self.text.push_str(renamed.map_or(&self.machine[id].name, |(_, name)| name));
    }

    /// The names that `write` binds go out of scope after it.
    pub(super) fn scoped(&mut self, write: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        write(self);
        self.bound.truncate(outer);
    }
}
