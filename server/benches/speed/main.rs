//! The benchmark: `cargo bench --bench speed -- [--apt APT.jar] [SECTION...] [FILE...]`.
//!
//! It prints the tables of `docs/performance.md`. The sections are `synth`, `scaling`, `broken`,
//! `explore` and `editor`; the default is all of them. Any other argument is a file to time.

#[path = "../../../tests/support/client.rs"]
mod client;
mod commands;
mod editor;
mod families;
mod measure;

const SECTIONS: [&str; 5] = ["synth", "scaling", "broken", "explore", "editor"];

fn main() {
    let mut arguments: Vec<String> =
        std::env::args().skip(1).filter(|it| it != "--bench").collect();
    if arguments.first().is_some_and(|it| it == measure::LAUNCH) {
        return measure::launch(&arguments[1..]);
    }
    let apt = arguments
        .iter()
        .position(|it| it == "--apt")
        .and_then(|at| arguments.drain(at..arguments.len().min(at + 2)).nth(1));
    let (sections, files): (Vec<String>, Vec<String>) =
        arguments.into_iter().partition(|it| SECTIONS.contains(&it.as_str()));
    let is_wanted = |name: &str| {
        sections.iter().any(|it| it == name)
            || (sections.is_empty() && files.is_empty() && apt.is_none())
    };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let specs = families::Specs::new(folder.path());
    let all: [fn(&families::Specs); 5] =
        [commands::synth, commands::scaling, commands::broken, commands::explore, editor::run];
    SECTIONS
        .into_iter()
        .zip(all)
        .filter(|section| is_wanted(section.0))
        .for_each(|section| section.1(&specs));
    if let Some(jar) = apt {
        commands::against_apt(&specs, &jar);
    }
    if !files.is_empty() {
        commands::files(&files);
    }
}
