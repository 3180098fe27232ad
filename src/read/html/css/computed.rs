//! Computes each property's value from the declarations that apply and from the parent.

use std::rc::Rc;

use super::declaration::{Declaration, Declarations, Specified, specify};
use super::numeric::{Dimension, MEDIUM, NORMAL_LINE, Units};
use super::property::{PROPERTIES, Property, Value};
use super::rules::Origin;
use super::term::{self, Term};
use super::variables::Variables;
use crate::limits::MAX_MILLIPOINTS;

/// Shared by the elements that have the same parent style and the same declarations.
pub type Style = Rc<Computed>;

pub struct Computed {
    /// Differs for any two styles of one document.
    pub serial: usize,
    /// Whether a length rests on a guess, as one in `ch` does.
    pub has_guessed: bool,
    values: Vec<Value>,
    variables: Rc<Variables>,
}

/// Declarations that apply to an element, with what ranks them.
#[derive(Clone, Copy)]
pub struct Applicable<'a> {
    pub declarations: &'a Declarations,
    pub origin: Origin,
    pub is_inline: bool,
    pub layer_rank: i64,
}

/// The origin, whether inline, and the layer. A later declaration wins among equals.
type Priority = (i64, bool, i64);

impl Applicable<'_> {
    /// Importance reverses the order of origins and of layers.
    fn priority(&self, important: bool) -> Priority {
        match important {
            true => (10 - self.origin as i64, self.is_inline, -self.layer_rank),
            false => (self.origin as i64, self.is_inline, self.layer_rank),
        }
    }
}

impl Computed {
    pub fn initial() -> Self {
        let units = Units::default();
        let initial = |property: &Property| property.evaluate(&term::from_text(property.initial()), &units);
        let values =
            PROPERTIES.iter().map(|property| initial(property).expect("a valid initial value")).collect();
        Self { serial: 0, has_guessed: false, values, variables: Rc::default() }
    }

    /// The style of a child to which `applicable` apply, in order of specificity and then of appearance.
    pub fn child(&self, applicable: &[Applicable], initial: &Self, mut units: Units, serial: usize) -> Self {
        let mut custom: Vec<_> = applicable
            .iter()
            .flat_map(|from| {
                from.declarations.custom.iter().map(|custom| (from.priority(custom.important), custom))
            })
            .collect();
        custom.sort_by_key(|(priority, _)| *priority);
        let variables = self.variables.with(custom.into_iter().map(|(_, custom)| custom));
        let mut child =
            Self { serial, has_guessed: false, values: Vec::with_capacity(PROPERTIES.len()), variables };
        (units.font, units.line) = (self.font_size(), self.line_height());
        for (&property, winner) in PROPERTIES.iter().zip(winners(applicable)) {
            let unset = if property.is_inherited() { self } else { initial };
            let pending = winner.and_then(|winner| child.resolve_pending(winner));
            let value = match pending.as_ref().or(winner.map(|winner| &winner.value)) {
                Some(Specified::Terms(terms)) => {
                    property.evaluate(terms, &units).map(|value| self.absolute(property, value, &units))
                }
                Some(Specified::Wide("inherit")) => Some(self.value(property).clone()),
                Some(Specified::Wide("initial")) => Some(initial.value(property).clone()),
                _ => None,
            };
            child.values.push(value.unwrap_or_else(|| unset.value(property).clone()));
            match property {
                Property::FontSize => units.font = child.font_size(),
                Property::LineHeight => units.line = child.line_height(),
                _ => {}
            }
        }
        child.has_guessed = units.has_guessed.get();
        child
    }

    /// `None` unless the declaration has a `var()` and is valid with it replaced.
    fn resolve_pending(&self, declaration: &Declaration) -> Option<Specified> {
        let Specified::Pending(shorthand, terms) = &declaration.value else { return None };
        let at = shorthand.longhands.iter().position(|&longhand| longhand == declaration.property)?;
        specify(shorthand, &self.variables.substitute(terms)?)?.into_iter().nth(at)
    }

