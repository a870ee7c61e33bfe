//! Values as text.

use std::fmt::{self, Display, Write};

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::machine::Machine;
use crate::value::Value;

/// A fraction with more characters than this gets an approximation.
const SHORT_FRACTION: usize = 7;
const SIGNIFICANT_DIGITS: usize = 5;

struct Canonical<'a>(&'a Value, &'a Machine);

impl Display for Canonical<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, items, close) = match self.0 {
            Value::Nil => return f.write_str("nil"),
            Value::Bool(truth) => return write!(f, "{truth}"),
            Value::Int(small) => return write!(f, "{small}"),
            Value::Number(number) => return write!(f, "{}", number.exact()),
            Value::Member(member) => return f.write_str(&self.1[*member].name),
            Value::Made(element) => {
                return write!(f, "{}#{}", self.1[element.domain()].name, element.number());
            }
            Value::String(text) => return write_quoted(f, text.as_str()),
            Value::List(items) => ('[', items, ']'),
            Value::Set(items) => ('{', items, '}'),
        };
        f.write_char(open)?;
        for (index, element) in items.iter().enumerate() {
            if index > 0 {
                f.write_str(", ")?;
            }
            Canonical(element, self.1).fmt(f)?;
        }
        f.write_char(close)
    }
}

fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' => f.write_str("\\\""),
            '\\' => f.write_str("\\\\"),
            '\n' => f.write_str("\\n"),
            '\t' => f.write_str("\\t"),
            _ if c.is_control() => write!(f, "\\u{{{:x}}}", u32::from(c)),
            _ => f.write_char(c),
        }?;
    }
    f.write_char('"')
}

/// Refuses what does not fit, which ends the formatting early.
struct Bounded {
    text: String,
    max_bytes: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, part: &str) -> fmt::Result {
        let room = self.max_bytes - self.text.len();
        if part.len() <= room {
            self.text.push_str(part);
            return Ok(());
        }
        self.text.extend(part.char_indices().take_while(|&(at, _)| at < room).map(|(_, c)| c));
        Err(fmt::Error)
    }
}

impl Value {
    /// Canonical text, which reads back as the same value.
    pub fn display<'a>(&'a self, machine: &'a Machine) -> impl Display + 'a {
        Canonical(self, machine)
    }

    /// Canonical text, cut with `…` after about `max_bytes`. Its cost does not grow with the rest.
    pub fn abridged(&self, machine: &Machine, max_bytes: usize) -> String {
        let mut out = Bounded { text: String::new(), max_bytes };
        if write!(out, "{}", self.display(machine)).is_err() {
            out.text.push('…');
        }
        out.text
    }

    /// Like [`Self::abridged`], with `≈ 1.4142` after a long fraction or a number that was cut.
    pub fn for_people(&self, machine: &Machine, max_bytes: usize) -> String {
        let text = self.abridged(machine, max_bytes);
        match self {
            Self::Number(number)
                if text.ends_with('…') || (!self.is_integer() && text.len() > SHORT_FRACTION) =>
            {
                format!("{text} ≈ {}", approximate(number.exact()))
            }
            _ => text,
        }
    }
}

/// Rounds a number that is not zero. It may be far outside binary64's range.
fn approximate(number: &RBig) -> String {
    let sign = if number.sign() == Sign::Negative { "-" } else { "" };
    let (top, bottom) = (number.numerator().unsigned_abs(), number.denominator());
    let bits = top.bit_len() as f64 - bottom.bit_len() as f64;
    // The estimate starts below the true decimal exponent and moves up.
    let mut exponent = (bits * std::f64::consts::LOG10_2).floor() as isize - 1;
    let digits = loop {
        let shift = SIGNIFICANT_DIGITS as isize - 1 - exponent;
        let scale = UBig::from(10u8).pow(shift.unsigned_abs());
        let (top, bottom) =
            if shift < 0 { (top.clone(), bottom * scale) } else { (&top * scale, bottom.clone()) };
        let digits = ((top * 2u8 + &bottom) / (bottom * 2u8)).to_string();
        if digits.len() <= SIGNIFICANT_DIGITS {
            break digits;
        }
        exponent += 1;
    };
    let (whole, fraction, suffix) = match exponent {
        0..=4 => {
            let (whole, fraction) = digits.split_at(exponent as usize + 1);
            (whole, fraction.to_owned(), String::new())
        }
        -4..0 => ("0", "0".repeat(exponent.unsigned_abs() - 1) + &digits, String::new()),
        _ => (&digits[..1], digits[1..].to_owned(), format!("e{exponent}")),
    };
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{sign}{whole}{point}{fraction}{suffix}")
}
