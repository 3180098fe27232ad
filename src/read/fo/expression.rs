//! Evaluates the numeric expressions of XSL 1.1, section 5.9.

use crate::limits::MAX_NESTING;
use crate::read::{excerpt, suggest};
use crate::tree::Size;

const UNITS: [(&str, f64); 7] = [
    ("pt", 1_000.0),
    ("in", 72_000.0),
    ("mm", 72_000.0 / 25.4),
    ("cm", 72_000.0 / 2.54),
    ("pc", 12_000.0),
    ("px", 1_000.0),
    ("mpt", 1.0),
];

/// The functions that `Scope` answers, which take a property's name or nothing.
const SCOPE_FUNCTIONS: [&str; 8] = [
    "from-parent",
    "inherited-property-value",
    "from-nearest-specified-value",
    "from-table-column",
    "from-page-master-region",
    "merge-property-values",
    "body-start",
    "label-end",
];
const NUMBER_FUNCTIONS: [&str; 7] =
    ["floor", "ceiling", "round", "abs", "min", "max", "proportional-column-width"];

/// A number, or a length with the parts that only layout can resolve.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quantity {
    /// In millipoints, for a length.
    pub value: f64,
    pub percent: f64,
    /// The argument of `proportional-column-width`.
    pub proportion: f64,
    /// 0 for a number, 1 for a length.
    pub power: i32,
}

/// What an expression needs to know of the object that it is on.
pub trait Scope {
    /// In millipoints.
    fn em(&self) -> f64;
    /// What 100% is in millipoints, if that is known before layout.
    fn percent_base(&self) -> Option<f64>;
    fn call(&self, function: &str, property: &str) -> Result<Quantity, String>;
}

impl From<Size> for Quantity {
    fn from(size: Size) -> Self {
        Self {
            percent: f64::from(size.share) / f64::from(Size::percent(1.0).share),
            ..Self::length(size.fixed.0 as f64)
        }
    }
}

impl Quantity {
    pub fn number(value: f64) -> Self {
        Self { value, ..Self::default() }
    }

    pub fn length(millipoints: f64) -> Self {
        Self { value: millipoints, power: 1, ..Self::default() }
    }

    pub fn is_absolute(self) -> bool {
        self.percent == 0.0 && self.proportion == 0.0
    }

    fn scaled(self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            percent: self.percent * factor,
            proportion: self.proportion * factor,
            ..self
        }
    }

    /// The power that two operands share. A bare 0 goes with anything.
    fn common_power(self, other: Self) -> Result<i32, String> {
        match (self.power == other.power, self == Self::default(), other == Self::default()) {
            (true, ..) | (_, _, true) => Ok(self.power),
            (_, true, _) => Ok(other.power),
            _ => Err("it mixes a length with a number that has no unit".into()),
        }
    }

    fn plus(self, other: Self) -> Result<Self, String> {
        Ok(Self {
            value: self.value + other.value,
            percent: self.percent + other.percent,
            proportion: self.proportion + other.proportion,
            power: self.common_power(other)?,
        })
    }

    fn times(self, other: Self) -> Result<Self, String> {
        let (relative, factor) = if other.is_absolute() { (self, other) } else { (other, self) };
        Ok(Self { power: self.power.saturating_add(other.power), ..relative.scaled(factor.absolute()?) })
    }

    fn over(self, divisor: Self) -> Result<Self, String> {
        let by = divisor.divisor()?;
        let power = self.power.saturating_sub(divisor.power);
        Ok(Self {
            value: self.value / by,
            percent: self.percent / by,
            proportion: self.proportion / by,
            power,
        })
    }

    fn divisor(self) -> Result<f64, String> {
        Some(self.absolute()?).filter(|value| *value != 0.0).ok_or_else(|| "it divides by zero".into())
    }

    fn absolute(self) -> Result<f64, String> {
        if self.is_absolute() {
            Ok(self.value)
        } else {
            Err("a percentage of a width can only be added to and scaled".into())
        }
    }
}

