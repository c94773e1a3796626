//! Standard output, standard error, and output files.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::PossibleValuesParser;
use memsyn_core::document::Model;
use memsyn_core::formats::{self, Format, Target};
use memsyn_core::model::Notation;

use super::console::{fail, warn};
use super::disk;
use super::status::{Done, Status};

#[derive(clap::Args)]
pub struct Output {
    /// Write to this file, which is left alone if there is nothing to print
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    path: Option<PathBuf>,
}

/// What `--to` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Notation(Notation),
    Target(Target),
}

impl Wanted {
    pub fn target(self) -> Target {
        if let Wanted::Target(target) = self { target } else { Target::Text(Format::Msyn) }
    }
}

/// The values of `--to` for a net or system.
pub fn net_targets() -> PossibleValuesParser {
    PossibleValuesParser::new([
        "system", "net", "msyn", "apt", "g", "sg", "pnml", "pli", "pli5", "dot", "tikz", "json",
    ])
}

pub fn spec_targets() -> PossibleValuesParser {
    PossibleValuesParser::new(["msyn", "apt", "aut", "sg", "g", "dot", "tikz", "json"])
}

pub fn all_targets() -> PossibleValuesParser {
    PossibleValuesParser::new(["system", "net"].into_iter().chain(Target::NAMES))
}

impl Output {
    pub fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|&it| it != Path::new("-"))
    }

    /// Refuses to put a result in place of the input that it cannot be turned back into.
    pub fn spare(&self, input: &Path) -> Done {
        match self.file().filter(|it| disk::is_same_file(it, input)) {
            Some(_) => Err(fail(
                Status::Usage,
                &format!("`-o` would overwrite the input {}", input.display()),
                Some("name another file"),
            )),
            None => Ok(()),
        }
    }

    /// What `--format` says, or else the ending of the output file.
    pub fn format(&self, stated: Option<ReportFormat>) -> ReportFormat {
        let is_json = self.wanted(None) == Some(Wanted::Target(Target::Json));
        stated.unwrap_or(if is_json { ReportFormat::Json } else { ReportFormat::Human })
    }

    /// What `--to` says, or else the ending of the output file.
    pub fn wanted(&self, to: Option<&str>) -> Option<Wanted> {
        match to {
            Some("system") => Some(Wanted::Notation(Notation::System)),
            Some("net") => Some(Wanted::Notation(Notation::Net)),
            _ => Target::named(to.or_else(|| self.ending())?).map(Wanted::Target),
        }
    }

    pub fn write_model(&self, model: &Model, wanted: Option<Wanted>) -> Done {
        self.write(text_of(model, wanted)?.as_bytes())
    }

    pub fn write(&self, bytes: &[u8]) -> Done {
        match self.file() {
            Some(path) => write_file(path, bytes),
            None => write_stdout(bytes),
        }
    }

    /// For text that may be too long to hold. A file is still only written at the end.
    pub fn stream(&self) -> Stream<'_> {
        Stream { output: self, text: String::new(), is_closed: false }
    }

    pub fn ending(&self) -> Option<&str> {
        self.file()?.extension()?.to_str()
    }

    /// Colours are dropped unless the text goes to a terminal.
    pub fn write_styled(&self, text: &str) -> Done {
        match self.file().is_none()
            && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
        {
            true => forgiving(anstream::stdout().write_all(text.as_bytes())),
            false => self.write(anstream::adapter::strip_str(text).to_string().as_bytes()),
        }
    }
}

/// Warns of what the format loses.
pub fn text_of(model: &Model, wanted: Option<Wanted>) -> Done<String> {
    let written = formats::write(model, wanted.map_or(Target::Text(Format::Msyn), Wanted::target));
    let written = written.map_err(|why| {
        fail(Status::Errors, &format!("cannot write this {}: {why}", model.kind().word()), None)
    })?;
    written.warnings.iter().for_each(|warning| warn(warning, None));
    Ok(written.text)
}

pub struct Stream<'a> {
    output: &'a Output,
    /// What has not been written yet.
    pub text: String,
    /// The reader has seen enough.
    pub is_closed: bool,
}

impl Stream<'_> {
    /// Writes the text so far, if that is much.
    pub fn pass_on(&mut self) -> Done {
        const MUCH: usize = 1 << 16;
        if self.text.len() < MUCH { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Done {
        if self.output.file().is_some() {
            return Ok(());
        }
        let written = io::stdout().lock().write_all(self.text.as_bytes());
        self.is_closed = written.is_err();
        self.text.clear();
        forgiving(written)
    }

    pub fn finish(self) -> Done {
        self.output.write(self.text.as_bytes())
    }
}

pub fn write_stdout(bytes: &[u8]) -> Done {
    let mut stdout = io::stdout().lock();
    forgiving(stdout.write_all(bytes).and_then(|()| stdout.flush()))
}

/// A reader that has seen enough and closed the pipe is no error.
fn forgiving(written: io::Result<()>) -> Done {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(fail(Status::Usage, &format!("cannot write the output: {error}"), None))
        }
        _ => Ok(()),
    }
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Done {
    disk::replace(path, bytes).map_err(|error| {
        let cause = if error.kind() == ErrorKind::NotFound {
            "its folder does not exist".into()
        } else if error.kind() == ErrorKind::Other {
            error.to_string()
        } else {
            error.kind().to_string()
        };
        fail(Status::Usage, &format!("cannot write {}: {cause}", path.display()), None)
    })
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ReportFormat {
    Human,
    Json,
}
