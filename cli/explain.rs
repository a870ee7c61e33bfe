//! `revasm explain`

use revasm_engine::explanations;

use crate::outcome::{Outcome, print};

#[derive(clap::Args)]
pub struct Args {
    /// The word in brackets after `error` or `warning`
    #[arg(value_parser = explanations().map(|(code, _)| code).collect::<Vec<_>>())]
    code: String,
}

/// Prints the Markdown as plain text, with the examples indented.
pub fn run(args: &Args) -> Outcome {
    let sections = explanations().filter(|(code, _)| *code == args.code);
    let (mut text, mut in_example) = (String::new(), false);
    for line in sections.flat_map(|(_, text)| text.lines()) {
        if line.starts_with("```") {
            in_example = !in_example;
        } else {
            text.extend([if in_example && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    print(&text)
}
