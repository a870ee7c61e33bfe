//! Prints the revasm program, one rule or declaration to a line. The formatter lays it out.

mod condition;
mod declaration;
mod expression;
mod init;
mod lines;
mod names;
mod needs;
mod rule;
mod term;
mod test;
mod writer;

use std::collections::{HashMap, HashSet};

use self::lines::Lines;
use self::names::Names;
use self::needs::Needs;
use self::writer::Writer;
use crate::diagnostic::{ErrorAt, Result};
use crate::model::{Comment, FunctionId, Item, Model, Node, Op, TermId, Ty};
use crate::study::Study;

pub(crate) struct Draft {
    pub(crate) text: String,
    /// The monitored and shared functions, by the names of their externals.
    pub(crate) monitored: HashMap<String, FunctionId>,
}

pub(crate) fn write(model: &Model, study: &Study) -> Result<Draft> {
    // A name of the author's yields to a built-in only if the translation needs that built-in,
    // which a first draft tells.
    let draft = Writer::run(model, study, &Needs::default());
    let writer = Writer::run(model, study, &draft.needs);
    writer.refuse_renamed_text()?;
    let asked = model.functions.iter().filter(|(_, function)| function.kind.is_asked());
    let monitored = asked.map(|(id, _)| (writer.names.external(id).to_owned(), id)).collect();
    Ok(Draft { text: writer.lines.finish(), monitored })
}

impl<'a> Writer<'a> {
    fn run(model: &'a Model, study: &'a Study, needs: &Needs) -> Self {
        let names = Names::new(model, study, needs);
        let mut writer = Writer {
            model,
            study,
            names,
            needs: Needs::default(),
            lines: Lines::default(),
            relational: HashSet::new(),
        };
        writer.file();
        writer
    }

    fn file(&mut self) {
        let model = self.model;
        self.lines.comments(&model.header);
        self.lines.push(format!("machine {}", names::machine(&model.name)));
        self.lines.blank();
        for item in &model.items {
            match item {
                Item::Comment(comment) => self.lines.declaration_comment(comment),
                Item::BlankLine => self.lines.blank(),
                Item::Enum(domain) => self.enumeration(*domain),
                Item::Function(function) => self.function(*function),
                Item::Macro(original) if model.main == Some(*original) => self.program(*original),
                Item::Macro(original) => self.named_rules(*original),
                Item::Invariant { name, body } => self.invariant(name.as_deref(), *body),
            }
        }
        self.init();
        let tests = self.tests();
        self.helpers();
        self.lines.append(tests);
    }

    /// An invariant may not ask an external, so such a one becomes a rule that `program` calls.
    /// ASMETA, too, checks it during each step.
    fn invariant(&mut self, name: Option<&str>, body: TermId) {
        let condition = self.holds(body).text;
        if self.study.reads.terms[body].external {
            let rule = self.names.invariant(body).to_owned();
            self.lines.push(format!("rule {rule}"));
            self.lines.push(format!("assert {condition}"));
            self.lines.push("end");
        } else if name.is_some() {
            self.lines.push(format!("invariant {}: {condition}", self.names.invariant(body)));
        } else {
            self.lines.push(format!("invariant {condition}"));
        }
    }

    fn helpers(&mut self) {
        for &helper in &self.needs.helpers {
            let definition = helper.definition();
            self.needs.builtins.extend(definition.builtins());
            self.lines.comment(&Comment { text: format!("/// {}", definition.doc), breaks: 2 });
            self.lines.push(definition.declaration(self.names.helper(helper)));
        }
    }

    /// `toString` would show a member's new name.
    fn refuse_renamed_text(&self) -> Result<()> {
        let model = self.model;
        for term in model.terms.values().filter(|term| term.node == Node::Op(Op::Str)) {
            let &Ty::Named(domain) = model.base_of(term.last()) else { continue };
            for &member in &model.domains[domain].members {
                let name = &model.members[member].name;
                if self.names.members[member] != *name {
                    return Err(term.span.unsupported(format!(
                        "`toString` here, since `{name}` must be renamed in revasm"
                    )));
                }
            }
        }
        Ok(())
    }
}
