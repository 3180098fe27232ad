//! Custom properties, and their substitution for `var()`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::declaration::{Custom, wide_keyword};
use super::term::{COMMA, Term};
use crate::limits::MAX_NESTING;

/// Terms in one value. CSS asks for such a bound, past which the value is invalid, since a few
/// properties that each use the one before twice would otherwise fill all memory.
const MOST_TERMS: usize = 4096;

/// The custom properties of an element, with every `var()` in them replaced.
#[derive(Default)]
pub struct Variables {
    /// `None` is invalid.
    own: FxHashMap<Rc<str>, Option<Rc<[Term]>>>,
    inherited: Option<Rc<Variables>>,
}

impl Variables {
    /// Those of a child that declares `declared`, weakest first.
    pub fn with<'a>(self: &Rc<Self>, declared: impl Iterator<Item = &'a Custom>) -> Rc<Self> {
        let mut waiting: FxHashMap<&str, &Custom> = declared.map(|custom| (&*custom.name, custom)).collect();
        waiting.retain(|_, custom| wide_keyword(&custom.terms).is_none_or(|keyword| keyword == "initial"));
        if waiting.is_empty() {
            return self.clone();
        }
        let names: Vec<&str> = waiting.keys().copied().collect();
        let variables = Self { own: FxHashMap::default(), inherited: Some(self.clone()) };
        let mut resolver = Resolver { variables, waiting, open: Vec::new(), cycle_start: usize::MAX };
        for name in names {
            resolver.resolve(name, 0);
        }
        Rc::new(resolver.variables)
    }

    fn get(&self, name: &str) -> Option<Rc<[Term]>> {
        let mut lineage = std::iter::successors(Some(self), |variables| variables.inherited.as_deref());
        lineage.find_map(|variables| variables.own.get(name))?.clone()
    }

    /// `None` if a variable has no value and no fallback.
    pub fn substitute(&self, terms: &[Term]) -> Option<Vec<Term>> {
        substitute(terms, &mut MOST_TERMS.clone(), 0, &mut |name, _| self.get(name))
    }
}

struct Resolver<'a> {
    variables: Variables,
    waiting: FxHashMap<&'a str, &'a Custom>,
    /// Those being resolved, each needed by the one before.
    open: Vec<&'a str>,
    /// The open properties from this one on are in a cycle, and so invalid.
    cycle_start: usize,
}

impl Resolver<'_> {
    fn resolve(&mut self, name: &str, depth: usize) -> Option<Rc<[Term]>> {
        if let Some(start) = self.open.iter().position(|open| *open == name) {
            self.cycle_start = self.cycle_start.min(start);
            return None;
        }
        let Some(custom) = self.waiting.remove(name) else { return self.variables.get(name) };
        self.open.push(&custom.name);
        let terms = substitute(&custom.terms, &mut MOST_TERMS.clone(), depth + 1, &mut |name, depth| {
            self.resolve(name, depth)
        });
        self.open.pop();
        let is_valid = self.cycle_start > self.open.len() && wide_keyword(&custom.terms).is_none();
        if self.cycle_start == self.open.len() {
            self.cycle_start = usize::MAX;
        }
        let value: Option<Rc<[Term]>> = terms.filter(|_| is_valid).map(Rc::from);
        self.variables.own.insert(custom.name.clone(), value.clone());
        value
    }
}

type Lookup<'a> = dyn FnMut(&str, usize) -> Option<Rc<[Term]>> + 'a;

/// `budget` is the terms that may yet be made.
fn substitute(terms: &[Term], budget: &mut usize, depth: usize, lookup: &mut Lookup) -> Option<Vec<Term>> {
    if depth > MAX_NESTING {
        return None;
    }
    let mut result = Vec::new();
    for term in terms {
        *budget = budget.checked_sub(1)?;
        match (term.arguments("var"), term) {
            (Some(arguments), _) => {
                let (name, rest) = arguments.split_first()?;
                let value = lookup(name.ident()?, depth);
                let replacement = value.as_deref().or(rest.strip_prefix(&[COMMA]))?;
                result.extend(substitute(replacement, budget, depth + 1, lookup)?);
            }
            (None, Term::Function(name, arguments)) => {
                result.push(Term::Function(
                    name.clone(),
                    substitute(arguments, budget, depth + 1, lookup)?.into(),
                ));
            }
            (None, other) => result.push(other.clone()),
        }
    }
    Some(result)
}
