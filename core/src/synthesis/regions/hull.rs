//! Planes that cut points off from a convex hull, in floating point.
//!
//! In fifty dimensions the plane with the widest margin for one point cuts off few others. Tilting it
//! to take in the nearest of those, a few at a time, saves most of the planes.

use crate::linear::{Guess, Inequalities, Mark, dot};

/// The points that are taken in at once. Each failure moves on to the next number.
const BATCHES: [usize; 8] = [4, 2, 1, 1, 1, 1, 1, 1];
/// The longest normal that tilting may lead to, at a margin of one. It bounds the weights.
const LONGEST: f64 = 100.0;
/// A floor counts so many times, since rounding cannot make up for missing it.
const FLOOR_WEIGHT: f64 = 100.0;

/// The unknowns are a plane's normal, and its height over the centre in radii.
pub(super) struct Hull {
    centre: Vec<f64>,
    radius: f64,
    /// For the points inside, the floors, and the points that the last plane cuts off.
    rows: Inequalities,
    /// Where the first two kinds end.
    ends: [usize; 2],
    start: Mark,
}

impl Hull {
    /// A normal's product with each of the `floors` must not be negative.
    pub(super) fn new(dimension: usize, points: &[Vec<f64>], floors: &[Vec<f64>]) -> Self {
        let mean = |at| points.iter().map(|it| it[at] / points.len() as f64).sum();
        let centre: Vec<f64> = (0..dimension).map(mean).collect();
        let offsets = || points.iter().map(|it| it.iter().zip(&centre).map(|(a, b)| a - b));
        let radius = offsets().flatten().fold(1.0, |most, it| it.abs().max(most));
        let mut numbers: Vec<f64> = offsets().flat_map(|it| it.chain([-radius, 0.0])).collect();
        for floor in floors {
            numbers.extend(floor.iter().map(|it| it * FLOOR_WEIGHT).chain([0.0, 0.0]));
        }
        let rows = Inequalities::new(numbers, dimension + 2);
        Self { centre, radius, ends: [points.len(), rows.count()], start: rows.mark(), rows }
    }

    /// The normal of a plane that has `point` below it, and as many of the `others` as come cheaply;
    /// or the points inside that seem to rule one out. Also returns the work done.
    pub(super) fn cut(&mut self, point: &[f64], mut others: Vec<&[f64]>) -> (Guess, usize) {
        self.rows.undo(self.start.clone());
        let dimension = self.centre.len();
        if self.ends[0] == 0 {
            return (Guess::Vector(vec![0.0; dimension]), 0);
        }
        self.exclude(point);
        let (guess, mut work) = self.rows.shortest(f64::INFINITY);
        let Guess::Vector(mut plane) = guess else { return (guess, work) };
        let mut failures = 0;
        while let Some(&batch) = BATCHES.get(failures) {
            work += others.len() * (10 + dimension / 2);
            let nearest = self.take_nearest(&plane, &mut others, batch);
            if nearest.is_empty() {
                break;
            }
            let mark = self.rows.mark();
            nearest.into_iter().for_each(|it| self.exclude(it));
            let (guess, spent) = self.rows.shortest(LONGEST);
            work += spent;
            if let Guess::Vector(tilted) = guess {
                plane = tilted;
            } else {
                self.rows.undo(mark);
                failures += 1;
            }
        }
        plane.truncate(dimension);
        (Guess::Vector(plane), work)
    }

    /// Whether a normal in integers cuts off the last plane's own point, and most of its others.
    pub(super) fn is_cut_by(&self, normal: &[f64]) -> bool {
        let ([inside, floors], count) = (self.ends, self.rows.count());
        let height = |at: usize| dot(&self.rows.row(at)[..normal.len()], normal);
        let holds_for = |points: &mut dyn Iterator<Item = usize>| {
            let lowest = points.map(height).fold(f64::INFINITY, f64::min);
            let is_cut = |&at: &usize| -height(at) < lowest - 0.5;
            (floors..count).take(1).all(|at| is_cut(&at))
                && 10 * (floors..count).filter(is_cut).count() >= 9 * (count - floors)
        };
        (inside..floors).all(|at| height(at) >= 0.0)
            && holds_for(&mut self.rows.tightest().iter().copied().filter(|&at| at < inside))
            && holds_for(&mut (0..inside))
    }

    fn exclude(&mut self, point: &[f64]) {
        let offsets = self.centre.iter().zip(point).map(|(centre, own)| centre - own);
        self.rows.push(offsets.chain([self.radius, 1.0]));
    }

    /// Takes the lowest points that the plane does not cut off.
    fn take_nearest<'p>(
        &self,
        plane: &[f64],
        others: &mut Vec<&'p [f64]>,
        count: usize,
    ) -> Vec<&'p [f64]> {
        let normal = &plane[..self.centre.len()];
        let level = dot(&self.centre, normal) + self.radius * plane[normal.len()];
        let mut lowest: Vec<(f64, usize)> = Vec::new();
        for (at, point) in others.iter().enumerate() {
            let height = dot(point, normal) - level;
            if height > -0.5 && lowest.get(count - 1).is_none_or(|it| height < it.0) {
                lowest.insert(lowest.partition_point(|it| it.0 <= height), (height, at));
                lowest.truncate(count);
            }
        }
        lowest.sort_unstable_by_key(|it| it.1);
        lowest.into_iter().rev().map(|it| others.swap_remove(it.1)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn segment() -> Hull {
        Hull::new(2, &[vec![0.0, 0.0], vec![2.0, 0.0]], &[])
    }

    #[test]
    fn a_plane_tilts_to_take_in_other_points() {
        let (point, other) = ([3.0, 0.0], [1.0, 1.0]);
        let cuts_other = |others| {
            let Guess::Vector(normal) = segment().cut(&point, others).0 else { panic!("no plane") };
            let lowest = dot(&normal, &[2.0, 0.0]).min(0.0);
            assert!(dot(&normal, &point) < lowest);
            dot(&normal, &other) < lowest
        };
        assert!(!cuts_other(vec![]));
        assert!(cuts_other(vec![&other]));
    }

    #[test]
    fn a_point_inside_has_no_plane() {
        let guess = segment().cut(&[1.0, 0.0], vec![]).0;
        assert!(matches!(&guess, Guess::Conflict(it) if it.contains(&0) && it.contains(&1)));
    }
}
