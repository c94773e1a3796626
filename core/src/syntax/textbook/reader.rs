//! The lenient grammar of rules, arcs and lists.

use super::pieces::Piece::{self, Arrow, Dash, Mark, Name, Number, Raised};
use super::symbols::EMPTY_SYMBOLS;
use super::vocabulary::Vocabulary;
use crate::model::Notation;
use crate::syntax::tree::{BlockKind, Tree};
use crate::text::Span;

/// A way of writing that is not the language's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Habit {
    SideBySide,
    Superscript,
    Coefficient,
    BracketedTarget,
    Here,
    Spelling,
    Shaft,
    Chain,
    SeveralRules,
    NoRuleName(Notation),
    NoObjects,
}

impl Habit {
    pub fn correction(self) -> &'static str {
        match self {
            Habit::SideBySide => "commas separate the items of a multiset or list, as in `a, b`",
            Habit::Superscript => "a count is written `2*a`, not as a superscript",
            Habit::Coefficient => "a count needs a `*`, as in `2*a`",
            Habit::BracketedTarget => {
                "a target follows its object without brackets: `b out`, `b in 2`"
            }
            Habit::Here => {
                "`here` is not written: an object without a target stays in its membrane"
            }
            Habit::Spelling => "names and arrows are plain text here, as in `a1 -> b in 2`",
            Habit::Shaft => "an arc is written `q0 -{a}-> q1`",
            Habit::Chain => "a path is written as one arc for each step",
            Habit::SeveralRules => "each rule is a statement of its own",
            Habit::NoRuleName(Notation::System) => "a rule starts with `rule`, a name and a colon",
            Habit::NoRuleName(Notation::Net) => {
                "a transition starts with `transition`, a name and a colon"
            }
            Habit::NoObjects => "what a membrane holds is listed after `objects`",
        }
    }
}

pub(super) struct Reading {
    /// Each with its first place. Never empty.
    pub habits: Vec<(Habit, Span)>,
    /// They parse.
    pub statements: Vec<String>,
}

/// `block` is `None` outside any. `only_child` is what a bare `in` means.
pub(super) fn read(
    pieces: &[(Piece, Span)],
    block: Option<BlockKind>,
    only_child: Option<&str>,
    vocabulary: &mut Vocabulary,
) -> Option<Reading> {
    let is_arc = matches!(pieces, [(Name(_) | Number(_), _), (Dash | Mark('['), _), ..]);
    let notation = match block {
        Some(BlockKind::Spec) => None,
        Some(BlockKind::Net(notation)) => Some(notation),
        None if is_arc
            || matches!(&pieces.first()?.0, Name(it) if it == "actions" || it == "open") =>
        {
            None
        }
        None => Some(Notation::System),
    };
    let mut reader = Reader { pieces, at: 0, notation, only_child, vocabulary, habits: Vec::new() };
    let statements = match notation {
        None if is_arc => reader.path()?,
        None => vec![reader.list()?],
        Some(notation) if pieces.iter().any(|it| it.0 == Arrow) => reader.rules(notation)?,
        Some(Notation::System) => vec![reader.objects()?],
        Some(Notation::Net) => return None,
    };
    let is_read = reader.at == pieces.len() && !reader.habits.is_empty();
    let reading = Reading { habits: reader.habits, statements };
    (is_read && Tree::parse(reading.statements.join("\n")).errors.is_empty()).then_some(reading)
}

struct Item {
    count: String,
    name: String,
    /// With its space.
    target: String,
}

struct Reader<'a> {
    pieces: &'a [(Piece, Span)],
    at: usize,
    /// `None` in a spec.
    notation: Option<Notation>,
    only_child: Option<&'a str>,
    vocabulary: &'a mut Vocabulary,
    habits: Vec<(Habit, Span)>,
}

