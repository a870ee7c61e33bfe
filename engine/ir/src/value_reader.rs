//! Reads canonical text back, for saved states. It evaluates nothing, so it is fast and safe.

use crate::declarations::Definition;
use crate::limits::{LimitError, VALUE_DEPTH};
use crate::machine::Machine;
use crate::operator::{BinaryOp, UnaryOp};
use crate::value::{Value, binary, unary};

/// Errors are phrases for a message.
pub struct ValueReader<'a> {
    rest: &'a str,
    machine: &'a Machine,
}

impl<'a> ValueReader<'a> {
    pub fn value(text: &'a str, machine: &'a Machine) -> Result<Value, String> {
        let mut reader = Self { rest: text, machine };
        let value = reader.any(0)?;
        reader.finish(value)
    }

    /// The name and the arguments of `k` or `f(1, "a")`.
    pub fn location(text: &'a str, machine: &'a Machine) -> Result<(&'a str, Vec<Value>), String> {
        let mut reader = Self { rest: text, machine };
        let name = reader.word();
        let args = if reader.eat('(') { reader.elements(')', 0)? } else { Vec::new() };
        reader.finish((name, args))
    }

    fn finish<T>(self, result: T) -> Result<T, String> {
        if self.rest.trim().is_empty() { Ok(result) } else { Err(malformed()) }
    }

    fn eat(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let end = rest.find(|c: char| c.is_whitespace() || "()[]{},/\"".contains(c));
        let (word, rest) = rest.split_at(end.unwrap_or(rest.len()));
        self.rest = rest;
        word
    }

    fn any(&mut self, depth: usize) -> Result<Value, String> {
        let result = if depth > VALUE_DEPTH {
            Err(LimitError::ValueDepth)
        } else if self.eat('[') {
            Value::list(self.elements(']', depth + 1)?)
        } else if self.eat('{') {
            Value::set(self.elements('}', depth + 1)?)
        } else if self.eat('"') {
            Value::checked_string(self.string().ok_or_else(malformed)?)
        } else if self.eat('-') {
            unary(UnaryOp::Negate, &self.fraction()?)
        } else if self.rest.trim_start().starts_with(|c: char| c.is_ascii_digit()) {
            Ok(self.fraction()?)
        } else {
            Ok(self.name()?)
        };
        result.map_err(|limit| limit.to_string())
    }

    fn elements(&mut self, close: char, depth: usize) -> Result<Vec<Value>, String> {
        let mut elements = Vec::new();
        while !self.eat(close) {
            if !elements.is_empty() && !self.eat(',') {
                return Err(malformed());
            }
            elements.push(self.any(depth)?);
        }
        Ok(elements)
    }

    fn fraction(&mut self) -> Result<Value, String> {
        let mut number = Value::parse_number(self.word());
        if self.eat('/') {
            let bottom = Value::parse_number(self.word());
            number = number.and_then(|top| binary(BinaryOp::Divide, &top, &bottom?));
        }
        Some(number.map_err(|limit| limit.to_string())?)
            .filter(Value::is_number)
            .ok_or_else(malformed)
    }

    fn name(&mut self) -> Result<Value, String> {
        match self.word() {
            "" => Err(malformed()),
            "nil" => Ok(Value::Nil),
            "true" => Ok(Value::Bool(true)),
            "false" => Ok(Value::Bool(false)),
            word if word.contains('#') => {
                let (domain, number) = word.split_once('#').unwrap_or_default();
                let made = match (self.machine.lookup(domain), number.parse()) {
                    (Some(Definition::Enum(id)), Ok(number)) => {
                        Value::made(id, number, self.machine)
                    }
                    _ => None,
                };
                made.ok_or_else(|| format!("`{word}` is not an element of any domain in this file"))
            }
            name => match self.machine.lookup(name) {
                Some(Definition::Member(member)) => Ok(Value::Member(member)),
                _ => {
                    let or_member = if self.machine.enums.is_empty() {
                        ""
                    } else {
                        ", or it is no member here"
                    };
                    Err(format!(
                        r#"`{name}` lacks the quotes of a string, as in "\"{name}\""{or_member}"#
                    ))
                }
            },
        }
    }

    fn string(&mut self) -> Option<String> {
        let (mut text, mut chars) = (String::new(), self.rest.chars());
        loop {
            text.push(match chars.next()? {
                '"' => break,
                '\\' => match chars.next()? {
                    'n' => '\n',
                    't' => '\t',
                    'u' => {
                        let (hex, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                        chars = rest.chars();
                        char::from_u32(u32::from_str_radix(hex, 16).ok()?)?
                    }
                    escaped @ ('"' | '\\') => escaped,
                    _ => return None,
                },
                plain => plain,
            });
        }
        self.rest = chars.as_str();
        Some(text)
    }
}

fn malformed() -> String {
    "it is not canonical text".to_owned()
}
