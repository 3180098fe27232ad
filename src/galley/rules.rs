//! Rule sets: the order in which strengths give way.

use std::cmp::Reverse;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Strength, VariantSteps};
use crate::error::from_versioned_toml;
use crate::{Error, Result};

/// The second format adds the tiers after the document's own, and the steps of variants.
const FORMAT: u32 = 2;

const BUILT_IN: [(&str, &str); 4] = [
    ("xsl", include_str!("../../models/rules/xsl.toml")),
    ("css", include_str!("../../models/rules/css.toml")),
    ("css-2011", include_str!("../../models/rules/css-2011.toml")),
    ("dsssl", include_str!("../../models/rules/dsssl.toml")),
];

/// An order of tiers, strongest first.
///
/// ```
/// # use keepsat::Rules;
/// assert_eq!(Rules::default(), Rules::load("xsl")?);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Written")]
pub struct Rules {
    format: u32,
    name: String,
    tiers: Vec<Class>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variants: Option<VariantSteps>,
}

/// Rules as a file, a galley or a certificate states them, under any name that it likes.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "rules, with a format, a name and tiers")]
struct Written {
    format: u32,
    name: String,
    tiers: Vec<Class>,
    variants: Option<VariantSteps>,
}

impl From<Written> for Rules {
    /// A built-in name promises that set's tiers, so no other tiers may pass under it or under a look-alike.
    fn from(Written { format, name, tiers, variants }: Written) -> Self {
        let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "");
        let namesake = BUILT_IN.iter().find(|(known, _)| letters(known) == letters(&name));
        let has_own_steps = variants.as_ref().is_some_and(|steps| *steps != VariantSteps::default());
        let is_modified =
            namesake.is_some_and(|(known, _)| has_own_steps || Self::named(known).tiers != tiers);
        Self { format, name: if is_modified { format!("{name} (modified)") } else { name }, tiers, variants }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Class {
    WidowsOrphans,
    Always,
    Avoid,
    /// One tier for each integer, highest first.
    Integers,
    House,
    WhiteSpace,
    FloatDistance,
    Variants,
}

impl Class {
    fn name(self) -> &'static str {
        match self {
            Self::WidowsOrphans => "widows-orphans",
            Self::Always => "always",
            Self::Avoid => "avoid",
            Self::Integers => "integers",
            Self::House => "house",
            Self::WhiteSpace => "white-space",
            Self::FloatDistance => "float-distance",
            Self::Variants => "variants",
        }
    }
}

impl Default for Rules {
    fn default() -> Self {
        Self::named("xsl")
    }
}

impl Rules {
    /// The built-in set `xsl`, `css`, `css-2011` or `dsssl`, or else the rules file at that path.
    ///
    /// ```
    /// # use keepsat::Rules;
    /// assert_eq!(Rules::load("models/rules/css.toml")?, Rules::load("css")?);
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn load(name_or_path: &str) -> Result<Self> {
        if let Some(rules) = Self::built_in(name_or_path) {
            return Ok(rules);
        }
        if !Path::new(name_or_path).is_file() {
            return Err(Error::Usage(format!(
                "`{name_or_path}` is neither a rules file nor one of xsl, css, css-2011 and dsssl"
            )));
        }
        let text = std::fs::read_to_string(name_or_path).map_err(|e| Error::io(name_or_path, e))?;
        let rules: Self = from_versioned_toml(&text, name_or_path, "rules", FORMAT)?;
        rules.check().map_err(|cause| Error::input(name_or_path, cause))?;
        Ok(rules)
    }

    /// The name that results show. Other tiers under a built-in name have ` (modified)` after it.
    ///
    /// ```
    /// # use keepsat::Rules;
    /// assert_eq!(Rules::load("dsssl")?.name(), "dsssl");
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The tiers as a rules file lists them, strongest first.
    pub(crate) fn order(&self) -> Vec<String> {
        self.tiers.iter().map(|class| class.name().to_owned()).collect()
    }

    pub(crate) fn variant_steps(&self) -> VariantSteps {
        self.variants.clone().unwrap_or_default()
    }

    /// A built-in set whose name stands in our own source.
    pub(crate) fn named(name: &'static str) -> Self {
        Self::built_in(name).expect("a built-in rule set")
    }

    pub(crate) fn built_in(name: &str) -> Option<Self> {
        let (_, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        let Written { format, name, tiers, variants } = toml::from_str(text).ok()?;
        Some(Self { format, name, tiers, variants })
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        if !(1..=FORMAT).contains(&self.format) {
            return Err(format!(
                "rules format {} is not known; this keepsat reads 1 to {FORMAT}",
                self.format
            ));
        }
        if self.variants.is_some() && self.format < 2 {
            return Err("rules with `variants` must say `format = 2`".into());
        }
        self.variant_steps().check()?;
        match (1..self.tiers.len()).find(|&at| self.tiers[..at].contains(&self.tiers[at])) {
            Some(at) => Err(format!("tier {} repeats an earlier one", at + 1)),
            None => Ok(()),
        }
    }

    /// A key that sorts stronger strengths first.
    ///
    /// `always` and `avoid` stand in for each other, and what a set leaves out comes last,
    /// so that any set can rank any document.
    pub(crate) fn rank(&self, strength: Strength) -> impl Ord + use<> {
        let find = |class| self.tiers.iter().position(|listed| *listed == class);
        let (place, integer) = match strength {
            Strength::Required => (Some(0), None),
            Strength::WidowsOrphans => (find(Class::WidowsOrphans), None),
            Strength::Always => (find(Class::Always).or(find(Class::Avoid)), None),
            Strength::Avoid => (find(Class::Avoid).or(find(Class::Always)), None),
            Strength::Integer(value) => (find(Class::Integers), Some(Reverse(value))),
            Strength::House => (find(Class::House), None),
            Strength::WhiteSpace => (find(Class::WhiteSpace), None),
            Strength::FloatDistance => (find(Class::FloatDistance), None),
            Strength::Variants => (find(Class::Variants), None),
        };
        (place.unwrap_or(self.tiers.len() + usize::from(!strength.is_demanded())), integer, strength)
    }
}