impl<'a> Reader<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a Piece> {
        self.pieces.get(self.at + ahead).map(|it| &it.0)
    }

    fn eat(&mut self, piece: &Piece) -> bool {
        let is_next = self.peek(0) == Some(piece);
        self.at += usize::from(is_next);
        is_next
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.eat(&Name(word.into()))
    }

    /// Notes a habit at the pieces from `from` up to the cursor.
    fn note(&mut self, habit: Habit, from: usize) {
        self.note_at(habit, from, self.at - 1);
    }

    fn note_at(&mut self, habit: Habit, first: usize, last: usize) {
        if self.habits.iter().all(|it| it.0 != habit) {
            self.habits.push((habit, self.pieces[first].1.to(self.pieces[last].1)));
        }
    }

    fn id(&mut self) -> Option<&'a str> {
        let (piece, span) = self.pieces.get(self.at)?;
        let (Name(id) | Number(id)) = piece else { return None };
        self.at += 1;
        if id.len() != span.range().len() {
            self.note(Habit::Spelling, self.at - 1);
        }
        Some(id)
    }

    fn path(&mut self) -> Option<Vec<String>> {
        let (mut source, mut arcs) = (self.id()?, Vec::new());
        while self.peek(0).is_some() {
            let from = self.at;
            let has_dash = self.eat(&Dash);
            let has_bracket = self.eat(&Mark('['));
            let step = self.multiset(false).filter(|_| has_dash || has_bracket)?;
            self.eat(&Mark(']'));
            (self.eat(&Arrow) || self.eat(&Mark('>')) || self.eat(&Mark('⟩'))).then_some(())?;
            let lengths = [from, self.at - 1].map(|at| self.pieces[at].1.range().len());
            if has_bracket || lengths != [1, 2] {
                self.note(Habit::Shaft, from);
            }
            let target = self.id()?;
            if !arcs.is_empty() {
                self.note(Habit::Chain, from);
            }
            arcs.push(format!("{source} -{{{step}}}-> {target}"));
            source = target;
        }
        Some(arcs)
    }

    fn list(&mut self) -> Option<String> {
        let keyword = ["actions", "open"].into_iter().find(|it| self.eat_word(it))?;
        let mut names = vec![self.id()?];
        while self.peek(0).is_some() {
            let has_comma = self.eat(&Mark(','));
            names.push(self.id()?);
            if !has_comma {
                self.note(Habit::SideBySide, self.at - 2);
            }
        }
        Some(format!("{keyword} {}", names.join(", ")))
    }

    /// Without its keyword, only `w = ab` and the likes of `a²b` are plainly a multiset.
    fn objects(&mut self) -> Option<String> {
        let has_keyword = self.eat_word("objects");
        if !has_keyword && self.peek(1) == Some(&Mark('=')) {
            self.id().filter(|name| name.starts_with('w'))?;
            self.at += 1;
        } else if !has_keyword
            && !self.pieces.iter().any(|it| matches!(it.0, Raised(_) | Mark('^')))
        {
            return None;
        }
        let items = self.side(false)?;
        if !has_keyword {
            self.note(Habit::NoObjects, 0);
        }
        Some(format!("objects {items}"))
    }

    fn rules(&mut self, notation: Notation) -> Option<Vec<String>> {
        let (keyword, mut rules) = (notation.transition_word(), Vec::new());
        loop {
            let from = self.at;
            let has_keyword = self.peek(1) != Some(&Arrow) && self.eat_word(keyword);
            let name = match (self.peek(0)?, self.peek(1)) {
                (Name(_), Some(Mark(':'))) => self.id().filter(|_| self.eat(&Mark(':'))),
                _ => None,
            };
            let takes = self.side(false)?;
            self.eat(&Arrow).then_some(())?;
            let mut rule = format!("{takes} -> {}", self.side(notation == Notation::System)?);
            for guard in ["if", "unless"] {
                if self.eat_word(guard) {
                    rule += &format!(" {guard} {}", self.side(false)?);
                }
            }
            if !has_keyword || name.is_none() {
                self.note(Habit::NoRuleName(notation), from);
            }
            let name = name
                .map_or_else(|| self.vocabulary.fresh_rule(notation.pick('t', 'r')), Into::into);
            rules.push(format!("{keyword} {name}: {rule}"));
            if !self.eat(&Mark(',')) {
                return Some(rules);
            }
            self.note(Habit::SeveralRules, self.at - 1);
        }
    }

    fn side(&mut self, has_targets: bool) -> Option<String> {
        self.multiset(has_targets).map(|items| if items.is_empty() { "{}".into() } else { items })
    }

    /// Its items, as they should be written.
    fn multiset(&mut self, has_targets: bool) -> Option<String> {
        let has_brace = self.eat(&Mark('{'));
        if self.eat(&Mark(if has_brace { '}' } else { '∅' })) {
            return Some(String::new());
        }
        let mut items: Vec<Item> = Vec::new();
        loop {
            let from = self.at;
            let is_bracketed = has_targets && self.eat(&Mark('('));
            let mut new = self.items()?;
            if is_bracketed {
                while !self.eat(&Mark(',')) {
                    new.extend(self.items()?);
                }
            }
            let target = if has_targets { self.target(is_bracketed) } else { None };
            if is_bracketed {
                (target.is_some() && self.eat(&Mark(')'))).then_some(())?;
                self.habits
                    .retain(|it| it.0 != Habit::Here || it.1.start < self.pieces[from].1.start);
                self.note(Habit::BracketedTarget, from);
            }
            items.extend(
                new.into_iter().map(|it| Item { target: target.clone().unwrap_or_default(), ..it }),
            );
            if !self.goes_on(has_targets) {
                break;
            }
        }
        (!has_brace || self.eat(&Mark('}'))).then_some(())?;
        items.retain(|it| self.notation.is_none() || !EMPTY_SYMBOLS.contains(&it.name.as_str()));
        let written = |Item { count, name, target }| match count == "1" {
            true => format!("{name}{target}"),
            false => format!("{count}*{name}{target}"),
        };
        Some(items.into_iter().map(written).collect::<Vec<_>>().join(", "))
    }

    /// Passes what stands between two items, if another one follows.
    fn goes_on(&mut self, is_right_side: bool) -> bool {
        let rest = self.pieces.iter().skip(self.at + 1).map(|it| &it.0);
        match self.peek(0) {
            // In `a -> b, c -> d` the comma ends a rule.
            Some(Mark(','))
                if is_right_side
                    && rest.take_while(|it| **it != Mark(',')).any(|it| *it == Arrow) =>
            {
                false
            }
            Some(Mark(',')) => self.eat(&Mark(',')),
            Some(Name(word)) if word == "if" || word == "unless" => false,
            Some(Name(word)) if ["in", "out", "here"].contains(&word.as_str()) => false,
            Some(Name(_) | Number(_) | Mark('(' | '+')) => {
                let from = self.at - 1;
                self.eat(&Mark('+'));
                self.note_at(Habit::SideBySide, from, self.at.min(self.pieces.len() - 1));
                true
            }
            _ => false,
        }
    }

    /// One word with its count. It may stand for several objects.
    fn items(&mut self) -> Option<Vec<Item>> {
        let (from, mut before, mut after) = (self.at, None, None);
        if let Some(Number(count)) = self.peek(0) {
            (before, self.at) = (Some(count), self.at + 1);
        }
        let has_star = before.is_some() && self.eat(&Mark('*'));
        let word = matches!(self.peek(0)?, Name(_)).then(|| self.id())??;
        if before.is_some() && !has_star {
            self.note(Habit::Coefficient, from);
        }
        match (before, self.peek(0), self.peek(1)) {
            (None, Some(Raised(count)), _) => {
                (after, self.at) = (Some(count), self.at + 1);
                self.note(Habit::Superscript, from);
            }
            (None, Some(Mark('*' | '^')), Some(Number(count))) => {
                (after, self.at) = (Some(count), self.at + 2)
            }
            _ => {}
        }
        let names = match self.notation {
            Some(Notation::System) if before.is_none() => self.vocabulary.split(word),
            _ => vec![word.to_owned()],
        };
        if names.len() > 1 {
            self.note(Habit::SideBySide, from);
        }
        let (last, others) = names.split_last()?;
        let item = |name: &String, count: String| Item {
            count,
            name: name.clone(),
            target: String::new(),
        };
        let Some(count) = before.or(after) else {
            return Some(
                names
                    .chunk_by(|a, b| a == b)
                    .map(|run| item(&run[0], run.len().to_string()))
                    .collect(),
            );
        };
        Some(
            others
                .iter()
                .map(|it| item(it, "1".into()))
                .chain([item(last, count.clone())])
                .collect(),
        )
    }

    /// `out`, `in 2` or `here`, as it should follow an item.
    fn target(&mut self, is_bracketed: bool) -> Option<String> {
        let (from, Name(word)) = (self.at, self.peek(0)?) else { return None };
        let is_lowered = word.len() != self.pieces[from].1.range().len();
        let child =
            word.strip_prefix("in").filter(|rest| rest.is_empty() || is_bracketed || is_lowered);
        if child.is_none() && word != "out" && word != "here" {
            return None;
        }
        self.at += 1;
        let child = match child.map(|it| it.trim_start_matches('_')) {
            None if word == "out" => return Some(" out".into()),
            None => {
                self.note(Habit::Here, from);
                return Some(String::new());
            }
            Some("") if self.peek(0) == Some(&Mark(')')) => self.only_child?,
            Some("") if self.eat(&Mark('{')) => self.id().filter(|_| self.eat(&Mark('}')))?,
            Some("") => self.id()?,
            Some(child) => child,
        };
        if is_lowered && !is_bracketed {
            self.note(Habit::Spelling, from);
        }
        Some(format!(" in {child}"))
    }
}
