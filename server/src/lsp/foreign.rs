//! Other tools' files: known by their ending, read whole, and never edited.

use std::path::PathBuf;

use memsyn_core::document::{Document, Source};
use memsyn_core::formats::{self, Format, ReadOptions};
use tower_lsp::lsp_types::Url;

use super::uris;

/// The files that are tried for a result before giving up.
const MOST_NAMES: usize = 1_000;

/// An address, cut around the name of its file.
struct Address {
    folder: String,
    stem: String,
    ending: String,
}

fn address(uri: &Url) -> Option<Address> {
    let spelled = uris::spelling(uri);
    let path = spelled.split(['?', '#']).next()?;
    let (folder, name) = path.split_at(path.rfind(['/', ':']).map_or(0, |at| at + 1));
    let (stem, ending) = name.rsplit_once('.')?;
    Some(Address { folder: folder.into(), stem: stem.into(), ending: ending.into() })
}

pub fn is_foreign(uri: &Url) -> bool {
    address(uri).and_then(|it| Format::of_ending(&it.ending)).is_some_and(|it| it != Format::Msyn)
}

/// As the command line reads it.
pub fn read(uri: &Url, text: String) -> Document {
    let (stem, ending) = address(uri).map(|it| (it.stem, it.ending)).unwrap_or_default();
    // Grammars and GAP programs end in `.g` too, and are none of our business.
    let is_petrify = |line: &str| {
        [".model", ".inputs", ".outputs", ".graph", ".state"]
            .iter()
            .any(|it| line.trim_start_matches(['\u{FEFF}', ' ', '\t']).starts_with(it))
    };
    if ending.eq_ignore_ascii_case("g") && !text.split(['\n', '\r']).any(is_petrify) {
        return Document {
            source: Source::Foreign(text),
            blocks: Vec::new(),
            diagnostics: Vec::new(),
        };
    }
    let format = Format::detect(Some(&ending), &text);
    formats::read(text, format, ReadOptions { name: &uris::decoded(&stem), mode: None })
}

/// A `.msyn` file beside this one that is not there yet, as far as we can see; and its path, if it has one.
pub fn fresh_sibling(uri: &Url, is_open: impl Fn(&Url) -> bool) -> Option<(Url, Option<PathBuf>)> {
    let Address { folder, stem, .. } = address(uri)?;
    let sibling = |number: usize| {
        let suffix = if number == 1 { String::new() } else { format!("_{number}") };
        let spelled = format!("{folder}{stem}{suffix}.msyn");
        let path = Url::parse(&spelled)
            .ok()
            .filter(|it| it.scheme() == "file")
            .and_then(|it| it.to_file_path().ok());
        Some((uris::parse(&spelled)?, path))
    };
    let is_free = |(uri, path): &(Url, Option<PathBuf>)| {
        !is_open(uri) && path.as_ref().is_none_or(|it| it.symlink_metadata().is_err())
    };
    (1..MOST_NAMES).filter_map(sibling).find(is_free)
}
