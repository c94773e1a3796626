//! Tests a candidate point against the whole graph, to find the rows that the program still lacks.

use std::collections::VecDeque;

use super::Demand;
use super::rows::{Row, Rows};
use crate::linear::Sparse;
use crate::model::{ActionId, StateId, StepId};
use crate::synthesis::graph::Value;

/// The most rows that one round adds.
const BATCH: usize = 6;

/// Cycle equations that the point breaks, each turned so that it cuts the point off.
pub(super) fn broken_cycles<N: Value>(rows: &Rows, values: &Sparse<N>) -> Vec<Row> {
    let slack = |row: &Row| {
        let terms = &row.constraint.terms;
        let product = |(column, value): &(usize, N)| {
            let at = terms.binary_search_by_key(column, |term| term.0).ok()?;
            Some(value.clone() * terms[at].1.into())
        };
        values.iter().filter_map(product).fold(N::zero(), |sum, product| sum + product)
    };
    let cut = |row: &Row| match slack(row) {
        slack if slack.is_zero() => None,
        slack if slack.is_negative() => Some(row.clone()),
        _ => Some(row.reversed()),
    };
    rows.cycles.iter().filter_map(cut).take(BATCH).collect()
}

/// The known rows that the point breaks worst.
pub(super) fn most_violated(known: &VecDeque<Row>, values: &Sparse<i64>, width: usize) -> Vec<Row> {
    if known.is_empty() {
        return Vec::new();
    }
    let mut dense = vec![0; width];
    values.iter().for_each(|&(column, value)| dense[column] = value);
    let slack = |row: &Row| {
        row.constraint.terms.iter().map(|&(column, weight)| dense[column] * weight).sum::<i64>()
    };
    let mut broken: Vec<(i64, usize)> =
        known.iter().map(slack).zip(0..).filter(|entry| entry.0 < 0).collect();
    broken.sort_unstable();
    broken.iter().take(BATCH / 2).map(|entry| known[entry.1].clone()).collect()
}

/// σ if the point is a region that meets the guard demands, else its worst rows; and the work done.
pub(super) fn sweep<N: Value>(
    rows: &Rows,
    values: &Sparse<N>,
    demands: &[Demand],
) -> (Result<Vec<N>, Vec<Row>>, usize) {
    let graph = rows.graph;
    let point = rows.decode(values);
    let needs = graph.weigh_steps(&point.takes);
    let effect = point.effect();
    let (tokens, deficit) = graph.propagate(&point.roots, &graph.weigh_steps(&effect));
    let mut work = 3 * graph.states() + graph.steps.len();
    work += effect.iter().map(|(action, _)| 2 * graph.steps_with[*action].len()).sum::<usize>();
    let least =
        |states: &[StateId]| states.iter().map(|&state| tokens[state].clone()).reduce(N::min);
    let lowest = |states: &[StateId]| states.iter().copied().min_by_key(|&state| &tokens[state]);

    let mut short: Vec<(N, StepId)> = Vec::new();
    for (action, _) in &point.takes {
        let shortfall = |&(step, _): &(StepId, i64)| {
            work += graph.sources(step).len();
            let least = least(graph.sources(step)).filter(|least| *least < needs[step])?;
            Some((least - needs[step].clone(), step))
        };
        short.extend(
            graph.steps_with[*action].iter().filter_map(shortfall).min_by(|a, b| a.0.cmp(&b.0)),
        );
    }
    short.sort();
    short.dedup();
    let arc_with = |state, holds: &dyn Fn(StepId) -> bool| {
        graph.leaving(state).iter().find(|edge| holds(edge.step)).map(|edge| edge.arc)
    };
    let enabling = |&(_, step): &(N, StepId)| {
        let state = lowest(graph.sources(step))?;
        Some(Row {
            arc: arc_with(state, &|other| other == step),
            ..rows.holds(state, Some(&graph.steps[step]), 0)
        })
    };
    let mut cuts: Vec<Row> = short.iter().take(BATCH).filter_map(enabling).collect();
    cuts.extend(deficit.map(|state| rows.holds(state, None, 0)));

    let occurrence =
        |state, action: ActionId| arc_with(state, &|step| graph.steps[step].get(action) > 0);
    for demand in demands {
        match *demand {
            Demand::Promote(state, action) => {
                work += graph.occurs[action].len();
                let rival =
                    lowest(&graph.occurs[action]).filter(|&rival| tokens[rival] <= tokens[state]);
                cuts.extend(rival.map(|rival| Row {
                    arc: occurrence(rival, action),
                    ..rows.exceeds(rival, state)
                }));
            }
            Demand::Inhibit(state, action) => {
                work += graph.occurs[action].len();
                let rival =
                    graph.occurs[action].iter().rev().copied().max_by_key(|&rival| &tokens[rival]);
                let rival = rival.filter(|&rival| tokens[rival] >= tokens[state]);
                cuts.extend(rival.map(|rival| Row {
                    arc: occurrence(rival, action),
                    ..rows.exceeds(state, rival)
                }));
            }
            _ => {}
        }
    }
    (if cuts.is_empty() { Ok(tokens) } else { Err(cuts) }, work)
}
