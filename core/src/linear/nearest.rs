//! The shortest vector that meets some inequalities, in floating point. It only proposes: whatever
//! comes of it must be checked in integers.
//!
//! This is least-distance programming by non-negative least squares, after Lawson and Hanson. It uses
//! only the operations that IEEE 754 rounds the same way everywhere.

/// Below this, a number is taken for rounding noise.
const NOISE: f64 = 1e-9;
/// The worst rows that are worked on before all are looked at again.
const SHORTLIST: usize = 24;
/// The tightest rows, which are looked at between the shortlist and all.
const TIGHTEST: usize = 200;

#[derive(Debug)]
pub enum Guess {
    Vector(Vec<f64>),
    /// These rows seem to contradict each other, or to need too long a vector.
    Conflict(Vec<usize>),
    None,
}

/// Each row is `width` numbers, a and then b, and asks for a·y ≥ b.
pub struct Inequalities {
    numbers: Vec<f64>,
    width: usize,
    basis: Basis,
    tightest: Vec<usize>,
}

/// The rows so far, and where the search stood with them.
#[derive(Clone)]
pub struct Mark(usize, Basis);

impl Inequalities {
    pub fn new(numbers: Vec<f64>, width: usize) -> Self {
        Self { numbers, width, basis: Basis::default(), tightest: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.numbers.len() / self.width
    }

    pub fn row(&self, at: usize) -> &[f64] {
        &self.numbers[at * self.width..][..self.width]
    }

    /// Those that the last vector came nearest to breaking.
    pub fn tightest(&self) -> &[usize] {
        &self.tightest
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = f64>) {
        self.tightest.push(self.count());
        self.numbers.extend(row);
    }

    pub fn mark(&self) -> Mark {
        Mark(self.count(), self.basis.clone())
    }

    pub fn undo(&mut self, Mark(count, basis): Mark) {
        self.numbers.truncate(count * self.width);
        self.tightest.retain(|&at| at < count);
        self.basis = basis;
    }

    /// It goes on from the last answer, and stops at the length `most`. Also returns the work done.
    pub fn shortest(&mut self, most: f64) -> (Guess, usize) {
        let Self { numbers, width, basis, tightest } = self;
        let (width, least) = (*width, NOISE.max(1.0 / (1.0 + most * most)));
        let row = |at: usize| &numbers[at * width..][..width];
        let worst_first =
            |a: &(usize, f64), b: &(usize, f64)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
        let (mut shortlist, mut work) = (Vec::<(usize, f64)>::new(), 0);
        for _ in 0..16 * width + 16 {
            // The residual of the last unit vector against the cone of the basis.
            let mut residual = vec![0.0; width];
            residual[width - 1] = 1.0;
            for (&at, weight) in basis.rows.iter().zip(&basis.weights) {
                residual.iter_mut().zip(row(at)).for_each(|(sum, value)| *sum -= weight * value);
            }
            let length = residual[width - 1];
            if length < least {
                let used = basis.rows.iter().zip(&basis.weights).filter(|it| *it.1 > 1e3 * NOISE);
                return (Guess::Conflict(used.map(|it| *it.0).collect()), work);
            }
            work += (SHORTLIST + basis.rows.len()) * width / 2 + 2 * basis.rows.len().pow(2) + 100;
            let shortfall = |at: usize| (at, dot(row(at), &residual));
            // Rows may fall short by a tenth, since rounding to integers costs as much.
            let is_broken = |it: &(usize, f64)| it.1 >= 0.1 * length;
            shortlist = shortlist.into_iter().map(|it| shortfall(it.0)).filter(is_broken).collect();
            if shortlist.is_empty() {
                work += tightest.len() * width / 2;
                shortlist.extend(tightest.iter().map(|&at| shortfall(at)).filter(is_broken));
            }
            if shortlist.is_empty() && tightest.len() < numbers.len() / width {
                work += numbers.len() / 2;
                shortlist.extend((0..numbers.len() / width).map(shortfall));
                if shortlist.len() > TIGHTEST {
                    shortlist.select_nth_unstable_by(TIGHTEST, worst_first);
                    shortlist.truncate(TIGHTEST);
                }
                *tightest = shortlist.iter().map(|it| it.0).collect();
                shortlist.retain(is_broken);
            }
            shortlist.sort_unstable_by(worst_first);
            shortlist.truncate(SHORTLIST);
            let Some(&(best, _)) = shortlist.first() else {
                let vector = residual[..width - 1].iter().map(|it| -it / length);
                return (Guess::Vector(vector.collect()), work);
            };
            if basis.admit(best, &row).is_none() {
                break;
            }
        }
        (Guess::None, work)
    }
}

#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Four sums side by side, which the compiler can put in one register.
    let (mut sums, (a, b)) = ([0.0; 4], (a.chunks_exact(4), b.chunks_exact(4)));
    let rest: f64 = a.remainder().iter().zip(b.remainder()).map(|(a, b)| a * b).sum();
    for (a, b) in a.zip(b) {
        (0..4).for_each(|at| sums[at] += a[at] * b[at]);
    }
    sums[0] + sums[1] + sums[2] + sums[3] + rest
}

