//! Exact linear algebra. Nothing here knows of nets, and nothing uses floating point.

mod echelon;
mod program;
mod rays;
mod tableau;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

pub use echelon::Echelon;
pub use program::{Constraint, Point, Program, Solution};
pub use rays::generating_rays;

/// A sparse vector: distinct columns with their non-zero values.
pub type Sparse<N> = Vec<(usize, N)>;

/// The vector times the least common multiple of its denominators, and that multiple.
fn clear_denominators(values: Sparse<BigRational>) -> (Sparse<BigInt>, BigInt) {
    let fractions = values.iter().filter(|(_, value)| !value.is_integer());
    let scale = fractions.fold(BigInt::one(), |scale, (_, value)| scale.lcm(value.denom()));
    let scaled = |(column, value): (usize, BigRational)| {
        let (numerator, denominator) = value.into_raw();
        (column, if scale.is_one() { numerator } else { numerator * (&scale / denominator) })
    };
    (values.into_iter().map(scaled).collect(), scale)
}