pub fn evaluate(text: &str, scope: &impl Scope) -> Result<Quantity, String> {
    let mut parser = Parser { rest: text, scope, depth: 0 };
    let quantity = parser.sum()?;
    match parser.rest.trim() {
        "" => Ok(quantity),
        extra => Err(format!("`{}` is left over after the value", excerpt(extra))),
    }
}

/// Splits a value that is one call of a `Scope` function into the function and its argument.
pub fn scope_call(text: &str) -> Option<(&str, &str)> {
    let (function, argument) = text.strip_suffix(')')?.split_once('(')?;
    let is_one_call = SCOPE_FUNCTIONS.contains(&function.trim()) && !argument.contains(')');
    is_one_call.then(|| (function.trim(), unquote(argument)))
}

pub fn unquote(text: &str) -> &str {
    text.trim().trim_matches(['"', '\''])
}

/// Whether the parentheses in `text` are past the limit on nesting.
pub fn is_too_deep(text: &str) -> bool {
    let depths = text.bytes().scan(0_usize, |depth, byte| {
        *depth = (*depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        Some(*depth)
    });
    text.len() > MAX_NESTING && depths.max().is_some_and(|depth| depth > MAX_NESTING)
}

struct Parser<'a, S> {
    rest: &'a str,
    scope: &'a S,
    depth: usize,
}

impl<'a, S: Scope> Parser<'a, S> {
    fn sum(&mut self) -> Result<Quantity, String> {
        let mut sum = self.product()?;
        loop {
            sum = match self.operator(&["+", "-"]) {
                Some("+") => sum.plus(self.product()?)?,
                Some(_) => sum.plus(self.product()?.scaled(-1.0))?,
                None => return Ok(sum),
            };
        }
    }

    fn product(&mut self) -> Result<Quantity, String> {
        let mut left = self.signed()?;
        while let Some(operator) = self.operator(&["*", "div", "mod"]) {
            let right = self.signed()?;
            left = match operator {
                "*" => left.times(right)?,
                "div" => left.over(right)?,
                _ => Quantity { value: left.absolute()? % right.divisor()?, ..left },
            };
        }
        Ok(left)
    }

    fn signed(&mut self) -> Result<Quantity, String> {
        let mut sign = 1.0;
        while let Some(operator) = self.operator(&["+", "-"]) {
            sign = if operator == "-" { -sign } else { sign };
        }
        Ok(self.primary()?.scaled(sign))
    }

    fn primary(&mut self) -> Result<Quantity, String> {
        if self.operator(&["("]).is_some() {
            let inner = self.nested()?;
            return self.expect(")").map(|()| inner);
        }
        let digits = self.take(|c| c.is_ascii_digit() || c == '.');
        if !digits.is_empty() {
            return self.literal(digits);
        }
        match self.take(|c| c.is_alphanumeric() || c == '-') {
            "" if self.rest.is_empty() => Err("it ends where a number is expected".into()),
            "" => Err(format!("expected a number at `{}`", excerpt(self.rest))),
            name if self.operator(&["("]).is_some() => self.call(name),
            name => Err(format!("`{}` is not a number or a length", excerpt(name))),
        }
    }

    fn nested(&mut self) -> Result<Quantity, String> {
        self.depth += 1;
        let inner = if self.depth > MAX_NESTING { Err("it is nested too deeply".into()) } else { self.sum() };
        self.depth -= 1;
        inner
    }

    fn literal(&mut self, digits: &str) -> Result<Quantity, String> {
        let number: f64 = digits.parse().map_err(|_| format!("`{}` is not a number", excerpt(digits)))?;
        Ok(match self.take(|c| c.is_alphabetic() || c == '%') {
            "" => Quantity::number(number),
            "em" => Quantity::length(number * self.scope.em()),
            "%" => match self.scope.percent_base() {
                Some(whole) => Quantity::length(number * whole / 100.0),
                None => Quantity { percent: number, ..Quantity::length(0.0) },
            },
            unit => {
                let Some((_, millipoints)) = UNITS.iter().find(|(name, _)| *name == unit) else {
                    return Err(format!(
                        "`{}` is not a unit: XSL has pt, pc, in, mm, cm, px and em",
                        excerpt(unit)
                    ));
                };
                Quantity::length(number * millipoints)
            }
        })
    }

