//! Flows, and the rules that give each of their pages a master.

use serde::{Deserialize, Serialize};

use super::{Length, Place};

/// A page sequence. It starts a new page, and holds the items up to the next flow's `start`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    /// Its first item. Every flow has one: an empty flow gets an item of no height.
    pub start: usize,
    /// Used in order. The last run repeats without end, whatever its `repeats`.
    pub pages: Vec<PageRun>,
    pub first_number: FirstNumber,
    pub padding: Padding,
    /// Height taken once in each column that has footnotes.
    pub note_separator: Length,
    pub place: Place,
}

/// The part of a page master that pagination sees.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Master {
    #[serde(default)]
    pub name: String,
    /// The height of each column.
    pub height: Length,
    #[serde(default = "one")]
    pub columns: u32,
}

fn one() -> u32 {
    1
}

/// A number of pages that choose their master by the same rules.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PageRun {
    /// `None` is without end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repeats: Option<u32>,
    /// The first that matches the page wins. If none does, the last is used.
    pub choices: Vec<MasterChoice>,
}

impl PageRun {
    /// One master for every page, without end.
    pub fn of(master: usize) -> Self {
        Self { repeats: None, choices: vec![MasterChoice { master, ..MasterChoice::default() }] }
    }
}

/// A master, with what must be true of a page that uses it. `None` matches any page.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MasterChoice {
    /// An index into the galley's masters.
    pub master: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub position: Option<PagePosition>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parity: Option<Parity>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blank: Option<bool>,
}

/// Where a page stands in its flow, as XSL's `page-position` has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PagePosition {
    First,
    Last,
    Only,
    /// Neither first nor last.
    Rest,
}

/// The parity of a page's printed number. A right-hand page is odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Parity {
    Odd,
    Even,
}

impl Parity {
    pub fn of(number: u64) -> Self {
        if number % 2 == 1 { Self::Odd } else { Self::Even }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Odd { Self::Even } else { Self::Odd }
    }
}

/// The printed number of a flow's first page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FirstNumber {
    /// One more than the page before.
    #[default]
    Auto,
    /// As `Auto`, skipping a number, but no page, to be odd.
    AutoOdd,
    AutoEven,
    #[serde(untagged)]
    Number(u32),
}

/// When a flow ends with a blank page: `force-page-count`, with `auto` already resolved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Padding {
    #[default]
    None,
    /// The flow has an even number of pages.
    Even,
    Odd,
    /// The flow's last page has an even number.
    EndOnEven,
    EndOnOdd,
}
