//! Growing, splitting and fixing a whole spec.

use std::collections::BTreeSet;

use memsyn_core::budget::Budget;
use memsyn_core::fixes::{Mended, Remedy, mend};
use memsyn_core::model::{ActionId, Mode, Semantics, Spec, StateId, Step};
use memsyn_core::syntax::print;
use memsyn_core::synthesis::{grow, split};

use crate::fixes::fixed;
use crate::support::random::{self, Class};
use crate::support::reference::{boolean_regions, can_fire};
use crate::support::tape::{Tape, property};
use crate::support::{cone, document, errors, spec};

fn mended(text: &str, remedy: Remedy) -> Result<(Mended, String), String> {
    let document = document(text);
    match mend(&document, 0, Some(text), remedy, Default::default(), &Budget::default())
        .expect(text)
    {
        Ok(mended) => {
            let written = mended.text(&document, 0).unwrap();
            assert_eq!(errors(&written), [""; 0], "{text}{written}");
            Ok((mended, written))
        }
        Err(why) => Err(format!("{}: {}; {}", why.code.name(), why.message, why.hint.unwrap())),
    }
}

/// Where the steps of a path of `old` lead in `new`.
fn image(old: &Spec, new: &Spec) -> Vec<StateId> {
    let mut image = vec![None; old.states.len()];
    image[old.initial] = Some(new.initial);
    for arc in old.arcs.iter().cycle().take(old.arcs.len() * old.states.len()) {
        if let Some(source) = image[arc.source] {
            let same = new.arcs_from(source).find(|it| new.steps[it.1.step] == old.steps[arc.step]);
            let target = same.expect("every arc is kept").1.target;
            assert_eq!(*image[arc.target].get_or_insert(target), target);
        }
    }
    image.into_iter().flatten().collect()
}

#[test]
fn growing_adds_only_what_every_region_allows() {
    let mut grown = 0;
    property(200, |tape| {
        let class = tape.pick(&Class::ALL);
        let text = random::slipped(tape, class, 3..=7)?;
        let old = spec(&text);
        (matches!(old.mode, Mode::Free | Mode::Seq) && !old.open.contains(&true)).then_some(())?;
        let growth = grow(&old, &Budget::new(300_000_000)).ok()?.ok()?;
        let (new, image) = (&growth.spec, image(&old, &growth.spec));
        let regions = if old.semantics == Semantics::Set {
            boolean_regions(&old)
        } else {
            cone::regions(&old)
        };
        for a in memsyn_core::model::ids::<StateId>(old.states.len()) {
            let fires = can_fire(&old, &regions, a);
            for (_, arc) in new.arcs_from(image[a]) {
                let dense: Vec<i64> = (0..old.actions.len())
                    .map(|it| new.steps[arc.step].get(ActionId(it as u32)))
                    .collect();
                assert!(fires(&dense), "{text}");
            }
            for b in memsyn_core::model::ids::<StateId>(a.0 as usize) {
                assert_eq!(
                    image[a] == image[b],
                    regions.iter().all(|it| it.tokens[a] == it.tokens[b]),
                    "{text}"
                );
            }
        }
        assert_eq!(
            new.states.len() + growth.merged_states,
            old.states.len() + growth.added_states.len()
        );
        grown += usize::from(!mended(&text, Remedy::Grow).unwrap().0.changes.is_empty());
        Some(())
    });
    assert!(grown > 40, "{grown}");
}

fn random_graph(tape: &mut Tape) -> String {
    let states = 2 + tape.below(4);
    let arc = |tape: &mut Tape, source: usize, target: usize| {
        format!("q{source} -{{{}}}-> q{target}\n", tape.pick(&["a", "b"]))
    };
    let mut arcs = BTreeSet::new();
    for target in 1..states + 3 {
        let source = tape.below(target.min(states));
        let target = if target < states { target } else { tape.below(states) };
        arcs.insert(arc(tape, source, target));
    }
    let class = tape.pick(&[
        "",
        "",
        "require safe",
        "require pure",
        "require choice-free",
        "require free-choice",
    ]);
    format!("spec S {{\nmode seq\n{class}\ninitial q0\n{}}}\n", String::from_iter(arcs))
}

/// The fewest actions, over all ways to give each arc one of three copies.
fn fewest(old: &Spec) -> Option<usize> {
    let copies =
        |number: usize| (0..old.arcs.len()).map(move |at| number / 3usize.pow(at as u32) % 3);
    let labelled = |number| {
        let (mut firsts, mut names) = (Vec::new(), Vec::new());
        for (arc, copy) in old.arcs.iter().zip(copies(number)) {
            let key = (arc.step, copy);
            firsts.extend((!firsts.contains(&key)).then_some(key));
            names.push(firsts.iter().position(|it| *it == key).unwrap());
        }
        (firsts.len(), names)
    };
    let all: BTreeSet<_> = (0..3usize.pow(old.arcs.len() as u32)).map(labelled).collect();
    let head = print::spec(&Spec {
        actions: Vec::new(),
        steps: Vec::new(),
        arcs: Vec::new(),
        ..old.clone()
    });
    let is_realisable = |names: &[usize]| {
        let arcs = old.arcs.iter().zip(names).map(|(arc, name)| {
            format!("{} -{{t{name}}}-> {}\n", old.states[arc.source], old.states[arc.target])
        });
        errors(&format!("{}{}}}", head.strip_suffix("}\n").unwrap(), String::from_iter(arcs)))
            .is_empty()
    };
    all.into_iter().find(|it| is_realisable(&it.1)).map(|it| it.0)
}

