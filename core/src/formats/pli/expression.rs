//! P-Lingua's integer expressions, held in postfix order so that a long one needs no deep recursion.

use crate::diagnostic::{Code, Diagnostic, quote};
use crate::formats::reading::Read;
use crate::formats::scanner::{Scanner, count, syntax, unsupported};
use crate::limits;
use crate::text::Span;

#[derive(Clone, Copy, Debug)]
enum Term<'a> {
    Number(i64),
    Variable(&'a str, Span),
    Operator(&'static str),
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
    Comparison,
    Sum,
    Product,
    Power,
}

/// Longer symbols come before their prefixes.
const OPERATORS: [(&str, Level); 15] = [
    ("||", Level::Or),
    ("&&", Level::And),
    ("<>", Level::Comparison),
    ("!=", Level::Comparison),
    ("==", Level::Comparison),
    ("<=", Level::Comparison),
    (">=", Level::Comparison),
    ("<", Level::Comparison),
    (">", Level::Comparison),
    ("+", Level::Sum),
    ("-", Level::Sum),
    ("*", Level::Product),
    ("/", Level::Product),
    ("%", Level::Product),
    ("^", Level::Power),
];

impl<'a> Expression<'a> {
    /// Reads operators of this level and tighter ones.
    pub fn parse(scanner: &mut Scanner<'a>, level: Level) -> Read<Self> {
        let (start, mut terms) = (scanner.at, Vec::new());
        climb(scanner, level as usize, &mut terms, 0)?;
        Ok(Self { terms, span: scanner.since(start) })
    }

    pub fn variable(&self) -> Option<&'a str> {
        if let [Term::Variable(name, _)] = self.terms[..] { Some(name) } else { None }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn evaluate(&self, lookup: impl Fn(&str) -> Option<i64>) -> Read<i64> {
        let mut stack = Vec::new();
        for &term in &self.terms {
            let value = match term {
                Term::Number(value) => value,
                Term::Variable(name, span) => lookup(name).ok_or_else(|| {
                    Diagnostic::new(
                        Code::UnknownName,
                        span,
                        format!("{} has no value here", quote(name)),
                    )
                })?,
                Term::Operator(operator) => {
                    let (right, left) = (stack.pop().unwrap_or(0), stack.pop().unwrap_or(0));
                    self.apply(operator, left, right)?
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().unwrap_or(0))
    }

    fn apply(&self, operator: &str, a: i64, b: i64) -> Read<i64> {
        let value = match operator {
            "/" | "%" if b == 0 => return Err(syntax(self.span, "this divides by zero")),
            // One dialect rounds a quotient and the other does not.
            "/" if a % b != 0 => return Err(unsupported(self.span, "fractions")),
            "+" => a.checked_add(b),
            "-" => a.checked_sub(b),
            "*" => a.checked_mul(b),
            "/" => a.checked_div(b),
            "%" => a.checked_rem(b),
            "^" => u32::try_from(b).ok().and_then(|exponent| a.checked_pow(exponent)),
            "||" => Some((a != 0 || b != 0).into()),
            "&&" => Some((a != 0 && b != 0).into()),
            "==" => Some((a == b).into()),
            "<=" => Some((a <= b).into()),
            ">=" => Some((a >= b).into()),
            "<" => Some((a < b).into()),
            ">" => Some((a > b).into()),
            _ => Some((a != b).into()),
        };
        let within = value.filter(|it| (-limits::COUNT..=limits::COUNT).contains(it));
        within.ok_or_else(|| {
            syntax(self.span, format!("this is not a whole number within {}", limits::COUNT))
        })
    }
}

fn climb<'a>(
    scanner: &mut Scanner<'a>,
    least: usize,
    terms: &mut Vec<Term<'a>>,
    depth: usize,
) -> Read<()> {
    if depth > limits::PLINGUA_DEPTH {
        return Err(
            Diagnostic::too_deep("expressions", limits::PLINGUA_DEPTH, scanner.here()).into()
        );
    }
    if scanner.eat("(") {
        climb(scanner, 0, terms, depth + 1)?;
        scanner.expect(")")?;
    } else if scanner.eat("-") {
        terms.push(Term::Number(0));
        climb(scanner, Level::Power as usize, terms, depth + 1)?;
        terms.push(Term::Operator("-"));
    } else {
        let (word, span) = scanner.word("a number or a variable")?;
        if scanner.sees(".") || scanner.sees("(") {
            return Err(unsupported(
                span,
                if scanner.sees(".") { "fractions" } else { "functions in expressions" },
            ));
        }
        let is_number = word.starts_with(|it: char| it.is_ascii_digit());
        terms.push(if is_number {
            Term::Number(count(word, span)?)
        } else {
            Term::Variable(word, span)
        });
    }
    loop {
        let ends = ["-->", "->", "<-->", "<->", "/*"].iter().any(|it| scanner.sees(it));
        let found = OPERATORS.iter().find(|entry| !ends && scanner.sees(entry.0));
        let Some(&(operator, level)) = found.filter(|entry| entry.1 as usize >= least) else {
            return Ok(());
        };
        scanner.eat(operator);
        climb(scanner, level as usize + usize::from(level != Level::Power), terms, depth + 1)?;
        terms.push(Term::Operator(operator));
    }
}

/// `^` is a power in the Java dialect, and an exclusive or in P-Lingua 5.
pub(super) fn uses_caret(expression: &Expression) -> bool {
    expression.terms.iter().any(|term| matches!(term, Term::Operator("^")))
}
