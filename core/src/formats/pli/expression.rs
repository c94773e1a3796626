//! P-Lingua's expressions, held in postfix order so that a long one needs no deep recursion.

use super::dialect::Dialect::{self, Core, Five};
use super::tokens::Tokens;
use super::value::Value;
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::formats::reading::Read;
use crate::formats::scanner::{count, syntax, unsupported};
use crate::text::Span;

/// A variable's name and indices.
pub(super) type Variable<'a> = (&'a str, Vec<i64>);

#[derive(Clone, Copy, Debug)]
enum Term<'a> {
    Number(Value),
    /// With so many indices before it.
    Variable(&'a str, usize, Span),
    Unary(&'static str),
    Binary(&'static str),
}

#[derive(Debug)]
pub(super) struct Expression<'a> {
    terms: Vec<Term<'a>>,
    pub span: Span,
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Order,
    Shift,
    Sum,
    Product,
    /// An object's count: a product, after which `//` is always a comment.
    Count,
    Power,
}

/// Each symbol with its operation, and the dialect that alone has it. Longer symbols come before
/// their prefixes.
const OPERATORS: [(&str, &str, Level, Option<Dialect>); 21] = [
    ("||", "||", Level::Or, Some(Five)),
    ("&&", "&&", Level::And, Some(Five)),
    ("|", "|", Level::BitOr, Some(Five)),
    ("&", "&", Level::BitAnd, Some(Five)),
    ("<>", "!=", Level::Equality, None),
    ("!=", "!=", Level::Equality, Some(Five)),
    ("==", "==", Level::Equality, Some(Five)),
    ("<<", "<<", Level::Shift, Some(Five)),
    (">>", ">>", Level::Shift, Some(Five)),
    ("<=", "<=", Level::Order, Some(Five)),
    ("=<", "<=", Level::Order, Some(Five)),
    (">=", ">=", Level::Order, Some(Five)),
    ("=>", ">=", Level::Order, Some(Five)),
    ("<", "<", Level::Order, Some(Five)),
    (">", ">", Level::Order, Some(Five)),
    ("+", "+", Level::Sum, None),
    ("-", "-", Level::Sum, None),
    ("*", "*", Level::Product, None),
    ("/", "/", Level::Product, None),
    ("%", "%", Level::Product, None),
    ("^", "pow", Level::Power, None),
];

/// pLinguaCore's functions, which need no brackets, and P-Lingua 5's.
const PREFIXES: [(&str, &str); 3] = [("@floor", "floor"), ("@ceil", "ceil"), ("@log", "log2")];
const FUNCTIONS: [&str; 8] = ["floor", "ceil", "round", "abs", "sqrt", "log", "log2", "pow"];

impl<'a> Expression<'a> {
    /// Reads operators of this level and tighter ones.
    pub fn parse(tokens: &mut Tokens<'a>, level: Level) -> Read<Self> {
        let (start, mut terms) = (tokens.scanner.at, Vec::new());
        let least = if level == Level::Count { Level::Product } else { level };
        climb(tokens, least as usize, level != Level::Count, &mut terms)?;
        Ok(Self { terms, span: tokens.scanner.since(start) })
    }

    pub fn variable(&self) -> Option<&'a str> {
        if let [Term::Variable(name, 0, _)] = self.terms[..] { Some(name) } else { None }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn evaluate(
        &self,
        dialect: Dialect,
        lookup: impl Fn(&Variable<'a>) -> Option<Value>,
    ) -> Read<Value> {
        let mut stack: Vec<Value> = Vec::new();
        for &term in &self.terms {
            let mut pop = || stack.pop().unwrap_or(Value::Whole(0));
            let value = match term {
                Term::Number(value) => Ok(value),
                Term::Unary(name) => pop().unary(name, dialect),
                Term::Binary(name) => {
                    let right = pop();
                    pop().binary(name, right, dialect)
                }
                Term::Variable(name, indices, span) => {
                    let indices = stack.drain(stack.len() - indices..).map(|it| index(it, span));
                    let variable = (name, indices.collect::<Read<_>>()?);
                    Ok(lookup(&variable).ok_or_else(|| unset(&variable, span))?)
                }
            };
            stack.push(value.map_err(|why| syntax(self.span, why))?);
        }
        Ok(stack.pop().unwrap_or(Value::Whole(0)))
    }
}

pub(super) fn index(value: Value, span: Span) -> Read<i64> {
    match value {
        Value::Whole(whole) => Ok(whole),
        Value::Real(real) => {
            Err(unsupported(span, &format!("fractions as indices, such as {real:?}")))
        }
    }
}

pub(super) fn unset((name, indices): &Variable, span: Span) -> Diagnostic {
    let indices: Vec<String> = indices.iter().map(i64::to_string).collect();
    let braces =
        if indices.is_empty() { String::new() } else { format!("{{{}}}", indices.join(",")) };
    let name = quote(&format!("{name}{braces}"));
    Diagnostic::new(Code::UnknownName, span, format!("{name} has no value here"))
}

/// All operators group to the left, `^` too.
fn climb<'a>(
    tokens: &mut Tokens<'a>,
    least: usize,
    may_divide: bool,
    terms: &mut Vec<Term<'a>>,
) -> Read<()> {
    tokens.nested(|it| operand(it, terms))?;
    loop {
        let (name, level) = if may_divide && least <= Level::Product as usize && tokens.division() {
            ("//", Level::Product)
        } else {
            refuse_increment(tokens)?;
            let ends = ["-->", "->", "<-->", "<->", "/*"].iter().any(|it| tokens.scanner.sees(it));
            let found = OPERATORS.iter().find(|entry| !ends && tokens.scanner.sees(entry.0));
            let Some(&(symbol, name, level, owner)) = found else { return Ok(()) };
            let is_xor = (symbol, tokens.dialect) == ("^", Five);
            let (name, level) = if is_xor { ("xor", Level::BitXor) } else { (name, level) };
            if (level as usize) < least {
                return Ok(());
            }
            owner.into_iter().for_each(|it| tokens.only_in(it));
            tokens.scanner.eat(symbol);
            (name, level)
        };
        climb(tokens, level as usize + 1, may_divide, terms)?;
        terms.push(Term::Binary(name));
    }
}

fn refuse_increment(tokens: &Tokens) -> Read<()> {
    let scanner = &tokens.scanner;
    let is_increment = scanner.sees("++") || (scanner.sees("--") && !scanner.sees("-->"));
    match tokens.dialect == Five && is_increment {
        true => tokens.refuse("`++` and `--` inside an expression"),
        false => Ok(()),
    }
}

/// A sign or function binds tighter than any operator.
fn operand<'a>(tokens: &mut Tokens<'a>, terms: &mut Vec<Term<'a>>) -> Read<()> {
    refuse_increment(tokens)?;
    if tokens.scanner.sees("!") {
        return tokens.refuse("`!`, which P-Lingua 5 reads but does not negate with");
    }
    let sign = ["-", "+", "~"].into_iter().find(|it| tokens.scanner.eat(it));
    let prefix = || PREFIXES.into_iter().find(|it| tokens.keyword(it.0)).map(|it| it.1);
    if let Some(name) = sign.or_else(prefix) {
        match name {
            "-" | "+" => {}
            "~" => tokens.only_in(Five),
            _ => tokens.only_in(Core),
        }
        tokens.nested(|it| operand(it, terms))?;
        terms.push(Term::Unary(name));
        return Ok(());
    }
    if tokens.scanner.eat("(") {
        climb(tokens, 0, true, terms)?;
        return tokens.scanner.expect(")");
    }
    if tokens.scanner.eat("@") {
        return tokens.refuse(&format!("the function `@{}`", tokens.scanner.peek_word()));
    }
    if let Some(number) = number(tokens)? {
        terms.push(Term::Number(number));
        return Ok(());
    }
    let (word, span) = tokens.scanner.word("a number or a variable")?;
    if ["true", "false"].contains(&word) {
        tokens.only_in(Five);
        terms.push(Term::Number(Value::Whole((word == "true").into())));
    } else if tokens.scanner.eat("(") {
        tokens.only_in(Five);
        let arguments = tokens.list(")", |it| climb(it, 0, true, terms))?.len();
        terms.push(match (FUNCTIONS.into_iter().find(|&it| it == word), arguments) {
            (Some("pow"), 2) => Term::Binary("pow"),
            (Some(name), 1) if name != "pow" => Term::Unary(name),
            _ => return Err(unsupported(span, &format!("the function {}", quote(word)))),
        });
    } else {
        let has_indices = tokens.scanner.eat("{");
        let indices =
            if has_indices { tokens.list("}", |it| climb(it, 0, true, terms))?.len() } else { 0 };
        terms.push(Term::Variable(word, indices, span));
    }
    Ok(())
}

/// `12`, `0.5`, `.5` or `1e3`.
fn number(tokens: &mut Tokens) -> Read<Option<Value>> {
    let (start, rest) = (tokens.scanner.at, tokens.scanner.rest());
    let digits = |from: usize| rest.bytes().skip(from).take_while(u8::is_ascii_digit).count();
    let after = |end: usize, marks: &[&str]| {
        let mark =
            marks.iter().find(|it| rest[end..].starts_with(**it) && digits(end + it.len()) > 0);
        mark.map_or(end, |it| end + it.len() + digits(end + it.len()))
    };
    let (whole, plain) = (digits(0), after(digits(0), &["."]));
    if plain == 0 {
        return Ok(None);
    }
    let end = after(plain, &["e", "E", "e+", "E+", "e-", "E-"]);
    let span = Span::new(start, start + end);
    tokens.scanner.jump(start + end);
    if end == whole {
        return Ok(Some(Value::Whole(count(&rest[..end], span)?)));
    }
    let value = Value::of(rest[..end].parse().unwrap_or(f64::NAN), tokens.dialect);
    value.map(Some).map_err(|why| syntax(span, why))
}
