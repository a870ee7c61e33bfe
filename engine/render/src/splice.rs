//! Finds the insertions that turn the text of A into that of B.
//!
//! B's rules are A's, with their node ids, and generated ones between and around them.

use revasm_check::Analysis;
use revasm_ir::{LocalId, Machine, Rule, RuleKind};
use revasm_syntax::ast::SCAFFOLD_MARK;
use revasm_syntax::{
    LINE_WIDTH, SyntaxKind, TextEdit, TextRange, TextSize, Token, is_word_character,
};

use crate::layout::{Layout, SPACER, is_separator};
use crate::print::{Printer, Spelling, width, wrapped};

pub(crate) struct Splicer<'a> {
    pub original: &'a Machine,
    pub reversified: &'a Machine,
    pub layout: Layout<'a>,
    pub printer: Printer<'a>,
    bars: &'a str,
    /// One level of the user's indentation.
    pub unit: &'a str,
    /// The last place where text was added within a line, and the column reached after it.
    cursor: (TextSize, usize),
    pub edits: Vec<TextEdit>,
}

/// Whether `rule` is new, and not a scaffold around one of the user's.
fn is_inserted(rule: &Rule) -> bool {
    rule.node.is_generated() && !rule.scaffold
}

/// The user's rule that `rule` is, or that its scaffolds hold.
fn users_rule(rule: &Rule) -> &Rule {
    let inner = rule.blocks().flatten().next().filter(|_| rule.node.is_generated());
    inner.map_or(rule, users_rule)
}

fn indentation_unit<'t>(machine: &Machine, layout: &Layout<'t>) -> &'t str {
    let sections =
        machine.program.iter().chain(&machine.init).map(|it| (machine.range(it.node), &it.body));
    let rules = machine.rules.iter().filter(|it| !machine.is_in_module(it.node));
    let mut units = sections.chain(rules.map(|it| (machine.range(it.node), &it.body))).filter_map(
        |(range, body)| {
            layout
                .indentation(machine.range(body.first()?.node).start())
                .strip_prefix(layout.indentation(range.start()))
        },
    );
    units.find(|unit| !unit.is_empty()).unwrap_or("  ")
}

impl<'a> Splicer<'a> {
    pub fn new(plain: &'a Analysis, reversified: &'a Machine, spelling: &'a Spelling) -> Self {
        let (original, layout) = (plain.machine(), Layout::new(plain.text()));
        Self {
            original,
            reversified,
            unit: indentation_unit(original, &layout),
            layout,
            printer: Printer::new(reversified, spelling),
            bars: spelling.get("||"),
            cursor: Default::default(),
            edits: Vec::new(),
        }
    }

    /// Inserts the bookkeeping of the user's named rules, `init`, `program` and `exec`.
    pub fn rules(&mut self) {
        let (original, reversified) = (self.original, self.reversified);
        let rules = original.rules.iter().zip(&reversified.rules);
        for (before, after) in rules.filter(|(before, _)| !original.is_in_module(before.node)) {
            let keys = self.key_parameters(&after.params[before.params.len()..]);
            let end = original.signature_end(before.node, &before.params);
            self.append_to_list(end, before.params.len(), &keys);
            self.block(&after.body, false);
        }
        for section in reversified.init.iter().chain(&reversified.program) {
            self.block(&section.body, false);
        }
        reversified.exec_bodies().for_each(|body| self.block(body, false));
    }

    pub fn key_parameters(&self, params: &[LocalId]) -> Vec<String> {
        params.iter().map(|&it| format!("ancillary {}", self.reversified[it].name)).collect()
    }

    fn insert(&mut self, at: TextSize, text: String) {
        self.edits.push(TextEdit::insert(at, text));
    }

    fn range(&self, rule: &Rule) -> TextRange {
        self.original.range(users_rule(rule).node)
    }

    /// New rules follow the rule before them, except that in a `seq` they lead the one after.
    fn block(&mut self, block: &[Rule], in_seq: bool) {
        let users: Vec<_> = (0..block.len()).filter(|&at| !is_inserted(&block[at])).collect();
        let mut written = 0;
        for (nth, &at) in users.iter().enumerate() {
            let (rule, next) = (&block[at], users.get(nth + 1).copied());
            self.put_before(rule, &block[written..at], in_seq);
            written = match next {
                Some(_) if in_seq => at + 1,
                Some(next) => next,
                None => block.len(),
            };
            let first_edit = self.rule(rule);
            self.put_after(rule, &block[at + 1..written], in_seq, next.map(|next| &block[next]));
            self.keep_apart(self.range(rule).end(), first_edit);
        }
    }

