//! Variables, and which of them an assignment reaches.

use rustc_hash::FxHashMap;

use super::dialect::Dialect;
use super::expression::Variable;
use super::value::Value;

pub(super) struct Memory<'a> {
    dialect: Dialect,
    /// The globals, then one scope for each call.
    scopes: Vec<FxHashMap<Variable<'a>, Value>>,
}

impl<'a> Memory<'a> {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, scopes: vec![FxHashMap::default()] }
    }

    pub fn get(&self, variable: &Variable<'a>) -> Option<Value> {
        self.scopes.last()?.get(variable).or(self.scopes[0].get(variable)).copied()
    }

    /// In P-Lingua 5, a global of the name is changed, by a parameter or an iterator too.
    pub fn set(&mut self, variable: Variable<'a>, value: Value) {
        let is_global = self.dialect == Dialect::Five && self.scopes[0].contains_key(&variable);
        let scope = if is_global { 0 } else { self.scopes.len() - 1 };
        self.scopes[scope].insert(variable, value);
    }

    /// pLinguaCore forgets an iterator's variable, and P-Lingua 5 leaves its last value.
    pub fn end_range(&mut self, name: &'a str) {
        if let (Dialect::Core, Some(scope)) = (self.dialect, self.scopes.last_mut()) {
            scope.remove(&(name, Vec::new()));
        }
    }

    pub fn enter(&mut self) {
        self.scopes.push(FxHashMap::default());
    }

    pub fn leave(&mut self) {
        self.scopes.pop();
    }
}
