//! A cursor over P-Lingua that reads as one dialect, and notes where only the other would go on.

use super::dialect::Dialect;
use crate::diagnostic::Diagnostic;
use crate::formats::reading::Read;
use crate::formats::scanner::{Scanner, is_blank, unsupported};
use crate::limits;
use crate::text::line_end;

pub(super) struct Tokens<'a> {
    pub scanner: Scanner<'a>,
    pub dialect: Dialect,
    /// Something was read that this dialect's own tool refuses.
    pub is_foreign: bool,
    /// Where `//` was a division, and no comment.
    divisions: rustc_hash::FxHashSet<usize>,
    depth: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let divisions = Default::default();
        Self { scanner: Scanner::new(text), dialect, is_foreign: false, divisions, depth: 0 }
    }

    /// Notes that what is being read belongs to one dialect.
    pub fn only_in(&mut self, dialect: Dialect) {
        self.is_foreign |= dialect != self.dialect;
    }

    /// A whole word, which may start with `@`.
    pub fn sees_keyword(&self, keyword: &str) -> bool {
        let rest = self.scanner.rest();
        let goes_on = |it: char| it.is_alphanumeric() || it == '_';
        rest.get(..keyword.len()).is_some_and(|word| self.dialect.reads_as(word, keyword))
            && !rest[keyword.len()..].starts_with(goes_on)
    }

    pub fn keyword(&mut self, keyword: &str) -> bool {
        let found = self.sees_keyword(keyword);
        if found {
            self.scanner.jump(self.scanner.at + keyword.len());
        }
        found
    }

    /// Takes a `//` just after the last token as an operator.
    pub fn division(&mut self) -> bool {
        let rest = self.scanner.text[self.scanner.end..].trim_start_matches(is_blank);
        let found = self.dialect == Dialect::Core && rest.starts_with("//");
        if found {
            let at = self.scanner.text.len() - rest.len();
            self.divisions.insert(at);
            self.scanner.jump(at + 2);
        }
        found
    }

    /// Whether any `//` has been skipped as a comment.
    pub fn has_line_comment(&self) -> bool {
        let (text, mut at) = (self.scanner.text, 0);
        while let Some(found) = text[at..].find(['/', '"']).map(|it| at + it) {
            let past = |end: &str, from| {
                text[from..].find(end).map_or(text.len(), |it| from + it + end.len())
            };
            at = match text.as_bytes()[found..] {
                [b'/', b'/', ..] if self.divisions.contains(&found) => found + 2,
                [b'/', b'/', ..] => return true,
                [b'/', b'*', ..] => past("*/", found + 2),
                [b'"', ..] => past("\"", found + 1).min(line_end(text, found)),
                _ => found + 1,
            };
        }
        false
    }

    pub fn refuse<T>(&self, what: &str) -> Read<T> {
        Err(unsupported(self.scanner.here(), what))
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == limits::PLINGUA_DEPTH {
            let here = self.scanner.here();
            return Err(Diagnostic::too_deep("brackets", limits::PLINGUA_DEPTH, here).into());
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    pub fn list<T>(
        &mut self,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.scanner.eat(closer) {
            if !items.is_empty() && !self.scanner.eat(",") {
                return Err(self.scanner.expected(&format!("`,` or `{closer}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}
