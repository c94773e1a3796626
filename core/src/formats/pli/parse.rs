//! P-Lingua's grammar, as far as basic membrane systems need it. The rest is refused by name.

use super::ast::{Action, Bag, Contents, Membrane, Module, Name, Program, Range, Statement};
use super::expression::{Expression, Level, uses_caret};
use crate::diagnostic::{Diagnostic, quote};
use crate::formats::reading::Read;
use crate::formats::scanner::{Scanner, syntax, unsupported};
use crate::limits;

pub(super) fn parse(text: &str) -> Read<Program<'_>> {
    let mut parser = Parser { scanner: Scanner::new(text), depth: 0, is_version_5: false };
    let mut program = Program::default();
    while !parser.scanner.is_done() {
        if parser.keyword("def") {
            let (name, module) = parser.module()?;
            if let Some(first) = program.modules.get(name) {
                return Err(Diagnostic::duplicate("module", name, module.span, first.span).into());
            }
            program.modules.insert(name, module);
        } else if !parser.preamble()? {
            program.globals.push(parser.statement()?);
        }
    }
    Ok(program)
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    depth: usize,
    is_version_5: bool,
}

impl<'a> Parser<'a> {
    fn keyword(&mut self, word: &str) -> bool {
        self.scanner.peek_word() == word && self.scanner.eat(word)
    }

