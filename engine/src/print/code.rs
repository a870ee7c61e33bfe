//! Generated rules, and how they are written.

use revasm_syntax::Level;
use revasm_syntax::SyntaxKind::{ASSIGN, BARS, WITH_KW};

use super::{Line, Printer};
use revasm_ir::{Binders, Binding, LocalId, Term};

/// A rule with no place in the text. The rules of a `Vec` run in parallel.
#[derive(Clone, PartialEq)]
pub(crate) enum Code {
    /// A location and its new value.
    Assign(Term, Term),
    /// A last arm with no guard is the `else`.
    If(Vec<(Option<Term>, Vec<Code>)>),
    Seq(Vec<Vec<Code>>),
    Forall(Binders, Vec<Code>),
    Let(Vec<Binding>, Vec<Code>),
    Call(String, Vec<Term>),
}

impl Code {
    pub fn guarded(guard: Term, body: Vec<Code>) -> Self {
        Self::If(vec![(Some(guard), body)])
    }

    fn is_simple(&self) -> bool {
        matches!(self, Self::Assign(..) | Self::Call(..))
    }
}

/// Collects lines, or joins everything into one.
struct Page {
    lines: Option<Vec<Line>>,
    level: usize,
}

impl Printer<'_> {
    /// The rules on one line, in parallel.
    pub fn inline(&mut self, block: &[Code]) -> Line {
        self.free.clear();
        self.note_free_in(block, &mut Vec::new());
        self.block(block, &mut Page { lines: None, level: 0 });
        self.finish()
    }

    /// One rule to a line, and compound rules over several.
    pub fn lines(&mut self, block: &[Code]) -> Vec<Line> {
        self.free.clear();
        self.note_free_in(block, &mut Vec::new());
        let mut page = Page { lines: Some(Vec::new()), level: 0 };
        self.block(block, &mut page);
        self.break_line(&mut page, "");
        page.lines.unwrap_or_default()
    }

    /// `inner` holds the locals that the rules around `block`, within the generated text, bind.
    fn note_free_in(&mut self, block: &[Code], inner: &mut Vec<LocalId>) {
        for code in block {
            let outer = inner.len();
            let (terms, blocks): (Vec<&Term>, Vec<&Vec<Code>>) = match code {
                Code::Assign(location, value) => (vec![location, value], Vec::new()),
                Code::Call(_, args) => (args.iter().collect(), Vec::new()),
                Code::If(arms) => (
                    arms.iter().flat_map(|arm| &arm.0).collect(),
                    arms.iter().map(|arm| &arm.1).collect(),
                ),
                Code::Seq(parts) => (Vec::new(), parts.iter().collect()),
                Code::Forall(binders, body) => {
                    inner.extend(binders.each.iter().map(|binder| binder.local));
                    (binders.terms().collect(), vec![body])
                }
                Code::Let(bindings, body) => {
                    inner.extend(bindings.iter().map(|binding| binding.local));
                    (bindings.iter().map(|binding| &binding.value).collect(), vec![body])
                }
            };
            terms.into_iter().for_each(|term| self.note_free_locals(term, inner));
            blocks.into_iter().for_each(|block| self.note_free_in(block, inner));
            inner.truncate(outer);
        }
    }

    /// Ends the line, or writes `joint` if all is to be on one.
    fn break_line(&mut self, page: &mut Page, joint: &str) {
        match &mut page.lines {
            Some(lines) => lines.push(Line { level: page.level, ..self.finish() }),
            None => self.text(joint),
        }
    }

    fn block(&mut self, block: &[Code], page: &mut Page) {
        if block.is_empty() {
            self.text("skip");
        }
        for (index, code) in block.iter().enumerate() {
            if index > 0 {
                self.break_line(page, &format!(" {} ", self.spelling.get(BARS)));
            }
            let outer = self.bound.len();
            self.rule(code, page);
            self.bound.truncate(outer);
        }
    }

    /// Writes what stands between a heading and the `end` or `else` after it.
    fn indented(&mut self, page: &mut Page, inside: impl FnOnce(&mut Self, &mut Page)) {
        self.break_line(page, " ");
        page.level += 1;
        inside(self, page);
        self.break_line(page, " ");
        page.level -= 1;
    }

    fn body(&mut self, body: &[Code], page: &mut Page) {
        self.indented(page, |printer, page| printer.block(body, page));
    }

    fn rule(&mut self, code: &Code, page: &mut Page) {
        match code {
            Code::Assign(location, value) => {
                self.write(location, Level::Quantifier);
                self.text(" ");
                self.sign(ASSIGN);
                self.depth += 2;
                self.gap();
                self.depth -= 2;
                self.write(value, Level::Quantifier);
            }
            Code::Call(name, args) => self.call(name, args),
            Code::If(arms) => {
                for (index, (guard, body)) in arms.iter().enumerate() {
                    self.text(if index == 0 {
                        "if "
                    } else if guard.is_some() {
                        "elseif "
                    } else {
                        "else"
                    });
                    if let Some(guard) = guard {
                        self.write(guard, Level::Quantifier);
                        self.text(" then");
                    }
                    self.body(body, page);
                }
            }
            Code::Seq(parts) => {
                self.text("seq");
                self.indented(page, |printer, page| printer.parts(parts, page));
            }
            Code::Forall(binders, body) => {
                self.text("forall ");
                self.bind(binders.each.iter().map(|binder| binder.local));
                self.binders(&binders.each, binders.filter.as_ref(), WITH_KW);
                self.text(" do");
                self.body(body, page);
            }
            Code::Let(bindings, body) => {
                self.bindings(bindings);
                self.body(body, page);
            }
        }
        self.text(if code.is_simple() { "" } else { "end" });
    }

    fn parts(&mut self, parts: &[Vec<Code>], page: &mut Page) {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                self.break_line(page, "; ");
            }
            if part.len() == 1 {
                self.block(part, page);
            } else {
                self.text("par");
                self.body(part, page);
                self.text("end");
            }
        }
    }
}
