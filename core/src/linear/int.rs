//! Integers of any size that are nearly as quick as machine ones while they are small.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// A value is `Big` only if it does not fit, so equal values have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    Big(Box<BigInt>),
}

use Int::{Big, Small};

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);

    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Small(value) = *self { Some(value) } else { None }
    }

    pub fn big(&self) -> BigInt {
        match self {
            Small(value) => (*value).into(),
            Big(value) => BigInt::clone(value),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        match self {
            Small(value) => *value > 0,
            Big(value) => value.sign() == Sign::Plus,
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match self {
            Small(value) => *value < 0,
            Big(value) => value.sign() == Sign::Minus,
        }
    }

    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// `self += a·b`.
    #[inline]
    pub fn add_product(&mut self, a: &Int, b: &Int) {
        if let (Small(sum), Small(a), Small(b)) = (&mut *self, a, b)
            && let Some(new) = a.checked_mul(*b).and_then(|it| it.checked_add(*sum))
        {
            *sum = new;
        } else {
            *self = self.widely(&(a * b), |sum, product| sum + product);
        }
    }

    /// Rounded down. The divisor is not zero.
    #[inline]
    pub fn divided(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Small(1)) => self.clone(),
            (Small(value), Small(divisor @ 2..)) => Small(value.div_euclid(*divisor)),
            _ => self.widely(divisor, |value, divisor| value.div_floor(&divisor)),
        }
    }

    /// Never negative.
    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(1 | -1), _) | (_, Small(1 | -1)) => Self::ONE,
            (Small(a @ 2..), Small(b)) if b % a == 0 => Small(*a),
            (Small(a), Small(b)) if *a != i64::MIN && *b != i64::MIN => Small(a.gcd(b)),
            _ => self.widely(other, |a, b| a.gcd(&b)),
        }
    }

    /// Of two positive numbers.
    pub fn lcm(&self, other: &Int) -> Int {
        self * &other.divided(&self.gcd(other))
    }

    /// The remainder, from zero up.
    pub fn modulo(&self, modulus: i64) -> i64 {
        match self {
            Small(value) => value.rem_euclid(modulus),
            Big(value) => value.mod_floor(&modulus.into()).to_i64().unwrap_or_default(),
        }
    }

    /// The units of work that one operation on such a number costs.
    #[inline]
    pub fn cost(&self) -> usize {
        match self {
            Small(_) => 3,
            Big(value) => 150 * (1 + value.bits() as usize / 32),
        }
    }

    #[cold]
    #[inline(never)]
    fn widely(&self, other: &Int, operation: fn(BigInt, BigInt) -> BigInt) -> Int {
        operation(self.big(), other.big()).into()
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Self {
        Small(value)
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Big(Box::new(value)), Small)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(a), Small(_)) => a.sign().cmp(&Sign::NoSign),
            (Small(_), Big(b)) => Sign::NoSign.cmp(&b.sign()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $checked:ident) => {
        impl $name<&Int> for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Small(a), Small(b)) = (self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    return Small(result);
                }
                self.widely(other, $name::$method)
            }
        }

        impl $name for Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: Int) -> Int {
                $name::$method(&self, &other)
            }
        }
    };
}

operator!(Add, add, checked_add);
operator!(Sub, sub, checked_sub);
operator!(Mul, mul, checked_mul);

impl AddAssign<&Int> for Int {
    #[inline]
    fn add_assign(&mut self, other: &Int) {
        *self = &*self + other;
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_integers_around_the_edges() {
        let edges = [0, 1, 2, 6, 1 << 32, i64::MAX - 1, i64::MAX].map(BigInt::from);
        let values: Vec<BigInt> =
            edges.iter().flat_map(|it| [it.clone(), -it, -it - 1, it + 1, it * it]).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
            let mut sum = x.clone();
            sum.add_product(&x, &y);
            let found = [&x + &y, &x - &y, &x * &y, -&x, x.gcd(&y), sum];
            assert_eq!(found, [a + b, a - b, a * b, -a, a.gcd(b), a + a * b].map(Int::from));
            assert_eq!(x.cmp(&y), a.cmp(b));
            assert_eq!(BigInt::from(x.modulo(7)), a.mod_floor(&7.into()));
            if !y.is_zero() {
                assert_eq!(x.divided(&y), a.div_floor(b).into());
            }
        }
    }
}
