//! Runs a P-Lingua program: calls its modules and unrolls its iterators.

use super::ast::{
    Action, Bag, Contents, DISSOLUTION, Membrane, Name, Program, Range, Statement, module_key,
};
use super::dialect::Dialect;
use super::expression::{Expression, index, unset};
use super::memory::Memory;
use super::value::Value;
use crate::diagnostic::{Code, Diagnostic, plural, quote};
use crate::formats::reading::Read;
use crate::formats::scanner::{syntax, unsupported};
use crate::limits;
use crate::model::Count;
use crate::text::Span;

/// The evaluation steps allowed for each unit of [`limits::EXPANSION`].
const STEPS_EACH: usize = 20;

/// A name with its indices worked out.
pub(super) type Symbol<'a> = (&'a str, Vec<i64>);
pub(super) type Located<'a> = (Symbol<'a>, Span);
pub(super) type Objects<'a> = Vec<(Located<'a>, Count)>;

#[derive(Default)]
pub(super) struct Rule<'a> {
    pub label: Located<'a>,
    /// It belongs to the membrane around `label`: `u []'h --> [v]'h`.
    pub is_outside: bool,
    pub takes: Objects<'a>,
    pub here: Objects<'a>,
    pub out: Objects<'a>,
    /// Every child that it mentions, with what it sends there.
    pub children: Vec<(Located<'a>, Objects<'a>)>,
    pub dissolves: bool,
    /// The lower number is the higher priority.
    pub rank: Option<i64>,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Expanded<'a> {
    /// Each with the position of its parent, and the objects that `@mu` puts in it.
    pub membranes: Vec<(Located<'a>, Option<usize>, Objects<'a>)>,
    /// The objects that `@ms` puts in a membrane, and whether they join those before.
    pub objects: Vec<(Located<'a>, Objects<'a>, bool)>,
    pub rules: Vec<Rule<'a>>,
    pub main: Span,
}

pub(super) fn expand<'a>(program: &Program<'a>) -> Read<Expanded<'a>> {
    let main = program
        .modules
        .get(&module_key(program.dialect, "main", 0))
        .ok_or_else(|| syntax(Span::at(0), "`def main()` is missing"))?;
    let done = Expanded { main: main.span, ..Expanded::default() };
    let mut run = Run { program, memory: Memory::new(program.dialect), depth: 0, steps: 0, done };
    program
        .globals
        .iter()
        .try_for_each(|statement| run.statement(statement, statement.ranges.len()))?;
    run.call("main", Vec::new(), main.span)?;
    Ok(run.done)
}

struct Run<'a, 'p> {
    program: &'p Program<'a>,
    memory: Memory<'a>,
    depth: usize,
    steps: usize,
    done: Expanded<'a>,
}

fn too_much(span: Span) -> Box<Diagnostic> {
    let message = format!(
        "this expands to more than {} rules or objects, which is the limit",
        limits::EXPANSION
    );
    Diagnostic::new(Code::Unsupported, span, message).into()
}

