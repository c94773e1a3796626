//! Other people's nets: each is explored, and a net is synthesised from its graph.

use std::path::Path;
use std::sync::Arc;

use memsyn_core::budget::Budget;
use memsyn_core::formats::{Format, ReadOptions, read};
use memsyn_core::model::{Mode, Net, Spec};
use memsyn_core::semantics::{Bounds, explore, peaks};

use crate::apt::Race;
use crate::editor::{edits, percentile};
use crate::families::{Specs, slipped};
use crate::measure::{geometric_mean, memsyn, table};

/// Under `max`, only the models with at most so many states in `seq` are taken.
const MOST_STATES_FOR_MAX: usize = 8_000;
/// A result counts if it takes no longer.
const SECONDS: f64 = 10.0;
/// Graphs within these bounds should take no longer than a second.
const SMALL: (usize, usize) = (100_000, 1_000);
const MOST_ARCS_EDITED: usize = 25_000;
/// APT is not started on larger graphs.
const MOST_ARCS_FOR_APT: usize = 130_000;

/// With a class, APT takes from 2 to 60 s on many of these.
const RACED_ARCS: std::ops::Range<usize> = 100..12_000;

pub struct Model {
    name: String,
    path: String,
    net: Arc<Net>,
    /// In `seq`.
    graph: Spec,
}

/// The `.msyn` and `.pnml` files of a folder, from the smallest graph up.
pub fn read_folder(folder: &Path) -> Vec<Model> {
    let model = |path: &Path| {
        let format = Format::named(path.extension()?.to_str()?)?;
        let options = ReadOptions { name: "", mode: Some(Mode::Seq) };
        let document = read(std::fs::read_to_string(path).ok()?, format, options);
        let net = document.blocks.iter().find_map(|it| it.net())?.clone();
        let graph = explore(&net, Bounds::default(), &Budget::default()).ok()?;
        Some(Model {
            name: path.file_stem()?.to_str()?.into(),
            path: path.to_str()?.into(),
            net,
            graph,
        })
    };
    let entries = std::fs::read_dir(folder).expect("a folder of models");
    let mut models: Vec<Model> = entries.filter_map(|it| model(&it.ok()?.path())).collect();
    models.sort_by_key(|it| (it.graph.arcs.len(), it.name.clone()));
    models
}

/// The places that something marks or touches.
fn places(net: &Net) -> f64 {
    let used = net.columns().into_iter().zip(&net.places);
    used.filter(|(sides, place)| place.tokens > 0 || sides.iter().any(|it| !it.is_empty())).count()
        as f64
}

pub fn synth(specs: &Specs, models: &[Model], mode: Mode) {
    let title = format!("Models in `{}`", mode.name());
    table(
        &title,
        &["Model", "Actions", "Arcs", "`explore`", "`synth`", "Memory", "Places", "Size"],
    );
    let (mut shares, mut tried, mut slowest_small) = ([Vec::new(), Vec::new()], 0, 0.0f64);
    for model in
        models.iter().filter(|it| mode == Mode::Seq || it.graph.states.len() <= MOST_STATES_FOR_MAX)
    {
        let net = Net { mode, ..Net::clone(&model.net) };
        let graph = explore(&net, Bounds::default(), &Budget::default()).unwrap();
        let (file, result) = (specs.save(&graph, Format::Msyn), specs.save_text("result.msyn", ""));
        let run = memsyn(&["synth", &file, "--to", "net", "-o", &result]);
        let explored = memsyn(&["explore", &model.path, "--mode", mode.name()]);
        let (actions, arcs) = (graph.actions.len(), graph.arcs.len());
        print!("| {} | {actions} | {arcs} | {} | {} | ", model.name, explored.time(), run.time());
        tried += 1;
        if arcs <= SMALL.0 && actions <= SMALL.1 {
            slowest_small = slowest_small.max(run.seconds);
        }
        if run.status != Some(0) || run.seconds > SECONDS {
            println!("no result within {SECONDS} s | | |");
            continue;
        }
        let found = crate::families::net(&std::fs::read_to_string(result).unwrap());
        let own = [places(&found) / places(&net), found.size() as f64 / net.size() as f64];
        println!("{:.0} MB | {:.2} | {:.2} |", run.megabytes, own[0], own[1]);
        shares.iter_mut().zip(own).for_each(|(all, share)| all.push(share));
    }
    let done = shares[0].len();
    let [places, size] = shares.map(|all| {
        format!(
            "{:.2}, at worst {:.2}",
            geometric_mean(&all),
            all.iter().copied().fold(0.0, f64::max)
        )
    });
    println!("\n{done} of {tried} within {SECONDS} s. Places {places}. Size {size}.");
    println!(
        "The slowest of up to {} arcs and {} actions: {slowest_small:.2} s.",
        SMALL.0, SMALL.1
    );
}