#[test]
fn a_split_that_is_proved_least_is_least() {
    let mut proved = 0;
    property(70, |tape| {
        let text = random_graph(tape);
        let old = Spec::clone(document(&text).blocks[0].spec()?);
        let (found, least) = (split(&old, &Budget::default()).unwrap().ok(), fewest(&old));
        assert!(found.is_some() || (least.is_none() && !old.require.is_any()), "{text}");
        if let Some(found) = found {
            assert!(
                found.is_proved_least && least.is_none_or(|it| found.spec.actions.len() <= it),
                "{text}"
            );
            assert_eq!((&found.spec.states, found.spec.arcs.len()), (&old.states, old.arcs.len()));
            for (new, was) in found.spec.arcs.iter().zip(&old.arcs) {
                let name = |spec: &Spec, step: &Step| {
                    spec.actions[step.only().unwrap()].name[..1].to_owned()
                };
                assert_eq!((new.source, new.target), (was.source, was.target));
                assert_eq!(
                    name(&found.spec, &found.spec.steps[new.step]),
                    name(&old, &old.steps[was.step])
                );
            }
            proved += usize::from(
                Some(found.spec.actions.len()) == least && least > Some(old.actions.len()),
            );
            mended(&text, Remedy::Split).unwrap();
        }
        Some(())
    });
    assert!(proved > 20, "{proved}");
}

#[test]
fn every_way_gives_a_realisable_spec_or_names_another() {
    let mut done = [0; 3];
    property(120, |tape| {
        let class = tape.pick(&Class::ALL);
        let text = match tape.flip() {
            true => random::slipped(tape, class, 3..=7)?,
            false => random::runs(tape, class)?.replacen(
                " r",
                tape.pick(&[" !r", " r0 r", " r1 @q0 r"]),
                3,
            ),
        };
        let document = document(&text);
        (document.blocks[0].is_sound() && !errors(&text).is_empty()).then_some(())?;
        for (remedy, count) in Remedy::ALL.into_iter().zip(&mut done) {
            match mend(
                &document,
                0,
                Some(&text),
                remedy,
                Default::default(),
                &Budget::new(400_000_000),
            ) {
                Ok(Ok(mended)) => {
                    assert_eq!(errors(&mended.text(&document, 0).unwrap()), [""; 0], "{text}");
                    *count += 1;
                }
                Ok(Err(why)) => assert!(why.hint.unwrap().contains("--by"), "{text}"),
                Err(stop) => {
                    assert!(!stop.to_string().contains("internal"), "{remedy:?} {stop} {text}")
                }
            }
        }
        Some(())
    });
    assert!(done.iter().all(|&it| it > 10), "{done:?}");
}

#[test]
fn what_is_told() {
    let cases = [
        (Remedy::Grow, "spec S {\n  // Both at once.\n  q0 -{a, b}-> q1\n}"),
        (Remedy::Grow, "spec S { mode seq; q -{a}-> l; q -{a}-> r; r -{b}-> q }"),
        (
            Remedy::Grow,
            "spec S { mode seq; equivalence language; q -{a}-> r; q -{b}-> r; r -{b}-> s; s -{b}-> t; t -{a}-> u; u -{a}-> v }",
        ),
        (Remedy::Grow, "spec S { mode max; q -{a}-> r; q -{2*a}-> s }"),
        (Remedy::Grow, "spec S { mode free; run !a 2*a }"),
        (Remedy::Grow, "spec S { mode free; require pure; q -{a}-> q }"),
        (
            Remedy::Grow,
            "spec S { mode seq; require pure, choice-free; q -{a}-> q; q -{b}-> r; r -{a}-> s; s -{c}-> q; q -{c}-> t }",
        ),
        (Remedy::Split, "spec S { mode seq; q -{a}-> l; q -{a}-> r }"),
        (Remedy::Split, "spec S { mode seq; require safe; run a a !a }"),
        (Remedy::Split, "spec S { mode free; q0 -{a, b}-> q1 }"),
        (Remedy::Fixes, "spec S { mode seq; q -{a}-> r; r -{a}-> r; far -{a}-> q }"),
    ];
    let told = cases.map(|(remedy, text)| match mended(text, remedy) {
        Ok((mended, written)) => format!("> {text}\n{}\n{written}\n", mended.changes.join("\n")),
        Err(why) => format!("> {text}\n{why}\n\n"),
    });
    insta::assert_snapshot!(told.concat());
}

#[test]
fn the_first_line_offers_both_ways() {
    let text = "$0spec S {\n  mode seq\n  q -{a}-> r // first\n  r -{a}-> r\n}\n";
    let split = "// Repair split `a` into 2; 1 action became 2: proved least.\nspec S {\n  mode seq\n  q -{a}-> r // first\n  r -{\"a/1\"}-> r\n}\n";
    assert_eq!(fixed(text, "Split actions until it is realisable"), split);
    let grown = fixed(text, "Grow to the least realisable behaviour");
    assert!(
        grown.starts_with("// Repair merged 1 state into another.")
            && grown.contains("q -{a}-> q // first"),
        "{grown}"
    );
}
