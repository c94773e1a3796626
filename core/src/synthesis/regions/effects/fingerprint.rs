//! A linear form's value at a random point, modulo a prime.
//!
//! Forms with different fingerprints differ. Different forms agree once in 2⁶¹ times; an equation
//! would then be missed, which can only lead to a place that fails its replay.

use std::ops::{Add, Mul};

use crate::linear::Int;
use crate::scramble::scrambled;

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub(super) fn of_variable(number: usize) -> Self {
        Self(scrambled(number as u64 + 1) % PRIME)
    }

    pub(super) fn of_form(terms: &[(usize, Int)], denominator: &Int) -> Self {
        let term =
            |(variable, value): &(usize, Int)| Self::of_variable(*variable) * Self::of(value);
        let sum = terms.iter().map(term).fold(Self(0), Add::add);
        if denominator.is_one() { sum } else { sum * Self::of(denominator).inverse() }
    }

    #[inline]
    pub(super) fn times(self, count: i64) -> Self {
        if count == 1 { self } else { self * Self::of(&count.into()) }
    }

    fn of(value: &Int) -> Self {
        Self(value.modulo(PRIME as i64) as u64)
    }

    /// By Fermat's little theorem.
    fn inverse(self) -> Self {
        let step = |power: Self, bit: u32| match (PRIME - 2) >> bit & 1 {
            1 => power * power * self,
            _ => power * power,
        };
        (0..61).rev().fold(Self(1), step)
    }
}

impl Add for Fingerprint {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        Self(sum.min(sum.wrapping_sub(PRIME)))
    }
}

impl Mul for Fingerprint {
    type Output = Self;

    /// 2⁶¹ is 1 modulo the prime, so the high part is simply added to the low one.
    #[inline]
    fn mul(self, other: Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Self(product as u64 & PRIME) + Self((product >> 61) as u64)
    }
}
