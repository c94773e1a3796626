//! `memsyn check`.

use std::io::IsTerminal;
use std::path::PathBuf;

use memsyn_core::diagnostic::{Diagnostic, Severity, quote};
use memsyn_core::report::{Analysis, Cache, Detail, digest};

use super::console::complain;
use super::entry::entries;
use super::input::{Input, Options, status_of};
use super::output::{Output, ReportFormat};
use super::status::{Done, Status};
use super::{progress, render};

#[derive(clap::Args)]
pub struct Arguments {
    /// The inputs, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// JSON lists every failure; for people, those with one cause are grouped
    #[arg(long, value_enum)]
    format: Option<ReportFormat>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: &Arguments) -> Done {
    arguments.files.iter().try_for_each(|file| arguments.output.spare(file))?;
    let format = arguments.output.format(arguments.format);
    let (mut status, mut report, mut summary) = (Status::Fine, Vec::new(), String::new());
    for path in &arguments.files {
        let checked = Input::open(path, &arguments.options)
            .and_then(|input| check(&input, format, &mut report, &mut summary));
        status = status.worst(checked.unwrap_or_else(|status| status));
    }
    match format {
        ReportFormat::Human => arguments.output.write_styled(&report.concat())?,
        ReportFormat::Json => arguments
            .output
            .write(format!("{{\"diagnostics\":[{}]}}\n", report.join(",")).as_bytes())?,
    }
    if format == ReportFormat::Human && std::io::stderr().is_terminal() {
        complain(&summary);
    }
    if status == Status::Fine { Ok(()) } else { Err(status) }
}

fn check(
    input: &Input,
    format: ReportFormat,
    report: &mut Vec<String>,
    summary: &mut String,
) -> Done<Status> {
    let only = input.named_block()?;
    let is_wanted = |index: usize| {
        only.is_none_or(|only| only == index || input.document.blocks[only].realises == Some(index))
    };
    let analyse = || {
        Analysis::of_blocks(input.document.clone(), is_wanted, &mut Cache::default(), &input.budget)
    };
    let analysis = progress::during(&input.budget, analyse).map_err(|_| Status::Undecided)?;
    let detail = if format == ReportFormat::Json { Detail::Everything } else { Detail::Digest };
    let found =
        analysis.diagnostics(detail).into_iter().filter(|(block, _)| block.is_none_or(is_wanted));
    let found: Vec<Diagnostic> = found.map(|entry| entry.1).collect();
    match format {
        ReportFormat::Human => {
            // An editor has room for a note at every point, and a terminal has not.
            let (notes, mut shown): (Vec<_>, _) =
                found.iter().cloned().partition(|it| it.code.severity() == Severity::Note);
            shown.extend(digest(notes));
            shown.sort_by_key(|it| it.span.start);
            report.push(render::diagnostics(&input.path, input.document.text(), &shown))
        }
        ReportFormat::Json => report.extend(entries(&input.path, input.document.text(), &found)),
    }
    for (index, block) in
        input.document.blocks.iter().enumerate().filter(|entry| is_wanted(entry.0))
    {
        let (kind, name) = (block.model.kind().word(), quote(block.name()));
        *summary += &format!("{}: {kind} {name}: {}\n", input.path, analysis.summary(index));
    }
    Ok(status_of(&found))
}