pub fn editor(models: &[Model]) {
    table(
        "Models, from an edit to a fresh verdict",
        &["Model", "Arcs", "Median", "95th percentile"],
    );
    let mut all = Vec::new();
    for model in models.iter().filter(|it| (2..=MOST_ARCS_EDITED).contains(&it.graph.arcs.len())) {
        let mut slips: Vec<f64> =
            edits(&model.graph, 40, |_, _| {}).into_iter().step_by(2).collect();
        let [median, high] = [50, 95].map(|percent| percentile(&mut slips, percent));
        println!("| {} | {} | {median:.0} ms | {high:.0} ms |", model.name, model.graph.arcs.len());
        all.extend(slips);
    }
    if !all.is_empty() {
        let [median, high] = [50, 95].map(|percent| percentile(&mut all, percent));
        println!("| all {} edits | | {median:.0} ms | {high:.0} ms |", all.len());
    }
}

pub fn against_apt(specs: &Specs, models: &[Model], jar: &str) {
    let mut race = Race::start("Models against APT", jar);
    let small = models.iter().filter(|it| it.graph.arcs.len() <= MOST_ARCS_FOR_APT);
    small.for_each(|model| race.run(&model.name, &specs.save(&model.graph, Format::Apt)));
    race.finish();
}

/// Walks through the models that have about 50 actions.
pub fn runs(specs: &Specs, models: &[Model]) {
    let columns = [
        "Model",
        "Actions",
        "20 runs: median edit",
        "95th percentile",
        "1,000 runs",
        "Places",
        "`--loose`",
        "Places",
    ];
    table("Runs", &columns);
    for model in models.iter().filter(|it| (45..=58).contains(&it.graph.actions.len())) {
        crate::runs::of_model(specs, &model.name, &model.graph);
    }
}

/// Classes and growing, from the smallest graph up until APT has timed out a few times.
pub fn classes_against_apt(specs: &Specs, models: &[Model], jar: &str) {
    let tried = || models.iter().filter(|it| RACED_ARCS.contains(&it.graph.arcs.len()));
    for class in ["pure", "plain", "safe", "3-bounded"] {
        let mut race = Race::start(&format!("`{class}` against APT"), jar);
        for model in tried() {
            let (file, options) =
                (specs.save(&model.graph, Format::Apt), format!("{class},quick-fail"));
            let ours = ["synth", &file, "--to", "net", "--require", class];
            if !race.run_with(&model.name, &["synthesize", &options, &file], &ours) {
                break;
            }
        }
        race.finish();
    }
    let mut race = Race::start("Growing against APT, with an arc retargeted", jar);
    for (model, broken) in tried().filter_map(|it| Some((it, slipped(&it.graph, true, 1)?))) {
        let file = specs.save(&broken, Format::Apt);
        let ours = ["synth", &file, "--to", "net", "--repair", "grow"];
        if !race.run_with(&model.name, &["overapproximate_synthesize", "none", &file], &ours) {
            break;
        }
    }
    race.finish();
}

pub fn safe(specs: &Specs, models: &[Model]) {
    table("Safe models", &["Model", "`synth`", "With `--require safe`", "Ratio"]);
    let mut worst = 0.0f64;
    for model in
        models.iter().filter(|it| peaks(&it.net, &Budget::default()).0.iter().all(|&it| it <= 1))
    {
        let file = specs.save(&model.graph, Format::Msyn);
        let [any, safe] =
            ["none", "safe"].map(|it| memsyn(&["synth", &file, "--to", "net", "--require", it]));
        assert_eq!(safe.status, Some(0), "{}", model.name);
        println!(
            "| {} | {} | {} | {:.2} |",
            model.name,
            any.time(),
            safe.time(),
            safe.seconds / any.seconds
        );
        worst = worst.max(safe.seconds / any.seconds);
    }
    println!("\nAt worst {worst:.2} times.");
}