/// The rows that have a positive weight, with the Cholesky factor of their products.
#[derive(Clone, Default)]
struct Basis {
    rows: Vec<usize>,
    weights: Vec<f64>,
    factor: Vec<Vec<f64>>,
}

impl Basis {
    /// `None` if the row depends on the others.
    fn admit<'r>(&mut self, new: usize, row: &impl Fn(usize) -> &'r [f64]) -> Option<()> {
        let mut line = self.forward(self.rows.iter().map(|&at| dot(row(at), row(new))).collect());
        let rest = dot(row(new), row(new)) - dot(&line, &line);
        line.push((rest > NOISE).then(|| rest.sqrt())?);
        self.factor.push(line);
        self.rows.push(new);
        self.weights.push(0.0);
        loop {
            let best = self.backward(
                self.forward(self.rows.iter().map(|&at| row(at)[row(at).len() - 1]).collect()),
            );
            // Move towards the best weights, as far as none turns negative.
            let stops = self.weights.iter().zip(&best).enumerate().filter(|it| *it.1.1 <= 0.0);
            let stops = stops.map(|(at, (now, best))| (at, now / (now - best).max(NOISE)));
            let Some((gone, share)) = stops.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                self.weights = best;
                return Some(());
            };
            self.weights.iter_mut().zip(best).for_each(|(now, best)| *now += share * (best - *now));
            self.remove(gone);
        }
    }

    /// Rotations make the factor triangular again.
    fn remove(&mut self, gone: usize) {
        self.rows.remove(gone);
        self.weights.remove(gone);
        self.factor.remove(gone);
        for at in gone..self.factor.len() {
            let (a, b) = (self.factor[at][at], self.factor[at][at + 1]);
            let length = (a * a + b * b).sqrt();
            for line in &mut self.factor[at..] {
                let (x, y) = (line[at], line[at + 1]);
                (line[at], line[at + 1]) = ((a * x + b * y) / length, (a * y - b * x) / length);
            }
            self.factor[at].pop();
        }
    }

    fn forward(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (at, line) in self.factor.iter().enumerate() {
            values[at] = (values[at] - dot(&line[..at], &values[..at])) / line[at];
        }
        values
    }

    fn backward(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (at, line) in self.factor.iter().enumerate().rev() {
            let value = values[at] / line[at];
            values[..at].iter_mut().zip(line).for_each(|(other, share)| *other -= value * share);
            values[at] = value;
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_shortest_vector_or_the_rows_in_conflict() {
        let mut rows = Inequalities::new(vec![2.0, 0.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0], 3);
        let is_first = |guess: Guess| match guess {
            Guess::Vector(it) => (it[0] - 0.5).abs() < NOISE && (it[1] - 1.0).abs() < NOISE,
            _ => false,
        };
        assert!(is_first(rows.shortest(f64::INFINITY).0));
        let mark = rows.mark();
        rows.push([-2.0, 0.0, 1.0]);
        let guess = rows.shortest(f64::INFINITY).0;
        assert!(matches!(&guess, Guess::Conflict(rows) if rows == &[0, 3]), "{guess:?}");
        rows.undo(mark);
        assert!(is_first(rows.shortest(2.0).0));
        assert!(matches!(rows.shortest(1.0).0, Guess::Conflict(_)));
    }
}
