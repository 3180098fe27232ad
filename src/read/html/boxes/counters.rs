//! CSS counters: their scopes, and the styles that they are written in.

use super::children::Item;
use crate::read::html::css::{Property, counters};

const LIST_ITEM: &str = "list-item";

/// Those in scope, outermost first.
#[derive(Default)]
pub struct Counters(Vec<Counter>);

struct Counter {
    name: String,
    value: i32,
    /// That of the element that made it. It lasts until the end of that element's parent.
    depth: usize,
}

impl Counters {
    /// Applies the `counter-*` properties of an element at `depth`.
    pub fn enter(&mut self, item: &Item, depth: usize) {
        let named = |property| counters(item.style.terms(property)).unwrap_or_default();
        for (name, value) in named(Property::CounterReset) {
            self.reset(name, value.unwrap_or(0), depth);
        }
        let mut increments = named(Property::CounterIncrement);
        if item.display == LIST_ITEM && increments.iter().all(|(name, _)| *name != LIST_ITEM) {
            let is_reversed = item.element.parent().is_some_and(|list| list.attribute("reversed").is_some());
            increments.push((LIST_ITEM, is_reversed.then_some(-1)));
        }
        for (name, step) in increments {
            let value = self.innermost(name, depth);
            *value = value.saturating_add(step.unwrap_or(1));
        }
        for (name, value) in named(Property::CounterSet) {
            *self.innermost(name, depth) = value.unwrap_or(0);
        }
    }

    /// Ends the counters that the children of an element at `depth` made.
    pub fn leave(&mut self, depth: usize) {
        while self.0.pop_if(|counter| counter.depth > depth).is_some() {}
    }

    /// Footnotes are numbered through the whole document, unless it resets their counter.
    pub fn count_footnote(&mut self) {
        match self.0.iter_mut().rfind(|counter| counter.name == "footnote") {
            Some(counter) => counter.value = counter.value.saturating_add(1),
            None => self.0.insert(0, Counter { name: "footnote".into(), value: 1, depth: 0 }),
        }
    }

    /// The values of the nested counters of one name, outermost first.
    pub fn values(&self, name: &str) -> impl DoubleEndedIterator<Item = i32> {
        self.0.iter().filter(move |counter| counter.name == name).map(|counter| counter.value)
    }

    pub fn value(&self, name: &str) -> i32 {
        self.values(name).next_back().unwrap_or(0)
    }

    fn reset(&mut self, name: &str, value: i32, depth: usize) {
        self.0.retain(|counter| counter.depth != depth || counter.name != name);
        self.0.push(Counter { name: name.to_owned(), value, depth });
    }

    fn innermost(&mut self, name: &str, depth: usize) -> &mut i32 {
        let at = self.0.iter().rposition(|counter| counter.name == name).unwrap_or_else(|| {
            self.reset(name, 0, depth);
            self.0.len() - 1
        });
        &mut self.0[at].value
    }
}

/// The one symbol of a counter style that does not count.
pub fn bullet(style: &str) -> Option<&'static str> {
    Some(match style {
        "disc" => "•",
        "circle" => "◦",
        "square" => "▪",
        "disclosure-open" | "disclosure-closed" => "▸",
        "none" => "",
        _ => return None,
    })
}

/// A style that is not known is `decimal`.
pub fn write(value: i32, style: &str) -> String {
    const LATIN: &str = "abcdefghijklmnopqrstuvwxyz";
    match (style, value) {
        ("lower-alpha" | "lower-latin", 1..) => alphabetic(value, LATIN),
        ("upper-alpha" | "upper-latin", 1..) => alphabetic(value, LATIN).to_uppercase(),
        ("lower-greek", 1..) => alphabetic(value, "αβγδεζηθικλμνξοπρστυφχψω"),
        ("lower-roman", 1..4000) => roman(value),
        ("upper-roman", 1..4000) => roman(value).to_uppercase(),
        ("decimal-leading-zero", _) => format!("{value:02}"),
        _ => bullet(style).map_or_else(|| value.to_string(), str::to_owned),
    }
}

fn alphabetic(value: i32, alphabet: &str) -> String {
    let letters: Vec<char> = alphabet.chars().collect();
    let (mut rest, mut text) = (value as usize, String::new());
    while rest > 0 {
        text.insert(0, letters[(rest - 1) % letters.len()]);
        rest = (rest - 1) / letters.len();
    }
    text
}

fn roman(mut value: i32) -> String {
    const VALUES: [i32; 13] = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    let mut text = String::new();
    for (numeral, worth) in "m cm d cd c xc l xl x ix v iv i".split(' ').zip(VALUES) {
        text += &numeral.repeat((value / worth) as usize);
        value %= worth;
    }
    text
}
