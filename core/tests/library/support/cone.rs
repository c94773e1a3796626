//! The paper's method: the generating rays of each membrane's cone of regions, by double description.
//! It has its own paths, rows and arithmetic, and shares nothing with the engine.

use memsyn_core::model::{MembraneId, Spec, StateId, ids};

use super::reference::Region;

/// Over σ of the initial state, then ω of each action, then ι of each.
type Vector = Vec<i128>;

/// Regions that do all that any compatible one can: the rays, and one for each guard that can block.
pub fn regions(spec: &Spec) -> Vec<Region> {
    let (width, tokens) = (spec.actions.len(), tokens(spec));
    let mut regions = Vec::new();
    for home in spec.membranes.ids() {
        let cone = cone(spec, home, &tokens);
        let mut points: Vec<Vector> = cone.rays.iter().map(|it| it.0.clone()).collect();
        let local = ids(width).filter(|&it| spec.home(it) == home);
        for (action, state) in local.flat_map(|it| (0..tokens.len()).map(move |at| (it, at))) {
            let arcs = spec.arcs.iter().filter(|arc| spec.steps[arc.step].get(action) > 0);
            let mut sources: Vec<StateId> = arcs.map(|arc| arc.source).collect();
            sources.dedup();
            for (is_allowed, sign) in [(spec.allow.promoters, 1), (spec.allow.inhibitors, -1)] {
                if is_allowed && !sources.contains(&StateId(state as u32)) {
                    // If any point of this smaller cone is strict in every row, the sum of its rays is.
                    let mut smaller = cone.clone();
                    for &source in &sources {
                        smaller.cut(&mix(sign, &tokens[source], -sign, &tokens[state]));
                    }
                    let rays = smaller.rays.into_iter().map(|it| it.0);
                    points.extend(rays.reduce(|sum, ray| mix(1, &sum, 1, &ray)));
                }
            }
        }
        regions.extend(points.iter().map(|point| Region {
            home: home.0 as usize,
            tokens: tokens.iter().map(|it| dot(it, point).try_into().unwrap()).collect(),
            takes: point[1..=width].iter().map(|&it| it.try_into().unwrap()).collect(),
        }));
    }
    regions
}

/// ω and ι of an arc's step.
fn sides(spec: &Spec, arc: usize) -> [Vector; 2] {
    let width = spec.actions.len();
    [1, 1 + width].map(|start| {
        let mut side = vec![0; 1 + 2 * width];
        for (action, count) in spec.steps[spec.arcs[arc].step].iter() {
            side[start + action.0 as usize] = count.into();
        }
        side
    })
}

/// σ of each state, along whichever path reaches it first when the arcs are tried last to first.
fn tokens(spec: &Spec) -> Vec<Vector> {
    let mut tokens: Vec<Option<Vector>> = vec![None; spec.states.len()];
    tokens[spec.initial] = Some(unit(spec, 0));
    while tokens.contains(&None) {
        for (at, arc) in spec.arcs.iter().enumerate().rev() {
            if let (Some(before), None) = (&tokens[arc.source], &tokens[arc.target]) {
                let [takes, gives] = sides(spec, at);
                tokens[arc.target] = Some(mix(1, &mix(1, before, -1, &takes), 1, &gives));
            }
        }
    }
    tokens.into_iter().flatten().collect()
}

fn cone(spec: &Spec, home: MembraneId, tokens: &[Vector]) -> Cone {
    let homes = || spec.actions.iter().map(|it| it.home.unwrap());
    let may_take = homes().map(|it| it == home);
    let may_give = homes().map(|it| spec.membranes.are_near(it, home));
    let is_free: Vec<bool> = [true].into_iter().chain(may_take).chain(may_give).collect();
    let axis = |at: usize| (unit(spec, at), (0..is_free.len()).map(|it| it != at).collect());
    let rays = (0..is_free.len()).filter(|&at| is_free[at]).map(axis).collect();
    let mut cone = Cone { rays };
    for (at, arc) in spec.arcs.iter().enumerate() {
        let [takes, gives] = sides(spec, at);
        let left = mix(1, &tokens[arc.source], -1, &takes);
        let after = mix(1, &left, 1, &gives);
        cone.cut(&mix(1, &after, -1, &tokens[arc.target]));
        cone.cut(&mix(-1, &after, 1, &tokens[arc.target]));
        cone.cut(&left);
    }
    cone
}

#[derive(Clone)]
struct Cone {
    /// Each with, for every row so far, whether it is zero there.
    rays: Vec<(Vector, Vec<bool>)>,
}

impl Cone {
    /// Keeps the part where the row is not negative.
    fn cut(&mut self, row: &[i128]) {
        let values: Vec<i128> = self.rays.iter().map(|it| dot(row, &it.0)).collect();
        if values.iter().all(|&it| it >= 0) {
            return;
        }
        let mut kept = Vec::new();
        for ((ray, zeros), &value) in self.rays.iter().zip(&values).filter(|it| *it.1 >= 0) {
            kept.push((ray.clone(), [zeros, &[value == 0][..]].concat()));
            for (other, &below) in self.rays.iter().zip(&values).filter(|it| value * it.1 < 0) {
                let shared: Vec<bool> = zeros.iter().zip(&other.1).map(|(a, b)| a & b).collect();
                let on_face = |it: &&(_, Vec<bool>)| shared.iter().zip(&it.1).all(|(a, b)| a <= b);
                if self.rays.iter().filter(on_face).count() == 2 {
                    let new = mix(-below, ray, value, &other.0);
                    let divisor = new.iter().fold(0, |all, &it| gcd(all, it));
                    let new = new.iter().map(|it| it / divisor).collect();
                    kept.push((new, [shared, vec![true]].concat()));
                }
            }
        }
        self.rays = kept;
    }
}

fn unit(spec: &Spec, at: usize) -> Vector {
    (0..=2 * spec.actions.len()).map(|it| i128::from(it == at)).collect()
}

fn mix(times: i128, a: &[i128], other_times: i128, b: &[i128]) -> Vector {
    a.iter().zip(b).map(|(a, b)| times * a + other_times * b).collect()
}

fn dot(a: &[i128], b: &[i128]) -> i128 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