    fn call(&mut self, function: &str) -> Result<Quantity, String> {
        if SCOPE_FUNCTIONS.contains(&function) {
            let property = unquote(self.take(|c| !"()".contains(c)));
            return self.expect(")").and_then(|()| self.scope.call(function, property));
        }
        if !NUMBER_FUNCTIONS.contains(&function) {
            let hint = suggest::hint(function, SCOPE_FUNCTIONS.into_iter().chain(NUMBER_FUNCTIONS));
            return Err(format!("`{}` is not a numeric function{hint}", excerpt(function)));
        }
        let first = self.nested()?;
        let value = first.absolute()?;
        let result = match function {
            "min" | "max" => {
                self.expect(",")?;
                let second = self.nested()?;
                let pick = if function == "min" { f64::min } else { f64::max };
                Quantity {
                    power: first.common_power(second)?,
                    ..Quantity::number(pick(value, second.absolute()?))
                }
            }
            "abs" => Quantity { value: value.abs(), ..first },
            _ if first.power != 0 => return Err(format!("`{function}` takes a number with no unit")),
            "floor" => Quantity::number(value.floor()),
            "ceiling" => Quantity::number(value.ceil()),
            "round" => Quantity::number((value + 0.5).floor()),
            _ => Quantity { proportion: value, ..Quantity::length(0.0) },
        };
        self.expect(")").map(|()| result)
    }

    /// Skips white space, then takes whichever of `operators` comes next.
    fn operator(&mut self, operators: &[&'static str]) -> Option<&'static str> {
        self.rest = self.rest.trim_start();
        let operator = operators.iter().find(|operator| self.rest.starts_with(**operator))?;
        self.rest = &self.rest[operator.len()..];
        Some(operator)
    }

    fn expect(&mut self, token: &'static str) -> Result<(), String> {
        self.operator(&[token]).map(drop).ok_or_else(|| format!("a `{token}` is missing"))
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct TenPoint;

    impl Scope for TenPoint {
        fn em(&self) -> f64 {
            10_000.0
        }

        fn percent_base(&self) -> Option<f64> {
            None
        }

        fn call(&self, _: &str, property: &str) -> Result<Quantity, String> {
            Ok(Quantity::length(property.len() as f64))
        }
    }

    #[test]
    fn lengths_follow_the_grammar() {
        let lengths = [
            ("4.5 * 14.4pt", 64_800.0),
            ("2em * 0.60+1em", 22_000.0),
            ("1in - 2pc -.5pt", 47_500.0),
            ("-(1pt + 2pt) * - 2", 6_000.0),
            ("7pt mod 4pt + 9pt div 2", 7_500.0),
            ("2pt * 3pt div 1pt", 6_000.0),
            ("max(1em, min(2em, 1in)) + abs(-1pt)", 21_000.0),
            ("(floor(1.9) + ceiling(1.1) + round(-0.5)) * 1px", 3_000.0),
            ("from-parent( 'widows' ) + 0", 6.0),
        ];
        for (text, millipoints) in lengths {
            assert_eq!(evaluate(text, &TenPoint), Ok(Quantity::length(millipoints)), "{text}");
        }
    }

    #[test]
    fn percentages_and_proportions_stay_apart() {
        let quantity = evaluate("(100% - 1em) div 2 + proportional-column-width(3)", &TenPoint);
        assert_eq!(quantity, Ok(Quantity { value: -5_000.0, percent: 50.0, proportion: 3.0, power: 1 }));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in [
            "",
            "1pt +",
            "1pt + 2",
            "1 div 0",
            "(1pt",
            "1.2.3",
            "2PT",
            "1pt 2pt",
            "5% * 5%",
            "floor(1pt)",
            "f(1)",
        ] {
            assert!(evaluate(text, &TenPoint).is_err(), "{text}");
        }
    }
}