    /// Resolves the values of a child that depend on a font.
    fn absolute(&self, property: Property, value: Value, units: &Units) -> Value {
        let points = |points: f64| {
            Value::Length(Dimension::points(points.clamp(0.0, MAX_MILLIPOINTS as f64 / 1000.0)))
        };
        match (property, value) {
            (Property::FontSize, Value::Keyword(keyword)) => points(font_size(keyword, units.font)),
            (Property::FontSize | Property::LineHeight, Value::Length(length)) => {
                points(length.of(units.font))
            }
            (Property::FontWeight, Value::Keyword(keyword)) => {
                Value::Number(font_weight(keyword, self.number(property).unwrap_or(400.0)))
            }
            (_, value) => value,
        }
    }

    pub fn value(&self, property: Property) -> &Value {
        &self.values[property as usize]
    }

    /// Empty unless the value is a keyword.
    pub fn keyword(&self, property: Property) -> &'static str {
        if let Value::Keyword(keyword) = self.value(property) { keyword } else { "" }
    }

    pub fn dimension(&self, property: Property) -> Option<Dimension> {
        if let Value::Length(length) = self.value(property) { Some(*length) } else { None }
    }

    pub fn number(&self, property: Property) -> Option<f64> {
        if let Value::Number(number) = self.value(property) { Some(*number) } else { None }
    }

    /// Empty unless the value is a list or a name.
    pub fn terms(&self, property: Property) -> &[Term] {
        if let Value::Terms(terms) = self.value(property) { terms } else { &[] }
    }

    /// In points.
    pub fn font_size(&self) -> f64 {
        self.dimension(Property::FontSize).map_or(MEDIUM, |size| size.points)
    }

    /// In points, with a usual value standing in for `normal`.
    pub fn line_height(&self) -> f64 {
        let factor = self.number(Property::LineHeight).unwrap_or(NORMAL_LINE);
        self.dimension(Property::LineHeight).map_or(factor * self.font_size(), |height| height.points)
    }

    /// In points, if the border has a style that shows.
    pub fn border_width(&self, width: Property) -> f64 {
        match self.value(width) {
            Value::Length(length) => length.points,
            Value::Keyword("thin") => 0.75,
            Value::Keyword("thick") => 3.75,
            _ => 2.25,
        }
    }
}

/// The declaration that wins the cascade for each property, in the order of `PROPERTIES`.
fn winners<'a>(applicable: &'a [Applicable]) -> Vec<Option<&'a Declaration>> {
    let mut ranked: Vec<(Priority, &Applicable, &Declaration)> = applicable
        .iter()
        .flat_map(|from| {
            from.declarations.longhands.iter().map(move |own| (from.priority(own.important), from, own))
        })
        .collect();
    ranked.sort_by_key(|(priority, ..)| *priority);
    let mut winners = vec![None; PROPERTIES.len()];
    // `revert` leaves a property to what ranks below its origin, and `revert-layer` below its layer.
    let mut ceilings = vec![(i64::MAX, true, i64::MAX); PROPERTIES.len()];
    for &(_, from, declaration) in ranked.iter().rev() {
        let at = declaration.property as usize;
        if winners[at].is_some() || from.priority(false) >= ceilings[at] {
            continue;
        }
        match declaration.value {
            Specified::Wide("revert") => {
                ceilings[at] = (from.origin.min(Origin::Hint) as i64, false, i64::MIN)
            }
            Specified::Wide("revert-layer") => ceilings[at] = from.priority(false),
            _ => winners[at] = Some(declaration),
        }
    }
    winners
}

fn font_size(keyword: &str, parent: f64) -> f64 {
    match keyword {
        "xx-small" => MEDIUM * 3.0 / 5.0,
        "x-small" => MEDIUM * 3.0 / 4.0,
        "small" => MEDIUM * 8.0 / 9.0,
        "large" => MEDIUM * 6.0 / 5.0,
        "x-large" => MEDIUM * 3.0 / 2.0,
        "xx-large" => MEDIUM * 2.0,
        "xxx-large" => MEDIUM * 3.0,
        "smaller" => parent / 1.2,
        "larger" => parent * 1.2,
        _ => MEDIUM,
    }
}

fn font_weight(keyword: &str, parent: f64) -> f64 {
    match (keyword, parent) {
        ("bolder", ..350.0) | ("lighter", 550.0..750.0) | ("normal", _) => 400.0,
        ("bolder", 550.0..) => 900.0,
        ("lighter", ..550.0) => 100.0,
        _ => 700.0,
    }
}
