//! The language server, as a client sees it.

use std::time::Instant;

use fastrand::Rng;
use memsyn_core::formats::Format;
use memsyn_core::model::Spec;
use memsyn_core::syntax::print;
use serde_json::json;

use crate::client::Client;
use crate::families::{Specs, shuffled};
use crate::measure::{memsyn, table};

pub fn run(specs: &Specs) {
    table(
        "From an edit to a fresh verdict",
        &["Spec", "Arcs", "Median", "95th percentile", "Fresh `check`, median", "95th percentile"],
    );
    for name in ["bits 8 seq", "tissue 4 lmax", "philosophers 7 seq", "tissue 8 lmax"] {
        let spec = shuffled(name);
        let mut fresh = Vec::new();
        let times = edits(&spec, 100, |round, text| {
            if round % 4 == 0 {
                fresh.push(1e3 * memsyn(&["check", &specs.save_text("edited.msyn", text)]).seconds);
            }
        });
        let cells = [times, fresh].map(|mut it| {
            format!("{:.1} ms | {:.1} ms", percentile(&mut it, 50), percentile(&mut it, 95))
        });
        println!("| {name} | {} | {} |", spec.arcs.len(), cells.join(" | "));
    }
    while_busy(specs);
    memory();
}

/// The milliseconds to the verdict after each slip, and after undoing it, in turn.
pub fn edits(spec: &Spec, rounds: usize, mut observe: impl FnMut(usize, &str)) -> Vec<f64> {
    let (mut client, rng) = (Client::with(&print::spec(spec)), &mut Rng::with_seed(1));
    client.pull();
    let round =
        |round| slip_and_undo(&mut client, rng, spec.states.len(), |text| observe(round, text));
    (0..rounds).flat_map(round).collect()
}

pub fn percentile(values: &mut [f64], percent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) * percent / 100]
}

/// Removes or retargets a random arc, then restores it. Returns the milliseconds to each verdict.
fn slip_and_undo(
    client: &mut Client,
    rng: &mut Rng,
    states: usize,
    mut observe: impl FnMut(&str),
) -> [f64; 2] {
    let from = rng.usize(client.text.find("-> ").unwrap()..client.text.rfind("-> ").unwrap());
    let target = from + client.text[from..].find("-> ").unwrap() + 3;
    let (start, end) = (
        client.text[..target].rfind('\n').unwrap(),
        target + client.text[target..].find('\n').unwrap(),
    );
    let (range, new) = if rng.bool() {
        (start..end, String::new())
    } else {
        (target..end, format!("q{}", rng.usize(..states)))
    };
    let old = client.text[range.clone()].to_owned();
    [(range.clone(), &new), (range.start..range.start + new.len(), &old)].map(|(range, text)| {
        client.edit(range, text);
        let sent = Instant::now();
        client.pull();
        let taken = sent.elapsed().as_secs_f64();
        observe(&client.text);
        1e3 * taken
    })
}

/// Requests are timed only until the verdict on a large spec arrives, from when the text has been read.
fn while_busy(specs: &Specs) {
    table("While `bits 16 seq` is being decided", &["Request", "Answered", "95th percentile"]);
    let text = std::fs::read_to_string(specs.save(&shuffled("bits 16 seq"), Format::Msyn)).unwrap();
    let mut client = Client::with("");
    let mut times = [Vec::new(), Vec::new()];
    for round in 0..5 {
        client.open(&text.replace("Source", &format!("Source{round}")));
        let at = client.about(json!({"position": client.position(text.find("-> q").unwrap() + 5)}));
        let verdict = client.ask("textDocument/diagnostic", client.about(json!({})));
        client.request("textDocument/definition", at.clone());
        while !client.passed_over.iter().any(|it| it["id"] == verdict) {
            for (method, times) in
                ["textDocument/hover", "textDocument/completion"].into_iter().zip(&mut times)
            {
                let sent = Instant::now();
                client.request(method, at.clone());
                let was_busy = !client.passed_over.iter().any(|it| it["id"] == verdict);
                times.extend(was_busy.then(|| 1e3 * sent.elapsed().as_secs_f64()));
            }
        }
    }
    for (name, times) in ["hover", "completion"].into_iter().zip(&mut times) {
        println!("| {name} | {} | {:.1} ms |", times.len(), percentile(times, 95));
    }
}

fn memory() {
    table("Editing `tissue 8 lmax`", &["Edits", "Resident memory"]);
    let spec = shuffled("tissue 8 lmax");
    let (mut client, rng) = (Client::with(&print::spec(&spec)), &mut Rng::with_seed(2));
    for edits in (2..=1_000).step_by(2) {
        slip_and_undo(&mut client, rng, spec.states.len(), |_| {});
        if [100, 500, 1_000].contains(&edits) {
            let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id()))
                .unwrap_or_default();
            let kilobytes = status
                .split("VmRSS:")
                .nth(1)
                .and_then(|rest| rest.split_whitespace().next()?.parse::<f64>().ok());
            println!(
                "| {edits} | {} |",
                kilobytes.map_or("only measured on Linux".into(), |it| format!(
                    "{:.0} MB",
                    it * 1024e-6
                ))
            );
        }
    }
}
