//! A spec or system from a file's contents.

use std::str::FromStr;

use super::format::Format;
use super::message::{Error, Message, messages};
use super::spec::{Origin, Spec};
use super::system::System;
use super::words::Mode;
use crate::diagnostic::{Code, Diagnostic, enumerate, quote};
use crate::document::{Block, Document};
use crate::formats::{self, ReadOptions};
use crate::limits;
use crate::stack::roomy;
use crate::syntax::normalised;

/// The contents of a file, and how to read them. As on the command line, the encoding may be UTF-8,
/// UTF-16 or Windows-1252, and the format is told from the contents.
///
/// ```
/// use memsyn_core::{Input, Mode};
///
/// let aldebaran = "des (0, 2, 2)\n(0, \"on\", 1)\n(1, \"off\", 0)\n";
/// let spec = Input::new(aldebaran).mode(Mode::Max).spec()?;
/// assert_eq!(spec.arcs().count(), 2);
/// # Ok::<(), memsyn_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Input {
    bytes: Vec<u8>,
    format: Option<Format>,
    block: Option<String>,
    mode: Option<Mode>,
}

impl Input {
    /// From text, or from what [`std::fs::read`] returns.
    pub fn new(contents: impl Into<Vec<u8>>) -> Self {
        Self { bytes: contents.into(), format: None, block: None, mode: None }
    }

    /// States the format.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Picks a block by its name, where the file has several specs, or several systems.
    pub fn block(self, name: &str) -> Self {
        Self { block: Some(normalised(name).into_owned()), ..self }
    }

    /// Overrides the mode.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode: Some(mode), ..self }
    }

    /// The file's spec.
    ///
    /// # Errors
    ///
    /// If the file has a syntax error, if it has no spec or several, or if the spec has an error.
    pub fn spec(self) -> Result<Spec, Error> {
        let (document, index, spec) = self.one("spec", |block| block.spec().cloned())?;
        faults(&document, index, &[])?;
        Ok(Spec::new(spec, Origin::Read(document, index)))
    }

    /// The file's membrane system or net. A claim that it `realises` a spec is not checked here:
    /// [`check`](crate::check) does that.
    ///
    /// # Errors
    ///
    /// As for [`spec`](Self::spec). A net may have arcs that its membranes would forbid.
    pub fn system(self) -> Result<System, Error> {
        let (document, index, net) = self.one("net or system", |block| block.net().cloned())?;
        faults(&document, index, net.notation.pick(&[Code::UnspannedArc], &[]))?;
        let warnings = messages(Some(document.text()), document.blocks[index].diagnostics.clone());
        Ok(System { net, warnings })
    }

    fn one<T>(
        mut self,
        what: &str,
        pick: impl Fn(&Block) -> Option<T>,
    ) -> Result<(Document, usize, T), Error> {
        let wanted = self.block.take();
        let document = self.read()?;
        let unread = document.unread(wanted.as_deref());
        if !unread.is_empty() {
            return Err(Error::of(messages(Some(document.text()), unread)));
        }
        let blocks = document.blocks.iter().enumerate();
        let blocks = blocks.filter(|it| wanted.as_deref().is_none_or(|name| name == it.1.name()));
        let mut fitting: Vec<_> = blocks.filter_map(|(at, it)| Some((at, pick(it)?))).collect();
        if fitting.len() > 1 {
            let names = enumerate(fitting.iter().map(|it| quote(document.blocks[it.0].name())));
            return Err(Error::new(format!("several blocks fit: {names}; pick one by its name")));
        }
        let named = wanted.map(|name| format!(" named {}", quote(&name))).unwrap_or_default();
        let (index, model) =
            fitting.pop().ok_or_else(|| Error::new(format!("this file holds no {what}{named}")))?;
        Ok((document, index, model))
    }

    fn read(self) -> Result<Document, Error> {
        if self.bytes.len() > limits::FILE_BYTES {
            return Err(Error::of(messages(None, vec![Diagnostic::too_long()])));
        }
        let stated = self.format.map(Format::reader).transpose()?;
        let (text, _) = formats::decode(self.bytes).map_err(|fault| {
            Error::of(vec![Message {
                code: Code::Syntax.name(),
                is_error: true,
                line: fault.line,
                column: fault.column,
                message: fault.cause.into(),
                hint: None,
                states: Vec::new(),
            }])
        })?;
        let format = stated.unwrap_or_else(|| formats::Format::detect(None, &text));
        let options = ReadOptions { name: "Input", mode: self.mode.map(Mode::inner) };
        Ok(roomy(|| formats::read(text, format, options)))
    }
}

fn faults(document: &Document, index: usize, tolerated: &[Code]) -> Result<(), Error> {
    let is_fault = |it: &&Diagnostic| it.code.is_error() && !tolerated.contains(&it.code);
    let found: Vec<_> =
        document.blocks[index].diagnostics.iter().filter(is_fault).cloned().collect();
    if found.is_empty() { Ok(()) } else { Err(Error::of(messages(Some(document.text()), found))) }
}

/// Short for `Input::new(text).spec()`.
impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Input::new(text).spec()
    }
}

/// Short for `Input::new(text).system()`.
impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Input::new(text).system()
    }
}
