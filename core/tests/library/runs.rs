//! Specs of runs: what they mean, what they imply, and how systems are held to them.

use std::collections::BTreeSet;

use memsyn_core::budget::Budget;
use memsyn_core::formats::{Target, write};
use memsyn_core::model::{Mode, Net, Point, Semantics, Spec, StateId, ids};
use memsyn_core::semantics::{Machine, Stepper, fire, replay};
use memsyn_core::syntax::{Tree, format, print};
use memsyn_core::synthesis::{Effort, Fit, Hints, align, decide, realise};

use crate::support::random::{Class, runs};
use crate::support::reference::{boolean_regions, can_fire, vectors};
use crate::support::tape::property;
use crate::support::{codes, cone, document, errors, net, report, spec};

fn result(spec: &Spec, fit: Fit) -> Net {
    realise(spec, fit, Effort::Readable, &Budget::default()).unwrap().unwrap().net
}

/// Fires every run, and returns the marking of each state.
fn markings(net: &Net, spec: &Spec) -> Vec<Vec<i64>> {
    let mut markings = vec![Vec::new(); spec.states.len()];
    for run in &spec.runs.list {
        let mut marking = net.initial_marking();
        for (state, point) in spec.walk(run) {
            markings[state] = marking.clone();
            let enabled =
                Stepper::new(&Machine::of(net)).enabled(&marking, &Budget::default()).unwrap();
            match *point {
                Point::Step(arc) => {
                    assert!(enabled.contains(spec.step_of(arc)));
                    fire(net, &mut marking, spec.step_of(arc).items()).unwrap();
                    markings[spec.arcs[arc].target] = marking.clone();
                }
                Point::Forbid(ref step) => assert!(!enabled.iter().any(|it| step.is_within(it))),
                Point::Name(_) => {}
            }
        }
    }
    markings
}

#[test]
fn a_result_has_the_runs_and_no_region_could_block_more() {
    for class in Class::ALL {
        let mut implying = 0;
        property(120, |tape| {
            let text = runs(tape, class)?;
            let (spec, budget) = (spec(&text), Budget::default());
            let regions = if spec.semantics == Semantics::Set {
                boolean_regions(&spec)
            } else {
                cone::regions(&spec)
            };
            markings(&result(&spec, Fit::Loose), &spec);
            let net = result(&spec, Fit::Tight);
            let most = if spec.mode == Mode::Seq { 1 } else { i64::MAX };
            let free = Net { mode: if most == 1 { Mode::Seq } else { Mode::Free }, ..net.clone() };
            let mut implied = Vec::new();
            for (state, marking) in ids::<StateId>(spec.states.len()).zip(markings(&net, &spec)) {
                let dense = |step: &memsyn_core::model::Step| {
                    ids(spec.actions.len()).map(|it| step.get(it)).collect::<Vec<_>>()
                };
                let own: BTreeSet<_> = Stepper::new(&Machine::of(&free))
                    .enabled(&marking, &budget)
                    .unwrap()
                    .iter()
                    .map(dense)
                    .collect();
                let fits = can_fire(&spec, &regions, state);
                let forced =
                    vectors(spec.actions.len(), &|it| it.iter().sum::<i64>() <= most && fits(it));
                assert_eq!(
                    own,
                    forced.into_iter().filter(|it| it.iter().any(|&it| it > 0)).collect(),
                    "{text}"
                );
                let listed: Vec<_> =
                    spec.arcs_from(state).map(|it| dense(&spec.steps[it.1.step])).collect();
                let is_listed = |step: &Vec<i64>| {
                    listed.iter().any(|it| it.iter().zip(step).all(|(a, b)| a >= b))
                };
                implied.extend((!own.iter().all(is_listed)).then_some(state));
            }
            let found = decide(&spec, &Hints::default(), &budget).unwrap().implied;
            assert_eq!(found.iter().map(|it| it.state).collect::<Vec<_>>(), implied, "{text}");
            implying += usize::from(!implied.is_empty());
            assert_eq!(print::spec(&crate::support::spec(&print::spec(&spec))), print::spec(&spec));
            Some(())
        });
        assert!(implying >= 5, "{class:?}: {implying}");
    }
}

/// These are too many for the linear program, so planes are guessed. Any system that has the runs,
/// such as their source, can do all that a tight result does.
#[test]
fn a_result_for_many_runs_does_only_what_they_imply() {
    let (rng, budget) = (&mut fastrand::Rng::with_seed(1), Budget::default());
    let mut text = String::from("spec S { mode seq");
    for _ in 0..80 {
        let mut is_on = [false; 12];
        text += "\nrun";
        for bit in (0..25).map(|_| rng.usize(..12)) {
            is_on[bit] ^= true;
            text += &format!(" {}{bit}", if is_on[bit] { "on" } else { "off" });
        }
    }
    let spec = spec(&(text + "}"));
    let bit = |k| format!("objects o{k}; rule on{k}: o{k} -> i{k}; rule off{k}: i{k} -> o{k}\n");
    let source = net(&format!("system B {{ mode seq; {} }}", (0..12).map(bit).collect::<String>()));
    let (source, net) = (align(&source, &spec).unwrap(), result(&spec, Fit::Tight));
    let machines = [Machine::of(&net), Machine::of(&source)];
    let [mut stepper, mut in_source] = machines.each_ref().map(Stepper::new);
    let (source_markings, mut implied) = (markings(&source, &spec), Vec::new());
    for (state, marking) in ids::<StateId>(spec.states.len()).zip(markings(&net, &spec)) {
        let enabled = stepper.enabled(&marking, &budget).unwrap();
        assert!(enabled.len() <= 12);
        let possible = in_source.enabled(&source_markings[state], &budget).unwrap();
        assert!(enabled.iter().all(|it| possible.contains(it)));
        implied.extend((enabled.len() > spec.arcs_from(state).count()).then_some(state));
    }
    let found = decide(&spec, &Hints::default(), &budget).unwrap().implied;
    assert_eq!(found.iter().map(|it| it.state).collect::<Vec<_>>(), implied);
    assert!(!implied.is_empty() && net.places.len() < 500, "{}", net.places.len());
}

