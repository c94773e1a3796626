//! P-Lingua's statements, as far as transition systems need them. The rest is refused by name.

use super::ast::{Action, Contents, Module, Program, Range, Statement, module_key};
use super::dialect::Dialect::{self, Core, Five};
use super::expression::Level;
use super::preamble::{Preamble, preamble};
use super::tokens::Tokens;
use crate::diagnostic::Diagnostic;
use crate::formats::reading::Read;

/// P-Lingua 5's ways to change a variable, each with its operation.
const UPDATES: [(&str, &str); 7] =
    [("++", "+"), ("--", "-"), ("+=", "+"), ("-=", "-"), ("*=", "*"), ("/=", "/"), ("%=", "%")];

/// It also reads what only the other dialect has, and says so in the program.
pub(super) fn parse(text: &str, dialect: Dialect) -> Read<Program<'_>> {
    let (mut tokens, mut stated) = (Tokens::new(text, dialect), Vec::new());
    let (globals, modules) = Default::default();
    let mut program = Program { dialect, is_native: false, globals, modules };
    while !tokens.scanner.is_done() {
        if tokens.keyword("def") {
            let (name, module) = tokens.module()?;
            let key = module_key(dialect, name, module.parameters.len());
            if let Some(first) = program.modules.get(&key) {
                return Err(Diagnostic::duplicate("module", name, module.span, first.span).into());
            }
            program.modules.insert(key, module);
        } else if let Some(part) = preamble(&mut tokens)? {
            stated.push(part);
        } else {
            program.globals.push(tokens.statement(true)?);
        }
    }
    let is_chosen = stated.contains(&Preamble::Choice);
    program.is_native = !tokens.is_foreign
        && match dialect {
            Core => is_chosen && !tokens.has_line_comment(),
            Five => !is_chosen || stated.contains(&Preamble::Declaration),
        };
    Ok(program)
}

impl<'a> Tokens<'a> {
    fn module(&mut self) -> Read<(&'a str, Module<'a>)> {
        let (name, span) = self.scanner.word("the name of a module")?;
        if name != "main" && name.eq_ignore_ascii_case("main") {
            self.only_in(Core);
        }
        self.scanner.expect("(")?;
        let parameters = self.list(")", |it| Ok(it.scanner.word("a parameter")?.0))?;
        Ok((name, Module { parameters, body: self.body()?, span }))
    }

    fn body(&mut self) -> Read<Vec<Statement<'a>>> {
        self.scanner.expect("{")?;
        let mut statements = Vec::new();
        while !self.scanner.eat("}") {
            if !self.scanner.eat(";") {
                statements.push(self.nested(|it| it.statement(false))?);
            }
        }
        Ok(statements)
    }

    fn statement(&mut self, is_global: bool) -> Read<Statement<'a>> {
        self.debug_mark()?;
        let start = self.scanner.at;
        let (action, span) = (self.action(is_global)?, self.scanner.since(start));
        let mut statement = Statement { action, ranges: Vec::new(), conditions: Vec::new(), span };
        self.debug_mark()?;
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

    /// It only makes the simulator print something.
    fn debug_mark(&mut self) -> Read<()> {
        if self.keyword("@debug") {
            self.only_in(Core);
            self.scanner.sees("\"").then(|| self.scanner.string()).transpose()?;
        }
        Ok(())
    }

    fn iterator(&mut self, statement: &mut Statement<'a>) -> Read<()> {
        let before = self.scanner.clone();
        // Whether the bound is strict, if one follows.
        let bound = |it: &mut Self| match () {
            () if it.scanner.eat("<=") || it.scanner.eat("=<") => Some(false),
            () => (!it.scanner.sees("<>") && it.scanner.eat("<")).then_some(true),
        };
        let low = self.expression(Level::Shift)?;
        if let Some(above) = bound(self)
            && let Some(variable) = self.expression(Level::Shift)?.variable()
            && let Some(below) = bound(self)
        {
            let high = (self.expression(Level::Shift)?, below);
            statement.ranges.push(Range { variable, low: (low, above), high });
            return Ok(());
        }
        self.scanner = before;
        statement.conditions.push(self.expression(Level::Or)?);
        Ok(())
    }

    fn action(&mut self, is_global: bool) -> Read<Action<'a>> {
        if self.scanner.sees("{") {
            return Ok(Action::Group(self.body()?));
        }
        if self.scanner.eat("(") {
            let rank = self.expression(Level::Or)?;
            self.scanner.expect(")")?;
            return Ok(Action::Ranked(rank, Box::new(self.rule()?)));
        }
        if self.keyword("@mu") {
            if !self.scanner.eat("=") {
                return self.refuse("structures built in parts");
            }
            let structure = self.contents()?;
            if holds_objects(&structure) {
                self.only_in(Core);
            }
            return Ok(Action::Structure(structure));
        }
        if self.keyword("@ms") {
            self.scanner.expect("(")?;
            let label = self.label()?;
            self.scanner.expect(")")?;
            let adds = self.scanner.eat("+");
            self.scanner.expect("=")?;
            return Ok(Action::Objects { label, objects: self.bag()?, adds });
        }
        if self.scanner.eat("@") {
            return self.refuse(&format!("`@{}` statements", self.scanner.peek_word()));
        }
        if ["if", "for", "while", "do", "return", "system"].contains(&self.scanner.peek_word()) {
            return self.refuse(&format!("`{}` statements", self.scanner.peek_word()));
        }
        if self.keyword("call") {
            return self.call();
        }
        let (is_let, before) = (self.keyword("let"), self.scanner.clone());
        if let Some(action) = self.call_or_assignment()? {
            if !matches!(action, Action::Let(..)) || !(is_let || is_global) {
                self.only_in(Five);
            }
            return Ok(action);
        }
        if is_let {
            return Err(self.scanner.expected("an assignment"));
        }
        self.scanner = before;
        self.rule()
    }

    fn call(&mut self) -> Read<Action<'a>> {
        let (name, _) = self.scanner.word("the name of a module")?;
        if !self.scanner.eat("(") {
            self.only_in(Core);
            return Ok(Action::Call(name, Vec::new()));
        }
        Ok(Action::Call(name, self.list(")", |it| it.expression(Level::Or))?))
    }

    /// A rule may start with a name too.
    fn call_or_assignment(&mut self) -> Read<Option<Action<'a>>> {
        let before = self.scanner.clone();
        if self.scanner.peek_word().is_empty() {
            return Ok(None);
        }
        let name = self.name("a name")?;
        if self.scanner.sees("(") {
            self.scanner = before;
            return self.call().map(Some);
        }
        if self.scanner.eat("=") {
            return Ok(Some(Action::Let(name, self.expression(Level::Or)?)));
        }
        let is_arrow = self.scanner.sees("-->");
        let Some((symbol, operation)) =
            UPDATES.into_iter().find(|it| !is_arrow && self.scanner.eat(it.0))
        else {
            return Ok(None);
        };
        let by = symbol.ends_with('=').then(|| self.expression(Level::Or)).transpose()?;
        Ok(Some(Action::Update(name, operation, by)))
    }
}

fn holds_objects(contents: &Contents) -> bool {
    !contents.objects.is_empty() || contents.membranes.iter().any(|it| holds_objects(&it.inside))
}
