//! Computed values, and how a keyword or a quantity becomes one.

use std::sync::Arc;

use super::expression::{Quantity, unquote};
use crate::galley::Length;
use crate::limits::MAX_MILLIPOINTS;
use crate::tree::Size;

/// The ratio between neighbouring named font sizes.
const FONT_STEP: f64 = 1.2;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Keyword(&'static str),
    Number(f64),
    Length(Size),
    /// A column's width, with its `proportional-column-width` in thousandths.
    Proportional(Size, u32),
    Families(Arc<[String]>),
    Language([u8; 2]),
}

/// What a property takes besides its keywords.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    None,
    Length,
    PositiveLength,
    /// A length or a percentage.
    Size,
    PositiveSize,
    BorderWidth,
    ColumnWidth,
    FontSize,
    LineHeight,
    Integer,
    /// An integer that is not negative.
    Count,
    Weight,
    Angle,
    Families,
    Language,
}

/// Why a value was not taken.
#[derive(Debug, PartialEq)]
pub enum Refusal {
    Invalid(String),
    TooLong,
}

impl<Cause: Into<String>> From<Cause> for Refusal {
    fn from(cause: Cause) -> Self {
        Self::Invalid(cause.into())
    }
}

impl Value {
    /// Empty for any other value.
    pub fn keyword(&self) -> &'static str {
        if let Self::Keyword(keyword) = self { keyword } else { "" }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn size(&self) -> Option<Size> {
        if let Self::Length(size) | Self::Proportional(size, _) = self { Some(*size) } else { None }
    }

    pub fn quantity(&self) -> Option<Quantity> {
        let proportion = if let Self::Proportional(_, thousandths) = self {
            f64::from(*thousandths) / 1000.0
        } else {
            0.0
        };
        let length = self.size().map(|size| Quantity { proportion, ..size.into() });
        length.or(self.number().map(Quantity::number))
    }
}

impl Numbers {
    pub fn is_length(self) -> bool {
        use Numbers::*;
        matches!(
            self,
            Length | PositiveLength | Size | PositiveSize | BorderWidth | ColumnWidth | FontSize | LineHeight
        )
    }

