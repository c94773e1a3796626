//! The supported interface, used as another crate would.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use memsyn_core::{
    Class, Format, Input, Limit, Mode, Options, Point, Realisation, ReasonKind, Spec, Step, System,
    Verdict, check, synthesise,
};

use crate::support::BMS0;
use crate::support::tape::property;

const ORDERS: &str = include_str!("../../../examples/inseparable.msyn");
const PUMP: &str = include_str!("../../../examples/pump.msyn");
const SQUARES: &str = include_str!("../../../examples/squares.msyn");

fn parsed(text: &str) -> Spec {
    text.parse().unwrap()
}

fn realised(spec: &Spec, options: &Options) -> Realisation {
    spec.synthesise(options).decided().unwrap().unwrap()
}

fn codes(error: &memsyn_core::Error) -> Vec<&'static str> {
    let mut codes: Vec<_> = error.messages().iter().map(|it| it.code).collect();
    codes.sort_unstable();
    codes.dedup();
    codes
}

#[test]
fn a_built_spec_is_the_written_one() {
    property(400, |tape| {
        let mode = tape.pick(&[Mode::Free, Mode::Max, Mode::Lmax, Mode::Seq]);
        let (mut built, mut text) = (Spec::builder("S"), format!("spec S {{\nmode {mode}\n"));
        built.mode(mode);
        if tape.flip() {
            built.membrane("skin", None, ["a"]).membrane("cell", Some("skin"), ["b"]);
            text += "membrane skin { actions a; membrane cell { actions b } }\n";
        }
        if tape.below(4) == 0 {
            built.sets().allow_inhibitors();
            text += "semantics set; allow inhibitors\n";
        }
        if tape.below(4) == 0 {
            let class = tape.pick(&[Class::Pure, Class::Bound(2), Class::FreeChoice]);
            built.require(class);
            text += &format!("require {class}\n");
        }
        let steps = ["a".into(), "b".into(), Step::from(["a", "b"]), Step::from([("a", 2)])];
        for source in 0..1 + tape.below(4) {
            let [source, target] =
                [source.min(tape.below(4)), source + tape.below(2)].map(|it| format!("q{it}"));
            let step = &steps[tape.pick(&[0, 0, 1, 1, 2, 3])];
            built.arc(&source, step.clone(), &target);
            text += &format!("{source} -{step}-> {target}\n");
        }
        if tape.below(4) == 0 {
            built.open("q1");
            text += "open q1\n";
        }
        match (built.build(), (text + "}").parse::<Spec>()) {
            (Ok(built), Ok(read)) => {
                assert_eq!(built.to_string(), read.to_string());
                assert!(built.membranes().eq(read.membranes()));
                let [first, second] = [&built, &read].map(|it| {
                    it.synthesise(&Options::new()).decided().unwrap().map(|it| format!("{it:?}"))
                });
                assert_eq!(first, second);
                assert_eq!(first, synthesise(&built.to_string()).ok());
                assert_eq!(
                    first.is_some(),
                    built.decide(&Options::new()).decided().unwrap().is_some()
                );
            }
            (built, read) => assert_eq!(codes(&built.unwrap_err()), codes(&read.unwrap_err())),
        }
        Some(())
    });
}

#[test]
fn any_name_on_one_line_stays_a_name() {
    for name in ["mode", "a b", "\"", "\\", "{x}", "// no", "e\u{301}", "2", "λ", "\t", "\u{2028}"]
    {
        let mut builder = Spec::builder(name);
        let spec = builder.membrane(name, None, [name]).arc(name, name, "end").build().unwrap();
        let again = parsed(&spec.to_string());
        assert_eq!(again.arcs().next().unwrap().step(), Step::from(name));
        assert_eq!((again.name(), again.initial()), (spec.name(), spec.initial()));
        let whole = format!("{spec}{}", realised(&spec, &Options::new()).system());
        assert!(check(&whole).iter().all(|it| !it.is_error), "{whole}");
    }
}

