//! Generated rules, and how they are written.

use revasm_syntax::SyntaxKind::{ASSIGN, BARS, WITH_KW};

use super::terms::Level;
use super::{Line, Printer};
use crate::ir::{Binders, Binding, Term};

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

    pub fn each_term<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        let inner: Vec<&Vec<Code>> = match self {
            Self::Assign(location, value) => return [location, value].into_iter().for_each(visit),
            Self::Call(_, args) => return args.iter().for_each(visit),
            Self::If(arms) => {
                arms.iter().filter_map(|(guard, _)| guard.as_ref()).for_each(&mut *visit);
                arms.iter().map(|(_, body)| body).collect()
            }
            Self::Seq(parts) => parts.iter().collect(),
            Self::Forall(binders, body) => {
                binders.terms().for_each(&mut *visit);
                vec![body]
            }
            Self::Let(bindings, body) => {
                bindings.iter().for_each(|binding| visit(&binding.value));
                vec![body]
            }
        };
        inner.into_iter().flatten().for_each(|code| code.each_term(visit));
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
        self.note_free_in(block);
        self.block(block, &mut Page { lines: None, level: 0 });
        self.finish()
    }

    /// One rule to a line, and compound rules over several.
    pub fn lines(&mut self, block: &[Code]) -> Vec<Line> {
        self.note_free_in(block);
        let mut page = Page { lines: Some(Vec::new()), level: 0 };
        self.block(block, &mut page);
        self.break_line(&mut page, "");
        page.lines.unwrap_or_default()
    }

    fn note_free_in(&mut self, block: &[Code]) {
        self.free.clear();
        block.iter().for_each(|code| code.each_term(&mut |term| self.note_free_locals(term)));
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
                self.write(location, Level::Open);
                self.text(" ");
                self.sign(ASSIGN);
                self.depth += 2;
                self.gap();
                self.depth -= 2;
                self.write(value, Level::Open);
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
                        self.write(guard, Level::Open);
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
