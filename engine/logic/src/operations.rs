//! What each operation accepts and gives.
//!
//! The kinds of a term and the warning about operands that never fit both come from this one table.

use revasm_ir::{BinaryOp, Builtin};

use crate::kinds::Kinds;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Negate,
    Binary(BinaryOp),
    Builtin(Builtin),
    /// `x in S`, in a loop, a quantifier or a comprehension. Its result is the value of `x`.
    Binder,
}

/// One way to use an operation.
#[derive(Debug, Clone, Copy)]
pub struct Signature {
    pub operands: &'static [Kinds],
    /// Has `nil` if some such operands give that, as an index past the end does.
    result: Kinds,
}

macro_rules! signatures {
    ($($($operand:ident),+ => $($result:ident)|+);+) => {
        const { &[$(Signature {
            operands: &[$(Kinds::$operand),+],
            result: Kinds::NONE$(.union(Kinds::$result))+,
        }),+] }
    };
}

impl Operation {
    /// Operands that fit none of these give `nil`, make a relation false or a binder empty.
    pub fn signatures(self) -> &'static [Signature] {
        match self {
            Self::Negate => signatures!(NUMBER => NUMBER),
            Self::Binary(operator) => operator_signatures(operator),
            Self::Builtin(builtin) => builtin_signatures(builtin),
            Self::Binder => signatures!(COLLECTION => ANY),
        }
    }

    /// Whether some values of these kinds fit a signature.
    pub fn accepts(self, operands: &[Kinds]) -> bool {
        self.signatures().iter().any(|signature| signature.all(operands, Kinds::may_be))
    }

    pub fn is_relational(self) -> bool {
        match self {
            Self::Binary(operator) => operator.is_relational(),
            Self::Builtin(builtin) => builtin.is_relational(),
            Self::Negate | Self::Binder => false,
        }
    }

    /// All that the operation can give for operands of these kinds.
    pub fn result(self, operands: &[Kinds]) -> Kinds {
        if self.is_relational() {
            return Kinds::BOOL;
        }
        let signatures = self.signatures().iter();
        let always_fits = signatures.clone().any(|signature| signature.all(operands, Kinds::is));
        let possible = signatures.filter(|signature| signature.all(operands, Kinds::may_be));
        let results = possible.fold(Kinds::NIL.when(!always_fits), |all, it| all | it.result);
        results - (Kinds::NUMBER - self.numbers(operands))
    }

    /// The numbers that it can give, as far as the operands' signs narrow the table's.
    fn numbers(self, operands: &[Kinds]) -> Kinds {
        use BinaryOp::*;
        match (self, operands) {
            (Self::Negate, &[a]) => a.negated(),
            (Self::Binary(Add), &[a, b]) => Kinds::sum(a, b),
            (Self::Binary(Sub), &[a, b]) => Kinds::sum(a, b.negated()),
            (Self::Binary(Mul), &[a, b]) => Kinds::product(a, b) & Kinds::grain(a, b),
            (Self::Binary(Divide), &[a, b]) => Kinds::product(a, b - Kinds::ZERO),
            (Self::Binary(Div), &[a, b]) => Kinds::product(a, b) | Kinds::ZERO,
            (Self::Binary(Mod), &[_, b]) => b | Kinds::ZERO,
            (Self::Binary(Power), &[a, b]) => {
                let grain =
                    if b.may_be(Kinds::NEGATIVE) { Kinds::NUMBER } else { Kinds::grain(a, a) };
                grain
                    - Kinds::NEGATIVE.when(!a.may_be(Kinds::NEGATIVE))
                    - Kinds::ZERO.when(!a.may_be(Kinds::ZERO))
            }
            (Self::Builtin(Builtin::Abs), &[a]) => Kinds::grain(a, a) - Kinds::NEGATIVE,
            (Self::Builtin(Builtin::Floor | Builtin::Ceil), &[a]) => {
                Kinds::INT - Kinds::NEGATIVE.when(!a.may_be(Kinds::NEGATIVE))
            }
            (Self::Builtin(Builtin::Min | Builtin::Max), &[a, b]) => a | b,
            _ => Kinds::NUMBER,
        }
    }
}

impl Signature {
    fn all(&self, operands: &[Kinds], test: fn(Kinds, Kinds) -> bool) -> bool {
        operands.iter().zip(self.operands).all(|(&given, &wanted)| test(given, wanted))
    }
}

fn operator_signatures(operator: BinaryOp) -> &'static [Signature] {
    use BinaryOp::*;
    match operator {
        Implies => signatures!(ANY, ANY => BOOL),
        Eq | Ne => signatures!(
            NIL, NIL => BOOL; BOOL, BOOL => BOOL; NUMBER, NUMBER => BOOL; STRING, STRING => BOOL;
            MEMBER, MEMBER => BOOL; LIST, LIST => BOOL; SET, SET => BOOL
        ),
        Lt | Le | Gt | Ge => signatures!(NUMBER, NUMBER => BOOL; STRING, STRING => BOOL),
        In | NotIn => signatures!(ANY, COLLECTION => BOOL),
        Range => signatures!(INT, INT => SET),
        Add => signatures!(NUMBER, NUMBER => NUMBER; STRING, STRING => STRING; LIST, LIST => LIST),
        Sub => signatures!(NUMBER, NUMBER => NUMBER; SET, SET => SET),
        Union | Intersect => signatures!(SET, SET => SET),
        Mul => signatures!(NUMBER, NUMBER => NUMBER),
        Divide => signatures!(NUMBER, NONZERO => NUMBER),
        Div | Mod => signatures!(INT, NONZERO_INT => INT),
        Power => signatures!(NUMBER, NAT => NUMBER; NONZERO, INT => NUMBER),
        Index => signatures!(LIST, NAT => ANY),
    }
}

fn builtin_signatures(builtin: Builtin) -> &'static [Signature] {
    use Builtin::*;
    match builtin {
        Bool | Num | Nat | Int | Real | String | List | Set | Enabled => signatures!(ANY => BOOL),
        Subset => signatures!(SET, SET => BOOL),
        Increment => signatures!(NAT => POSITIVE_INT),
        Decrement => signatures!(POSITIVE_INT => NAT),
        Abs => signatures!(NUMBER => NUMBER),
        Floor | Ceil => signatures!(NUMBER => INT),
        Min | Max => signatures!(NUMBER, NUMBER => NUMBER),
        Least | Greatest | Sum => signatures!(COLLECTION => NUMBER | NIL),
        Head | Last => signatures!(LIST => ANY),
        Tail => signatures!(LIST => LIST | NIL),
        Size => signatures!(COLLECTION => NAT; STRING => NAT),
        The | Pick => signatures!(COLLECTION => ANY),
        Slice => signatures!(LIST, NAT, NAT => LIST | NIL; STRING, NAT, NAT => STRING | NIL),
        Str => signatures!(ANY => STRING),
        Sqrt => signatures!(NONNEGATIVE => NUMBER | NIL),
        Ln => signatures!(POSITIVE => NUMBER | NIL),
        Exp | Sin | Cos => signatures!(NUMBER => NUMBER | NIL),
    }
}

#[cfg(test)]
mod tests;
