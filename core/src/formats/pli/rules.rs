//! The grammar of rules, membranes and multisets.

use super::ast::{Action, Bag, Contents, DISSOLUTION, Membrane, Name};
use super::dialect::Dialect;
use super::expression::{Expression, Level};
use super::tokens::Tokens;
use crate::formats::reading::Read;
use crate::formats::scanner::syntax;

impl<'a> Tokens<'a> {
    pub fn expression(&mut self, level: Level) -> Read<Expression<'a>> {
        Expression::parse(self, level)
    }

    fn arrow(&mut self) -> Read<bool> {
        if self.scanner.sees("<-") {
            return self.refuse("symport and antiport rules");
        }
        if self.scanner.eat("->") {
            self.only_in(Dialect::Five);
            return Ok(true);
        }
        Ok(self.scanner.eat("-->"))
    }

    pub fn rule(&mut self) -> Read<Action<'a>> {
        let before = self.scanner.clone();
        if self.scanner.eat("[") {
            let left = self.contents()?;
            if self.arrow()? {
                let right = self.contents()?;
                self.scanner.expect("]")?;
                self.scanner.expect("'")?;
                return Ok(Action::Evolution { label: self.label()?, left, right });
            }
        }
        self.scanner = before;
        let left = self.contents()?;
        if !self.arrow()? {
            return Err(self.scanner.expected(if left.membranes.is_empty() {
                "a rule or a statement"
            } else {
                "`-->`"
            }));
        }
        Ok(Action::Communication { left, right: self.contents()? })
    }

    pub fn contents(&mut self) -> Read<Contents<'a>> {
        let mut contents = Contents { objects: self.bag()?, membranes: Vec::new() };
        loop {
            let start = self.scanner.at;
            if (self.scanner.sees("+") || self.scanner.sees("-"))
                && !self.scanner.sees("--")
                && !self.scanner.sees("->")
            {
                return self.refuse("electrical charges");
            }
            if !self.scanner.eat("[") {
                return Ok(contents);
            }
            let inside = self.nested(Self::contents)?;
            self.scanner.expect("]")?;
            let label = if self.scanner.eat("'") { Some(self.label()?) } else { None };
            contents.membranes.push(Membrane { label, inside, span: self.scanner.since(start) });
            contents.objects.extend(self.bag()?);
        }
    }

    pub fn bag(&mut self) -> Read<Bag<'a>> {
        let mut bag = Vec::new();
        let mut is_needed = false;
        loop {
            let start = self.scanner.at;
            if self.keyword(DISSOLUTION) {
                bag.push((
                    Name {
                        stem: DISSOLUTION,
                        indices: Vec::new(),
                        span: self.scanner.since(start),
                    },
                    None,
                ));
            } else if !self.scanner.eat("#") {
                if !is_needed && self.scanner.peek_word().is_empty() {
                    return Ok(bag);
                }
                let name = self.name("an object")?;
                if name.stem.starts_with(|it: char| it.is_ascii_digit()) {
                    return Err(syntax(
                        name.span,
                        "an object starts with a letter, and its count follows it: `a*2`",
                    ));
                }
                bag.push((
                    name,
                    if self.scanner.eat("*") { Some(self.expression(Level::Count)?) } else { None },
                ));
            }
            is_needed = self.scanner.eat(",");
            if !is_needed {
                return Ok(bag);
            }
        }
    }

    pub fn label(&mut self) -> Read<Name<'a>> {
        let start = self.scanner.at;
        if !self.scanner.eat("{") {
            return self.name("a label");
        }
        Ok(Name {
            stem: "",
            indices: self.list("}", |it| it.expression(Level::Or))?,
            span: self.scanner.since(start),
        })
    }

    pub fn name(&mut self, what: &str) -> Read<Name<'a>> {
        let start = self.scanner.at;
        let (stem, _) = self.scanner.word(what)?;
        let indices = if self.scanner.eat("{") {
            self.list("}", |it| it.expression(Level::Or))?
        } else {
            Vec::new()
        };
        Ok(Name { stem, indices, span: self.scanner.since(start) })
    }
}
