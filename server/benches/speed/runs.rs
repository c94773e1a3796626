//! Specs of runs: walks through nets, and words.

use std::time::Instant;

use fastrand::Rng;
use memsyn_core::model::Spec;
use memsyn_core::syntax::print;

use crate::client::Client;
use crate::editor::percentile;
use crate::families::{Specs, shuffled};
use crate::measure::{MEMSYN, once, table};

pub fn run(_: &Specs) {
    let start = Instant::now();
    let words = (1..=12).flat_map(|length| (0..1u32 << length).map(move |bits| (length, bits)));
    let is_solvable = |&(length, bits): &(u32, u32)| {
        let word: String = (0..length).map(|at| [" a", " b"][(bits >> at & 1) as usize]).collect();
        memsyn_core::check(&format!("spec W {{ mode seq; run{word} }}")).is_empty()
    };
    let solvable = words.clone().filter(is_solvable).count();
    println!(
        "\n{solvable} of {} words are solvable, found in {:.2?}.",
        words.count(),
        start.elapsed()
    );
    table("Editing 20 runs of 20 steps", &["Walks through", "Median", "95th percentile"]);
    for name in ["philosophers 7 seq", "tissue 4 lmax", "tissue 4 max", "bits 6 free"] {
        println!("| {name} | {} |", edits(&shuffled(name)));
    }
}

pub fn of_model(specs: &Specs, name: &str, graph: &Spec) {
    let (file, result) =
        (specs.save_text("runs.msyn", &walks(graph, 1_000, 30)), specs.save_text("net.json", ""));
    let cells = [&[][..], &["--loose"]].map(|flags| {
        let done = once(&[&[MEMSYN, "synth", &file, "-o", &result], flags].concat());
        let places =
            std::fs::read_to_string(&result).unwrap_or_default().matches("\"tokens\"").count();
        if done.status == Some(0) {
            format!("{} | {places}", done.time())
        } else {
            "no result | ".into()
        }
    });
    println!("| {name} | {} | {} | {} |", graph.actions.len(), edits(graph), cells.join(" | "));
}

fn walks(graph: &Spec, runs: usize, steps: usize) -> String {
    let ((sorted, starts), rng) = (graph.adjacency(), &mut Rng::with_seed(1));
    let head = print::spec(&Spec {
        states: Vec::new(),
        open: Vec::new(),
        arcs: Vec::new(),
        ..graph.clone()
    });
    let mut text = head.strip_suffix("}\n").unwrap_or_default().to_owned();
    for _ in 0..runs {
        let mut state = graph.initial;
        text += "  run";
        for _ in 0..steps {
            let Some(&arc) = rng.choice(&sorted[starts[state]..starts[state.0 as usize + 1]])
            else {
                break;
            };
            text += &format!(" {}", print::bare_step(graph, graph.step_of(arc)));
            state = graph.arcs[arc].target;
        }
        text += "\n";
    }
    text + "}\n"
}

/// The times to the verdict after taking each run away, and after putting it back.
fn edits(graph: &Spec) -> String {
    let text = walks(graph, 20, 20);
    let (mut client, mut times) = (Client::with(&text), Vec::new());
    client.pull();
    for (start, _) in text.match_indices("  run ") {
        let line = &text[start..=start + text[start..].find('\n').unwrap()];
        for (range, new) in [(start..start + line.len(), ""), (start..start, line)] {
            client.edit(range, new);
            let sent = Instant::now();
            client.pull();
            times.push(1e3 * sent.elapsed().as_secs_f64());
        }
    }
    format!("{:.0} ms | {:.0} ms", percentile(&mut times, 50), percentile(&mut times, 95))
}
