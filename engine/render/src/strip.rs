//! Finds the text to remove: bookkeeping, with the separator or the line that came with it.

use revasm_syntax::ast::{self, AstNode};
use revasm_syntax::{
    DiagnosticCode, Place, SyntaxKind, SyntaxNode, TextEdit, TextRange, TextSize, is_word_character,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::edits::in_order;
use crate::layout::{Layout, SPACER, is_separator, is_visible};
use revasm_check::Analysis;
use revasm_ir::{LocalId, Machine, Rule, RuleKind, SymbolKind};

struct Stripper<'a> {
    machine: &'a Machine,
    layout: Layout<'a>,
    lists: FxHashMap<TextSize, SyntaxNode>,
    removed: Vec<TextEdit>,
}

/// Whether an ancillary symbol has the name of something principal. Nothing then tells which of
/// the name's uses are bookkeeping.
fn has_ambiguous_name(analysis: &Analysis) -> bool {
    let machine = analysis.machine();
    let is_ancillary = |place: Place| {
        let mut ancillary = machine.symbols.iter().filter(|it| it.kind == SymbolKind::Ancillary);
        ancillary.any(|it| machine.focus(it.node) == place)
    };
    let mut duplicates =
        analysis.diagnostics().iter().filter(|it| it.code == DiagnosticCode::Duplicate);
    duplicates.any(|it| {
        it.related.iter().any(|(first, _)| is_ancillary(*first) != is_ancillary(it.place()))
    })
}

/// The edits, in order, that remove the bookkeeping of a file that parses.
pub fn removals(analysis: &Analysis) -> Vec<TextEdit> {
    let (machine, text) = (analysis.machine(), analysis.text());
    let copies = copies(analysis);
    if !machine.has_bookkeeping() && copies.is_empty() && !text.contains(ast::SCAFFOLD_MARK) {
        return Vec::new();
    }
    if has_ambiguous_name(analysis) {
        return Vec::new();
    }
    let mut stripper = Stripper {
        machine,
        layout: Layout::new(text),
        lists: lists(analysis),
        removed: Vec::new(),
    };
    stripper.declarations(&copies);
    let own = machine.rules.iter().filter(|rule| !machine.is_in_module(rule.node));
    for rule in own.filter(|rule| !rule.bookkeeping && !copies.contains(&machine.range(rule.node)))
    {
        stripper.list(machine.focus(rule.node).end(), &rule.params);
        stripper.block(&rule.body, false);
    }
    machine
        .init
        .iter()
        .chain(&machine.program)
        .for_each(|section| stripper.block(&section.body, false));
    machine.exec_bodies().for_each(|body| stripper.block(body, false));

    let mut edits = in_order(stripper.removed);
    for edit in &mut edits {
        let (before, after) =
            (&text[..edit.range.start().into()], &text[edit.range.end().into()..]);
        if before.ends_with(is_word_character)
            && after.starts_with(is_word_character)
            && !text[edit.range].ends_with(SPACER)
        {
            edit.text.push(' ');
        }
    }
    edits
}

