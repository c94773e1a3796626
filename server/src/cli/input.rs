//! Reading a file, and choosing the block to work on.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use memsyn_core::budget::{Budget, Outcome};
use memsyn_core::diagnostic::{Code, Diagnostic, enumerate, quote};
use memsyn_core::document::{Block, Document, Model};
use memsyn_core::fixes::Pinned;
use memsyn_core::formats::{self, Encoding, Format, ReadOptions};
use memsyn_core::limits;
use memsyn_core::model::{Equivalence, Mode, Net, Spec, nearest};
use memsyn_core::report::{Detail, undecided};
use memsyn_core::syntax::normalised;
use memsyn_core::text::Span;

use super::classes::{self, Required};
use super::console::{self, abridged, fail};
use super::progress;
use super::status::{Done, Status};
use crate::memory;

/// The last is APT's name for the second.
const EQUIVALENCES: [&str; 3] = ["isomorphism", "language", "upto-language-equivalence"];

/// How any input is read.
#[derive(clap::Args)]
pub struct Options {
    /// The block to work on, where several fit
    #[arg(long, value_name = "NAME")]
    pub block: Option<String>,
    /// Override the mode
    #[arg(long, value_parser = PossibleValuesParser::new(Mode::ALL.map(Mode::name)).try_map(|it| Mode::named(&it).ok_or("no mode")))]
    pub mode: Option<Mode>,
    /// Override what a result must share with a spec
    #[arg(long, value_parser = PossibleValuesParser::new(EQUIVALENCES).map(|it| Equivalence::named(&it).unwrap_or(Equivalence::Language)))]
    equivalence: Option<Equivalence>,
    /// Add to a spec's class, as in `pure,safe` or `plain,3-bounded`; APT's names are taken too
    #[arg(long, value_name = "LIST", value_parser = classes::parse)]
    require: Vec<Required>,
    /// The input's format, if its content and ending do not tell
    #[arg(long, value_name = "FORMAT", value_parser = PossibleValuesParser::new(Format::ALL.map(Format::name).into_iter().chain(["g"])).try_map(|it| Format::of_ending(&it).ok_or("no format")))]
    from: Option<Format>,
    /// The work after which the answer is `undecided`, in millions of operations
    #[arg(long, value_name = "N", default_value_t = limits::WORK / 1_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    budget: u64,
}

impl Options {
    /// What the flags say in place of the file.
    fn pinned(&self) -> Pinned {
        let listed = self.require.iter().any(|it| it.is_language).then_some(Equivalence::Language);
        Pinned {
            mode: self.mode,
            equivalence: self.equivalence.or(listed),
            class: self.require.iter().map(|it| it.class).collect(),
        }
    }
}

/// The arguments of a command that reads one file.
#[derive(clap::Args)]
pub struct Source {
    /// The input, or `-` for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub options: Options,
}

impl Source {
    pub fn open(&self) -> Done<Input> {
        Input::open(&self.file, &self.options)
    }
}

pub struct Input {
    /// For messages.
    pub path: String,
    pub document: Arc<Document>,
    pub budget: Budget,
    /// It is `.msyn` text, and no flag overrides what that says.
    pub is_as_written: bool,
    pub pinned: Pinned,
    wanted: Option<String>,
}

pub fn shown(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

pub fn read_text(path: &Path) -> Done<(String, Encoding)> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        fail(Status::Usage, &format!("cannot read {}: {cause}", shown(path)), None)
    };
    let too_long = || unreadable(&Diagnostic::too_long().message);
    let (most, mut bytes) = (limits::FILE_BYTES as u64, Vec::new());
    let read = if path == Path::new("-") {
        std::io::stdin().lock().take(most + 1).read_to_end(&mut bytes)
    } else {
        let file = std::fs::File::open(path).map_err(|error| unreadable(&error))?;
        let length = file.metadata().map_or(0, |it| it.len());
        if length > most {
            return Err(too_long());
        }
        memory::use_huge_pages(length as usize > memory::WORTH_HUGE_PAGES);
        bytes.reserve_exact(length as usize + 1);
        file.take(most + 1).read_to_end(&mut bytes)
    };
    if read.map_err(|error| unreadable(&error))? > limits::FILE_BYTES {
        return Err(too_long());
    }
    formats::decode(bytes).map_err(|error| unreadable(&error))
}

pub fn detect(path: &Path, text: &str) -> Format {
    Format::detect(path.extension().and_then(|it| it.to_str()), text)
}

impl Input {
    pub fn open(path: &Path, options: &Options) -> Done<Self> {
        let (text, _) = read_text(path)?;
        let format = options.from.unwrap_or_else(|| detect(path, &text));
        let name = path
            .file_stem()
            .filter(|&it| it != "-")
            .map_or("Input".into(), |it| it.to_string_lossy());
        let mut document =
            formats::read(text, format, ReadOptions { name: &name, mode: options.mode });
        let pinned = options.pinned();
        for block in &mut document.blocks {
            if let Model::Spec(spec) = &mut block.model {
                let spec = Arc::make_mut(spec);
                spec.equivalence = pinned.equivalence.unwrap_or(spec.equivalence);
                spec.require = spec.require.and(pinned.class);
            }
        }
        let document = Arc::new(document);
        let budget = Budget::new(options.budget.saturating_mul(1_000_000));
        let is_as_written = document.syntax().is_some() && pinned == Pinned::default();
        Ok(Self {
            path: shown(path),
            document,
            budget,
            is_as_written,
            pinned,
            wanted: options.block.as_deref().map(|it| normalised(it).into_owned()),
        })
    }

