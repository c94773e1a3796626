//! The step player. A run is a list of printed steps, so it survives edits for as long as it can.

use std::collections::BTreeSet;

use memsyn_core::behaviour::Causes;
use memsyn_core::budget::{Budget, Outcome, Stop, optional};
use memsyn_core::diagnostic::Code;
use memsyn_core::document::Block;
use memsyn_core::formats::dot::{Part, Picture, draw_causes};
use memsyn_core::model::{ActionId, Count, MembraneId, Net, PlaceId, Spec, StateId, Step};
use memsyn_core::semantics::{Dice, Machine, Stepper};
use memsyn_core::syntax::{Item, Role, Tree, items, print};

use super::plot::{Plot, Series};

const MOST_STEPS: usize = 100;
/// Listing a marking's steps may take this much work. Past that, so many are drawn instead.
const LISTING_WORK: u64 = 2_000_000;
const SAMPLES: usize = 12;
/// Random steps make a run no longer than this.
const LONGEST: usize = 10_000;
/// The steps at the end of a run that its causal graph shows, for ever smaller panels.
const CAUSAL_STEPS: [usize; 4] = [24, 10, 5, 2];

/// What the user has done with the player.
#[derive(Clone, Copy, Default)]
pub struct Play<'a> {
    /// The steps of the run so far, as printed.
    pub fired: &'a [String],
    /// After those, up to so many random ones, by this seed.
    pub advance: usize,
    pub seed: u64,
    /// The rules of the step being put together, once for each time that they were clicked.
    pub picked: &'a [Part],
    pub wants_causes: bool,
}

#[derive(Debug, Default)]
pub struct Run {
    /// The start of the wanted run, as far as it can be fired.
    pub fired: Vec<String>,
    /// The steps enabled after it, and how many more there are.
    pub steps: Vec<String>,
    pub more: usize,
    /// The rules that can be in a step, beside any that are picked.
    pub enabled: Vec<ActionId>,
    pub state: Option<StateId>,
    pub state_name: Option<String>,
    pub marking: Option<Vec<Count>>,
    pub gone: Vec<MembraneId>,
    /// The ways that objects went in the last step, as ids of parts.
    pub moves: Vec<[String; 2]>,
    /// Why the steps are not all listed, unless it is a deadlock.
    pub note: Option<String>,
    /// The picked rules, and a step that holds them if one was found.
    pub draft: Option<(String, Option<String>)>,
    pub counts: Vec<Series>,
    /// The widest first.
    pub causes: Vec<Picture>,
}

impl Run {
    fn list(&mut self, mut steps: Vec<Step>, print: impl Fn(&Step) -> String) {
        steps.sort_by(|a, b| a.size().cmp(&b.size()).then_with(|| a.cmp(b)));
        self.more = steps.len().saturating_sub(MOST_STEPS);
        self.steps = steps.iter().take(MOST_STEPS).map(print).collect();
    }

    fn reach(&mut self, spec: &Spec, state: Option<StateId>) {
        (self.state, self.state_name) =
            (state, state.filter(|&it| spec.runs.is_named(it)).map(|it| spec.states[it].clone()));
    }
}

pub(super) fn through_spec(spec: &Spec, play: Play) -> Run {
    let mut run = Run::default();
    if spec.states.is_empty() {
        return run;
    }
    let ((sorted, starts), mut random) = (spec.adjacency(), fastrand::Rng::with_seed(play.seed));
    let leaving = |state: StateId| &sorted[starts[state]..starts[state.0 as usize + 1]];
    let mut state = spec.initial;
    for at in 0..play.length() {
        let next = match play.fired.get(at) {
            Some(step) => {
                leaving(state).iter().find(|&&it| print::step(spec, spec.step_of(it)) == *step)
            }
            None => random.choice(leaving(state)),
        };
        let Some(&arc) = next else { break };
        run.moves = vec![[state, spec.arcs[arc].target].map(|it| Part::State(it).id())];
        run.fired.push(print::step(spec, spec.step_of(arc)));
        state = spec.arcs[arc].target;
    }
    run.reach(spec, Some(state));
    let steps: Vec<Step> = leaving(state).iter().map(|&it| spec.step_of(it).clone()).collect();
    run.enabled = BTreeSet::from_iter(steps.iter().flat_map(Step::keys)).into_iter().collect();
    run.list(steps, |step| print::step(spec, step));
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

impl Play<'_> {
    fn length(&self) -> usize {
        self.fired.len().max(self.fired.len().saturating_add(self.advance).min(LONGEST))
    }
}

pub(super) fn can_run(block: &Block) -> bool {
    block.is_sound_but(&[Code::UnspannedArc, Code::RealisesMismatch])
}

