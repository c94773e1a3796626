//! Above each block: its verdict, and what can be generated from it.

use memsyn_core::formats::{Format, Target, tolerated};
use memsyn_core::report::findings::headline;
use memsyn_core::report::{Analysis, Detail, Verdict};
use serde_json::json;
use tower_lsp::lsp_types::{CodeLens, Command};

use super::capabilities::GENERATE;
use super::destination::Destination;
use super::documents::Snapshot;
use super::foreign::is_foreign;
use crate::ide::regions;

pub fn lenses(snapshot: &Snapshot, analysis: &Analysis) -> Vec<CodeLens> {
    let of_block = |index: usize| {
        let range = snapshot.positions.range(analysis.document.blocks[index].map.header);
        let commands = verdict(snapshot, analysis, index)
            .into_iter()
            .chain(generations(snapshot, analysis, index));
        commands.map(move |command| CodeLens { range, command: Some(command), data: None })
    };
    (0..analysis.checks.len()).flat_map(of_block).collect()
}

/// It leads to the first fault, if there is one.
fn verdict(snapshot: &Snapshot, analysis: &Analysis, index: usize) -> Option<Command> {
    // VS Code would read `$(name)` in a title as an icon.
    let plain = |text: String| text.replace("$(", "$\u{200B}(");
    if let Some(check) = analysis.lone_check(index) {
        return Some(Command::new(
            plain(headline(&check.net, &check.known()?.0)),
            String::new(),
            None,
        ));
    }
    let summary = plain(analysis.summary(index));
    let title = summary[..1].to_uppercase() + &summary[1..];
    let found = analysis.diagnostics_of(index, Detail::Digest);
    match found.iter().find(|it| it.code.is_error()) {
        Some(fault) => {
            let (uri, range) = (snapshot.uri.clone(), snapshot.positions.range(fault.span));
            Some(Destination { uri, range }.command(title))
        }
        None if analysis.verdict(index) == Verdict::Valid => None,
        None => Some(Command::new(title, String::new(), None)),
    }
}

pub fn generations(snapshot: &Snapshot, analysis: &Analysis, index: usize) -> Vec<Command> {
    let block = &analysis.document.blocks[index];
    let is_wanted = analysis.verdict(index) == Verdict::Realisable
        && regions::realisation_of(analysis, index).is_none();
    let is_foreign = is_foreign(&snapshot.uri);
    let is_whole = block.is_sound_but(&tolerated(&block.model, Target::Text(Format::Msyn)));
    let whither = if is_foreign { " in a new .msyn file" } else { "" };
    let options = [
        (
            "system",
            format!("Generate membrane system{whither}"),
            is_wanted && !block.model.membranes().flat,
        ),
        ("net", format!("Generate Petri net{whither}"), is_wanted),
        ("msyn", "Write as a new .msyn file".into(), is_foreign && is_whole),
    ];
    let command = |(kind, title, _): (&str, String, bool)| {
        let arguments = json!({"uri": snapshot.uri, "block": block.name(), "kind": kind});
        Command::new(title, GENERATE.into(), Some(vec![arguments]))
    };
    options.into_iter().filter(|option| option.2).map(command).collect()
}