#[test]
fn replay_refuses_a_net_that_misses_any_demand_of_a_run() {
    let system = "objects 2*p; rule a: p -> q; rule b: q -> p";
    for (mode, body, holds) in [
        ("seq", "run @x a b @x a a !a @y", true),
        ("seq", "run a b b", false),
        ("seq", "run a b !a", false),
        ("seq", "run @x a b a @x", false),
        ("seq", "run @x a b @y", false),
        ("seq", "require bound 2; run a b", true),
        ("seq", "require safe; run a b", false),
        ("max", "run 2*a 2*b", true),
        ("max", "run a b", false),
    ] {
        let spec = spec(&format!("spec S {{ mode {mode}; {body} }}"));
        let net = net(&format!("system N {{ mode {mode}; {system} }}"));
        let replayed = replay(&align(&net, &spec).unwrap(), &spec, &Budget::default());
        assert_eq!(replayed.is_ok(), holds, "{body}: {replayed:?}");
    }
}

/// APT's `find_words` has the same counts.
#[test]
fn the_solvable_words_are_as_many_as_known() {
    let solvable = |length: usize| {
        let is_solvable = |bits: &u32| {
            let word: String =
                (0..length).map(|at| [" a", " b"][(bits >> at & 1) as usize]).collect();
            codes(&format!("spec W {{ mode seq; run{word} }}")).is_empty()
        };
        (0..1 << (length - 1)).filter(is_solvable).count()
    };
    assert_eq!((5..=12).map(solvable).collect::<Vec<_>>(), [15, 27, 45, 72, 110, 162, 230, 319]);
}

#[test]
fn messages_name_a_point_by_its_steps() {
    const GATE: &str = "spec G { mode lmax; run @empty 2*load !unload 2*work unload @empty }\n";
    let system = |rules: &str| format!("{GATE}system S realises G {{ {rules} }}");
    let texts = [
        "spec S { mode seq; run a b b a a }".into(),
        "spec S { mode seq; run a b !a b a a }".into(),
        "spec S { mode max; run a; run {a, b} }".into(),
        "spec S { run a b @left; run b a @right }".into(),
        "spec S { run a @p; run a @q }".into(),
        "spec S { run a; run @lost b }".into(),
        "spec S { run a ! ; run {a, b\n run a {} b @ }".into(),
        "spec S { mode seq; run a 2*b }".into(),
        system("objects 2*x; rule load: x -> y; rule work: 2*y -> z; rule unload: z -> 2*x"),
        system("objects 3*x; rule load: x -> y; rule work: y -> z; rule unload: 2*z -> 2*x"),
        system("objects 2*x; rule load: x -> y; rule work: y -> z; rule unload: 2*z -> x"),
        system("objects 2*x; rule load: x -> y; rule work: y -> y; rule unload: 2*y -> 2*x"),
    ];
    insta::assert_snapshot!(texts.map(|text: String| report(&text)).join("\n"));
}

#[test]
fn a_broken_run_costs_no_other_statement() {
    for broken in
        ["run !", "run a !", "run {a, b", "run a @", "run 2 a", "run a, b", "run", "run a*2"]
    {
        let text =
            format!("spec S {{\n  {broken}\n  run c d\n  q -{{e}}-> r\n}}\nspec T {{ run x }}");
        let document = document(&text);
        let spec = document.blocks[0].spec().unwrap();
        assert_eq!(errors(&text), ["syntax"], "{broken}");
        assert!(["c", "d", "e"].iter().all(|it| spec.action_named(it).is_some()), "{broken}");
        assert!(document.blocks[1].is_sound(), "{broken}");
    }
}

#[test]
fn no_word_is_reserved_and_fmt_knows_runs() {
    assert_eq!(codes("spec S { run -{a}-> require; require -{run}-> equivalence }"), [""; 0]);
    let tidy = format(&Tree::parse("spec S {\nrun  @ q 2 * a ! { a,b }  ! *\n}\n".into()), "  ");
    assert_eq!(tidy.unwrap(), "spec S {\n  run @q 2*a !{a, b} !*\n}\n");
}

#[test]
fn a_language_lets_states_share_a_marking() {
    let arcs = "s -{a}-> x; x -{b}-> l; s -{b}-> y; y -{a}-> r";
    assert_eq!(errors(&format!("spec S {{ mode seq; {arcs} }}")), ["state-separation"]);
    assert_eq!(errors(&format!("spec S {{ mode seq; equivalence language; {arcs} }}")), [""; 0]);
}

#[test]
fn other_formats_get_the_graph_only_where_it_means_the_same() {
    let written = |body: &str| {
        let model = document(&format!("spec S {{ mode seq; {body} }}")).blocks.remove(0).model;
        write(&model, Target::named("aut").unwrap()).map(|it| it.text).map_err(|it| it.0)
    };
    let graph = written("p -{a}-> q; q -{b}-> p");
    assert!(graph.is_ok());
    assert_eq!(written("run @p !b a @q !a b @p"), graph);
    assert_eq!(written("p -{a}-> q; run a b @p !b"), graph);
    assert_eq!(
        written("run @p !b a b @p").unwrap_err(),
        "Aldebaran has no runs, and these do not list all that can fire after `@p a`"
    );
    assert!(written("p -{a}-> q; run !a").unwrap_err().contains("has no `!`"));
}