#[test]
fn a_faulty_call_is_named_by_its_number() {
    let fault = |calls: fn(&mut memsyn_core::SpecBuilder) -> &mut memsyn_core::SpecBuilder| {
        let error = calls(Spec::builder("S").arc("q", "a", "r")).build().unwrap_err();
        let last = error.messages().last().unwrap();
        (last.line, last.code)
    };
    assert_eq!(fault(|it| it.arc("q", "a", "s")), (3, "nondeterministic"));
    assert_eq!(fault(|it| it.arc("r", "two\nlines", "s")), (3, "syntax"));
    assert_eq!(fault(|it| it.arc("r", "b", "")), (3, "syntax"));
    assert_eq!(fault(|it| it.arc("r", Step::default(), "s")), (3, "empty-step"));
    assert_eq!(fault(|it| it.run([""; 0])), (3, "syntax"));
    assert_eq!(fault(|it| it.arc("r", "\0", "s")), (3, "syntax"));
    assert_eq!(fault(|it| it.run([Step::default()])), (3, "empty-step"));
    assert_eq!(fault(|it| it.membrane("cell", Some("skin"), ["a"])), (3, "unknown-name"));
    assert_eq!(fault(|it| it.arc("r", [("b", u64::MAX)], "s")).0, 3);
    assert_eq!(fault(|it| it.require(Class::Bound(u64::MAX))).0, 3);
    assert_eq!(fault(|it| it.locality("x", ["a"]).membrane("y", None, [])).0, 4);
    assert_eq!(fault(|it| it.membrane("x", None, ["a"]).membrane("y", None, [])).0, 4);
}

#[test]
fn a_no_gives_its_reasons() {
    let Verdict::Unrealisable(reasons) = parsed(ORDERS).decide(&Options::new()) else { panic!() };
    let [reason] = &reasons[..] else { panic!("{reasons:?}") };
    assert_eq!((reason.kind(), reason.step()), (ReasonKind::Inseparable, None));
    assert_eq!((reason.states(), reason.arcs().len()), (&["left".into(), "right".into()][..], 4));
    assert_eq!(reason.message(), &check(ORDERS)[0]);

    let mut word = Spec::builder("Word");
    for (at, letter) in ["a", "b", "b", "a", "a"].into_iter().enumerate() {
        word.mode(Mode::Seq).arc(at.to_string(), letter, (at + 1).to_string());
    }
    let Verdict::Unrealisable(reasons) = word.build().unwrap().synthesise(&Options::new()) else {
        panic!()
    };
    assert_eq!(
        (reasons[0].kind(), reasons[0].step()),
        (ReasonKind::Unblockable, Some(&"a".into()))
    );
    assert_eq!((reasons[0].states(), reasons[0].blamed()), (&["2".to_owned()][..], &[][..]));
}

#[test]
fn steps_that_contradict_each_other_have_kinds_of_their_own() {
    let first = |text| match parsed(text).decide(&Options::new()) {
        Verdict::Unrealisable(all) => (all[0].kind(), all[0].step().unwrap().to_string()),
        other => panic!("{other:?}"),
    };
    assert_eq!(first("spec S { q -{2*a}-> r }"), (ReasonKind::MissingStep, "{a}".into()));
    let both = "spec S { mode max; q -{2*a}-> r; q -{a}-> s; open r, s }";
    assert_eq!(first(both), (ReasonKind::NotMaximal, "{2*a}".into()));
}

#[test]
fn each_reason_has_its_own_message() {
    let ring = (0..60).map(|at| format!("q{at} -{{a}}-> q{}\n", (at + 1) % 60));
    let text = format!("spec S {{ mode seq\n{}q9 -{{b}}-> q9 }}", ring.collect::<String>());
    let Verdict::Unrealisable(reasons) = parsed(&text).decide(&Options::new()) else { panic!() };
    assert_eq!(reasons.len(), check(&text).len());
    for reason in reasons {
        let is_inseparable = reason.kind() == ReasonKind::Inseparable;
        assert_eq!(is_inseparable, reason.message().code == "state-separation");
    }
}

