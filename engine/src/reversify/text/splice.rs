//! Turns a plan into insertions.

use revasm_syntax::ast::SCAFFOLD_MARK;
use revasm_syntax::{SyntaxKind, TextEdit, TextRange, TextSize, is_word_character};

use super::SPACER;
use super::layout::{Layout, is_separator};
use crate::Analysis;
use crate::print::{Code, Line, Printer, Spelling, WIDTH, width};
use crate::reversify::plan::{Attachment, Plan};
use revasm_ir::{Machine, Rule, RuleId, RuleKind, Term};

pub(super) struct Splicer<'a> {
    pub machine: &'a Machine,
    pub plan: &'a Plan<'a>,
    pub layout: Layout<'a>,
    pub printer: Printer<'a>,
    bars: &'a str,
    /// One level of the user's indentation.
    pub unit: &'a str,
    keyed: Vec<bool>,
    /// The last place where text was added within a line, and the column reached after it.
    cursor: (TextSize, usize),
    pub edits: Vec<TextEdit>,
}

/// With `at_end`, new declarations follow all of the user's, which so keep their ids.
pub(in crate::reversify) fn splice(
    analysis: &Analysis,
    plan: &Plan,
    at_end: bool,
) -> Vec<TextEdit> {
    let (machine, text) = (analysis.machine(), analysis.text());
    let (spelling, layout) = (Spelling::of(text), Layout::new(text));
    let mut keyed = vec![false; machine.rules.len()];
    plan.twins.iter().for_each(|twin| keyed[twin.of.index()] = twin.keyed);
    let mut splicer = Splicer {
        machine,
        plan,
        unit: indentation_unit(machine, &layout),
        layout,
        printer: Printer::new(text, &plan.names, &spelling),
        bars: spelling.get(SyntaxKind::BARS),
        keyed,
        cursor: Default::default(),
        edits: Vec::new(),
    };
    for id in machine.rule_ids().filter(|&id| !machine[id].only_inverse_reaches) {
        splicer.key_parameter(id);
        splicer.block(&machine[id].body, false);
    }
    machine
        .init
        .iter()
        .chain(&machine.program)
        .for_each(|section| splicer.block(&section.body, false));
    splicer.declarations(at_end);
    splicer.edits
}

fn indentation_unit<'t>(machine: &Machine, layout: &Layout<'t>) -> &'t str {
    let sections =
        machine.program.iter().chain(&machine.init).map(|it| (machine.range(it.node), &it.body));
    let mut units = sections
        .chain(machine.rules.iter().map(|it| (machine.range(it.node), &it.body)))
        .filter_map(|(range, body)| {
            layout
                .indentation(machine.range(body.first()?.node).start())
                .strip_prefix(layout.indentation(range.start()))
        });
    units.find(|unit| !unit.is_empty()).unwrap_or("  ")
}

