//! A characteristic's value, as OpenJade spells it.

use crate::galley::Length;
use crate::limits::MAX_MILLIPOINTS;
use crate::read::assembly::Fault;
use crate::read::suggest;
use crate::read::xml::Attribute;
use crate::tree::Size;

const UNITS: [(&str, f64); 6] = [
    ("pt", 1_000.0),
    ("pica", 12_000.0),
    ("in", 72_000.0),
    ("mm", 72_000.0 / 25.4),
    ("cm", 72_000.0 / 2.54),
    ("", 1_000.0),
];

pub const DISPLAY_SIZE: Fault = Fault::Approximation {
    kind: "display-size",
    detail: "OpenJade leaves out the part of a length that depends on the display size, so it counts as nothing.",
};

/// One characteristic on one flow object.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    /// Without the `?` of a boolean.
    pub name: &'a str,
    pub value: &'a str,
}

/// A length-spec: `10pt`, or in a table also `10pt+25.00%+1.00*`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LengthSpec {
    pub size: Size,
    /// Table units, in thousandths.
    pub proportion: u32,
}

impl<'a> Written<'a> {
    pub fn new(attribute: &'a Attribute) -> Self {
        let (name, value) = attribute.name.split_once('"').unwrap_or((attribute.name, &attribute.value));
        Self { name: name.trim_end_matches('?'), value: value.trim().trim_end_matches('"') }
    }

    pub fn invalid(self, cause: &str) -> Fault {
        Fault::invalid(self.name, self.value, cause)
    }

    /// Whether OpenJade dropped the end of the value.
    pub fn lacks_display_size(self) -> bool {
        self.value.split(',').any(|length| length.ends_with("pt+"))
    }

    pub fn one_of<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, Fault> {
        let symbol = match self.value {
            "#t" => "true",
            "#f" => "false",
            other => other,
        };
        let chosen = choices.iter().find(|(names, _)| names.split(' ').any(|name| name == symbol));
        let names = choices.iter().flat_map(|(names, _)| names.split(' '));
        chosen.map(|(_, value)| *value).ok_or_else(|| self.invalid(&suggest::expected(symbol, names, None)))
    }

    pub fn boolean(self) -> Result<bool, Fault> {
        self.one_of(&[("true", true), ("false", false)])
    }

    pub fn is_false(self) -> bool {
        self.boolean() == Ok(false)
    }

    pub fn number<T: std::str::FromStr>(self) -> Result<T, Fault> {
        self.value.parse().map_err(|_| self.invalid("expected a number within range"))
    }

    pub fn length(self) -> Result<Length, Fault> {
        Ok(self.length_spec()?.size.fixed)
    }

    pub fn positive_length(self) -> Result<Length, Fault> {
        Some(self.length()?)
            .filter(|length| length.0 >= 0)
            .ok_or_else(|| self.invalid("it must not be negative"))
    }

    pub fn size(self) -> Result<Size, Fault> {
        Ok(self.length_spec()?.size)
    }

    pub fn length_spec(self) -> Result<LengthSpec, Fault> {
        if self.value.is_empty() {
            return Err(DISPLAY_SIZE);
        }
        // OpenJade puts the sign of a length above -0.1pt after the point.
        let mended = self.value.replace(".-", "-.0");
        let mut rest = mended.trim_end_matches('+');
        let mut spec = LengthSpec::default();
        while !rest.is_empty() {
            let length = rest
                .char_indices()
                .skip(1)
                .find(|(_, c)| matches!(c, '+' | '-'))
                .map_or(rest.len(), |(at, _)| at);
            self.add_term(&rest[..length], &mut spec)?;
            rest = &rest[length..];
        }
        Ok(spec)
    }

    fn add_term(self, term: &str, spec: &mut LengthSpec) -> Result<(), Fault> {
        let malformed = || self.invalid("expected a length such as `12pt`");
        let (number, unit) =
            term.split_at(term.find(|c: char| c.is_alphabetic() || "%*".contains(c)).unwrap_or(term.len()));
        let number: f64 = number.trim().parse().map_err(|_| malformed())?;
        match unit.trim() {
            "%" => spec.size = spec.size + Size::percent(number),
            "*" => spec.proportion = (number * 1000.0).round() as u32,
            unit => {
                let (_, millipoints) = UNITS.iter().find(|(name, _)| *name == unit).ok_or_else(malformed)?;
                spec.size.fixed += Length((number * millipoints).round() as i64);
            }
        }
        if spec.size.fixed.0.unsigned_abs() > MAX_MILLIPOINTS as u64 {
            Err(Fault::too_long(self.name, self.value))
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn length_specs_are_read_as_openjade_writes_them() {
        let cases = [
            ("18.662pt", 18_662, 0.0, 0),
            ("-2pt", -2_000, 0.0, 0),
            (".5pt", 500, 0.0, 0),
            (".-5pt", -50, 0.0, 0),
            ("3pt+", 3_000, 0.0, 0),
            ("10pt-25.00%+1.50*", 10_000, -25.0, 1_500),
        ];
        for (value, fixed, percent, proportion) in cases {
            let size = Size::from(Length(fixed)) + Size::percent(percent);
            assert_eq!(
                Written { name: "width", value }.length_spec(),
                Ok(LengthSpec { size, proportion }),
                "{value}"
            );
        }
    }
}
