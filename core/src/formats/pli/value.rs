//! P-Lingua's numbers, as each tool computes with them.
//!
//! pLinguaCore has one kind of number, and keeps a positive fraction in single precision. P-Lingua 5
//! has C's whole numbers and doubles.

use super::dialect::Dialect;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Whole(i64),
    Real(f64),
}

use Value::{Real, Whole};

/// Why an operation has no value.
pub(super) type Undefined = &'static str;

const OUT_OF_RANGE: Undefined = "this is no number within the limit on counts";

impl Value {
    /// The result of a calculation in floating point, as the dialect stores it.
    pub fn of(real: f64, dialect: Dialect) -> Result<Self, Undefined> {
        match dialect {
            _ if real.is_nan() || real.abs() > limits::COUNT as f64 => Err(OUT_OF_RANGE),
            Dialect::Core if real.fract() == 0.0 => Ok(Whole(real as i64)),
            Dialect::Core if real > 0.0 => Ok(Real((real as f32).into())),
            _ => Ok(Real(real)),
        }
    }

    pub fn real(self) -> f64 {
        match self {
            Whole(whole) => whole as f64,
            Real(real) => real,
        }
    }

    /// Rounded towards zero, as both tools do with a count.
    pub fn truncated(self) -> i64 {
        match self {
            Whole(whole) => whole,
            Real(real) => real as i64,
        }
    }

    pub fn is_true(self) -> bool {
        self.real() != 0.0
    }

    pub fn is_at_most(self, other: Self) -> bool {
        match (self, other) {
            (Whole(a), Whole(b)) => a <= b,
            _ => self.real() <= other.real(),
        }
    }

    /// A sign or a function of one number.
    pub fn unary(self, name: &str, dialect: Dialect) -> Result<Self, Undefined> {
        let whole = |real: f64| Ok(Whole(real as i64));
        match (name, self) {
            ("+", _) | ("floor" | "ceil" | "round", Whole(_)) => Ok(self),
            ("-", Whole(value)) => Ok(Whole(-value)),
            ("abs", Whole(value)) => Ok(Whole(value.abs())),
            ("~", Whole(value)) => Ok(Whole(!value)),
            ("-", Real(value)) => Self::of(-value, dialect),
            ("abs", Real(value)) => Self::of(value.abs(), dialect),
            ("floor", Real(value)) => whole(value.floor()),
            ("ceil", Real(value)) => whole(value.ceil()),
            ("round", Real(value)) => whole(value.round()),
            ("sqrt", _) => Self::of(self.real().sqrt(), dialect),
            ("log", _) => Self::of(self.real().ln(), dialect),
            ("log2", _) => Self::of(self.real().ln() / std::f64::consts::LN_2, dialect),
            _ => Err("this needs a whole number"),
        }
    }

    pub fn binary(self, name: &str, other: Self, dialect: Dialect) -> Result<Self, Undefined> {
        let (is_at_most, is_at_least) = (self.is_at_most(other), other.is_at_most(self));
        let truth = match name {
            "/" | "//" | "%" if !other.is_true() => return Err("this divides by zero"),
            "||" => self.is_true() || other.is_true(),
            "&&" => self.is_true() && other.is_true(),
            "==" => is_at_most && is_at_least,
            "!=" => !(is_at_most && is_at_least),
            "<=" => is_at_most,
            ">=" => is_at_least,
            "<" => !is_at_least,
            ">" => !is_at_most,
            _ => return self.calculate(name, other, dialect),
        };
        Ok(Whole(truth.into()))
    }

    fn calculate(self, name: &str, other: Self, dialect: Dialect) -> Result<Self, Undefined> {
        let (Whole(a), Whole(b)) = (self, other) else {
            return self.in_reals(name, other, dialect);
        };
        let shift = u32::try_from(b).ok().filter(|&it| it < i64::BITS - 1);
        let whole = match (name, dialect) {
            ("+", _) => a.checked_add(b),
            ("-", _) => a.checked_sub(b),
            ("*", _) => a.checked_mul(b),
            ("%", _) => a.checked_rem(b),
            ("/" | "//", _) if name == "//" || dialect == Dialect::Five || a % b == 0 => {
                Some(a / b)
            }
            ("pow", Dialect::Core) if b >= 0 => b.try_into().ok().and_then(|it| a.checked_pow(it)),
            ("xor", _) => Some(a ^ b),
            ("&", _) => Some(a & b),
            ("|", _) => Some(a | b),
            ("<<", _) => shift.and_then(|it| a.checked_mul(1 << it)),
            (">>", _) => shift.map(|it| a >> it),
            _ => return self.in_reals(name, other, dialect),
        };
        let within = whole.filter(|it| (-limits::COUNT..=limits::COUNT).contains(it));
        let whole = within.ok_or(OUT_OF_RANGE)?;
        match dialect == Dialect::Core && [a, b, whole].iter().any(|&it| it as f64 as i64 != it) {
            true => Err("pLinguaCore would round this, as it has too many digits"),
            false => Ok(Whole(whole)),
        }
    }

    fn in_reals(self, name: &str, other: Self, dialect: Dialect) -> Result<Self, Undefined> {
        let (a, b) = (self.real(), other.real());
        let real = match name {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "//" => (a / b).trunc(),
            "%" if dialect == Dialect::Core => a % b,
            "pow" => a.powf(b),
            _ => return Err("this needs whole numbers"),
        };
        Self::of(real, dialect)
    }
}
