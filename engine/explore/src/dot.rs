//! The state graph in Graphviz's DOT.

use std::io::{self, Write};

use revasm_vm::Control;

use crate::exploration::Exploration;
use crate::picture::PictureState;

const FAULT_COLOUR: &str = "#c62828";

/// First states are bold, terminal ones have two borders, unfinished ones are dashed, and the faulty
/// run is red.
pub fn write_dot(
    exploration: &Exploration,
    out: &mut dyn Write,
    control: Control,
) -> io::Result<()> {
    writeln!(
        out,
        "digraph states {{\n  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];"
    )?;
    for state in exploration.picture(0..exploration.state_count(), control) {
        write_state(out, &state.map_err(io::Error::other)?)?;
    }
    writeln!(out, "}}")
}

fn write_state(out: &mut dyn Write, state: &PictureState) -> io::Result<()> {
    let marked = format!(", color=\"{FAULT_COLOUR}\", fontcolor=\"{FAULT_COLOUR}\"");
    let styles = [
        (state.is_first, "bold"),
        (state.is_unfinished && !state.is_faulty, "dashed"),
        (state.is_faulty, "filled"),
    ];
    let styles: Vec<_> = styles.iter().filter(|it| it.0).map(|it| it.1).collect();
    write!(out, "  s{} [label={}", state.id, label(&state.locations))?;
    if !styles.is_empty() {
        write!(out, ", style=\"{}\"", styles.join(","))?;
    }
    let attributes = [
        (state.is_terminal, ", peripheries=2"),
        (state.is_on_faulty_run, &marked),
        (state.is_faulty, ", fillcolor=\"#ffebee\""),
    ];
    attributes.iter().filter(|it| it.0).try_for_each(|it| out.write_all(it.1.as_bytes()))?;
    writeln!(out, "];")?;
    for edge in &state.edges {
        let marked = if edge.is_on_faulty_run { &marked[..] } else { "" };
        writeln!(
            out,
            "  s{} -> s{} [label={}{marked}];",
            state.id,
            edge.target,
            label(&edge.labels)
        )?;
    }
    Ok(())
}

/// A quoted label with each line set left. Graphviz reads escapes and entities even between quotes.
fn label(lines: &[String]) -> String {
    let escape = |line: &String| {
        let line = line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        line.replace(char::is_control, "\u{fffd}") + "\\l"
    };
    format!("\"{}\"", lines.iter().map(escape).collect::<String>())
}
