//! Textbook systems: their steps, runs and analysis.

use std::collections::BTreeSet;
use std::sync::Arc;

use memsyn_core::behaviour::{Causes, Laws, Simulation, Survey};
use memsyn_core::budget::{Budget, Stop};
use memsyn_core::document::Model;
use memsyn_core::formats::{Configurations, Format, Target, dot, write};
use memsyn_core::model::{ActionId, Count, Mode, Net, Spec, Step, ids};
use memsyn_core::report::Verdict;
use memsyn_core::report::findings::{equation, headline, pumping};
use memsyn_core::semantics::{Bounds, Dice, Machine, Reach, Stepper, explore};
use memsyn_core::syntax::{Tree, format, print};
use serde_json::{Value, json};

use crate::fixes::cures;
use crate::support::reference::vectors;
use crate::support::running::{Textbook, as_json};
use crate::support::tape::{Tape, property};
use crate::support::{analysis, canonical, errors, graph, net, read_as, report};

const SQUARES: &str = include_str!("../../../examples/squares.msyn");
const DIVIDES: &str = include_str!("../../../examples/divides.msyn");

fn configuration(machine: &Machine, marking: &[Count]) -> Value {
    let mut fields = String::new();
    Configurations::of(machine).push_fields(&mut fields, marking);
    serde_json::from_str(&format!("{{{fields}}}")).unwrap()
}

/// By the number in each rule's name.
fn dense(net: &Net, step: &[(ActionId, Count)]) -> Vec<i64> {
    let mut counts = vec![0; net.transitions.len()];
    step.iter().for_each(|&(rule, times)| {
        counts[net.transitions[rule].name[1..].parse::<usize>().unwrap()] = times
    });
    counts
}

fn survey(net: &Net, depth: Option<usize>) -> Survey {
    Survey::of(net, Bounds { depth, states: 300 }, &Budget::default()).unwrap()
}

fn ends(text: &str, depth: Option<usize>) -> Vec<(usize, Value)> {
    let net = net(text);
    let halting = survey(&net, depth).halting.into_iter();
    halting
        .map(|it| {
            (it.path.len(), configuration(&Machine::of(&net), &it.marking)["objects"].clone())
        })
        .collect()
}

#[test]
fn the_squares_system_halts_with_the_squares() {
    let found: Vec<_> =
        ends(SQUARES, Some(13)).into_iter().map(|it| (it.0, it.1["4"].clone())).collect();
    assert_eq!(found, Vec::from_iter((1..=6).map(|n| (2 * n + 1, json!({"c": n * n})))));
}

