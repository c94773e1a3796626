//! The manual cannot drift from the program: its listings are run.

use std::fs;

use memsyn_core::diagnostic::Code;

use crate::support::{root, run_in};

fn page(name: &str) -> String {
    fs::read_to_string(root().join(name)).unwrap()
}

/// Each fenced block's language with any words after it, and its text.
fn listings(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

#[test]
fn each_code_has_a_section_whose_example_gives_it() {
    let manual = page("docs/diagnostics.md");
    for code in Code::ALL.iter().map(|it| it.name()) {
        let section = manual
            .split("\n## ")
            .find(|it| it.starts_with(&format!("{code}\n")))
            .unwrap_or_else(|| panic!("no section on {code}"));
        // No input is known to give the one, and only the editor gives the other.
        if code == "internal" || code == "dead-rule" {
            continue;
        }
        let done = run_in(&root(), "check --format json -", listings(section).next().unwrap().1);
        assert!(done.stdout.contains(&format!("\"code\":\"{code}\"")), "{code}: {done:#?}");
    }
}

/// A listing that starts with `// name.msyn` is saved under that name. In a `console` listing, each
/// command must print exactly what follows it, up to a line `…` if there is one.
#[test]
fn the_tutorial_and_the_readme_run_as_printed() {
    for name in ["docs/tutorial.md", "docs/running.md", "README.md"] {
        let (folder, text, mut commands) = (tempfile::tempdir().unwrap(), page(name), 0);
        for (language, listing) in listings(&text) {
            if let Some(file) = listing.strip_prefix("// ").and_then(|it| it.lines().next()) {
                fs::write(folder.path().join(file), listing).unwrap();
            }
            for session in listing.split("$ ").skip(1).filter(|_| language == "console") {
                let (command, expected) = session.split_once('\n').unwrap();
                let arguments = ["memsyn ", "cargo run --profile quick -- "]
                    .iter()
                    .find_map(|it| command.strip_prefix(it))
                    .unwrap();
                let is_ours = arguments.contains(" examples/");
                let done =
                    run_in(&if is_ours { root() } else { folder.path().into() }, arguments, "");
                let printed = done.stderr + &done.stdout;
                let agrees = expected
                    .split_once("…\n")
                    .map_or(printed.trim_end() == expected.trim_end(), |(start, _)| {
                        printed.starts_with(start)
                    });
                assert!(agrees, "{name}: {command}\n{printed}");
                commands += 1;
            }
        }
        assert!(commands > 0, "{name}");
    }
}

#[test]
fn the_listings_of_the_language_page_are_valid() {
    let text = page("docs/language.md");
    let examples: Vec<&str> = listings(&text).filter(|it| it.0 == "msyn").map(|it| it.1).collect();
    assert_eq!(examples.len(), 5);
    assert_eq!(memsyn_core::check(&examples.concat()), []);
}