    /// In words, for a message.
    pub fn describe(self) -> Option<&'static str> {
        match self {
            Self::None | Self::Families => None,
            Self::Language => Some("a language code"),
            Self::LineHeight => Some("a number or a length"),
            _ if self.is_length() => Some("a length"),
            _ => Some("an integer"),
        }
    }

    /// Turns the keywords that stand for numbers into those numbers.
    pub fn keyword(self, keyword: &'static str, inherited: &Value) -> Result<Value, Refusal> {
        let weight = inherited.number().unwrap_or(400.0);
        let length = |millipoints| Value::Length(Length(millipoints).into());
        Ok(match (self, keyword) {
            (Self::FontSize, _) => {
                let size = named_font_size(keyword, inherited.size().unwrap_or_default().fixed);
                return self.quantity(Quantity::length(size));
            }
            (Self::BorderWidth, "thin") => length(500),
            (Self::BorderWidth, "medium") => length(1000),
            (Self::BorderWidth, _) => length(2000),
            (Self::Weight, "normal") => Value::Number(400.0),
            (Self::Weight, "bold") => Value::Number(700.0),
            (Self::Weight, "bolder") => Value::Number((weight + 100.0).min(900.0)),
            (Self::Weight, _) => Value::Number((weight - 100.0).max(100.0)),
            _ => Value::Keyword(keyword),
        })
    }

    pub fn quantity(self, quantity: Quantity) -> Result<Value, Refusal> {
        match quantity.power {
            0 if self == Self::LineHeight && (0.0..=1e6).contains(&quantity.value) => {
                Ok(Value::Number(quantity.value))
            }
            0 if self == Self::LineHeight && quantity.value > 0.0 => Err(Refusal::TooLong),
            // As FOP does, a bare number counts as pixels.
            0 if self.is_length() => self.length(Quantity::length(quantity.value * 1000.0)),
            1 if self.is_length() => self.length(quantity),
            0 => self.integer(quantity.value),
            _ => Err(format!("expected {}", self.describe().unwrap_or("a keyword")).into()),
        }
    }

    fn integer(self, number: f64) -> Result<Value, Refusal> {
        let integer = (number + 0.5).floor();
        let (holds, expected) = match self {
            Self::Integer => (integer.abs() <= f64::from(i32::MAX), "expected an integer within ±2147483647"),
            Self::Count => (integer >= 0.0, "it must not be negative"),
            Self::Weight => ((100.0..=900.0).contains(&integer), "expected a weight from 100 to 900"),
            Self::Angle => (integer % 90.0 == 0.0, "expected a multiple of 90"),
            _ => (false, "expected a keyword"),
        };
        if holds { Ok(Value::Number(integer)) } else { Err(expected.into()) }
    }

    fn length(self, quantity: Quantity) -> Result<Value, Refusal> {
        let Quantity { value, percent, proportion, .. } = quantity;
        if !(value.abs() <= MAX_MILLIPOINTS as f64 && percent.is_finite()) {
            return Err(Refusal::TooLong);
        }
        if percent != 0.0 && !matches!(self, Self::Size | Self::PositiveSize | Self::ColumnWidth) {
            return Err("it cannot be a percentage".into());
        }
        if proportion != 0.0 && self != Self::ColumnWidth {
            return Err("`proportional-column-width` is for `column-width` alone".into());
        }
        let is_negative =
            value.max(percent).max(proportion) <= 0.0 && value.min(percent).min(proportion) < 0.0;
        if is_negative && !matches!(self, Self::Length | Self::Size) {
            return Err("it must not be negative".into());
        }
        // FOP cuts off the fraction, so A4 is 841889 high. The nudge undoes binary rounding just below a whole.
        let size = Size::from(Length((value + 1e-6_f64.copysign(value)) as i64)) + Size::percent(percent);
        Ok(match (proportion * 1000.0).round() as u32 {
            0 => Value::Length(size),
            thousandths => Value::Proportional(size, thousandths),
        })
    }
}

/// `larger` and `smaller` step from the named size nearest to the inherited one, as in FOP.
fn named_font_size(keyword: &str, inherited: Length) -> f64 {
    let size = |step: i32| 12_000.0 * FONT_STEP.powi(step);
    let nearest = || (-30..70).min_by_key(|step| (size(*step) as i64 - inherited.0).abs()).unwrap_or(0);
    let scale = ["xx-small", "x-small", "small", "medium", "large", "x-large", "xx-large"];
    let step = match scale.iter().position(|name| *name == keyword) {
        Some(position) => position as i32 - 3,
        None if keyword == "larger" => nearest() + 1,
        None => nearest() - 1,
    };
    size(step).round()
}

pub fn families(list: &str) -> Value {
    let name = |family| unquote(family).split_whitespace().collect::<Vec<_>>().join(" ");
    Value::Families(list.split(',').map(name).filter(|family| !family.is_empty()).collect())
}

/// Reads a code such as `de`, `DEU` or `de-CH`. A language with no code of two letters is `none`.
pub fn language(tag: &str) -> Result<Value, Refusal> {
    const THREE_LETTERS: &str = "eng:en deu:de ger:de fra:fr fre:fr spa:es ita:it por:pt nld:nl dut:nl swe:sv dan:da \
        nor:no fin:fi pol:pl ces:cs cze:cs hun:hu rus:ru ukr:uk ell:el gre:el tur:tr";
    let code = tag.split(['-', '_']).next().unwrap_or(tag).to_ascii_lowercase();
    if !code.bytes().all(|letter| letter.is_ascii_alphabetic()) {
        return Err("expected a language code".into());
    }
    let short = THREE_LETTERS.split_whitespace().find_map(|pair| pair.strip_prefix(&code)?.strip_prefix(':'));
    Ok(short.unwrap_or(&code).as_bytes().try_into().map_or(Value::Keyword("none"), Value::Language))
}
