//! The functions of ASMETA's StandardLibrary, with the meaning that its simulator gives them.

use revasm_syntax::{DiagnosticCode, Place};

use super::reader::Reader;
use crate::diagnostic::{ErrorAt, Result};
use crate::helper::Helper;
use crate::model::{Binder, Node, Op, TermId, Ty};

#[rustfmt::skip]
const NAMES: &[&str] = &[
    "not", "and", "or", "implies", "iff", "xor", "eq", "neq", "equality", "isDef", "isUndef", "lt",
    "le", "gt", "ge", "plus", "minus", "mult", "div", "idiv", "mod", "pwr", "abs", "floor", "round",
    "sqrt", "min", "max", "rtoi", "rton", "itor", "iton", "ntor", "ntoi", "range", "size", "length",
    "isEmpty", "notEmpty", "contains", "notin", "allin", "notallin", "sum", "union", "intersection",
    "difference", "symmetricDifference", "including", "excluding", "asSequence", "asSet",
    "chooseone", "count", "append", "prepend", "insertAt", "replaceAt", "subSequence", "at",
    "indexOf", "last", "tail", "concat", "subString", "toString", "toInteger", "toNatural",
    "toUpper", "toLower",
];
const ORDINALS: &[&str] =
    &["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"];

pub(super) fn has(name: &str) -> bool {
    NAMES.contains(&name) || ORDINALS.contains(&name)
}

/// How to name a library function that has no translation.
pub(super) fn unsupported(name: &str) -> Option<String> {
    Some(match name {
        "self" | "program" | "id" | "getAgent" => format!("agents (`{name}`)"),
        "result" => "`result`, which belongs to turbo rules".to_owned(),
        "currTimeNanosecs" | "currTimeMillisecs" | "currTimeSecs" => format!("the clock `{name}`"),
        "asBag" | "assign" | "merge" | "split" | "toReal" | "toChar" | "toComplex" | "re"
        | "im" | "norm" | "iszero" | "pre" | "print" => format!("the library function `{name}`"),
        _ => return None,
    })
}

/// `None` when the library has no such function for the arguments' types.
type Lowered = Result<Option<TermId>>;

struct Call<'a> {
    name: &'a str,
    arguments: &'a [TermId],
    /// The arguments' types, with concrete domains widened.
    types: &'a [Ty],
    span: Place,
}