    /// Returns the status that the diagnostics call for.
    pub fn complain(&self, diagnostics: &[Diagnostic]) -> Status {
        console::show(&self.path, self.document.text(), diagnostics);
        status_of(diagnostics)
    }

    /// The same for diagnostics that say no: their errors mean this status.
    pub fn refuse(&self, status: Status, diagnostics: &[Diagnostic]) -> Status {
        Some(self.complain(diagnostics)).filter(|&it| it != Status::Errors).unwrap_or(status)
    }

    /// The block that `--block` names, if it was given.
    pub fn named_block(&self) -> Done<Option<usize>> {
        let Some(wanted) = self.wanted.as_deref() else {
            return Ok(None);
        };
        let names = || self.document.blocks.iter().map(Block::name);
        names().position(|name| name == wanted).map(Some).ok_or_else(|| {
            let hint = nearest(wanted, names()).map_or_else(
                || format!("it has {}", enumerate(names().map(quote))),
                |meant| format!("did you mean {}?", quote(meant)),
            );
            let hint = Some(hint.as_str()).filter(|_| !self.document.blocks.is_empty());
            fail(Status::Usage, &format!("{} has no block {}", self.path, quote(wanted)), hint)
        })
    }

    /// Fails if some of the text could not be read, since that may hide or cut short any block.
    pub fn require_parsed(&self) -> Done {
        let errors = self.document.unread(self.wanted.as_deref());
        if errors.is_empty() { Ok(()) } else { Err(self.complain(&abridged(errors))) }
    }

    /// The one block that `fits`; `what` names such blocks, and `otherwise` says what to do without one.
    pub fn choose(
        &self,
        what: &str,
        otherwise: &str,
        fits: impl Fn(&Block) -> bool,
    ) -> Done<usize> {
        self.require_parsed()?;
        let blocks = &self.document.blocks;
        if let Some(index) = self.named_block()? {
            let message = format!(
                "{} is a {}, and this needs a {what}",
                quote(blocks[index].name()),
                blocks[index].model.kind().word()
            );
            return if fits(&blocks[index]) {
                Ok(index)
            } else {
                Err(fail(Status::Usage, &message, Some(otherwise)))
            };
        }
        let fitting: Vec<usize> = (0..blocks.len()).filter(|&index| fits(&blocks[index])).collect();
        match fitting[..] {
            [only] => Ok(only),
            [] => {
                let span = blocks.first().map_or(Span::at(0), |it| it.map.header);
                let none =
                    Diagnostic::new(Code::Unsupported, span, format!("this file holds no {what}"));
                Err(self.complain(&[if blocks.is_empty() { none } else { none.hint(otherwise) }]))
            }
            _ => {
                let names = enumerate(fitting.iter().map(|&index| quote(blocks[index].name())));
                Err(fail(
                    Status::Usage,
                    &format!("several blocks of {} fit: {names}", self.path),
                    Some("pick one with `--block NAME`"),
                ))
            }
        }
    }

    /// Fails on the block's errors, except the tolerated ones, and passes on what reading has lost.
    pub fn require_sound(&self, index: usize, tolerated: &[Code]) -> Done<&Block> {
        let block = &self.document.blocks[index];
        let wants_all = console::detail() == Detail::Everything;
        let matters = |it: &&Diagnostic| match it.code.is_error() {
            true => !tolerated.contains(&it.code),
            false => wants_all || matches!(it.code, Code::Lossy | Code::EmptyNet),
        };
        match self.complain(&abridged(block.diagnostics.iter().filter(matters).cloned().collect()))
        {
            Status::Fine => Ok(block),
            status => Err(status),
        }
    }

    /// The one spec, with its position.
    pub fn spec(&self, tolerated: &[Code]) -> Done<(usize, &Spec)> {
        let index =
            self.choose("spec", "`memsyn explore` makes a spec from a net or system", |it| {
                it.spec().is_some()
            })?;
        Ok((index, self.require_sound(index, tolerated)?.spec().ok_or(Status::Errors)?))
    }

    /// The one net or system, with its position. A net can be run although it is not spanned.
    pub fn net(&self) -> Done<(usize, &Net)> {
        let index = self.choose("net or system", "`memsyn synth` makes one from a spec", |it| {
            it.net().is_some()
        })?;
        let net = self.document.blocks[index].net().ok_or(Status::Errors)?;
        self.require_sound(index, net.notation.pick(&[Code::UnspannedArc], &[]))?;
        Ok((index, net))
    }

    /// Runs long work on a block with a progress display; reaching a limit is reported there.
    pub fn work<T>(&self, index: usize, work: impl FnOnce(&Budget) -> Outcome<T>) -> Done<T> {
        let outcome = progress::during(&self.budget, || work(&self.budget));
        outcome.map_err(|stop| {
            self.complain(&[undecided(self.document.blocks[index].map.name, &stop)])
        })
    }
}

pub fn status_of(diagnostics: &[Diagnostic]) -> Status {
    let status = |it: &Diagnostic| match it.code {
        // Status 1 would tell a script that the spec is not realisable.
        Code::Undecided | Code::Internal => Status::Undecided,
        code if code.is_error() => Status::Errors,
        _ => Status::Fine,
    };
    diagnostics.iter().map(status).fold(Status::Fine, Status::worst)
}
