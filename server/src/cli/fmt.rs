//! `memsyn fmt`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use memsyn_core::diagnostic::{Code, Diagnostic};
use memsyn_core::document::lower;
use memsyn_core::formats::Format;
use memsyn_core::report::digest;
use memsyn_core::syntax::{self, Tree, textbook};

use super::console::{self, fail};
use super::input::{detect, read_text, shown};
use super::output::{write_file, write_stdout};
use super::status::{Done, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// The files to format; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, and exit 1 if a file is not formatted
    #[arg(long)]
    check: bool,
    /// First rewrite notation from books and papers, such as `a²b → (c, out)`
    #[arg(long)]
    fix: bool,
    /// Write the one input's formatted text to this file, and leave the input alone
    #[arg(short = 'o', long = "output", value_name = "FILE", conflicts_with = "check")]
    output: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Done {
    if arguments.output.is_some() && arguments.files.len() > 1 {
        return Err(fail(Status::Usage, "`-o` takes one input", None));
    }
    let failures = arguments.files.iter().filter_map(|path| format(path, arguments).err());
    failures.reduce(Status::worst).map_or(Ok(()), Err)
}

fn format(path: &Path, arguments: &Arguments) -> Done {
    let (text, encoding) = read_text(path)?;
    if detect(path, &text) != Format::Msyn {
        return Err(fail(
            Status::Usage,
            &format!("{} is not a .msyn file", shown(path)),
            Some("`memsyn convert --to msyn` makes one"),
        ));
    }
    let tree = Arc::new(Tree::parse(text));
    let fixed = arguments.fix.then(|| textbook::rewritten(&tree)).flatten().map(Tree::parse);
    let Some(formatted) = syntax::format(fixed.as_ref().unwrap_or(&tree), "  ") else {
        let document = lower(tree.clone(), None);
        let all = document
            .blocks
            .iter()
            .flat_map(|block| &block.diagnostics)
            .chain(&document.diagnostics);
        let errors: Vec<Diagnostic> =
            all.filter(|it| matches!(it.code, Code::Syntax | Code::Unsupported)).cloned().collect();
        console::show(&shown(path), &tree.text, &digest(errors));
        return Err(Status::Errors);
    };
    let destination = arguments.output.as_deref().unwrap_or(path);
    match (arguments.check, formatted == tree.text) {
        (true, true) => Ok(()),
        (true, false) => {
            Err(fail(Status::Errors, &format!("{} is not formatted", shown(path)), None))
        }
        _ if destination == Path::new("-") => write_stdout(&encoding.encode(&formatted)),
        (_, true) if destination == path => Ok(()),
        _ => write_file(destination, &encoding.encode(&formatted)),
    }
}
