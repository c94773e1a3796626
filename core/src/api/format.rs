//! The file formats.

use super::message::Error;
use crate::document::Model;
use crate::formats::{self, Target};
use crate::stack::roomy;

/// A file format. The last three can only be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// memsyn's own.
    Msyn,
    /// APT's `.apt`, for a spec or a net.
    Apt,
    /// Aldebaran's `.aut`, for a spec.
    Aldebaran,
    /// petrify's and Workcraft's `.sg` for a spec, and `.g` for a net.
    Petrify,
    /// PNML, for a net.
    Pnml,
    /// P-Lingua, for a system. It is written for pLinguaCore, and read in either dialect.
    PLingua,
    /// The same, but written for P-Lingua 5.
    PLingua5,
    /// A picture for Graphviz.
    Dot,
    /// A picture for LaTeX.
    Tikz,
    /// The JSON of `memsyn convert --to json`.
    Json,
}

impl Format {
    /// The format of a file with this ending, which has no dot.
    pub fn of_ending(ending: &str) -> Option<Self> {
        Some(match Target::named(&ending.to_ascii_lowercase())? {
            Target::Text(formats::Format::Msyn) => Format::Msyn,
            Target::Text(formats::Format::Apt) => Format::Apt,
            Target::Text(formats::Format::Aut) => Format::Aldebaran,
            Target::Text(formats::Format::Sg) | Target::PetrifyNet => Format::Petrify,
            Target::Text(formats::Format::Pnml) => Format::Pnml,
            Target::Text(formats::Format::Pli) => Format::PLingua,
            Target::Pli5 => Format::PLingua5,
            Target::Dot => Format::Dot,
            Target::Tikz => Format::Tikz,
            Target::Json => Format::Json,
        })
    }

    fn target(self) -> Target {
        match self {
            Format::Msyn => Target::Text(formats::Format::Msyn),
            Format::Apt => Target::Text(formats::Format::Apt),
            Format::Aldebaran => Target::Text(formats::Format::Aut),
            Format::Petrify => Target::Text(formats::Format::Sg),
            Format::Pnml => Target::Text(formats::Format::Pnml),
            Format::PLingua => Target::Text(formats::Format::Pli),
            Format::PLingua5 => Target::Pli5,
            Format::Dot => Target::Dot,
            Format::Tikz => Target::Tikz,
            Format::Json => Target::Json,
        }
    }

    pub(super) fn reader(self) -> Result<formats::Format, Error> {
        match self.target() {
            Target::Text(format) => Ok(format),
            Target::Pli5 => Ok(formats::Format::Pli),
            _ => Err(Error::new(format!("the format {self:?} can be written, but not read"))),
        }
    }

    pub(super) fn write(self, model: &Model) -> Result<Written, Error> {
        let refused = |why| Error::new(format!("cannot write this {}: {why}", model.kind().word()));
        roomy(|| formats::write(model, self.target())).map(Written).map_err(refused)
    }
}

/// A spec or system in some format.
#[derive(Clone, Debug)]
pub struct Written(formats::Written);

impl Written {
    /// The contents of the file.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// One sentence for each thing that the format could not hold, such as a mode or a name.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}
