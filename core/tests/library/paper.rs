//! Every worked example in the paper.

use memsyn_core::budget::Budget;
use memsyn_core::model::{Mode, Net, Notation, Side, Step};
use memsyn_core::semantics::{Machine, Stepper, fire, translate};
use memsyn_core::syntax::print;

use crate::support::{BMS0, graph, net};

/// Figure 2.
fn figure_net(mode: Mode) -> Net {
    Net { mode, ..translate(&net(BMS0), Notation::Net).unwrap() }
}

fn step(net: &Net, names: &[&str]) -> Step {
    names.iter().map(|name| (net.transition_named(name).unwrap(), 1)).collect()
}

fn listed(net: &Net, counts: impl Iterator<Item = (usize, i64)>) -> String {
    let mut names: Vec<&str> =
        counts.flat_map(|(at, count)| vec![net.places[at].name.as_str(); count as usize]).collect();
    names.sort_by_key(|name| name.chars().rev().collect::<String>());
    names.join(" ")
}

fn is_enabled(net: &Net, marking: &[i64], names: &[&str]) -> bool {
    Stepper::new(&Machine::of(net))
        .enabled(marking, &Budget::default())
        .unwrap()
        .contains(&step(net, names))
}

fn after(net: &Net, marking: &mut [i64], names: &[&str]) -> String {
    assert!(is_enabled(net, marking, names));
    fire(net, marking, step(net, names).items()).unwrap();
    listed(net, marking.iter().copied().enumerate())
}

#[test]
fn the_net_of_bms0() {
    let expected = "net BMS0 {
  mode lmax
  membrane 1 {
    place a_1 = 1, b_1 = 1, c_1
    transition r11: b_1 -> a_1
    transition r12: a_1 -> b_1, c_2, a_3
    transition r13: b_1 -> a_3, c_1
    membrane 2 {
      place a_2 = 1, b_2 = 1, c_2 = 2
      transition r21: a_2, c_2 -> b_2
      transition r22: b_2 -> a_2
    }
    membrane 3 {
      place a_3, c_3
      transition r31: a_3 -> 2*a_3, c_1, c_3
    }
  }
}
";
    let net = figure_net(Mode::Lmax);
    assert_eq!(print::net(&net), expected);
    assert!(net.is_spanned());
    assert_eq!(net.places.len(), 8);
}

#[test]
fn pre_and_post_multisets() {
    let net = figure_net(Mode::Free);
    let side = |side| {
        listed(
            &net,
            net.side_of_step(&step(&net, &["r11", "r11", "r31"]), side)
                .iter()
                .map(|(it, n)| (it.0 as usize, n)),
        )
    };
    assert_eq!(side(Side::Takes), "b_1 b_1 a_3");
    assert_eq!(side(Side::Gives), "a_1 a_1 c_1 a_3 a_3 c_3");
}

#[test]
fn enabled_steps_of_the_net_and_the_system() {
    let cases: [(&[&str], Mode, bool); 8] = [
        (&["r12", "r21"], Mode::Free, true),
        (&["r12", "r21"], Mode::Max, false),
        (&["r11", "r12", "r21", "r22"], Mode::Max, true),
        (&["r11", "r12"], Mode::Lmax, true),
        (&["r11", "r12"], Mode::Max, false),
        (&["r11"], Mode::Lmax, false),
        (&["r11"], Mode::Seq, true),
        (&["r31"], Mode::Free, false),
    ];
    for (names, mode, expected) in cases {
        for net in [figure_net(mode), Net { mode, ..net(BMS0) }] {
            assert_eq!(
                is_enabled(&net, &net.initial_marking(), names),
                expected,
                "{names:?} in {mode:?}"
            );
        }
    }
}

#[test]
fn a_free_execution() {
    let net = figure_net(Mode::Free);
    assert_eq!(
        after(&net, &mut net.initial_marking(), &["r12", "r21"]),
        "b_1 b_1 b_2 b_2 c_2 c_2 a_3"
    );
}

#[test]
fn the_lmax_computation() {
    let net = figure_net(Mode::Lmax);
    let mut marking = net.initial_marking();
    assert_eq!(after(&net, &mut marking, &["r11", "r12"]), "a_1 b_1 a_2 b_2 c_2 c_2 c_2 a_3");
    assert_eq!(after(&net, &mut marking, &["r21", "r22"]), "a_1 b_1 a_2 b_2 c_2 c_2 a_3");
}

#[test]
fn bms0_to_depth_three() {
    for (mode, states, arcs) in
        [(Mode::Free, 878, 6_488), (Mode::Max, 13, 12), (Mode::Lmax, 170, 339)]
    {
        let spec = graph(&Net { mode, ..net(BMS0) }, Some(3));
        assert_eq!((spec.states.len(), spec.arcs.len()), (states, arcs), "{mode:?}");
        assert!(memsyn_core::synthesise(&print::spec(&spec)).is_ok());
    }
}
