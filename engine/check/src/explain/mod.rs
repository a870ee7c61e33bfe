//! The long explanation of each diagnostic code. The manual has the same text.

const TEXT: &str = include_str!("codes.md");

/// Each code with its explanation, in Markdown.
pub fn explanations() -> impl Iterator<Item = (&'static str, &'static str)> {
    let sections = TEXT.split("\n## ").skip(1).filter_map(|section| section.split_once('\n'));
    sections.map(|(code, text)| (code.trim(), text.trim()))
}

#[cfg(test)]
mod tests {
    use super::explanations;
    use revasm_syntax::DiagnosticCode;

    #[test]
    fn every_code_is_explained() {
        for code in DiagnosticCode::ALL {
            assert_eq!(explanations().filter(|it| it.0 == code.name()).count(), 1, "{code:?}");
        }
    }
}
