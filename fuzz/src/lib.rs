//! What the fuzz targets do with an input: read it, check it, and write it in every format.

use std::sync::Arc;

use memsyn_core::budget::Budget;
use memsyn_core::diagnostic::Code;
use memsyn_core::fixes::for_diagnostic;
use memsyn_core::formats::{Format, ReadOptions, Target, decode, read, write};
use memsyn_core::report::{Analysis, Cache, Detail};
use memsyn_core::syntax::{Tree, format};
use memsyn_core::text::apply;

const OPTIONS: ReadOptions = ReadOptions { name: "Input", mode: None };
/// A few iterators expand to a million rules, which take longer to write than a fuzzer waits.
const RULES: usize = 5_000;

/// Panics if anything is wrong.
pub fn exercise(format: &str, bytes: &[u8]) {
    let (Some(format), Ok((text, _))) = (Format::named(format), decode(bytes.to_vec())) else {
        return;
    };
    let budget = Budget::new(1_000_000);
    let document = Arc::new(read(text.clone(), format, OPTIONS));
    if document.blocks.iter().filter_map(|it| it.net()).any(|it| it.transitions.len() > RULES) {
        return;
    }
    let analysis =
        Analysis::new(document.clone(), &mut Cache::default(), &budget).expect("nobody cancels");
    for (number, (block, diagnostic)) in
        analysis.diagnostics(Detail::Digest).into_iter().enumerate()
    {
        assert!(text.get(diagnostic.span.range()).is_some(), "{diagnostic:?}");
        assert!(diagnostic.code != Code::Internal, "{diagnostic:?}");
        if format == Format::Msyn && number < 2 {
            for fix in
                for_diagnostic(&analysis, block, &diagnostic, &budget).expect("nobody cancels")
            {
                apply(&text, &fix.edits);
            }
        }
    }
    for block in document.blocks.iter().filter(|block| block.is_sound()) {
        for target in Target::NAMES.into_iter().filter_map(Target::named) {
            if let (Ok(written), Target::Text(format)) = (write(&block.model, target), target) {
                let back = read(written.text, format, OPTIONS);
                assert!(back.diagnostics.is_empty() && back.blocks[0].is_sound(), "{back:#?}");
            }
        }
    }
    if format == Format::Msyn {
        edit_and_format(text);
    }
}

fn edit_and_format(text: String) {
    let mut tree = Tree::parse(text.clone());
    if let Some(once) = format(&tree, "  ") {
        assert_eq!(format(&Tree::parse(once.clone()), "  "), Some(once));
    }
    // Moves the first character to the middle.
    if let (Some(first), Some((middle, _))) =
        (text.chars().next(), text.char_indices().nth(text.chars().count() / 2))
    {
        tree.edit(middle..middle, first.encode_utf8(&mut [0; 4]));
        tree.edit(0..first.len_utf8(), "");
        assert_eq!(tree, Tree::parse(tree.text.clone()));
    }
}