impl Splicer<'_> {
    fn insert(&mut self, at: TextSize, text: String) {
        self.edits.push(TextEdit::insert(at, text));
    }

    fn block(&mut self, block: &[Rule], in_seq: bool) {
        let none = Attachment::default();
        for (index, rule) in block.iter().enumerate() {
            let attachment = self.plan.attachments.get(&rule.node).unwrap_or(&none);
            let (mut before, mut after) = (attachment.before.clone(), attachment.after.clone());
            if in_seq { &mut before } else { &mut after }.extend(attachment.beside.iter().cloned());
            if !self.put_before(rule, &before, in_seq, index == 0) {
                after.splice(0..0, before);
            }
            let closing = self.open_scaffolds(rule, attachment);
            if let RuleKind::Call { rule: called, .. } = rule.kind {
                self.key_argument(rule, called, attachment.key.as_ref());
            }
            rule.blocks()
                .for_each(|inner| self.block(inner, matches!(rule.kind, RuleKind::Seq(_))));
            let edits = self.edits.len();
            if !closing.is_empty() {
                self.insert(self.machine.range(rule.node).end(), closing);
            }
            self.put_after(rule, &after, in_seq, block.get(index + 1));
            self.keep_apart(self.machine.range(rule.node).end(), edits);
        }
    }

    /// The separator that begins the line of `rule`, if the rule is the first on it: perhaps none.
    fn line_opening(&self, rule: &Rule) -> Option<TextRange> {
        let start = self.machine.range(rule.node).start();
        match self.layout.previous_on_line(start) {
            None => Some(TextRange::empty(start)),
            Some(token)
                if is_separator(&token)
                    && self.layout.previous_on_line(token.range.start()).is_none() =>
            {
                Some(TextRange::new(token.range.start(), start))
            }
            Some(_) => None,
        }
    }

    /// Gives whether it could. In a `seq` it always can.
    fn put_before(&mut self, rule: &Rule, block: &[Code], in_seq: bool, is_first: bool) -> bool {
        if block.is_empty() {
            return true;
        }
        let start = self.machine.range(rule.node).start();
        let above = self.line_opening(rule).and_then(|opening| {
            let previous =
                self.layout.before(opening.start()).find(|token| !token.kind.is_trivia())?;
            self.layout.clear_line_end(previous.range.end())
        });
        if let Some(line_end) = above {
            self.own_lines(line_end, self.layout.indentation(start), "", block);
            return true;
        }
        let follows_separator = self
            .layout
            .before(start)
            .find(|token| !token.kind.is_trivia())
            .is_some_and(|token| is_separator(&token));
        if !in_seq && (!is_first || follows_separator) {
            return false;
        }
        let joint = if in_seq { "; ".to_owned() } else { format!(" {} ", self.bars) };
        let text: String = block
            .iter()
            .map(|code| self.printer.inline(std::slice::from_ref(code)).text + &joint)
            .collect();
        self.cursor = (start, self.column(start) + width(&text));
        self.insert(start, text);
        true
    }

    fn put_after(&mut self, rule: &Rule, block: &[Code], in_seq: bool, next: Option<&Rule>) {
        if block.is_empty() {
            return;
        }
        let (start, end) =
            (self.machine.range(rule.node).start(), self.machine.range(rule.node).end());
        if let Some((opening, line_end)) =
            self.line_opening(rule).zip(self.layout.clear_line_end(end))
        {
            // Where lines begin with `∥`, as in the paper, so do the new ones.
            let model = Some(opening)
                .into_iter()
                .chain(next.and_then(|next| self.line_opening(next)))
                .find(|it| !it.is_empty() && !in_seq);
            let margin = self.layout.indentation(model.map_or(start, TextRange::start));
            return self.own_lines(
                line_end,
                margin,
                model.map_or("", |it| &self.layout.text[it]),
                block,
            );
        }
        let hanging = self.layout.indentation(end).to_owned() + self.unit;
        let (mut column, mut text) = (self.column(end), String::new());
        for code in block {
            let line = self.printer.inline(std::slice::from_ref(code)).text;
            let piece = if in_seq { format!("; {line}") } else { format!(" {} {line}", self.bars) };
            column += width(&piece);
            if column > WIDTH - " end".len() && !in_seq {
                text += &format!("{}{hanging}{}", self.layout.newline(end), &piece[1..]);
                column = width(&hanging) + width(&piece);
            } else {
                text += &piece;
            }
        }
        self.cursor = (end, column);
        self.insert(end, text);
    }

    fn column(&self, at: TextSize) -> usize {
        let continues = self.cursor.0 <= at && self.layout.same_line(self.cursor.0, at);
        let (from, column) = if continues { self.cursor } else { (self.layout.line_start(at), 0) };
        let between = &self.layout.text[TextRange::new(from, at)];
        column + if between.len() > 4 * WIDTH { WIDTH } else { width(between) }
    }

    /// If the edits from `first` on added text right at `at`, keeps it from joining what follows.
    fn keep_apart(&mut self, at: TextSize, first: usize) {
        let rest = &self.layout.text[at.into()..];
        let touches = rest.starts_with(is_word_character) || rest.starts_with(SPACER);
        if touches && self.edits[first..].iter().any(|edit| edit.range.start() == at) {
            self.insert(at, SPACER.to_owned());
        }
    }

    fn own_lines(&mut self, line_end: TextSize, margin: &str, opening: &str, block: &[Code]) {
        let mut text = String::new();
        for code in block {
            let code = std::slice::from_ref(code);
            let short = self.printer.inline(code);
            let lines = if short.fits(width(margin) + width(opening)) {
                vec![short]
            } else {
                self.printer.lines(code)
            };
            text += &self.lay_out(&lines, line_end, margin, opening);
        }
        self.insert(line_end, text);
    }

    /// Each line with a line ending before it, indented and wrapped.
    pub fn lay_out(&self, lines: &[Line], at: TextSize, margin: &str, mut opening: &str) -> String {
        let (newline, mut text) = (self.layout.newline(at), String::new());
        for line in lines {
            let indent = margin.to_owned() + &self.unit.repeat(line.level);
            let hanging = indent.clone() + &self.unit.repeat(2);
            let pieces = line.wrapped(width(&indent) + width(opening), width(&hanging));
            text += &format!(
                "{newline}{indent}{opening}{}",
                pieces.join(&format!("{newline}{hanging}"))
            );
            opening = "";
        }
        text
    }

    /// Inserts what comes before the rule, and gives what comes after it.
    fn open_scaffolds(&mut self, rule: &Rule, attachment: &Attachment) -> String {
        let (mut opening, mut closing) = (String::new(), String::new());
        if !attachment.bindings.is_empty() {
            let bindings = attachment.bindings.iter().map(|it| {
                format!(
                    "{} = {}",
                    self.plan.names.local(it.local),
                    self.printer.term(&it.value).text
                )
            });
            opening +=
                &format!("let {SCAFFOLD_MARK} {} do ", bindings.collect::<Vec<_>>().join(", "));
            closing += " end";
        }
        if let Some(then) = &attachment.then {
            opening += &format!("seq {SCAFFOLD_MARK} ");
            closing.insert_str(
                0,
                &format!("; {} end", self.printer.inline(std::slice::from_ref(then)).text),
            );
        }
        if !opening.is_empty() {
            self.insert(self.machine.range(rule.node).start(), opening);
        }
        closing
    }

    fn key_parameter(&mut self, id: RuleId) {
        let (named, Some(key)) =
            (&self.machine[id], self.plan.key_param.filter(|_| self.keyed[id.index()]))
        else {
            return;
        };
        let end = self.machine.signature_end(named.node, &named.params);
        self.append_to_list(
            end,
            named.params.is_empty(),
            &format!("ancillary {}", self.plan.names.local(key)),
        );
    }

    /// A call that no step reaches, such as one from `init`, passes `nil`.
    fn key_argument(&mut self, rule: &Rule, called: RuleId, key: Option<&Term>) {
        if self.keyed[called.index()] {
            let key = self
                .printer
                .term(&key.cloned().unwrap_or_else(|| Term::literal(revasm_ir::value::Value::Nil)))
                .text;
            self.append_to_list(
                self.machine.range(rule.node).end(),
                self.machine[called].params.is_empty(),
                &key,
            );
        }
    }

    /// `end` is just after the list's `)`, or after the name if there is no list.
    fn append_to_list(&mut self, end: TextSize, is_absent: bool, item: &str) {
        if is_absent {
            return self.insert(end, format!("({item})"));
        }
        let mut inside = self.layout.before(end).skip(1);
        let last = inside
            .find(|token| !token.kind.is_trivia() && token.kind != SyntaxKind::COMMA)
            .map_or(end, |token| token.range.end());
        drop(inside);
        self.insert(last, format!(", {item}"));
    }
}
