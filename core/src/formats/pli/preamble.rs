//! What stands beside the modules: the model, includes, and P-Lingua 5's patterns of rules.

use super::dialect::Dialect;
use super::tokens::Tokens;
use crate::diagnostic::quote;
use crate::formats::reading::Read;
use crate::formats::scanner::{Scanner, unsupported};

/// Parts of models' names, and the kind of system that each stands for.
const KINDS: [(&str, &str); 13] = [
    ("spiking", "spiking neural systems"),
    ("snp", "spiking neural systems"),
    ("fuzzy", "fuzzy spiking neural systems"),
    ("tissue", "tissue systems"),
    ("tscs", "tissue systems"),
    ("probabilistic", "probabilistic systems"),
    ("pdp", "probabilistic systems"),
    ("stochastic", "stochastic systems"),
    ("division", "membrane division"),
    ("creation", "membrane creation"),
    ("symport", "symport and antiport"),
    ("kernel", "kernel systems"),
    ("enps", "numerical systems"),
];

/// Refuses any model but `transition`, before the syntax of its own can be mistaken for an error.
pub(super) fn check_model(text: &str) -> Read<()> {
    let mut tokens = Tokens::new(text, Dialect::Core);
    while !tokens.scanner.is_done() {
        if !tokens.keyword("@model") {
            skip(&mut tokens.scanner);
        } else if tokens.scanner.eat("<") {
            let (model, span) = tokens.scanner.word("the name of a model")?;
            let folded = model.to_lowercase();
            let kind = KINDS
                .iter()
                .find(|it| folded.contains(it.0))
                .map_or("this kind of system", |it| it.1);
            if folded != "transition" {
                let mut refusal =
                    unsupported(span, &format!("{kind} (the model {})", quote(model)));
                refusal.hint = Some("it reads the model `transition`".into());
                return Err(refusal);
            }
        }
    }
    Ok(())
}

fn skip(scanner: &mut Scanner) {
    scanner.jump(scanner.here().end as usize);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Preamble {
    /// `@model<transition>`, which pLinguaCore needs.
    Choice,
    /// What P-Lingua 5 needs to know the model that is chosen.
    Declaration,
}

pub(super) fn preamble(tokens: &mut Tokens) -> Read<Option<Preamble>> {
    let start = tokens.scanner.at;
    if tokens.keyword("@include") {
        include(&mut tokens.scanner)?;
    } else if tokens.scanner.eat("!") {
        // Patterns only say which rules the tool accepts.
        while !tokens.scanner.eat("}") {
            if tokens.scanner.is_done() {
                return Err(tokens.scanner.expected("`}`"));
            }
            skip(&mut tokens.scanner);
        }
    } else if !tokens.keyword("@model") {
        return Ok(None);
    } else if tokens.scanner.eat("<") {
        tokens.scanner.word("the name of a model")?;
        return tokens.scanner.expect(">").map(|()| Some(Preamble::Choice));
    } else {
        while !tokens.scanner.eat(";") {
            if tokens.scanner.is_done() || tokens.scanner.sees("{") {
                let span = tokens.scanner.since(start);
                return Err(unsupported(span, "models that limit how rules are applied"));
            }
            skip(&mut tokens.scanner);
        }
    }
    tokens.only_in(Dialect::Five);
    Ok(Some(Preamble::Declaration))
}

/// Only the tool's own file of patterns is known to hold nothing else.
fn include(scanner: &mut Scanner) -> Read<()> {
    let start = scanner.at;
    let file = match scanner.rest().strip_prefix('<').and_then(|it| it.split_once('>')) {
        Some((file, _)) => {
            scanner.jump(start + file.len() + 2);
            file.trim()
        }
        None => scanner.string()?.0,
    };
    match file.rsplit(['/', '\\']).next() {
        Some("transition_model.pli") => Ok(()),
        _ => Err(unsupported(scanner.since(start), "included files")),
    }
}