#[test]
fn a_limit_is_neither_yes_nor_no() {
    let (spec, system) = (parsed(PUMP), BMS0.parse::<System>().unwrap());
    let flag = Arc::new(AtomicBool::new(false));
    let watching = Options::new().cancel_flag(flag.clone());
    assert!(matches!(spec.decide(&watching), Verdict::Realised(_)));
    flag.store(true, Ordering::Relaxed);
    for (options, limit) in
        [(watching, Limit::Cancelled), (Options::new().budget(1), Limit::Budget)]
    {
        assert_eq!(spec.decide(&options).decided().unwrap_err(), limit);
        assert_eq!(spec.synthesise(&options).decided().unwrap_err(), limit);
        assert_eq!(system.run(1, 10, &options).unwrap_err(), limit);
        assert_eq!(system.explore(&options.depth(3)).unwrap_err(), limit);
    }
    let few = system.explore(&Options::new().depth(4).max_states(5));
    assert!(matches!(few, Err(Limit::Size { most: 5, what: "states", .. })));
    let analysis = system.analyse(&Options::new().budget(1)).unwrap();
    assert_eq!((analysis.limit(), analysis.is_live()), (Some(Limit::Budget), None));
}

#[test]
fn regions_follow_the_arcs() {
    let language = ORDERS.replace("spec Orders {", "spec Orders { mode seq; equivalence language");
    let runs = "spec R { mode max; run 2*a b !a; run 2*a b b !* }";
    for (text, fewest) in [(PUMP, true), (PUMP, false), (&language, false), (runs, false)] {
        let spec = parsed(text);
        let result = realised(&spec, &Options::new().fewest_places(fewest));
        assert_eq!(result.is_proved_minimal(), fewest);
        assert_eq!(result.regions().count(), result.system().places().count());
        for region in result.regions() {
            let tokens = |state: &str| region.tokens().find(|it| it.0 == state).unwrap().1;
            assert_eq!(tokens(spec.initial()), region.place().initial());
            for arc in spec.arcs() {
                let sum = |side: Step| -> u64 {
                    arc.step().iter().map(|(action, count)| count * side.count(action)).sum()
                };
                let left = tokens(arc.source()) - sum(region.takes());
                assert_eq!(left + sum(region.gives()), tokens(arc.target()));
            }
            for rule in result.system().rules() {
                let taken = rule.takes().find(|it| it.0 == region.place()).map_or(0, |it| it.1);
                assert_eq!(taken, region.takes().count(rule.name()));
            }
        }
    }
}

#[test]
fn runs_imply_steps() {
    let mut builder = Spec::builder("S");
    let spec = builder.mode(Mode::Seq).run(["a", "b", "b", "a", "a"]).build().unwrap();
    let yes = spec.decide(&Options::new()).decided().unwrap().unwrap();
    let [implied] = yes.implied_steps().unwrap() else { panic!("{yes:?}") };
    assert_eq!(implied.step(), &"a".into());
    assert!(spec.states().any(|it| it == implied.state()) && !implied.arcs().is_empty());
    builder.run(["a".into(), "b".into(), Point::Forbid("a".into())]);
    assert!(builder.build().unwrap().decide(&Options::new()).decided().unwrap().is_none());
}

#[test]
fn every_format_is_written_and_read_again() {
    let spec = parsed("spec Lamp { mode seq; off -{up}-> on; on -{down}-> off }");
    let system = realised(&spec, &Options::new()).system().clone();
    let steps = |spec: Spec| spec.arcs().map(|it| it.step()).collect::<Vec<_>>();
    for format in [Format::Msyn, Format::Apt, Format::Aldebaran, Format::Petrify] {
        let text = spec.write(format).unwrap().text().to_owned();
        assert_eq!(steps(Input::new(text).spec().unwrap()), steps(spec.clone()));
    }
    for format in [Format::Msyn, Format::Apt, Format::Petrify, Format::Pnml] {
        let wide = system.write(format).unwrap().text().encode_utf16().collect::<Vec<_>>();
        let bytes: Vec<u8> = [0xFEFF].iter().chain(&wide).flat_map(|it| it.to_le_bytes()).collect();
        let read = Input::new(bytes).format(format).mode(Mode::Seq).system().unwrap();
        assert_eq!(steps(read.explore(&Options::new()).unwrap()), steps(spec.clone()));
    }
    let squares: System = SQUARES.parse().unwrap();
    for format in [Format::PLingua, Format::PLingua5] {
        let read = Input::new(squares.write(format).unwrap().text()).system().unwrap();
        assert_eq!(read.rules().filter(|it| it.dissolves()).count(), 2);
    }
    for format in [Format::Dot, Format::Tikz, Format::Json] {
        assert!(system.write(format).unwrap().text().contains("down"));
        assert!(Input::new("").format(format).system().is_err());
    }
    assert!(spec.write(Format::Pnml).is_err() && squares.to_net().is_err());
    assert!(system.to_net().unwrap().is_net() && !system.is_net());
    assert_eq!(Format::of_ending("PNML"), Some(Format::Pnml));
}