impl Stripper<'_> {
    fn remove(&mut self, start: TextSize, end: TextSize) {
        self.removed.push(TextEdit::delete(TextRange::new(start, end)));
    }

    /// `end`, or the end of the spacer that stands there.
    fn with_spacer(&self, end: TextSize) -> TextSize {
        if self.layout.text[end.into()..].starts_with(SPACER) {
            end + TextSize::of(SPACER)
        } else {
            end
        }
    }

    fn declarations(&mut self, copies: &FxHashSet<TextRange>) {
        let machine = self.machine;
        let symbols = machine
            .symbols
            .iter()
            .filter(|it| it.kind == SymbolKind::Ancillary && !machine.is_in_module(it.node))
            .map(|it| (machine.range(it.node), false));
        let blocks = machine
            .rules
            .iter()
            .filter(|it| it.bookkeeping && !machine.is_in_module(it.node))
            .map(|it| machine.range(it.node))
            .filter(|range| !copies.contains(range))
            .chain(copies.iter().copied())
            .chain(machine.inverse.iter().map(|it| machine.range(it.node)));
        let mut all: Vec<_> = symbols.chain(blocks.map(|range| (range, true))).collect();
        all.sort_by_key(|(range, _)| std::cmp::Reverse(range.start()));

        // From the bottom up: the first line of the declaration below, and whether its paragraph ends with it.
        let mut below = None;
        for (range, is_block) in all {
            let (start, next_line) =
                (self.with_docs(range.start()), self.layout.lines.ending_after(range.end()).end());
            let ends_paragraph = match below {
                Some((line, ends_paragraph)) if line == next_line => ends_paragraph,
                _ => self.layout.lines.ending_after(next_line).start() == next_line,
            } && self.is_alone(start, range.end());
            below = Some((self.layout.lines.line_start(start), ends_paragraph));
            let ending = self
                .layout
                .lines
                .ending_before(start)
                .filter(|_| self.is_alone(start, range.end()));
            let blank_line = ending.and_then(|ending| {
                self.layout
                    .lines
                    .ending_before(ending.start())
                    .filter(|it| it.end() == ending.start())
            });
            match blank_line.filter(|_| is_block || ends_paragraph) {
                Some(blank_line) => self.remove(blank_line.start(), range.end()),
                None => self.remove_with_space(start, range.end()),
            }
        }
    }

    fn with_docs(&self, start: TextSize) -> TextSize {
        let mut first = start;
        for token in self.layout.before(start).filter(is_visible) {
            let is_right_above = self.layout.lines.ending_after(token.range.end()).end()
                == self.layout.lines.line_start(first);
            if token.kind != SyntaxKind::DOC_COMMENT
                || !is_right_above
                || !self.is_alone(token.range.start(), token.range.end())
            {
                break;
            }
            first = token.range.start();
        }
        first
    }

    fn is_alone(&self, start: TextSize, end: TextSize) -> bool {
        self.layout.previous_on_line(start).is_none() && self.layout.next_on_line(end).is_none()
    }

    /// Takes its whole line if it is alone there, and otherwise the spaces on one side.
    fn remove_with_space(&mut self, start: TextSize, end: TextSize) {
        let layout = &self.layout;
        let (start, end) = match (
            layout.previous_on_line(start),
            layout.next_on_line(end),
            layout.lines.ending_before(start),
        ) {
            (Some(previous), ..) => (previous.range.end(), end),
            (None, Some(next), _) => (start, next.range.start()),
            (None, None, Some(ending)) => (ending.start(), end),
            (None, None, None) => (TextSize::default(), layout.lines.ending_after(end).end()),
        };
        self.remove(start, end);
    }

    fn block(&mut self, block: &[Rule], in_seq: bool) {
        let principal = |rule: &Rule| !rule.bookkeeping;
        let (first, last) = (block.iter().position(principal), block.iter().rposition(principal));
        for (index, rule) in block.iter().enumerate() {
            if rule.bookkeeping {
                let next_on_line = block.get(index + 1).is_some_and(|next| {
                    self.layout.lines.same_line(
                        self.machine.range(rule.node).end(),
                        self.machine.range(next.node).start(),
                    )
                });
                let leads = first.is_none_or(|first| index < first);
                let trails = last.is_none_or(|last| index > last);
                self.bookkeeping(
                    self.machine.range(rule.node),
                    next_on_line && (leads || (in_seq && !trails)),
                    trails,
                );
            } else {
                self.principal(rule);
            }
        }
    }

    /// Removes a rule with the separator before it or, if `forwards`, the one after it.
    fn bookkeeping(&mut self, rule: TextRange, forwards: bool, trails: bool) {
        let layout = &self.layout;
        let before = layout.previous_on_line(rule.start()).filter(is_separator);
        let after = layout.next_on_line(rule.end()).filter(is_separator);
        let earlier =
            before.and_then(|separator| layout.before(separator.range.start()).find(is_visible));
        // Text must not be pulled up into a comment that runs to the end of its line.
        let joinable = earlier
            .filter(|it| !matches!(it.kind, SyntaxKind::LINE_COMMENT | SyntaxKind::DOC_COMMENT));
        match (before, after) {
            (Some(separator), None) if self.is_alone(separator.range.start(), rule.end()) => {
                self.remove_with_space(separator.range.start(), rule.end())
            }
            (Some(_), _) if !(forwards && after.is_some()) && joinable.is_some() => {
                self.remove(
                    joinable.map_or(rule.start(), |it| it.range.end()),
                    self.with_spacer(rule.end()),
                );
            }
            (_, Some(separator)) => match layout.next_on_line(separator.range.end()) {
                Some(next) => self.remove(rule.start(), next.range.start()),
                None => self.remove_with_space(rule.start(), separator.range.end()),
            },
            (Some(separator), None) => self.remove_with_space(separator.range.start(), rule.end()),
            (None, None) => {
                let dangling = layout
                    .before(rule.start())
                    .find(|it| !it.kind.is_trivia())
                    .filter(|it| trails && is_separator(it));
                self.remove_with_space(rule.start(), rule.end());
                if let Some(separator) = dangling {
                    self.remove_with_space(separator.range.start(), separator.range.end());
                }
            }
        }
    }

    fn principal(&mut self, rule: &Rule) {
        match &rule.kind {
            _ if rule.scaffold => {
                let Some(inner) = rule.blocks().flatten().find(|inner| !inner.bookkeeping) else {
                    return;
                };
                self.remove(
                    self.machine.range(rule.node).start(),
                    self.machine.range(inner.node).start(),
                );
                self.remove(
                    self.machine.range(inner.node).end(),
                    self.with_spacer(self.machine.range(rule.node).end()),
                );
                return self.principal(inner);
            }
            RuleKind::Call { rule: called, .. } => {
                let name_end = self
                    .layout
                    .after(self.machine.range(rule.node).start())
                    .next()
                    .map_or(self.machine.range(rule.node).end(), |name| name.range.end());
                self.list(name_end, &self.machine[*called].params);
            }
            RuleKind::Extend { body, .. }
                if !body.is_empty() && body.iter().all(|it| it.bookkeeping) =>
            {
                let [first, last] =
                    [&body[0], &body[body.len() - 1]].map(|it| self.machine.range(it.node));
                if let Some(keyword) = self.layout.previous_on_line(first.start()) {
                    return self.remove(keyword.range.end(), last.end());
                }
            }
            RuleKind::If(arms) => {
                let otherwise =
                    arms.last().filter(|arm| arm.guard.is_none() && !arm.body.is_empty());
                if let Some(arm) = otherwise.filter(|arm| arm.body.iter().all(|it| it.bookkeeping))
                {
                    self.remove_with_space(
                        self.machine.range(arm.node).start(),
                        self.machine.range(arm.node).end(),
                    );
                }
            }
            RuleKind::Assign(_)
            | RuleKind::Skip
            | RuleKind::Assert(_)
            | RuleKind::Par(_)
            | RuleKind::Seq(_)
            | RuleKind::Let { .. }
            | RuleKind::Forall { .. }
            | RuleKind::Choose { .. }
            | RuleKind::While { .. }
            | RuleKind::Extend { .. }
            | RuleKind::Retract(_)
            | RuleKind::Error => {}
        }
        rule.blocks().for_each(|inner| self.block(inner, matches!(rule.kind, RuleKind::Seq(_))));
    }

    /// Removes the ancillary parameters, or their arguments, from the list after a name.
    fn list(&mut self, name_end: TextSize, params: &[LocalId]) {
        let ancillary: Vec<bool> =
            params.iter().map(|&param| self.machine[param].ancillary).collect();
        let Some(list) = self.lists.get(&name_end).filter(|_| ancillary.contains(&true)).cloned()
        else {
            return;
        };
        let Some(first_kept) = ancillary.iter().position(|it| !it) else {
            return self.remove(name_end, list.text_range().end());
        };
        let items: Vec<_> = list.children().map(|item| item.text_range()).collect();
        for index in (0..items.len()).filter(|&index| ancillary[index]) {
            if index < first_kept {
                self.remove(items[index].start(), items[index + 1].start())
            } else {
                self.remove(items[index - 1].end(), items[index].end())
            }
        }
    }
}

/// Where each `ancillary rule` is written, whether or not it still has an original.
fn copies(analysis: &Analysis) -> FxHashSet<TextRange> {
    let rules = analysis.parse().syntax().children().filter_map(ast::RuleDecl::cast);
    rules.filter(|rule| rule.ancillary().is_some()).map(|rule| rule.range()).collect()
}

/// The parameters of each named rule and the arguments of each call, by where the name ends.
fn lists(analysis: &Analysis) -> FxHashMap<TextSize, SyntaxNode> {
    let has_keys = analysis.machine().locals.iter().any(|local| local.ancillary);
    let nodes = has_keys.then(|| analysis.parse().syntax().descendants()).into_iter().flatten();
    let named = nodes.filter_map(|node| match ast::CallRule::cast(node.clone()) {
        Some(call) => Some((call.name()?, call.args()?.syntax().clone())),
        None => ast::RuleDecl::cast(node)
            .and_then(|rule| Some((rule.name()?, rule.params()?.syntax().clone()))),
    });
    named.map(|(name, list)| (name.text_range().end(), list)).collect()
}