    /// Gives the index of the first edit that comes after the user's own text.
    fn rule(&mut self, rule: &Rule) -> usize {
        let range = self.range(rule);
        if !rule.node.is_generated() {
            if let RuleKind::Call { rule: callee, args, .. } = &rule.kind {
                let given = self.original[*callee].params.len();
                let keys: Vec<_> = args[given..].iter().map(|key| self.printer.term(key)).collect();
                self.append_to_list(range.end(), given, &keys);
            }
            if let RuleKind::Extend { body, .. } = &rule.kind
                && body.iter().all(is_inserted)
            {
                self.fill_empty_body(range, body);
            }
            let is_seq = matches!(rule.kind, RuleKind::Seq(_));
            rule.blocks().for_each(|inner| self.block(inner, is_seq));
            return self.edits.len();
        }
        let (opening, separator) = if let RuleKind::Let { bindings, .. } = &rule.kind {
            let bindings = bindings.iter().map(|it| {
                format!("{} = {}", self.reversified[it.local].name, self.printer.term(&it.value))
            });
            (
                format!("let {SCAFFOLD_MARK} {} do ", bindings.collect::<Vec<_>>().join(", ")),
                self.separator(false),
            )
        } else if let RuleKind::Seq(_) = rule.kind {
            (format!("seq {SCAFFOLD_MARK} "), self.separator(true))
        } else {
            (format!("par {SCAFFOLD_MARK} "), self.separator(false))
        };
        self.insert(range.start(), opening);
        let mut inside = rule.blocks().flatten();
        let first_edit = inside.next().map_or(self.edits.len(), |held| self.rule(held));
        let others: String =
            inside.map(|it| separator.clone() + &self.printer.inline(it)).collect();
        self.insert(range.end(), others + " end");
        first_edit
    }

    /// An `extend` makes an update even if it holds no rule that bookkeeping could stand beside.
    fn fill_empty_body(&mut self, extend: TextRange, body: &[Rule]) {
        let rules: Vec<_> = body.iter().map(|rule| self.printer.inline(rule)).collect();
        let keyword = self.layout.before(extend.end()).skip(1).find(|it| !it.kind.is_trivia());
        if let Some(keyword) = keyword.filter(|_| !rules.is_empty()) {
            self.insert(keyword.range.end(), format!(" {}", rules.join(&self.separator(false))));
        }
    }

    fn separator(&self, in_seq: bool) -> String {
        if in_seq { "; ".to_owned() } else { format!(" {} ", self.bars) }
    }

    /// The separator that begins the line of `rule`, if the rule is the first on it: perhaps none.
    fn line_opening(&self, rule: &Rule) -> Option<TextRange> {
        let start = self.range(rule).start();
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

    fn put_before(&mut self, rule: &Rule, block: &[Rule], in_seq: bool) {
        if block.is_empty() {
            return;
        }
        let start = self.range(rule).start();
        let above = self.line_opening(rule).and_then(|opening| {
            let previous =
                self.layout.before(opening.start()).find(|token| !token.kind.is_trivia())?;
            self.layout.clear_line_end(previous.range.end())
        });
        if let Some(line_end) = above {
            return self.own_lines(line_end, self.layout.indentation(start), "", block);
        }
        let separator = self.separator(in_seq);
        let text: String = block.iter().map(|it| self.printer.inline(it) + &separator).collect();
        self.cursor = (start, self.column(start) + width(&text));
        self.insert(start, text);
    }

    fn put_after(&mut self, rule: &Rule, block: &[Rule], in_seq: bool, next: Option<&Rule>) {
        if block.is_empty() {
            return;
        }
        let (start, end) = (self.range(rule).start(), self.range(rule).end());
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
        for inserted in block {
            let piece = self.separator(in_seq) + &self.printer.inline(inserted);
            column += width(&piece);
            if column > LINE_WIDTH - " end".len() && !in_seq {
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
        let continues = self.cursor.0 <= at && self.layout.lines.same_line(self.cursor.0, at);
        let (from, column) =
            if continues { self.cursor } else { (self.layout.lines.line_start(at), 0) };
        let between = &self.layout.text[TextRange::new(from, at)];
        column + if between.len() > 4 * LINE_WIDTH { LINE_WIDTH } else { width(between) }
    }

    /// If the edits from `first` on added text right at `at`, keeps it from joining what follows.
    fn keep_apart(&mut self, at: TextSize, first: usize) {
        let rest = &self.layout.text[at.into()..];
        let touches = rest.starts_with(is_word_character) || rest.starts_with(SPACER);
        if touches && self.edits[first..].iter().any(|edit| edit.range.start() == at) {
            self.insert(at, SPACER.to_owned());
        }
    }

    fn own_lines(&mut self, line_end: TextSize, margin: &str, opening: &str, block: &[Rule]) {
        let mut text = String::new();
        for rule in block {
            let lines = wrapped(self.printer.inline(rule), width(margin) + width(opening));
            text += &self.indented(&format!("{opening}{lines}"), line_end, margin);
        }
        self.insert(line_end, text);
    }

    /// Each line with a line ending before it, and with the user's indentation for two spaces.
    pub fn indented(&self, lines: &str, at: TextSize, margin: &str) -> String {
        let newline = self.layout.newline(at);
        let indent = |line: &str| {
            let code = line.trim_start_matches(' ');
            format!("{newline}{margin}{}{code}", self.unit.repeat((line.len() - code.len()) / 2))
        };
        lines.lines().map(indent).collect()
    }

    /// Adds parameters or arguments to the `count` that there are. `end` is just after the list's
    /// `)`, or after the name if there is no list.
    fn append_to_list(&mut self, end: TextSize, count: usize, items: &[String]) {
        if items.is_empty() {
            return;
        }
        if count == 0 {
            return self.insert(end, format!("({})", items.join(", ")));
        }
        let is_item = |token: &Token| !token.kind.is_trivia() && token.kind != SyntaxKind::COMMA;
        let last = self.layout.before(end).skip(1).find(is_item).map_or(end, |it| it.range.end());
        self.insert(last, format!(", {}", items.join(", ")));
    }
}