#[test]
fn text_that_cannot_be_read_is_refused_wherever_it_stands() {
    let text = "spec S { q -{a}-> r }\nnet N { place }\n";
    assert_eq!(synthesise(text).unwrap_err()[0].code, "syntax");
    assert_eq!(text.parse::<Spec>().unwrap_err().messages()[0].line, 2);
    let two = "spec S { q -{a}-> r }\nspec T { q -{b}-> r }\n";
    assert!(two.parse::<Spec>().unwrap_err().to_string().contains("`S` and `T`"));
    assert_eq!(Input::new(two).block("T").spec().unwrap().name(), "T");
    assert!(two.parse::<System>().is_err() && Input::new([0, 159, 0, 0, 1]).spec().is_err());
}

#[test]
fn a_system_is_run_and_analysed() {
    let squares: System = SQUARES.parse().unwrap();
    for seed in 0..20 {
        let run = squares.run(seed, 1_000, &Options::new()).unwrap();
        assert!(run.has_halted() && run.configurations().len() == run.steps().len() + 1);
        let count = run.end().objects().find(|it| it.0.name() == "c").unwrap().1;
        assert_eq!((count.isqrt().pow(2), run.end().dissolved().len()), (count, 2));
    }
    let runs: Vec<_> = (0..50).map(|it| squares.run(it, 1_000, &Options::new()).unwrap()).collect();
    let ends: HashSet<_> = runs.iter().map(|it| it.end()).collect();
    assert_eq!(ends.len(), runs.iter().map(|it| it.steps().len()).collect::<HashSet<_>>().len());
    let binding = "system B { mode seq; membrane m { objects 4*free; rule bind: 2*free -> bound
        rule never: 5*free -> 5*free } }";
    let analysis = binding.parse::<System>().unwrap().analyse(&Options::new()).unwrap();
    assert_eq!((analysis.states(), analysis.arcs(), analysis.most_tokens()), (3, 2, Some(4)));
    assert_eq!(analysis.laws().unwrap()[0].to_string(), "free + 2·bound = 4");
    assert_eq!(analysis.dead().unwrap()[0].name(), "never");
    let halt = analysis.halting().next().unwrap();
    assert_eq!((halt.path().len(), halt.configuration().to_string()), (2, "2*bound".into()));
}

/// A test's thread, like any that a caller spawns, has a stack of 2 MB.
#[test]
fn the_deepest_input_fits_on_an_ordinary_stack() {
    let nested = |depth: usize, [open, close]: [&str; 2], inner: &str| {
        let opened: String = (0..depth).map(|at| open.replace('#', &at.to_string())).collect();
        opened + inner + &close.repeat(depth)
    };
    for depth in [990, 100_000] {
        let membranes = nested(depth, ["membrane m# {\n", "}\n"], "actions a\n");
        let spec = format!("spec S {{\n{membranes}q -{{a}}-> r }}").parse::<Spec>();
        assert_eq!(spec.is_ok(), depth < 1_000);
        for system in spec.iter().map(|it| realised(it, &Options::new()).system().clone()) {
            for format in [Format::Msyn, Format::PLingua, Format::Pnml] {
                Input::new(system.write(format).unwrap().text()).system().unwrap();
            }
            for format in [Format::Dot, Format::Tikz, Format::Json] {
                let _ = system.write(format);
            }
        }
        let program =
            |body: &str| format!("@model<transition>\ndef main() {{ @mu = []'1; {body} }}");
        let texts = [
            program(&format!("@ms(1) = a*{};", nested(depth, ["(", ")"], "1"))),
            program(&format!("@ms(1) = a*({}1);", "1+".repeat(depth))),
            program(&nested(depth, ["{", "}"], "")),
            program("call f();") + "def f() { call f(); }",
            format!(
                "<pnml><net id='n'>{}</net></pnml>",
                nested(depth, ["<page id='p#'>", "</page>"], "")
            ),
        ];
        texts.into_iter().for_each(|text| drop(Input::new(text).system()));
    }
}