    fn refuse<T>(&self, what: &str) -> Read<T> {
        Err(unsupported(self.scanner.here(), what))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == limits::PLINGUA_DEPTH {
            return Err(Diagnostic::too_deep(
                "brackets",
                limits::PLINGUA_DEPTH,
                self.scanner.here(),
            )
            .into());
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn list<T>(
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

    fn expression(&mut self, level: Level) -> Read<Expression<'a>> {
        let expression = Expression::parse(&mut self.scanner, level)?;
        if self.is_version_5 && uses_caret(&expression) {
            return Err(unsupported(expression.span, "bitwise operators"));
        }
        Ok(expression)
    }

    /// The model, an include, or P-Lingua 5's declarations of rule patterns. Returns whether it was one.
    fn preamble(&mut self) -> Read<bool> {
        let start = self.scanner.at;
        let closer = if self.scanner.eat("@include") {
            let (file, span) = self.scanner.string()?;
            self.is_version_5 = true;
            return if file.ends_with("transition_model.pli") {
                Ok(true)
            } else {
                Err(unsupported(span, "included files"))
            };
        } else if self.scanner.eat("!") {
            "}"
        } else if !self.scanner.eat("@model") {
            return Ok(false);
        } else if self.scanner.eat("<") {
            let (model, span) = self.scanner.word("the name of a model")?;
            self.scanner.expect(">")?;
            let other = || {
                unsupported(
                    span,
                    &format!("systems of the model {}, only those of `transition`", quote(model)),
                )
            };
            return if model == "transition" { Ok(true) } else { Err(other()) };
        } else {
            ";"
        };
        self.is_version_5 = true;
        while !self.scanner.eat(closer) {
            if self.scanner.is_done() || (closer == ";" && self.scanner.sees("{")) {
                let span = self.scanner.since(start);
                return Err(if closer == ";" {
                    unsupported(span, "models that limit how rules are applied")
                } else {
                    self.scanner.expected("`}`")
                });
            }
            self.scanner.jump(self.scanner.here().end as usize);
        }
        Ok(true)
    }

    fn module(&mut self) -> Read<(&'a str, Module<'a>)> {
        let (name, span) = self.scanner.word("the name of a module")?;
        self.scanner.expect("(")?;
        let parameters = self.list(")", |it| Ok(it.scanner.word("a parameter")?.0))?;
        Ok((name, Module { parameters, body: self.body()?, span }))
    }

    fn body(&mut self) -> Read<Vec<Statement<'a>>> {
        self.scanner.expect("{")?;
        let mut statements = Vec::new();
        while !self.scanner.eat("}") {
            if !self.scanner.eat(";") {
                statements.push(self.nested(Self::statement)?);
            }
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Read<Statement<'a>> {
        let start = self.scanner.at;
        let action = self.action()?;
        let mut statement = Statement {
            action,
            ranges: Vec::new(),
            conditions: Vec::new(),
            span: self.scanner.since(start),
        };
        if self.scanner.sees("::") {
            return self.refuse("probabilities");
        }
        let mut has_more = self.scanner.eat(":");
        while has_more {
            self.iterator(&mut statement)?;
            has_more = self.scanner.eat(",");
        }
        if !self.scanner.eat(";") && !matches!(statement.action, Action::Group(_)) {
            return if self.scanner.sees("@") {
                self.refuse("features of rules")
            } else {
                Err(self.scanner.expected("`;`"))
            };
        }
        Ok(statement)
    }

    fn iterator(&mut self, statement: &mut Statement<'a>) -> Read<()> {
        let before = self.scanner.clone();
        let bound = |it: &mut Self| match () {
            () if it.scanner.eat("<=") || it.scanner.eat("=<") => Some(0),
            () => (!it.scanner.sees("<>") && it.scanner.eat("<")).then_some(1),
        };
        let low = self.expression(Level::Sum)?;
        if let Some(above) = bound(self)
            && let Some(variable) = self.expression(Level::Sum)?.variable()
            && let Some(below) = bound(self)
        {
            statement.ranges.push(Range {
                variable,
                low: (low, above),
                high: (self.expression(Level::Sum)?, -below),
            });
            return Ok(());
        }
        self.scanner = before;
        statement.conditions.push(self.expression(Level::Or)?);
        Ok(())
    }

    fn action(&mut self) -> Read<Action<'a>> {
        if self.scanner.sees("{") {
            return Ok(Action::Group(self.body()?));
        }
        if self.scanner.sees("(") {
            return self.refuse("priorities");
        }
        if self.scanner.eat("@mu") {
            if !self.scanner.eat("=") {
                return self.refuse("structures built in parts");
            }
            return Ok(Action::Structure(self.contents()?));
        }
        if self.scanner.eat("@ms") {
            self.scanner.expect("(")?;
            let label = self.label()?;
            self.scanner.expect(")")?;
            let adds = self.scanner.eat("+");
            self.scanner.expect("=")?;
            return Ok(Action::Objects { label, objects: self.bag()?, adds });
        }
        if ["if", "for", "while", "do", "return", "system"].contains(&self.scanner.peek_word()) {
            return self.refuse(&format!("`{}` statements", self.scanner.peek_word()));
        }
        let _ = self.keyword("call") || self.keyword("let");
        let before = self.scanner.clone();
        if let Ok((name, _)) = self.scanner.word("") {
            if self.scanner.eat("(") {
                return Ok(Action::Call(name, self.list(")", |it| it.expression(Level::Or))?));
            }
            if self.scanner.eat("=") {
                return Ok(Action::Let(name, self.expression(Level::Or)?));
            }
        }
        self.scanner = before;
        self.rule()
    }

    fn arrow(&mut self) -> Read<bool> {
        if self.scanner.sees("<-") {
            return self.refuse("symport and antiport rules");
        }
        Ok(self.scanner.eat("-->") || self.scanner.eat("->"))
    }

    fn rule(&mut self) -> Read<Action<'a>> {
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

    fn contents(&mut self) -> Read<Contents<'a>> {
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

    fn bag(&mut self) -> Read<Bag<'a>> {
        let mut bag = Vec::new();
        let mut is_needed = false;
        loop {
            if self.scanner.sees("@d") {
                return self.refuse("dissolving membranes (dissolution, `@d`)");
            }
            if !self.scanner.eat("#") {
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
                    if self.scanner.eat("*") {
                        Some(self.expression(Level::Product)?)
                    } else {
                        None
                    },
                ));
            }
            is_needed = self.scanner.eat(",");
            if !is_needed {
                return Ok(bag);
            }
        }
    }

    fn label(&mut self) -> Read<Name<'a>> {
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

    fn name(&mut self, what: &str) -> Read<Name<'a>> {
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
