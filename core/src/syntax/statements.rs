//! The grammar of one statement.

use super::lexer::{Lexeme, Token};
use super::parser::{Parsed, Parser};
use super::tree::{BlockKind, Kind, Role, SyntaxError};
use crate::limits;
use crate::model::{Class, Count, Equivalence, Notation, nearest};
use crate::text::{Span, excerpt};

impl Parser<'_> {
    pub(super) fn any_statement(&mut self) -> Parsed {
        let first = self.token;
        match first.lexeme {
            Lexeme::LeftBrace | Lexeme::RightBrace => {
                self.kind = if first.lexeme == Lexeme::LeftBrace { Kind::Begin } else { Kind::End };
                self.advance();
                return Ok(());
            }
            lexeme if lexeme.is_id() => self.advance(),
            _ => return Err(self.expected("a statement")),
        }
        // No word is reserved: the dash alone makes an arc.
        if self.eat(Lexeme::Minus) {
            self.arc(first)?;
        } else {
            self.kind = self.keyword(first)?;
            self.record(first, Role::Keyword);
            self.after_keyword()?;
        }
        match self.token.lexeme {
            Lexeme::LeftBrace if self.kind.is_header() => Ok(()),
            lexeme if lexeme.ends_statement() => Ok(()),
            _ if self.kind.is_header() => Err(self.expected("`{`")),
            lexeme if lexeme.is_id() && self.kind != Kind::Arc => Err(self
                .expected("the end of the statement")
                .hint("commas separate names, and `;` statements")
                .into()),
            _ => Err(self.expected("the end of the statement")),
        }
    }

    fn keyword(&mut self, first: Token) -> Parsed<Kind> {
        let word = self.slice(first);
        if let Some(kind) = Kind::named(word) {
            return Ok(kind);
        }
        let unknown =
            SyntaxError::new(first.span, format!("`{}` starts no statement", excerpt(word)));
        let is_near_arc =
            matches!(self.token.lexeme, Lexeme::Arrow | Lexeme::LeftBrace | Lexeme::Stray);
        match nearest(word, Kind::KEYWORDS.map(|entry| entry.0)).filter(|_| !is_near_arc) {
            Some(meant) => {
                self.slip = Some(unknown.suggest(meant).into());
                Ok(Kind::named(meant).unwrap_or(Kind::Unknown))
            }
            None => {
                self.record(first, Role::State);
                let error = if self.token.lexeme == Lexeme::Stray {
                    *self.expected("`-`")
                } else {
                    unknown
                };
                Err(error.hint("an arc is written `q0 -{a}-> q1`").into())
            }
        }
    }

    fn after_keyword(&mut self) -> Parsed {
        match self.kind {
            Kind::Block(kind) => self.block_header(kind),
            Kind::Membrane | Kind::Locality => self.id(Role::Name, "a name or a number"),
            Kind::Mode => self.value("a mode", &["free", "max", "lmax", "seq"]),
            Kind::Semantics => self.value("a semantics", &["multiset", "set"]),
            Kind::Allow => {
                self.list(|it| it.value("a kind of guard", &["promoters", "inhibitors"]))
            }
            Kind::Require => self.list(Self::class),
            Kind::Equivalence => {
                self.value("an equivalence", &Equivalence::ALL.map(Equivalence::name))
            }
            Kind::Run => self.run(),
            Kind::Actions => self.list(|it| it.name(Role::Action, "an action")),
            Kind::Initial => self.id(Role::State, "a state"),
            Kind::Open => self.list(|it| it.id(Role::State, "a state")),
            Kind::Place => self.list(|it| {
                it.name(Role::Name, "a place")?;
                if it.eat(Lexeme::Equals) { it.count(Role::CountAfter) } else { Ok(()) }
            }),
            Kind::Objects => self.multiset(Role::Element, false),
            Kind::Transition(_) => self.transition(),
            Kind::Priority => self.priority(),
            Kind::Priorities => self.value("a kind of priorities", &["strong", "weak"]),
            Kind::Environment | Kind::Begin | Kind::End | Kind::Arc | Kind::Unknown => Ok(()),
        }
    }

    fn block_header(&mut self, kind: BlockKind) -> Parsed {
        self.name(Role::Name, &format!("the {}'s name", kind.word()))?;
        let word = self.token;
        if self.word(&["realises", "realizes"], Role::Keyword) {
            self.name(Role::Spec, "the name of a spec")?;
            if kind == BlockKind::Spec {
                let error = SyntaxError::new(word.span, "a spec cannot realise anything");
                return Err(error.hint("only a net or a system realises a spec").into());
            }
        } else if word.lexeme.is_name() && nearest(self.slice(word), ["realises"]).is_some() {
            return Err(self.expected("`{` or `realises`").suggest("realises").into());
        }
        Ok(())
    }

    fn arc(&mut self, source: Token) -> Parsed {
        self.kind = Kind::Arc;
        self.record(source, Role::State);
        self.multiset(Role::Action, false)?;
        if !self.eat(Lexeme::Arrow) {
            return Err(self.arrow_expected());
        }
        self.id(Role::State, "the target state")
    }

    /// A class's name may have a hyphen, and is one word all the same.
    fn class(&mut self) -> Parsed {
        let start = self.token.span.start as usize;
        let rest = &self.text[start..];
        let word = &rest
            [..rest.find(|it: char| !it.is_ascii_alphabetic() && it != '-').unwrap_or(rest.len())];
        let span = Span::new(start, start + word.len());
        let known = Class::WORDS.map(|it| it.0);
        if !known.contains(&word) {
            let error =
                SyntaxError::new(span, format!("memsyn knows no class `{}`", excerpt(word)));
            let error = if word.is_empty() { *self.expected("a class") } else { error };
            let error = error.hint(format!("one of {}", known.join(", ")));
            return Err(Box::new(
                nearest(word, known).into_iter().fold(error, SyntaxError::suggest),
            ));
        }
        self.record(Token { lexeme: Lexeme::AsciiName, span }, Role::Value);
        while self.token.span.start < span.end {
            self.advance();
        }
        if self.last.span.end > span.end {
            return Err(SyntaxError::new(span.to(self.last.span), "this is no class").into());
        }
        if word == "bound" { self.count(Role::CountAfter) } else { Ok(()) }
    }

    fn run(&mut self) -> Parsed {
        loop {
            match self.token.lexeme {
                Lexeme::At => {
                    self.take(Role::At);
                    self.id(Role::State, "a state")?;
                }
                Lexeme::Bang => {
                    self.take(Role::Bang);
                    match self.slice(self.token) {
                        "*" => self.take(Role::Star),
                        _ => self.step("a step or `*`")?,
                    }
                }
                Lexeme::Comma => {
                    let error = SyntaxError::new(
                        self.token.span,
                        "the steps of a run have no commas between them",
                    );
                    let hint = "actions that fire together go in braces, as in `{a, b}`";
                    let is_tight =
                        !self.text[self.token.span.end as usize..].starts_with(char::is_whitespace);
                    return Err(error
                        .hint(hint)
                        .fix("Remove the comma", self.token.span, if is_tight { " " } else { "" })
                        .into());
                }
                _ => self.step("a step")?,
            }
            if self.token.lexeme.ends_statement() {
                return Ok(());
            }
        }
    }

    /// One step of a run: `a`, `2*a` or `{a, b}`.
    fn step(&mut self, what: &str) -> Parsed {
        match self.token.lexeme {
            Lexeme::LeftBrace | Lexeme::EmptySet => return self.multiset(Role::Action, false),
            Lexeme::Digits => self.count_before()?,
            lexeme if !lexeme.is_name() => return Err(self.expected(what)),
            _ => {}
        }
        self.name(Role::Action, "an action")?;
        match self.token.lexeme {
            Lexeme::Times => Err(self
                .expected("the next step")
                .hint("in a run the count comes first: `2*a`")
                .into()),
            _ => Ok(()),
        }
    }

    fn priority(&mut self) -> Parsed {
        self.list(|it| it.name(Role::Action, "a rule"))?;
        if self.slice(self.token) != ">" {
            return Err(self
                .expected("`>`")
                .hint("the higher rule comes first: `priority a > b`")
                .into());
        }
        while self.slice(self.token) == ">" {
            self.take(Role::Above);
            self.list(|it| it.name(Role::Action, "a rule"))?;
        }
        Ok(())
    }

    fn transition(&mut self) -> Parsed {
        self.name(Role::Name, "a name")?;
        if !self.eat(Lexeme::Colon) {
            let error = self.expected("`:`").hint("write a name, then both sides: `r: a -> b`");
            let has_left_side = self.token.lexeme.is_id() || self.token.lexeme == Lexeme::LeftBrace;
            return Err(Box::new(if has_left_side {
                error.fix("Insert the colon", Span::at(self.last.span.end as usize), ":")
            } else {
                error
            }));
        }
        self.multiset(Role::Element, false)?;
        if self.token.lexeme != Lexeme::Arrow {
            return Err(self.arrow_expected());
        }
        self.take(Role::Arrow);
        self.multiset(Role::Element, true)?;
        let mut dissolves = self.word(&["dissolves"], Role::Dissolves);
        for (word, role) in [("if", Role::If), ("unless", Role::Unless)] {
            if self.word(&[word], role) {
                self.multiset(Role::Element, false)?;
            }
        }
        dissolves = dissolves || self.word(&["dissolves"], Role::Dissolves);
        if dissolves && self.kind != Kind::Transition(Notation::System) {
            return Err(SyntaxError::new(
                self.last.span,
                "only a system's rule can dissolve its membrane",
            )
            .into());
        }
        if self.slice(self.token) == "if" {
            return Err(self
                .expected("the end of the statement")
                .hint("one `if` comes before one `unless`")
                .into());
        }
        Ok(())
    }

    /// Offers `->` for `-->`, `=>`, `- >` and `>`.
    fn arrow_expected(&self) -> Box<SyntaxError> {
        let start = self.token.span.start as usize;
        let rest = &self.text[start..];
        let shaft = rest.len() - rest.trim_start_matches(['-', '=', ' ']).len();
        match rest[shaft..].starts_with('>') {
            true => self
                .expected("`->`")
                .fix("Change to `->`", Span::new(start, start + shaft + 1), "->")
                .into(),
            false => self.expected("`->`"),
        }
    }

    fn multiset(&mut self, role: Role, has_targets: bool) -> Parsed {
        let brace = |parser: &mut Self| {
            if parser.kind == Kind::Arc { parser.advance() } else { parser.take(Role::Brace) }
        };
        match self.token.lexeme {
            Lexeme::EmptySet => brace(self),
            Lexeme::LeftBrace => {
                brace(self);
                self.braces += 1;
                if self.token.lexeme != Lexeme::RightBrace {
                    self.list(|it| it.item(role, has_targets))?;
                }
                if self.token.lexeme != Lexeme::RightBrace {
                    return Err(self.expected("`,` or `}`"));
                }
                self.braces -= 1;
                brace(self);
            }
            lexeme if lexeme.ends_statement() || lexeme == Lexeme::Arrow => {
                let what = if role == Role::Action { "a step" } else { "a multiset" };
                return Err(self.expected(what).hint("write `{}` for nothing").into());
            }
            _ => self.list(|it| it.item(role, has_targets))?,
        }
        Ok(())
    }

    fn item(&mut self, role: Role, has_targets: bool) -> Parsed {
        let what = if role == Role::Action { "an action" } else { "a name" };
        if self.token.lexeme == Lexeme::Digits {
            self.count_before()?;
            self.name(role, what)?;
        } else {
            self.name(role, what)?;
            if self.eat(Lexeme::Times) {
                self.count(Role::CountAfter)?;
            }
        }
        let word = self.token;
        if word.lexeme != Lexeme::AsciiName {
            return Ok(());
        }
        if self.word(&["in"], Role::In) {
            self.id(Role::Target, "a membrane")?;
        } else if !self.word(&["out"], Role::Out) {
            return Ok(());
        }
        if has_targets && self.kind == Kind::Transition(Notation::System) {
            return Ok(());
        }
        let message =
            format!("`{}` stands only on the right-hand side of a system's rule", self.slice(word));
        Err(SyntaxError::new(word.span, message).into())
    }

    /// `2*`.
    fn count_before(&mut self) -> Parsed {
        self.count(Role::CountBefore)?;
        if self.token.lexeme.is_name() {
            let gap = Span { start: self.last.span.end, end: self.token.span.start };
            return Err(self
                .expected("`*`")
                .hint("a count is written `2*a`")
                .fix("Insert `*`", gap, "*")
                .into());
        }
        if self.slice(self.token) != "*" {
            return Err(self
                .expected("`*`")
                .hint("a name made of digits goes in double quotes")
                .into());
        }
        self.advance();
        Ok(())
    }

    fn list(&mut self, mut element: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        element(self)?;
        while self.comma()? {
            element(self)?;
        }
        Ok(())
    }

    /// Takes one of the keywords, which may be in the wrong case.
    fn word(&mut self, spellings: &[&str], role: Role) -> bool {
        let found = self.slice(self.token);
        let Some(&right) = spellings.iter().find(|it| it.eq_ignore_ascii_case(found)) else {
            return false;
        };
        if right != found && self.slip.is_none() {
            self.slip = Some(
                SyntaxError::new(self.token.span, "keywords are in lower case")
                    .suggest(right)
                    .into(),
            );
        }
        self.take(role);
        true
    }

    fn value(&mut self, what: &str, options: &[&str]) -> Parsed {
        let found = self.slice(self.token);
        if options.contains(&found) {
            self.take(Role::Value);
            return Ok(());
        }
        let error = self.expected(what).hint(format!("one of {}", options.join(", ")));
        let meant = nearest(found, options.iter().copied())
            .or_else(|| options.iter().copied().find(|it| found.starts_with(it)));
        Err(Box::new(match meant.filter(|_| self.token.lexeme.is_name()) {
            Some(meant) => error.suggest(meant),
            None => error,
        }))
    }

    fn name(&mut self, role: Role, what: &str) -> Parsed {
        if self.token.lexeme == Lexeme::Digits {
            let quoted = format!("\"{}\"", self.slice(self.token));
            let error = self.expected(what).hint("a name made of digits goes in double quotes");
            return Err(error.fix("Put it in quotes", self.token.span, quoted).into());
        }
        self.id(role, what)
    }

    fn id(&mut self, role: Role, what: &str) -> Parsed {
        if !self.token.lexeme.is_id() {
            return Err(self.expected(what));
        }
        self.take(role);
        Ok(())
    }

    fn count(&mut self, role: Role) -> Parsed {
        if self.token.lexeme != Lexeme::Digits {
            return Err(self.expected("a count"));
        }
        if !self.slice(self.token).parse().is_ok_and(|count: Count| count <= limits::COUNT) {
            let error = SyntaxError::new(self.token.span, "this count is too large");
            return Err(error.hint(format!("the limit is {}", limits::COUNT)).into());
        }
        self.take(role);
        Ok(())
    }
}
