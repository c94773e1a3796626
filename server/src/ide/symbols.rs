//! What a name refers to, and everywhere else that it is written.

use memsyn_core::diagnostic::{Code, quote};
use memsyn_core::document::Document;
use memsyn_core::model::{Notation, PlaceId};
use memsyn_core::syntax::{BlockKind, Kind, Role, Tree, Word, normalised, print};
use memsyn_core::text::{Edit, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Block,
    Membrane,
    State,
    /// With the transitions and rules of that name.
    Action,
    /// Of a net, or an object anywhere in a system.
    Place,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub sort: Sort,
    pub name: String,
    /// Where it was found.
    pub block: usize,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub span: Span,
    pub is_declaration: bool,
}

/// The sort of name that a word is, and whether it declares it.
pub fn classify(statement: Kind, word: &Word) -> Option<(Sort, bool)> {
    Some(match (word.role, statement) {
        (Role::Name, Kind::Block(_)) => (Sort::Block, true),
        (Role::Name, Kind::Membrane | Kind::Locality) => (Sort::Membrane, true),
        (Role::Name, Kind::Transition(_)) | (Role::Action, Kind::Actions) => (Sort::Action, true),
        (Role::Name, _) => (Sort::Place, true),
        (Role::Spec, _) => (Sort::Block, false),
        (Role::Target, _) => (Sort::Membrane, false),
        (Role::State, _) => (Sort::State, false),
        (Role::Action, _) => (Sort::Action, false),
        (Role::Element, _) => (Sort::Place, statement == Kind::Objects),
        _ => return None,
    })
}

pub fn symbol_at(document: &Document, offset: usize) -> Option<Symbol> {
    let (tree, outline) = document.syntax()?;
    let (statement, word) = tree.word_at(offset)?;
    let (sort, _) = classify(tree.statements[statement].kind, word)?;
    Some(Symbol {
        sort,
        name: tree.name(word).into_owned(),
        block: outline.block_at(offset)?,
        span: word.span,
    })
}

/// A spec and the blocks that realise it share their actions and membranes. The spec comes first.
fn scope(document: &Document, symbol: &Symbol) -> Vec<usize> {
    let all = 0..document.blocks.len();
    let spec = document.blocks[symbol.block].realises.unwrap_or(symbol.block);
    match symbol.sort {
        Sort::Block => all.collect(),
        Sort::State | Sort::Place => vec![symbol.block],
        Sort::Action | Sort::Membrane => [spec]
            .into_iter()
            .chain(all.filter(|&it| document.blocks[it].realises == Some(spec)))
            .collect(),
    }
}

pub fn occurrences(document: &Document, symbol: &Symbol) -> Vec<Occurrence> {
    let Some((tree, outline)) = document.syntax() else { return Vec::new() };
    let statements = scope(document, symbol)
        .into_iter()
        .flat_map(|block| outline.blocks[block].statements.clone());
    let words = statements
        .flat_map(|at| tree.words_of(at).iter().map(move |word| (tree.statements[at].kind, word)));
    let matching = |(kind, word): (Kind, &Word)| {
        let (sort, is_declaration) = classify(kind, word)?;
        (sort == symbol.sort && tree.name(word) == symbol.name)
            .then_some(Occurrence { span: word.span, is_declaration })
    };
    words.filter_map(matching).collect()
}

/// The declaration, or the first use of what is declared by use. From a rule, it is its action.
pub fn definition(document: &Document, symbol: &Symbol) -> Option<Span> {
    let (tree, outline) = document.syntax()?;
    let block = &document.blocks[symbol.block];
    if let (Sort::Place, BlockKind::Net(Notation::System)) = (symbol.sort, block.model.kind()) {
        return Some(block.map.places[place_at(document, symbol)?]);
    }
    let all = occurrences(document, symbol);
    let home = |it: &Occurrence| outline.block_at(it.span.start as usize);
    let is_reference =
        |span: Span| tree.word_at(span.start as usize).is_some_and(|it| it.1.role == Role::Target);
    // `in child` means the membrane of its own block.
    let wanted =
        if is_reference(symbol.span) { Some(symbol.block) } else { all.first().and_then(home) };
    let near = || all.iter().filter(|it| symbol.sort == Sort::Block || home(it) == wanted);
    let by_use = matches!(symbol.sort, Sort::State | Sort::Action);
    near()
        .find(|it| it.is_declaration)
        .or_else(|| near().next().filter(|_| by_use))
        .map(|it| it.span)
}

/// The place that a symbol of a net or system stands for where it was found.
pub fn place_at(document: &Document, symbol: &Symbol) -> Option<PlaceId> {
    let map = &document.blocks[symbol.block].map;
    let flows = map.flows.iter().flatten().map(|flow| (flow.place, flow.span));
    map.holdings
        .iter()
        .copied()
        .chain(flows)
        .find(|(_, span)| span.contains(symbol.span))
        .map(|entry| entry.0)
}

/// `wanted` is the new name itself, or the name in double quotes.
pub fn rename(document: &Document, symbol: &Symbol, wanted: &str) -> Result<Vec<Edit>, String> {
    let wanted = wanted.trim();
    if wanted.is_empty() || wanted.contains(['\n', '\r']) {
        return Err("A name is one line of text.".into());
    }
    if scope(document, symbol).into_iter().any(|block| document.blocks[block].has(Code::Syntax))
        && symbol.sort != Sort::Block
    {
        return Err("Mend the syntax errors first: a statement that cannot be read would keep the old name.".into());
    }
    let probe = Tree::parse(format!("initial {wanted}"));
    let is_quoted = wanted.starts_with('"')
        && probe.errors.is_empty()
        && probe.words.len() == 2
        && probe.comments.is_empty();
    let name =
        if is_quoted { probe.name(&probe.words[1]) } else { normalised(wanted) }.into_owned();
    if name != symbol.name
        && !occurrences(document, &Symbol { name: name.clone(), ..symbol.clone() }).is_empty()
    {
        return Err(format!("The name {} is taken.", quote(&name)));
    }
    let text = if matches!(symbol.sort, Sort::State | Sort::Membrane) {
        print::id(&name)
    } else {
        print::name(&name)
    };
    let mut edits: Vec<Edit> =
        occurrences(document, symbol).iter().map(|it| Edit::new(it.span, &*text)).collect();
    // A quoted name may touch the word beside it, and a bare one may not.
    let is_word =
        |it: Option<char>| it.is_some_and(|it| it.is_alphanumeric() || matches!(it, '_' | '\''));
    for Edit { span, text: new } in edits.iter_mut().filter(|_| !text.starts_with('"')) {
        let all = document.text();
        new.insert_str(
            0,
            if is_word(all[..span.start as usize].chars().next_back()) { " " } else { "" },
        );
        new.push_str(if is_word(all[span.end as usize..].chars().next()) { " " } else { "" });
    }
    edits.sort_by_key(|edit| edit.span);
    Ok(edits)
}
