//! Writes the ancillary declarations, the undo rules and `inverse`.

use revasm_ir::{NodeId, Rule, RuleId, Symbol};
use revasm_syntax::{TextEdit, TextSize};

use crate::print::{width, wrapped};
use crate::splice::Splicer;

impl Splicer<'_> {
    /// Declarations follow the last dynamic symbol, and the inverse follows `program`, where a line
    /// ends there. Otherwise they go to the end of the file.
    pub fn declarations(&mut self, undo_rules: &[RuleId]) {
        let (layout, original, reversified) = (&self.layout, self.original, self.reversified);
        let after = |node: Option<NodeId>| {
            let range = original.range(node?);
            Some((layout.clear_line_end(range.end())?, layout.indentation(range.start())))
        };
        let last_dynamic = original
            .symbols
            .iter()
            .rfind(|it| it.kind.is_stored() && !original.is_in_module(it.node));
        let tail =
            after(original.program.as_ref().map(|it| it.node)).unwrap_or((layout.code_end(), ""));
        let (at, margin) = after(last_dynamic.map(|symbol| symbol.node)).unwrap_or(tail);

        let new_symbols = reversified.symbols.iter().skip(original.symbols.len());
        let lines: String = new_symbols.map(|symbol| self.declaration(symbol)).collect();
        self.edits.push(TextEdit::insert(at, self.indented(&lines, at, margin)));

        for rule in undo_rules.iter().map(|&id| &reversified[id]) {
            let params = parenthesized(&self.key_parameters(&rule.params));
            self.section(&format!("rule {}{params}", rule.name), &rule.body, tail);
        }
        if let Some(inverse) = &reversified.inverse {
            self.section("inverse", &inverse.body, tail);
        }
    }

    fn declaration(&mut self, symbol: &Symbol) -> String {
        let machine = self.reversified;
        let params: Vec<_> = symbol.params.iter().map(|&it| machine[it].name.clone()).collect();
        let ty = symbol.ty.map(|ty| format!(": {}", machine.type_name(ty))).unwrap_or_default();
        let default = symbol.term.as_ref().map(|term| format!(" = {}", self.printer.term(term)));
        format!(
            "ancillary {}{}{ty}{}\n",
            symbol.name,
            parenthesized(&params),
            default.unwrap_or_default()
        )
    }

    fn section(&mut self, heading: &str, body: &[Rule], (at, margin): (TextSize, &str)) {
        let inner_margin = format!("{margin}{}", self.unit);
        let body = wrapped(self.printer.lines(body), width(&inner_margin));
        let text = self.layout.newline(at).to_owned()
            + &self.indented(heading, at, margin)
            + &self.indented(&body, at, &inner_margin)
            + &self.indented("end", at, margin);
        self.edits.push(TextEdit::insert(at, text));
    }
}

fn parenthesized(items: &[String]) -> String {
    if items.is_empty() { String::new() } else { format!("({})", items.join(", ")) }
}