impl<'a> Run<'a, '_> {
    fn charge(&mut self, steps: usize, span: Span) -> Read<()> {
        self.steps = self.steps.saturating_add(steps);
        let is_over = self.steps > STEPS_EACH * limits::EXPANSION
            || self.done.rules.len() + self.done.objects.len() > limits::EXPANSION;
        if is_over { Err(too_much(span)) } else { Ok(()) }
    }

    fn value(&mut self, expression: &Expression<'a>) -> Read<Value> {
        self.charge(expression.len(), expression.span)?;
        expression.evaluate(self.program.dialect, |variable| self.memory.get(variable))
    }

    fn apply(&self, a: Value, operation: &str, b: Value, span: Span) -> Read<Value> {
        a.binary(operation, b, self.program.dialect).map_err(|why| syntax(span, why))
    }

    /// The first and the last value. pLinguaCore keeps fractions, and P-Lingua 5 cuts them off.
    fn bounds(&mut self, range: &Range<'a>) -> Read<[Value; 2]> {
        let mut bound = |(expression, is_strict): &(Expression<'a>, bool), inward| {
            let value = match (self.value(expression)?, self.program.dialect) {
                (value, Dialect::Five) => Value::Whole(value.truncated()),
                (value, Dialect::Core) => value,
            };
            self.apply(value, inward, Value::Whole((*is_strict).into()), expression.span)
        };
        Ok([bound(&range.low, "+")?, bound(&range.high, "-")?])
    }

    /// Runs the statement for every value of its first `unbound` ranges.
    fn statement(&mut self, statement: &Statement<'a>, unbound: usize) -> Read<()> {
        if self.depth == limits::PLINGUA_DEPTH {
            return Err(Diagnostic::too_deep(
                "calls and iterators",
                limits::PLINGUA_DEPTH,
                statement.span,
            )
            .into());
        }
        self.depth += 1;
        self.charge(1, statement.span)?;
        if let Some(range) = statement.ranges[..unbound].last() {
            let [low, high] = self.bounds(range)?;
            let mut value = low;
            while value.is_at_most(high) {
                let before = self.steps;
                self.memory.set((range.variable, Vec::new()), value);
                self.statement(statement, unbound - 1)?;
                // Far too many rounds like the first are refused without making them.
                let rounds = (high.truncated() - low.truncated()) as usize;
                let forecast = (self.steps - before).saturating_mul(rounds);
                if value == low && forecast > 10 * STEPS_EACH * limits::EXPANSION {
                    return Err(too_much(statement.span));
                }
                value = self.apply(value, "+", Value::Whole(1), statement.span)?;
            }
            self.memory.end_range(range.variable);
        } else if statement
            .conditions
            .iter()
            .try_fold(true, |holds, it| Read::Ok(holds && self.value(it)?.is_true()))?
        {
            self.action(&statement.action, statement.span)?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn action(&mut self, action: &Action<'a>, span: Span) -> Read<()> {
        match action {
            Action::Structure(_) if !self.done.membranes.is_empty() => {
                return Err(syntax(span, "`@mu` is given twice"));
            }
            Action::Structure(contents) if !contents.objects.is_empty() => {
                return Err(unsupported(span, "objects in the environment"));
            }
            Action::Structure(contents) => self.structure(contents, None)?,
            Action::Objects { label, objects, adds } => {
                let entry = (self.symbol(label)?, self.objects(objects)?, *adds);
                self.done.objects.push(entry);
            }
            Action::Evolution { label, left, right } => {
                let rule = Rule { label: self.symbol(label)?, span, ..Rule::default() };
                self.rule(rule, left, right)?;
            }
            Action::Communication { left, right } => self.communication(left, right, span)?,
            Action::Ranked(rank, rule) => {
                let rank = index(self.value(rank)?, rank.span)?;
                self.action(rule, span)?;
                self.done.rules.last_mut().into_iter().for_each(|rule| rule.rank = Some(rank));
            }
            Action::Call(name, arguments) => {
                let arguments = arguments.iter().map(|it| self.value(it)).collect::<Read<_>>()?;
                self.call(name, arguments, span)?;
            }
            Action::Let(name, expression) => {
                let (value, variable) = (self.value(expression)?, self.symbol(name)?.0);
                self.memory.set(variable, value);
            }
            Action::Update(name, operation, by) => {
                let by = by.as_ref().map_or(Ok(Value::Whole(1)), |it| self.value(it))?;
                let (variable, span) = self.symbol(name)?;
                let old = self.memory.get(&variable).ok_or_else(|| unset(&variable, span))?;
                self.memory.set(variable, self.apply(old, operation, by, span)?);
            }
            Action::Group(body) => {
                body.iter().try_for_each(|it| self.statement(it, it.ranges.len()))?
            }
        }
        Ok(())
    }

    fn call(&mut self, name: &str, arguments: Vec<Value>, span: Span) -> Read<()> {
        let unknown = || {
            Diagnostic::new(Code::UnknownName, span, format!("there is no module {}", quote(name)))
        };
        let (modules, key) =
            (&self.program.modules, module_key(self.program.dialect, name, arguments.len()));
        let namesake = || modules.iter().filter(|it| it.0.0 == key.0).min_by_key(|it| it.0.1);
        let module = modules.get(&key).or_else(|| Some(namesake()?.1)).ok_or_else(unknown)?;
        if module.parameters.len() != arguments.len() {
            return Err(syntax(
                span,
                format!("{} takes {}", quote(name), plural(module.parameters.len(), "argument")),
            ));
        }
        self.memory.enter();
        for (&parameter, value) in module.parameters.iter().zip(arguments) {
            self.memory.set((parameter, Vec::new()), value);
        }
        module.body.iter().try_for_each(|it| self.statement(it, it.ranges.len()))?;
        self.memory.leave();
        Ok(())
    }

    fn symbol(&mut self, name: &Name<'a>) -> Read<Located<'a>> {
        self.charge(2 + name.stem.len() / 16, name.span)?;
        let indices = name.indices.iter().map(|it| index(self.value(it)?, it.span));
        Ok(((name.stem, indices.collect::<Read<_>>()?), name.span))
    }

    fn objects(&mut self, bag: &Bag<'a>) -> Read<Objects<'a>> {
        match bag.iter().find(|it| it.0.stem == DISSOLUTION) {
            Some((mark, _)) => {
                Err(syntax(mark.span, "`@d` stands only on the right, in the rule's own membrane"))
            }
            None => self.products(bag),
        }
    }

    /// Without any `@d`.
    fn products(&mut self, bag: &Bag<'a>) -> Read<Objects<'a>> {
        let mut objects = Vec::with_capacity(bag.len());
        for (name, count) in bag.iter().filter(|it| it.0.stem != DISSOLUTION) {
            let count = count.as_ref().map_or(Ok(1), |it| self.value(it).map(Value::truncated))?;
            if count < 0 {
                return Err(syntax(name.span, format!("this object's count is {count}")));
            }
            objects.push((self.symbol(name)?, count));
        }
        Ok(objects)
    }

    fn label(&mut self, membrane: &Membrane<'a>) -> Read<Located<'a>> {
        self.symbol(
            membrane.label.as_ref().ok_or_else(|| {
                syntax(membrane.span, "this membrane needs a label, as in `[]'1`")
            })?,
        )
    }

    fn structure(&mut self, contents: &Contents<'a>, parent: Option<usize>) -> Read<()> {
        for membrane in &contents.membranes {
            let (label, objects) = (self.label(membrane)?, self.objects(&membrane.inside.objects)?);
            self.done.membranes.push((label, parent, objects));
            self.structure(&membrane.inside, Some(self.done.membranes.len() - 1))?;
        }
        Ok(())
    }

    fn communication(&mut self, left: &Contents<'a>, right: &Contents<'a>, span: Span) -> Read<()> {
        let (before, after) = match (&left.membranes[..], &right.membranes[..]) {
            ([before], [after]) => (before, after),
            ([gone], []) if left.objects.is_empty() => {
                let rule =
                    Rule { label: self.label(gone)?, dissolves: true, span, ..Rule::default() };
                return self.rule(rule, &gone.inside, right);
            }
            ([_], []) => {
                return Err(unsupported(span, "rules that dissolve a membrane from outside"));
            }
            ([_], _) => return Err(unsupported(span, "dividing membranes (division)")),
            _ => return Err(unsupported(span, "rules that do not belong to one membrane")),
        };
        let mut rule = Rule { label: self.label(before)?, span, ..Rule::default() };
        if after.label.is_some() && self.label(after)?.0 != rule.label.0 {
            return Err(unsupported(after.span, "rules that change a label"));
        }
        if left.objects.is_empty() {
            rule.out = self.objects(&right.objects)?;
            return self.rule(rule, &before.inside, &after.inside);
        }
        if !before.inside.objects.is_empty()
            || !before.inside.membranes.is_empty()
            || !after.inside.membranes.is_empty()
        {
            return Err(unsupported(before.span, "rules consuming from a child membrane"));
        }
        (rule.is_outside, rule.takes, rule.here) =
            (true, self.objects(&left.objects)?, self.objects(&right.objects)?);
        rule.children.push((rule.label.clone(), self.objects(&after.inside.objects)?));
        self.done.rules.push(rule);
        Ok(())
    }

    /// Completes a rule from what is inside its membrane before and after.
    fn rule(&mut self, mut rule: Rule<'a>, left: &Contents<'a>, right: &Contents<'a>) -> Read<()> {
        (rule.takes, rule.here) = (self.objects(&left.objects)?, self.products(&right.objects)?);
        rule.dissolves |= right.objects.iter().any(|it| it.0.stem == DISSOLUTION);
        let mut mentioned = Vec::new();
        for child in &left.membranes {
            if !child.inside.objects.is_empty() || !child.inside.membranes.is_empty() {
                return Err(unsupported(child.span, "rules consuming from a child membrane"));
            }
            mentioned.push(self.label(child)?.0);
        }
        for child in &right.membranes {
            if !child.inside.membranes.is_empty() {
                return Err(unsupported(child.span, "rules that create membranes"));
            }
            rule.children.push((self.label(child)?, self.objects(&child.inside.objects)?));
        }
        let mut kept: Vec<Symbol> = rule.children.iter().map(|child| child.0.0.clone()).collect();
        kept.sort_unstable();
        mentioned.sort_unstable();
        if kept != mentioned {
            return Err(unsupported(
                rule.span,
                "rules that create, dissolve or relabel inner membranes",
            ));
        }
        self.done.rules.push(rule);
        Ok(())
    }
}