/// `block` is the net's own, or that of the spec that it was synthesised from. The run is followed
/// in `spec` too, as far as that has it.
pub(super) fn through_net(
    net: &Net,
    block: &Block,
    spec: Option<&Spec>,
    play: Play,
    budget: &Budget,
) -> Outcome<Run> {
    if !can_run(block) {
        return Ok(Run {
            note: Some("Mend the block's errors to run it.".into()),
            ..Run::default()
        });
    }
    let machine = &Machine::of(net);
    let mut player = Player {
        machine,
        dice: Dice::new(machine, play.seed),
        marking: machine.start(),
        run: Run::default(),
    };
    match player.replay(play, spec.filter(|it| !it.states.is_empty()), budget) {
        Err(Stop::Cancelled) => return Err(Stop::Cancelled),
        Err(stop) => player.run.note = Some(format!("The run ends here: {stop}.")),
        Ok(()) => player.offer(play.picked, budget)?,
    }
    let Player { marking, mut run, .. } = player;
    (run.gone, run.marking) =
        (machine.gone(&marking).collect(), (!run.fired.is_empty()).then(|| marking.clone()));
    Ok(run)
}

struct Player<'a> {
    machine: &'a Machine<'a>,
    dice: Dice<'a>,
    marking: Vec<Count>,
    run: Run,
}

impl Player<'_> {
    fn printed(&self, step: &Step) -> String {
        print::step_with(step, |id| &self.machine.source.transitions[id].name)
    }

    fn replay(&mut self, play: Play, spec: Option<&Spec>, budget: &Budget) -> Outcome<()> {
        let (machine, net) = (self.machine, self.machine.source);
        let (mut plot, mut causes) =
            (Plot::new(net, &self.marking), play.wants_causes.then(|| Causes::new(machine)));
        spec.into_iter().for_each(|spec| self.run.reach(spec, Some(spec.initial)));
        let mut advance = |at: usize| {
            budget.spend(2_000 + 40 * (net.transitions.len() + net.places.len()))?;
            let step = match play.fired.get(at) {
                Some(text) => read_step(net, text).filter(|it| machine.is_step(&self.marking, it)),
                None => Some(self.dice.draw(&self.marking).iter().copied().collect())
                    .filter(|it: &Step| !it.is_empty()),
            };
            let (Some(step), mut next) = (step, self.marking.clone()) else { return Ok(false) };
            machine.fire(&mut next, step.items())?;
            if let (Some(spec), Some(state)) = (spec, self.run.state) {
                budget.spend(spec.arcs.len())?;
                self.run.reach(spec, follow(spec, state, net, &step));
            }
            plot.add(&next);
            causes.iter_mut().for_each(|it| it.record(step.items(), &next));
            self.run.fired.push(self.printed(&step));
            (self.run.moves, self.marking) = (moves(net, &step), next);
            Ok(true)
        };
        let outcome = (0..play.length()).map(&mut advance).find(|it| *it != Ok(true));
        self.run.counts = plot.into_series();
        self.run.causes = causes
            .iter()
            .flat_map(|it| CAUSAL_STEPS.map(|last| draw_causes(it, Some(last))))
            .collect();
        self.run.causes.dedup_by(|a, b| a.dot == b.dot);
        outcome.unwrap_or(Ok(true)).map(drop)
    }

    /// What can fire next.
    fn offer(&mut self, picked: &[Part], budget: &Budget) -> Outcome<()> {
        let (machine, mut eligible, mut part) = (self.machine, Vec::new(), Step::default());
        machine.eligible(&self.marking, &mut eligible);
        let grown = |part: &Step, rule| {
            Some(part.adjusted(rule, 1)).filter(|it| machine.fits(&self.marking, &eligible, it))
        };
        for pick in picked {
            if let Part::Transition(rule) = *pick {
                part = grown(&part, rule).unwrap_or(part);
            }
        }
        self.run.enabled =
            eligible.iter().copied().filter(|&it| grown(&part, it).is_some()).collect();
        if !part.is_empty() {
            let whole = self.dice.complete(&self.marking, &part);
            self.run.draft = Some((self.printed(&part), whole.map(|it| self.printed(&it))));
        }
        let listed =
            optional(Stepper::new(machine).enabled(&self.marking, &budget.part(LISTING_WORK)))?;
        let steps = listed.unwrap_or_else(|| {
            self.run.note = Some("These are drawn at random; there are too many to list.".into());
            let drawn =
                (0..SAMPLES).map(|_| self.dice.draw(&self.marking).iter().copied().collect());
            drawn.collect::<BTreeSet<Step>>().into_iter().collect()
        });
        self.run
            .list(steps, |step| print::step_with(step, |id| &machine.source.transitions[id].name));
        Ok(())
    }
}

fn read_step(net: &Net, text: &str) -> Option<Step> {
    let tree = Tree::parse(format!("run {text}"));
    let item = |it: Item| Some((net.transition_named(&tree.name(it.name))?, it.count.unwrap_or(1)));
    items(&tree, &tree.words, Role::Action)
        .map(item)
        .collect::<Option<_>>()
        .filter(|_| tree.errors.is_empty())
}

fn follow(spec: &Spec, state: StateId, net: &Net, step: &Step) -> Option<StateId> {
    let theirs: Option<Step> = step
        .iter()
        .map(|(id, count)| Some((spec.action_named(&net.transitions[id].name)?, count)))
        .collect();
    spec.arcs_from(state)
        .find(|(_, arc)| Some(&spec.steps[arc.step]) == theirs.as_ref())
        .map(|it| it.1.target)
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