impl Reader<'_> {
    pub(super) fn library_call(
        &mut self,
        name: &str,
        arguments: &[TermId],
        span: Place,
    ) -> Lowered {
        if !has(name) {
            return Ok(None);
        }
        let types: Vec<_> =
            arguments.iter().map(|&argument| self.model.base_of(argument).clone()).collect();
        let call = Call { name, arguments, types: &types, span };
        for family in [
            Self::logic,
            Self::arithmetic,
            Self::text,
            Self::any_collection,
            Self::set,
            Self::sequence,
        ] {
            if let Some(term) = family(self, &call)? {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }

    fn lower(&mut self, call: &Call, op: Op, arguments: &[TermId], ty: Ty) -> Lowered {
        self.model.op(op, arguments, ty, call.span).map(Some)
    }

    fn all_are(&self, call: &Call, ty: &Ty) -> bool {
        call.types.iter().all(|actual| self.model.overlaps(ty, actual))
    }

    fn logic(&mut self, call: &Call) -> Lowered {
        let booleans = self.all_are(call, &Ty::Boolean);
        let ordered = self.all_are(call, &Ty::Real) || self.all_are(call, &Ty::String);
        let op = match (call.name, call.types) {
            ("not", [_]) if booleans => Op::Not,
            ("and", [_, _]) if booleans => Op::And,
            ("or", [_, _]) if booleans => Op::Or,
            ("implies", [_, _]) if booleans => Op::Implies,
            ("iff", [_, _]) if booleans => Op::Iff,
            ("xor", [_, _]) if booleans => Op::Xor,
            ("eq" | "equality", [a, b]) if self.model.overlaps(a, b) => Op::Equal,
            ("neq", [a, b]) if self.model.overlaps(a, b) => Op::Unequal,
            ("lt", [_, _]) if ordered => Op::Less,
            ("le", [_, _]) if ordered => Op::AtMost,
            ("gt", [_, _]) if ordered => Op::Greater,
            ("ge", [_, _]) if ordered => Op::AtLeast,
            ("isDef" | "isUndef", [_]) => {
                let op = if call.name == "isDef" { Op::Unequal } else { Op::Equal };
                let undef = self.model.undef(call.span)?;
                return self.lower(call, op, &[call.arguments[0], undef], Ty::Boolean);
            }
            _ => return Ok(None),
        };
        self.lower(call, op, call.arguments, Ty::Boolean)
    }

    fn arithmetic(&mut self, call: &Call) -> Lowered {
        if !self.all_are(call, &Ty::Real) {
            return Ok(None);
        }
        let span = call.span;
        let common = self.common_type(call.arguments);
        let signed = if common == Ty::Natural { Ty::Integer } else { common.clone() };
        let (op, ty) = match (call.name, call.arguments) {
            ("plus", &[x]) => return self.retyped(x, common, span),
            ("itor" | "ntor", &[x]) => return self.retyped(x, Ty::Real, span),
            ("iton", &[x]) => return self.retyped(x, Ty::Natural, span),
            ("ntoi", &[x]) => return self.retyped(x, Ty::Integer, span),
            ("round", &[x]) => {
                let half = self.model.leaf(Node::Number("0.5".to_owned()), Ty::Real, span)?;
                let raised = self.model.op(Op::Add, &[x, half], Ty::Real, span)?;
                return self.lower(call, Op::Floor, &[raised], Ty::Integer);
            }
            ("range", &[from, to]) => {
                let one = self.model.integer(1, span)?;
                let last = self.model.op(Op::Subtract, &[to, one], Ty::Integer, span)?;
                return self.lower(call, Op::Range, &[from, last], Ty::Set(Box::new(Ty::Natural)));
            }
            ("minus", [_]) => (Op::Negate, signed),
            ("abs", [_]) => (Op::Abs, common),
            ("floor", [_]) => (Op::Floor, Ty::Integer),
            ("sqrt", [_]) => (Op::Sqrt, Ty::Real),
            ("rtoi", [_]) => (Op::Helper(Helper::Truncate), Ty::Integer),
            ("rton", [_]) => (Op::Helper(Helper::Truncate), Ty::Natural),
            ("plus", [_, _]) => (Op::Add, common),
            ("minus", [_, _]) => (Op::Subtract, signed),
            ("mult", [_, _]) => (Op::Multiply, common),
            ("div", [_, _]) => (Op::Divide, Ty::Real),
            ("idiv", [_, _]) => (Op::Quotient, common),
            ("mod", [_, _]) => (Op::Remainder, common),
            ("min", [_, _]) => (Op::Min, common),
            ("max", [_, _]) => (Op::Max, common),
            ("pwr", &[_, exponent]) => {
                let is_whole = self
                    .model
                    .literal(exponent)
                    .is_some_and(|digits| digits.parse::<i64>().is_ok());
                (if is_whole { Op::Power } else { Op::Helper(Helper::Power) }, Ty::Real)
            }
            _ => return Ok(None),
        };
        if ty == Ty::Real && !matches!(op, Op::Negate | Op::Abs | Op::Min | Op::Max) {
            self.differs_once(
                span,
                "revasm computes with exact fractions, where ASMETA rounds to floating point",
            );
        }
        self.lower(call, op, call.arguments, ty)
    }

    /// A conversion that leaves the value as it is.
    fn retyped(&mut self, term: TermId, ty: Ty, span: Place) -> Lowered {
        let term = self.model.terms[term].clone();
        self.model.term(term.node, term.arguments, ty, span).map(Some)
    }

    fn text(&mut self, call: &Call) -> Lowered {
        let (op, ty) = match (call.name, call.types) {
            ("plus" | "concat", [_, _]) if self.all_are(call, &Ty::String) => {
                (Op::Concat, Ty::String)
            }
            ("contains", [Ty::String, Ty::String]) => {
                (Op::Helper(Helper::ContainsText), Ty::Boolean)
            }
            ("subString", [Ty::String, _, _]) => (Op::Slice, Ty::String),
            ("toInteger", [Ty::String]) => (Op::Helper(Helper::ToInteger), Ty::Integer),
            ("toNatural", [Ty::String]) => (Op::Helper(Helper::ToInteger), Ty::Natural),
            ("toUpper" | "toLower", [Ty::String]) => {
                self.differs_once(
                    call.span,
                    "the translation changes the case of ASCII letters only",
                );
                (
                    Op::Helper(if call.name == "toUpper" {
                        Helper::ToUpper
                    } else {
                        Helper::ToLower
                    }),
                    Ty::String,
                )
            }
            (
                "toString",
                [Ty::Boolean | Ty::Natural | Ty::Integer | Ty::String | Ty::Undef | Ty::Named(_)],
            ) => (Op::Str, Ty::String),
            ("toString", [other]) => {
                let what = format!(
                    "`toString` on {}, which revasm spells differently",
                    self.model.type_name(other)
                );
                return Err(call.span.unsupported(what));
            }
            _ => return Ok(None),
        };
        self.lower(call, op, call.arguments, ty)
    }

    /// Functions that mean the same for sets and sequences.
    fn any_collection(&mut self, call: &Call) -> Lowered {
        let Some(element) = call.types.first().and_then(|ty| match ty {
            Ty::String if call.name == "size" => Some(Ty::String),
            other => self.model.element(other),
        }) else {
            return Ok(None);
        };
        match (call.name, call.arguments) {
            ("size" | "length", [_]) => self.lower(call, Op::Size, call.arguments, Ty::Integer),
            ("sum", [_]) => {
                self.lower(call, Op::Sum, call.arguments, self.model.base(&element).clone())
            }
            ("isEmpty" | "notEmpty", [_]) => {
                let sides = [
                    self.model.op(Op::Size, call.arguments, Ty::Integer, call.span)?,
                    self.model.integer(0, call.span)?,
                ];
                self.lower(
                    call,
                    if call.name == "isEmpty" { Op::Equal } else { Op::Greater },
                    &sides,
                    Ty::Boolean,
                )
            }
            ("contains", &[collection, x]) if call.types[0] != Ty::Any => {
                self.lower(call, Op::In, &[x, collection], Ty::Boolean)
            }
            ("notin", &[collection, x]) => {
                self.lower(call, Op::NotIn, &[x, collection], Ty::Boolean)
            }
            _ => Ok(None),
        }
    }

    fn set(&mut self, call: &Call) -> Lowered {
        let [ty @ Ty::Set(_), rest @ ..] = call.types else { return Ok(None) };
        let (span, set) = (call.span, call.arguments[0]);
        let op = match (call.name, rest) {
            ("union", [Ty::Set(_)]) => Op::Union,
            ("intersection", [Ty::Set(_)]) => Op::Intersect,
            ("symmetricDifference", [Ty::Set(_)]) => Op::Helper(Helper::SymmetricDifference),
            ("difference", [Ty::Set(_)]) => {
                let message = "as in ASMETA's simulator, `difference` also keeps what is only in \
                    the second set";
                self.model.warn(span, DiagnosticCode::Differs, message);
                Op::Helper(Helper::SymmetricDifference)
            }
            ("including" | "excluding", [_]) => {
                let single = self.listing(Binder::Set, vec![call.arguments[1]], span)?;
                let op = if call.name == "including" { Op::Union } else { Op::Without };
                return self.lower(call, op, &[set, single], self.common_type(&[set, single]));
            }
            ("allin" | "notallin", [Ty::Set(_)]) => {
                let missing =
                    self.model.op(Op::Without, &[call.arguments[1], set], ty.clone(), span)?;
                let none = self.listing(Binder::Set, Vec::new(), span)?;
                return self.lower(
                    call,
                    if call.name == "allin" { Op::Equal } else { Op::Unequal },
                    &[missing, none],
                    Ty::Boolean,
                );
            }
            ("asSequence", []) => {
                self.depends_on_order(span);
                return self.converted(Binder::List, set, span).map(Some);
            }
            ("chooseone", []) => {
                self.depends_on_order(span);
                let (sorted, undef) =
                    (self.converted(Binder::List, set, span)?, self.model.undef(span)?);
                let fallback = self.listing(Binder::List, vec![undef], span)?;
                let candidates = self.model.op(
                    Op::Concat,
                    &[sorted, fallback],
                    self.model.terms[sorted].ty.clone(),
                    span,
                )?;
                return self.model.component(candidates, 0, span).map(Some);
            }
            _ => return Ok(None),
        };
        self.lower(call, op, call.arguments, self.common_type(call.arguments))
    }

    /// Functions on sequences, tuples and maps.
    fn sequence(&mut self, call: &Call) -> Lowered {
        let span = call.span;
        if let Some(index) = ORDINALS.iter().position(|ordinal| *ordinal == call.name) {
            return match call.types {
                [Ty::Tuple(_) | Ty::Seq(_) | Ty::Any] => {
                    self.model.component(call.arguments[0], index, span).map(Some)
                }
                [_, _, ..] => Ok(call.arguments.get(index).copied()),
                _ => Ok(None),
            };
        }
        let element = call.types.first().and_then(|ty| self.model.element(ty)).unwrap_or(Ty::Any);
        let element = self.model.base(&element).clone();
        let (op, ty) = match (call.name, call.types) {
            ("at", [Ty::Map(_, value), _]) => return self.map_at(call, (**value).clone()),
            ("at", [Ty::Seq(_) | Ty::Tuple(_), _]) => (Op::Index, element),
            ("last", [Ty::Seq(_)]) => (Op::Helper(Helper::Last), element),
            ("count", [Ty::Seq(_), _]) => (Op::Helper(Helper::Count), Ty::Natural),
            ("indexOf", [Ty::Seq(_) | Ty::Tuple(_), _]) => {
                (Op::Helper(Helper::IndexOf), Ty::Integer)
            }
            ("union", [Ty::Seq(_), Ty::Seq(_)]) => (Op::Concat, self.common_type(call.arguments)),
            ("tail", [ty @ Ty::Seq(_)]) => (Op::Helper(Helper::Tail), ty.clone()),
            ("excluding", [ty @ Ty::Seq(_), _]) => (Op::Helper(Helper::RemoveFirst), ty.clone()),
            ("subSequence", [ty @ Ty::Seq(_), _, _]) => (Op::Slice, ty.clone()),
            ("insertAt", [ty @ Ty::Seq(_), _, _]) => (Op::Helper(Helper::InsertAt), ty.clone()),
            ("replaceAt", [ty @ Ty::Seq(_), _, _]) => (Op::Helper(Helper::ReplaceAt), ty.clone()),
            ("asSet", [Ty::Seq(_)]) => {
                return self.converted(Binder::Set, call.arguments[0], span).map(Some);
            }
            ("append", [Ty::Seq(_), _]) | ("prepend", [_, Ty::Seq(_)]) => {
                let mut parts = call.arguments.to_vec();
                let single = usize::from(call.name == "append");
                parts[single] = self.listing(Binder::List, vec![parts[single]], span)?;
                return self.lower(call, Op::Concat, &parts, self.common_type(&parts));
            }
            _ => return Ok(None),
        };
        self.lower(call, op, call.arguments, ty)
    }

    /// Looking a key up in a written map is a `switch`, in which the last of two equal keys wins.
    fn map_at(&mut self, call: &Call, value: Ty) -> Lowered {
        let map = &self.model.terms[call.arguments[0]];
        if map.node != Node::Set || map.arguments.is_empty() {
            return self.lower(call, Op::Helper(Helper::Lookup), call.arguments, value);
        }
        let pairs = map.arguments.iter().map(|&pair| &self.model.terms[pair].arguments);
        let mut cases: Vec<_> = pairs.map(|pair| (pair[0], pair[1])).collect();
        if !self.model.are_distinct_literals(cases.iter().map(|case| case.0)) {
            cases.reverse();
        }
        let undef = self.model.undef(call.span)?;
        self.switch(call.arguments[1], &cases, undef, call.span).map(Some)
    }
}