#[test]
fn the_divisibility_test_needs_strong_priorities() {
    let answers = |n: usize, k: usize, head: &str| {
        let text = DIVIDES.replace("3*a, 2*c", &format!("{n}*a, {k}*c")).replace("mode max", head);
        BTreeSet::from_iter(ends(&text, None).into_iter().map(|it| it.1["3"].to_string()))
    };
    for (n, k) in (2..10).flat_map(|n| (2..=n).map(move |k| (n, k))) {
        let right = if n % k == 0 { r#"{"yes":1}"# } else { r#"{"no":1}"# };
        assert_eq!(answers(n, k, "mode max"), [right.to_owned()].into(), "{n} {k}");
    }
    assert!(answers(3, 2, "mode max; priorities weak").contains(r#"{"yes":1}"#));
}

#[test]
fn steps_are_listed_drawn_and_fired_by_the_definitions() {
    let (mut compared, budget) = (0, Budget::default());
    property(400, |tape| {
        let system = Textbook::random(tape);
        let (text, mut held) = (system.text(), system.start());
        let net = net(&text);
        let machine = Machine::of(&net);
        let (mut run, mut causes) =
            (Simulation::new(&machine, tape.below(1_000) as u64), Causes::new(&machine));
        while run.steps < 5 && held.iter().flatten().flatten().sum::<i64>() < 14 {
            let expected = system.steps(&held);
            let listed = Stepper::new(&machine).enabled(&run.marking, &budget).unwrap();
            assert!(listed.iter().all(|it| machine.is_step(&run.marking, it)), "{text}");
            assert_eq!(
                Vec::from_iter(
                    listed.iter().map(|it| dense(&net, it.items())).collect::<BTreeSet<_>>()
                ),
                Vec::from_iter(expected.clone()),
                "{text}"
            );
            assert_eq!(listed.len(), expected.len(), "{text}");
            if (1..=12).contains(&expected.len()) {
                let (mut dice, mut drawn) = (Dice::new(&machine, run.steps), BTreeSet::new());
                let mut is_whole = |draws: usize| {
                    drawn.insert(dense(&net, dice.draw(&run.marking)));
                    assert!(drawn.is_subset(&expected), "{text}");
                    drawn == expected && draws > 30
                };
                assert!((0..20_000).any(&mut is_whole), "{text}");
                compared += usize::from(expected.len() > 1);
            }
            assert_eq!(run.advance(&budget).unwrap(), !expected.is_empty(), "{text}");
            if expected.is_empty() {
                break;
            }
            assert!(expected.contains(&dense(&net, &run.fired)), "{text}");
            held = system.after(&held, &dense(&net, &run.fired));
            assert_eq!(configuration(&machine, &run.marking), as_json(&held), "{text}");
            causes.record(&run.fired, &run.marking);
        }
        assert!(causes.uses.iter().all(|it| {
            it.maker.is_none_or(|at| causes.firings[at].step < causes.firings[it.user].step)
        }));
        Some(())
    });
    assert!(compared > 300, "{compared}");
}

#[test]
fn weak_priorities_may_starve_each_other_and_cost_nothing_for_large_counts() {
    let crossed = net("system S { mode max; priorities weak; objects a, b
        rule h: a -> {}; rule k: b -> {}; rule r: b -> {}; rule s: a -> {}; priority h > r; priority k > s }");
    let machine = Machine::of(&crossed);
    let (mut dice, step) = (Dice::new(&machine, 1), [(ActionId(2), 1), (ActionId(3), 1)]);
    assert!((0..200).any(|_| dice.draw(&machine.start()) == step));
    let vast = net("system S { mode max; priorities weak; objects 1000000000001*a
        rule x: a -> x; rule y: a -> y; rule pair: 2*a -> b; priority pair > x, y }");
    assert_eq!(explore(&vast, Bounds::default(), &Budget::new(100_000)).unwrap().arcs.len(), 2);
}

#[test]
fn the_analysis_agrees_with_the_graph() {
    let (mut laws_checked, mut finite) = (0, 0);
    property(400, |tape| {
        let text = Textbook::random(tape).text();
        let net = net(&text);
        let (machine, found) = (Machine::of(&net), survey(&net, Some(6)));
        let reach =
            Reach::of(&machine, Bounds { depth: Some(6), states: 300 }, 0, &Budget::default());
        for law in Laws::of(&net, &Budget::default()).unwrap().invariants.into_iter().flatten() {
            for marking in ids(reach.states()).map(|it| reach.marking(it)) {
                assert_eq!(
                    law.weights.iter().map(|(it, n)| i128::from(n * marking[it])).sum::<i128>(),
                    law.total,
                    "{text}"
                );
            }
            laws_checked += 1;
        }
        for halt in &found.halting {
            let mut marking = machine.start();
            halt.path.iter().for_each(|step| machine.fire(&mut marking, step.items()).unwrap());
            assert_eq!(
                (Dice::new(&machine, 0).draw(&marking).len(), &marking),
                (0, &halt.marking),
                "{text}"
            );
        }
        if found.is_complete {
            let onward = |from: usize| {
                let (mut states, mut rules) = (BTreeSet::from([from]), BTreeSet::new());
                for arc in reach.arcs.iter().cycle().take(reach.arcs.len() * reach.states()) {
                    if states.contains(&(arc.source.0 as usize)) {
                        states.insert(arc.target.0 as usize);
                        rules.extend(reach.steps()[arc.step].keys());
                    }
                }
                (states.contains(&0), rules.len())
            };
            let (all, rules): (Vec<_>, _) =
                ((0..reach.states()).map(onward).collect(), net.transitions.len());
            assert_eq!(found.is_reversible, Some(all.iter().all(|it| it.0)), "{text}");
            assert_eq!(found.is_live, Some(all.iter().all(|it| it.1 == rules)), "{text}");
            assert_eq!(found.dead.unwrap().len(), rules - all[0].1, "{text}");
            finite += 1;
        }
        Some(())
    });
    assert!(laws_checked > 100 && finite > 100, "{laws_checked} {finite}");
}

#[test]
fn the_laws_are_all_the_minimal_ones() {
    property(150, |tape| {
        let side = |tape: &mut Tape| {
            format!(
                "{}*p{}, {}*p{}",
                1 + tape.below(2),
                tape.below(5),
                tape.below(2),
                tape.below(5)
            )
        };
        let rules: String = (0..3)
            .map(|at| format!("transition t{at}: {} -> {}\n", side(tape), side(tape)))
            .collect();
        let net = net(&format!("net N {{ place p0, p1, p2, p3, p4\n{rules}}}"));
        let laws = Laws::of(&net, &Budget::default()).unwrap().invariants.unwrap();
        let supports: BTreeSet<BTreeSet<usize>> =
            laws.iter().map(|it| it.weights.keys().map(|it| it.0 as usize).collect()).collect();
        assert_eq!(supports.len(), laws.len());
        assert!(supports.iter().all(|a| supports.iter().all(|b| a == b || !a.is_subset(b))));
        for weights in vectors(5, &|it| it.iter().all(|&it| it <= 3)) {
            let weights = ids(5).zip(weights).collect();
            if net.transitions.iter().all(|it| it.takes().dot(&weights) == it.gives().dot(&weights))
            {
                let own: BTreeSet<usize> = weights.keys().map(|it| it.0 as usize).collect();
                assert_eq!(
                    BTreeSet::from_iter(
                        supports.iter().filter(|it| it.is_subset(&own)).flatten().copied()
                    ),
                    own,
                    "{rules}"
                );
            }
        }
        Some(())
    });
}

#[test]
fn laws_and_pumps_in_words() {
    let binding = net(
        "net N { place free = 4, bound; transition on: 2*free -> bound; transition off: bound -> 2*free }",
    );
    let laws = Laws::of(&binding, &Budget::default()).unwrap();
    assert_eq!(
        equation(&print::Objects::of(&binding), &laws.invariants.unwrap()[0]),
        "free + 2·bound = 4"
    );
    assert_eq!(laws.cycles.unwrap(), [Step::from_iter([(ActionId(0), 1), (ActionId(1), 1)])]);
    assert_eq!(headline(&binding, &survey(&binding, None)), "never halts · 3 states");
    let text = "net N { mode seq; place shut = 1, open, sink; transition turn: shut -> open; transition drip: open -> open, sink }";
    let found = survey(&net(text), None);
    assert_eq!(
        pumping(&net(text), &found.growing[0]),
        "`sink` grows without bound: after `turn`, `drip` can repeat for ever"
    );
    assert_eq!((found.is_bounded(), found.most_tokens(), found.is_live), (Some(false), None, None));
    assert_eq!(explore(&net(text), Bounds::default(), &Budget::new(10_000)), Err(Stop::Infinite));
    let stopped = net(&text.replace("open, sink }", "open, sink unless 3*sink }"));
    assert_eq!(headline(&stopped, &survey(&stopped, None)), "halts · 5 states");
}

#[test]
fn the_oldest_objects_are_used_first() {
    let net = net(
        "system S { mode seq; objects a, c; rule make: c -> a, d; rule one: a, d -> e; rule two: a, e -> {} }",
    );
    let machine = Machine::of(&net);
    let (mut run, mut causes) = (Simulation::new(&machine, 0), Causes::new(&machine));
    while run.advance(&Budget::default()).unwrap() {
        causes.record(&run.fired, &run.marking);
    }
    let drawn = dot::draw_causes(&causes, None).dot;
    let links: Vec<_> = drawn
        .lines()
        .filter_map(|it| it.trim().split_once(", minlen"))
        .map(|it| it.0.replace(['"', ' '], ""))
        .collect();
    assert_eq!(
        links,
        [
            "start->n0[label=c",
            "start->n1[label=a",
            "n0->n1[label=d",
            "n0->n2[label=a",
            "n1->n2[label=e"
        ]
    );
}

#[test]
fn a_system_survives_printing_and_realises_its_own_graph() {
    let mut translated = 0;
    property(200, |tape| {
        let text = Textbook::random(tape).text();
        let source = net(&text);
        let spec =
            explore(&source, Bounds { depth: Some(3), states: 200 }, &Budget::default()).ok()?;
        let printed = print::net(&source);
        assert_eq!(format(&Tree::parse(printed.clone()), "  ").unwrap(), printed);
        assert_eq!(canonical(&graph(&net(&printed), Some(3))), canonical(&spec));
        let actions = source.frame().actions;
        let renumbered = |step: &Step| {
            step.mapped(|it| source.transition_named(&spec.actions[it].name).unwrap())
        };
        let whole = Spec {
            name: "Own".into(),
            steps: spec.steps.iter().map(renumbered).collect(),
            actions,
            ..spec.clone()
        };
        let claim = print::spec(&whole) + &text.replacen("S {", "S realises Own {", 1);
        assert_eq!(analysis(&claim).verdict(1), Verdict::Realises, "{claim}");
        let plain = Net { mode: Mode::Max, ..source };
        if let Ok(written) = write(&Model::Net(Arc::new(plain.clone())), Target::Pli5)
            && written.warnings.len() == 1
        {
            let back = read_as(Format::Pli, &written.text);
            let sizes =
                |net: &Net| Some(graph(net, Some(2))).map(|it| (it.states.len(), it.arcs.len()));
            assert_eq!(
                sizes(back.blocks[0].net().unwrap()),
                sizes(&plain),
                "{text}{}",
                written.text
            );
            translated += 1;
        }
        Some(())
    });
    assert!(translated > 10, "{translated}");
}

#[test]
fn what_is_told() {
    let system = |body: &str| {
        format!("system S {{ membrane 1 {{ objects a; rule x: a -> a; rule y: a -> a; {body} }} }}")
    };
    let claim = |spec: &str| {
        format!(
            "spec W {{ mode seq; {spec} }}\nsystem S realises W {{ objects a; rule x: a -> b; rule y: a -> a; priority x > y }}"
        )
    };
    let texts = [
        system("priority x > y; priority y > x"),
        system("priority x > x"),
        system("priority x > z; membrane 2 { rule z: a -> a }"),
        system("priority x > yy"),
        system("priority x, y"),
        system("rule z: a -> a dissolves"),
        system("priorities weak; priorities strong"),
        "net N { place p = 1; transition t: p -> {} dissolves; environment }".into(),
        claim("q -{x}-> r; q -{y}-> q"),
        claim("actions x, y; q -{x}-> q"),
        claim("run !x; actions y"),
    ];
    insta::assert_snapshot!(texts.map(|it| report(&it)).concat());
    let refusal =
        write(&Model::Net(Arc::new(net(SQUARES))), Target::Text(Format::Pnml)).unwrap_err();
    assert_eq!(
        refusal.0,
        "this system is not basic: it has dissolution and priorities, which a net cannot hold"
    );
}

#[test]
fn no_word_is_reserved_and_a_fix_opens_the_skin() {
    assert_eq!(
        errors("spec S { priority -{dissolves}-> environment; environment -{a}-> priorities }"),
        [""; 0]
    );
    let named = net("system S { objects dissolves; rule priority: dissolves -> dissolves }");
    assert!(named.is_basic());
    let text = "system S {\n  objects a\n  rule r: a -> $0b out\n}";
    cures(text, "Add `environment`", &[("objects", "environment\n  objects")]);
}

#[test]
fn a_part_of_a_system_shows_where_its_rules_send() {
    let model = Model::Net(Arc::new(net(SQUARES)));
    let near = |size| {
        dot::draw(&model, &dot::Scene { extent: dot::Extent::Near(size), ..Default::default() })
    };
    assert!(near(3).dot.contains("count:") && near(3).dot.contains("<b>4</b>"));
    assert_eq!(near(3).note.unwrap(), "Showing 3 of 7 rules, around the cursor.");
    assert_eq!(near(10).note, None);
}
