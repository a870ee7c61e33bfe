//! The text of a revasm term, with enough about it to put parentheses only where they are needed.

use std::fmt::Write;

pub(super) use revasm_syntax::Level;

#[derive(Clone)]
pub(super) struct Expression {
    pub(super) text: String,
    pub(super) level: Level,
}

impl Expression {
    pub(super) fn atom(text: impl Into<String>) -> Self {
        Expression { text: text.into(), level: Level::Atom }
    }

    pub(super) fn string(value: &str) -> Self {
        let mut text = String::from('"');
        for character in value.chars() {
            match character {
                '"' | '\\' => text.extend(['\\', character]),
                _ if character.is_control() => {
                    _ = write!(text, "\\u{{{:x}}}", u32::from(character))
                }
                _ => text.push(character),
            }
        }
        Self::atom(text + "\"")
    }

    /// `name`, or `name(a, b)`.
    pub(super) fn call(name: &str, arguments: &[Expression]) -> Self {
        Self::atom(if arguments.is_empty() {
            name.to_owned()
        } else {
            format!("{name}({})", commas(arguments))
        })
    }

    /// The text for a place that takes terms of `level` or tighter.
    pub(super) fn at(self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text }
    }

    pub(super) fn infix(self, operator: &str, right: Expression) -> Self {
        let (level, left_level, right_level) = match operator {
            "implies" => (Level::Implies, Level::Or, Level::Or),
            "or" => (Level::Or, Level::Or, Level::Or),
            "and" => (Level::And, Level::And, Level::And),
            ".." => (Level::Range, Level::Sum, Level::Sum),
            "+" | "-" | "union" => (Level::Sum, Level::Sum, Level::Product),
            "*" | "/" | "div" | "mod" | "intersect" => {
                (Level::Product, Level::Product, Level::Negation)
            }
            "^" => (Level::Power, Level::Atom, Level::Atom),
            _ => (Level::Comparison, Level::Range, Level::Range),
        };
        // `and` under `or` is easier to read in parentheses.
        let side = |side: Expression, least| {
            if (level, side.level) == (Level::Or, Level::And) {
                side.at(Level::Atom)
            } else {
                side.at(least)
            }
        };
        Expression {
            text: side(self, left_level) + " " + operator + " " + &side(right, right_level),
            level,
        }
    }

    pub(super) fn not(self) -> Self {
        Expression { text: format!("not {}", self.at(Level::Atom)), level: Level::Not }
    }

    pub(super) fn is(self, constant: &str) -> Self {
        self.infix("=", Self::atom(constant))
    }

    /// `if … elseif … else … end`, on several lines if it has several guards.
    pub(super) fn conditional(arms: Vec<(Expression, Expression)>, otherwise: Expression) -> Self {
        if arms.is_empty() {
            return otherwise;
        }
        let gap = if arms.len() > 1 { "\n" } else { " " };
        let mut text = String::new();
        for (guard, result) in arms {
            let keyword = if text.is_empty() { "if" } else { "elseif" };
            _ = write!(text, "{keyword} {} then {}{gap}", guard.text, result.text);
        }
        Self::atom(format!("{text}else {}{gap}end", otherwise.text))
    }
}

pub(super) fn commas(expressions: &[Expression]) -> String {
    expressions.iter().map(|expression| &*expression.text).collect::<Vec<_>>().join(", ")
}
