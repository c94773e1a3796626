//! The benchmark: `cargo bench --bench speed -- [--models FOLDER] [--apt APT.jar] [SECTION...] [FILE...]`.
//!
//! It prints the tables of `docs/performance.md`. The sections are `synth`, `wide`, `scaling`, `broken`,
//! `explore`, `budget`, `editor`, `runs` and `running`; without any argument it runs them all. `--models` measures the nets in a
//! folder, and `--apt` compares those, or else the families, with APT; `classes` and `runs` choose what is
//! measured on them. Any other argument is a file to time.

mod apt;
mod budget;
#[path = "../../../tests/support/client.rs"]
mod client;
mod commands;
mod editor;
mod families;
mod measure;
mod models;
mod running;
mod runs;

use families::Specs;
use memsyn_core::model::Mode;

/// As in the program, for the sections that call the library.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Section = (&'static str, fn(&Specs));

const SECTIONS: [Section; 9] = [
    ("synth", commands::synth),
    ("wide", commands::wide),
    ("scaling", commands::scaling),
    ("broken", commands::broken),
    ("explore", commands::explore),
    ("budget", budget::run),
    ("editor", editor::run),
    ("runs", runs::run),
    ("running", running::run),
];

fn main() {
    let mut arguments: Vec<String> =
        std::env::args().skip(1).filter(|it| it != "--bench").collect();
    if arguments.first().is_some_and(|it| it == measure::LAUNCH) {
        return measure::launch(&arguments[1..]);
    }
    let wants_all = arguments.is_empty();
    let [apt, models] = ["--apt", "--models"].map(|flag| {
        let at = arguments.iter().position(|it| it == flag)?;
        arguments.drain(at..arguments.len().min(at + 2)).nth(1)
    });
    let folder = tempfile::tempdir().expect("a temporary folder");
    let specs = Specs::new(folder.path());
    for (name, run) in SECTIONS {
        if wants_all || arguments.iter().any(|it| it == name) {
            run(&specs);
        }
    }
    let asks = |word: &str| arguments.iter().any(|it| it == word);
    match (models.map(|it| models::read_folder(it.as_ref())), apt) {
        (Some(models), Some(jar)) if asks("classes") => {
            models::classes_against_apt(&specs, &models, &jar)
        }
        (Some(models), Some(jar)) => models::against_apt(&specs, &models, &jar),
        (Some(models), None) if asks("classes") => models::safe(&specs, &models),
        (Some(models), None) if asks("runs") => models::runs(&specs, &models),
        (Some(models), None) => {
            [Mode::Seq, Mode::Max]
                .into_iter()
                .for_each(|mode| models::synth(&specs, &models, mode));
            models::editor(&models);
        }
        (None, Some(jar)) => commands::against_apt(&specs, &jar),
        (None, None) => {}
    }
    arguments.retain(|argument| {
        argument != "classes" && SECTIONS.iter().all(|section| section.0 != argument)
    });
    if !arguments.is_empty() {
        commands::files(&arguments);
    }
}
