//! Words what mending a whole spec has changed, or why it cannot be done.

use crate::budget::Stop;
use crate::diagnostic::{
    Code, Diagnostic, Subject, at_state, enumerate, plural, quote, requirement,
};
use crate::document::SourceMap;
use crate::model::{Id, Mode, Obligation, Spec};
use crate::syntax::print;
use crate::synthesis::{Growth, Obstacle, Splitting};

/// `None` if nothing has changed.
pub fn growth(grown: &Growth) -> Option<String> {
    let (states, arcs, merged) =
        (grown.added_states.len(), grown.added_arcs.len(), grown.merged_states);
    let added = match states {
        0 => format!("added {}", plural(arcs, "arc")),
        _ => format!("added {} and {}", plural(states, "state"), plural(arcs, "arc")),
    };
    let others = if merged == 1 { "another" } else { "others" };
    let parts =
        [(arcs, added), (merged, format!("merged {} into {others}", plural(merged, "state")))];
    let parts: Vec<String> = parts.into_iter().filter(|it| it.0 > 0).map(|it| it.1).collect();
    (!parts.is_empty()).then(|| parts.join(", and "))
}

pub fn splitting(old: &Spec, split: &Splitting) -> Option<String> {
    let mut counts = vec![1; old.actions.len()];
    split.draft.copies().iter().for_each(|it| counts[it.0] += 1);
    let divided = old.actions.iter().zip(counts).filter(|it| it.1 > 1);
    let divided: Vec<String> =
        divided.map(|(it, count)| format!("{} into {count}", quote(&it.name))).collect();
    let least = if split.is_proved_least {
        "proved least"
    } else {
        "the fewest found, and not proved least"
    };
    let (before, after) = (old.actions.len(), split.spec.actions.len());
    (after > before).then(|| {
        format!(
            "split {}; {} became {after}: {least}",
            enumerate(divided.into_iter()),
            plural(before, "action")
        )
    })
}

/// The hint names a way that can work.
pub fn obstacle(spec: &Spec, map: &SourceMap, obstacle: &Obstacle) -> Diagnostic {
    let refusal =
        |span, why: String| Diagnostic::new(Code::Unsupported, span, format!("cannot grow: {why}"));
    // Only there is a split sure to be found.
    let is_splittable =
        spec.mode == Mode::Seq && spec.membranes.count() == 1 && spec.require.is_any();
    let instead = if is_splittable {
        "`--by split` keeps the behaviour, and `--by fixes` edits it"
    } else {
        "`--by fixes` edits the spec, and `--by split` may keep its behaviour"
    };
    let required = map.requirements.first().map_or(map.name, |it| it.1);
    match obstacle {
        Obstacle::Maximality => {
            let why = format!(
                "in mode `{}` a larger step displaces a smaller one, so no behaviour is least",
                spec.mode.name()
            );
            refusal(map.mode.unwrap_or(map.name), why).hint(instead)
        }
        Obstacle::Forbidden(state, step) => {
            let known = Some(*state).filter(|it| it.index() < spec.states.len());
            let point = known.and_then(|state| match spec.obligation(state, step)? {
                Obligation::Forbidden(part) => spec.forbidding(state, &part).next(),
                Obligation::Maximal(..) => None,
            });
            let at = known.map(|it| format!(" {}", at_state(spec, it))).unwrap_or_default();
            let why = format!(
                "every system can fire {}{at}, and a `!` forbids that",
                print::step(spec, step)
            );
            refusal(point.map_or(map.name, |it| map.point(it)), why).hint(instead)
        }
        Obstacle::Unfed(action) => {
            let name = quote(&spec.actions[*action].name);
            refusal(
                map.actions[*action],
                format!("{name} can get no input under {}", requirement(spec.require)),
            )
            .hint(instead)
        }
        Obstacle::Class => {
            let why = format!(
                "under {} the places exclude each other, so no behaviour is least",
                requirement(spec.require)
            );
            refusal(required, why).hint(instead)
        }
        Obstacle::Infinite => {
            Diagnostic::new(Code::Undecided, map.name, "the least realisable behaviour is infinite")
                .about(Subject::Stop(Stop::Infinite))
                .hint(instead)
        }
        Obstacle::Runs => {
            let why =
                "cannot repair this way: the runs would no longer pass the states that they name";
            Diagnostic::new(Code::Unsupported, map.runs.first().map_or(map.name, |it| it.0), why)
                .hint("`--by fixes` edits the runs")
        }
        Obstacle::NoSplit(state) => {
            let why = format!(
                "found no split that helps: the spec still fails {}",
                at_state(spec, *state)
            );
            let can_grow = matches!(spec.mode, Mode::Free | Mode::Seq);
            Diagnostic::new(Code::Unsupported, map.states[*state], why).hint(if can_grow {
                "`--by grow` adds behaviour, and `--by fixes` edits the spec"
            } else {
                "`--by fixes` edits the spec"
            })
        }
    }
}
