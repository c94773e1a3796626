//! Vectors that are mostly zero.

use super::Int;

/// Distinct columns in order, with their non-zero values.
pub type Sparse<N = Int> = Vec<(usize, N)>;

/// `a·x + b·y`.
pub fn combine(a: &Int, x: &[(usize, Int)], b: &Int, y: &[(usize, Int)]) -> Sparse {
    let mut result = Vec::with_capacity(x.len() + y.len());
    let mut rest = y.iter().peekable();
    for (column, value) in x {
        while let Some((before, other)) = rest.next_if(|entry| entry.0 < *column) {
            result.push((*before, b * other));
        }
        let mut sum = a * value;
        if let Some((_, other)) = rest.next_if(|entry| entry.0 == *column) {
            sum.add_product(b, other);
        }
        if !sum.is_zero() {
            result.push((*column, sum));
        }
    }
    result.extend(rest.map(|(column, other)| (*column, b * other)));
    result
}

/// The sum of terms that may repeat columns and come in any order.
pub fn gather(mut terms: Vec<(usize, Int)>) -> Sparse {
    terms.sort_unstable_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 += &next.1;
        }
        same
    });
    terms.retain(|term| !term.1.is_zero());
    terms
}

pub fn entry(vector: &[(usize, Int)], column: usize) -> Option<&Int> {
    vector.binary_search_by_key(&column, |term| term.0).ok().map(|at| &vector[at].1)
}

/// Divides the vector and `also` by what all their numbers share.
pub fn reduce(vector: &mut [(usize, Int)], also: &mut Int) {
    let mut divisor = also.abs();
    for (_, value) in &*vector {
        if divisor.is_one() {
            return;
        }
        divisor = divisor.gcd(value);
    }
    if divisor > Int::ONE {
        vector.iter_mut().for_each(|term| term.1 = term.1.divided(&divisor));
        *also = also.divided(&divisor);
    }
}

/// The units of work for one pass over the vector.
pub fn cost(vector: &[(usize, Int)]) -> usize {
    vector.iter().map(|term| term.1.cost()).sum()
}

/// Adds up many vectors at a cost that follows their entries, however wide they are.
#[derive(Clone, Debug, Default)]
pub struct Accumulator {
    values: Vec<Int>,
    touched: Vec<usize>,
}

impl Accumulator {
    /// Adds `factor` times the vector.
    pub fn add(&mut self, factor: &Int, vector: &[(usize, Int)]) {
        if let Some(last) = vector.last().filter(|last| last.0 >= self.values.len()) {
            self.values.resize(last.0 + 1, Int::ZERO);
        }
        for (column, value) in vector {
            if self.values[*column].is_zero() {
                self.touched.push(*column);
            }
            self.values[*column].add_product(factor, value);
        }
    }

    /// The sum so far. The accumulator starts again from zero.
    pub fn take(&mut self) -> Sparse {
        let values = &mut self.values;
        let terms = self.touched.drain(..).map(|at| (at, std::mem::take(&mut values[at])));
        let mut sum: Sparse = terms.filter(|term| !term.1.is_zero()).collect();
        sum.sort_unstable_by_key(|term| term.0);
        sum
    }
}
