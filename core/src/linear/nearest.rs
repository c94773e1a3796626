//! The shortest vector that meets some inequalities, in floating point. It only proposes: whatever
//! comes of it must be checked in integers.
//!
//! This is least-distance programming by non-negative least squares, after Lawson and Hanson. It uses
//! only the operations that IEEE 754 rounds the same way everywhere.

/// Below this, a number is taken for rounding noise.
const NOISE: f64 = 1e-9;
/// The worst rows that are worked on before all are looked at again.
const SHORTLIST: usize = 24;

#[derive(Debug)]
pub enum Guess {
    Vector(Vec<f64>),
    /// These rows seem to contradict each other.
    Conflict(Vec<usize>),
    None,
}

/// Each row is `width` numbers, a and then b, and asks for a·y ≥ b. Also returns the work done.
pub fn shortest(rows: &[f64], width: usize) -> (Guess, usize) {
    let row = |at: usize| &rows[at * width..][..width];
    let (mut basis, mut shortlist, mut work) = (Basis::default(), Vec::<(usize, f64)>::new(), 0);
    for _ in 0..16 * width + 16 {
        // The residual of the last unit vector against the cone of the basis.
        let mut residual = vec![0.0; width];
        residual[width - 1] = 1.0;
        for (&at, weight) in basis.rows.iter().zip(&basis.weights) {
            residual.iter_mut().zip(row(at)).for_each(|(sum, value)| *sum -= weight * value);
        }
        let length = residual[width - 1];
        if length < NOISE {
            let used = basis.rows.iter().zip(&basis.weights).filter(|it| *it.1 > 1e3 * NOISE);
            return (Guess::Conflict(used.map(|it| *it.0).collect()), work);
        }
        work += (SHORTLIST + basis.rows.len()) * width / 2 + 2 * basis.rows.len().pow(2) + 100;
        // Rows may fall short by a tenth, since rounding to integers costs as much.
        let broken =
            |at: usize| Some((at, dot(row(at), &residual))).filter(|it| it.1 >= 0.1 * length);
        shortlist = shortlist.into_iter().filter_map(|it| broken(it.0)).collect();
        if shortlist.is_empty() {
            work += rows.len() / 2;
            shortlist.extend((0..rows.len() / width).filter_map(broken));
        }
        shortlist.sort_by(|a, b| b.1.total_cmp(&a.1));
        shortlist.truncate(SHORTLIST);
        let Some(&(best, _)) = shortlist.first() else {
            return (
                Guess::Vector(residual[..width - 1].iter().map(|it| -it / length).collect()),
                work,
            );
        };
        if basis.admit(best, &row).is_none() {
            break;
        }
    }
    (Guess::None, work)
}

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
#[derive(Default)]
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
        let Guess::Vector(found) = shortest(&[2.0, 0.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0], 3).0
        else {
            panic!("there is a vector");
        };
        assert!((found[0] - 0.5).abs() < NOISE && (found[1] - 1.0).abs() < NOISE, "{found:?}");
        let guess = shortest(&[1.0, 0.0, 1.0, 0.0, 1.0, 1.0, -2.0, 0.0, 1.0], 3).0;
        assert!(matches!(&guess, Guess::Conflict(rows) if rows == &[0, 2]), "{guess:?}");
    }
}
