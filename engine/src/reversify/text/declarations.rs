//! Writes the ancillary declarations, the twins and `inverse`.

use revasm_syntax::{TextEdit, TextSize};

use super::splice::Splicer;
use crate::print::{Code, Line, numbered};
use crate::reversify::records::Declaration;
use revasm_ir::TermKind;

impl Splicer<'_> {
    /// Declarations follow the last dynamic symbol, and the inverse follows `program`, where a line
    /// ends there. Otherwise they go to the end of the file.
    pub fn declarations(&mut self, at_end: bool) {
        let (layout, machine) = (&self.layout, self.machine);
        let last_token =
            layout.before(TextSize::of(layout.text)).find(|token| !token.kind.is_trivia());
        let file_end = last_token
            .and_then(|token| layout.clear_line_end(token.range.end()))
            .unwrap_or_default();
        let after = |range: Option<revasm_syntax::TextRange>| {
            let range = range.filter(|_| !at_end)?;
            Some((layout.clear_line_end(range.end())?, layout.indentation(range.start())))
        };
        let last_dynamic = machine.symbols.iter().rfind(|symbol| symbol.kind.is_stored());
        let tail = after(machine.program.as_ref().map(|program| machine.range(program.node)))
            .unwrap_or((file_end, ""));
        let (at, margin) =
            after(last_dynamic.map(|symbol| machine.range(symbol.node))).unwrap_or(tail);

        let lines: Vec<_> = self
            .plan
            .declarations
            .iter()
            .map(|declaration| Line::plain(self.declaration(declaration)))
            .collect();
        self.edits.push(TextEdit::insert(at, self.lay_out(&lines, at, margin, "")));

        for twin in &self.plan.twins {
            let key = self
                .plan
                .key_param
                .filter(|_| twin.keyed)
                .map(|key| format!("(ancillary {})", self.plan.names.local(key)));
            self.section(
                format!("rule {}{}", twin.name, key.unwrap_or_default()),
                &twin.body,
                tail,
            );
        }
        self.section("inverse".to_owned(), &self.plan.inverse, tail);
    }

    fn declaration(&self, declaration: &Declaration) -> String {
        let names = &self.plan.names;
        let params = declaration.keys.as_ref().map(|keys| {
            let mut params = vec!["step".to_owned()];
            for key in keys {
                let wanted =
                    if let TermKind::Local(id) = key.kind() { names.local(*id) } else { "key" };
                params.push(numbered(wanted, |name| params.iter().any(|param| param == name)));
            }
            format!("({})", params.join(", "))
        });

        format!(
            "ancillary {}{}{}",
            names.symbol(declaration.symbol),
            params.unwrap_or_default(),
            declaration.holds.annotation(self.machine)
        )
    }

    fn section(&mut self, heading: String, body: &[Code], (at, margin): (TextSize, &str)) {
        let mut lines = vec![Line::plain(heading)];
        lines.extend(self.printer.lines(body).into_iter().map(Line::indented));
        lines.push(Line::plain("end".to_owned()));
        let text = self.layout.newline(at).to_owned() + &self.lay_out(&lines, at, margin, "");
        self.edits.push(TextEdit::insert(at, text));
    }
}
