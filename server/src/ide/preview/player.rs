//! The step player. A run is a list of printed steps, so it survives edits for as long as it can.

use memsyn_core::budget::{Budget, Outcome, Stop};
use memsyn_core::diagnostic::Code;
use memsyn_core::document::Block;
use memsyn_core::formats::dot::Part;
use memsyn_core::model::{ActionId, Count, Net, PlaceId, Spec, StateId, Step};
use memsyn_core::semantics::{Stepper, fire};
use memsyn_core::syntax::print;

const MOST_STEPS: usize = 100;

#[derive(Debug, Default)]
pub struct Run {
    /// The start of the wanted run, as far as it can be fired.
    pub fired: Vec<String>,
    /// The steps enabled after it, and how many more there are.
    pub steps: Vec<String>,
    pub more: usize,
    pub enabled: Vec<ActionId>,
    pub state: Option<StateId>,
    pub state_name: Option<String>,
    pub marking: Option<Vec<Count>>,
    /// The ways that objects went in the last step, as ids of parts.
    pub moves: Vec<[String; 2]>,
    /// Why no step is listed, unless it is a deadlock.
    pub note: Option<String>,
}

impl Run {
    fn list(&mut self, mut steps: Vec<Step>, print: impl Fn(&Step) -> String) {
        self.enabled = steps.iter().flat_map(Step::keys).collect();
        self.enabled.sort_unstable();
        self.enabled.dedup();
        steps.sort_by(|a, b| a.size().cmp(&b.size()).then_with(|| a.cmp(b)));
        self.more = steps.len().saturating_sub(MOST_STEPS);
        self.steps = steps.iter().take(MOST_STEPS).map(print).collect();
    }

    fn reach(&mut self, spec: &Spec, state: Option<StateId>) {
        (self.state, self.state_name) =
            (state, state.filter(|&it| spec.runs.is_named(it)).map(|it| spec.states[it].clone()));
    }
}

pub(super) fn through_spec(spec: &Spec, wanted: &[String]) -> Run {
    let mut run = Run::default();
    if spec.states.is_empty() {
        return run;
    }
    let mut state = spec.initial;
    for step in wanted {
        let Some((_, arc)) = spec
            .arcs_from(state)
            .find(|(_, arc)| print::step(spec, &spec.steps[arc.step]) == *step)
        else {
            break;
        };
        run.moves = vec![[state, arc.target].map(|it| Part::State(it).id())];
        run.fired.push(step.clone());
        state = arc.target;
    }
    run.reach(spec, Some(state));
    run.list(
        spec.arcs_from(state).map(|(_, arc)| spec.steps[arc.step].clone()).collect(),
        |step| print::step(spec, step),
    );
    run.note = match (spec.open[state], spec.runs.is_tight(state)) {
        (_, true) => Some(
            "These are the steps that runs take here. The system's tab has all that can fire."
                .into(),
        ),
        (true, _) => Some("This state is open: the spec does not say all that follows.".into()),
        _ => None,
    };
    run
}

/// `block` is the net's own, or that of the spec that it was synthesised from.
pub(super) fn through_net(
    net: &Net,
    block: &Block,
    spec: Option<&Spec>,
    wanted: &[String],
    budget: &Budget,
) -> Outcome<Run> {
    let mut run = Run::default();
    if !block.is_sound_but(&[Code::UnspannedArc, Code::RealisesMismatch]) {
        run.note = Some("Mend the block's errors to run it.".into());
        return Ok(run);
    }
    match play(&mut run, net, spec.filter(|it| !it.states.is_empty()), wanted, budget) {
        Err(Stop::Cancelled) => return Err(Stop::Cancelled),
        Err(stop) => run.note = Some(format!("The steps cannot be listed: {stop}.")),
        Ok(()) => {}
    }
    Ok(run)
}

fn play(
    run: &mut Run,
    net: &Net,
    spec: Option<&Spec>,
    wanted: &[String],
    budget: &Budget,
) -> Outcome<()> {
    let printed = |step: &Step| print::step_with(step, |id| &net.transitions[id].name);
    let machine = memsyn_core::semantics::Machine::of(net);
    let (mut stepper, mut marking) = (Stepper::new(&machine), net.initial_marking());
    spec.into_iter().for_each(|spec| run.reach(spec, Some(spec.initial)));
    let mut enabled = stepper.enabled(&marking, budget)?;
    for text in wanted {
        let Some(step) = enabled.iter().find(|step| printed(step) == *text).cloned() else { break };
        fire(net, &mut marking, step.items())?;
        if let (Some(spec), Some(state)) = (spec, run.state) {
            let theirs: Option<Step> = step
                .iter()
                .map(|(id, count)| Some((spec.action_named(&net.transitions[id].name)?, count)))
                .collect();
            run.reach(
                spec,
                spec.arcs_from(state)
                    .find(|(_, arc)| Some(&spec.steps[arc.step]) == theirs.as_ref())
                    .map(|it| it.1.target),
            );
        }
        run.fired.push(text.clone());
        (run.moves, run.marking) = (moves(net, &step), Some(marking.clone()));
        enabled = stepper.enabled(&marking, budget)?;
    }
    run.list(enabled, printed);
    Ok(())
}

fn moves(net: &Net, step: &Step) -> Vec<[String; 2]> {
    let place =
        |id: PlaceId| net.notation.pick(Part::Place(id), Part::Objects(net.places[id].home)).id();
    let mut moves = Vec::new();
    for (id, transition) in step.keys().map(|id| (Part::Transition(id).id(), &net.transitions[id]))
    {
        moves.extend(transition.takes().keys().map(|from| [place(from), id.clone()]));
        moves.extend(transition.gives().keys().map(|to| [id.clone(), place(to)]));
    }
    moves.dedup();
    moves
}
