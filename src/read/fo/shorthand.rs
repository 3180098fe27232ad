//! Expands an attribute, which may be a shorthand or a compound property, into declarations.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::expression::scope_call;
use super::property::{ALL, BORDER_STYLES, BORDER_WIDTHS, IGNORED, Property, UNSUPPORTED};
use crate::read::suggest;

use Property::*;

/// One property's value, as written.
pub struct Declaration<'a> {
    pub property: Property,
    pub text: &'a str,
    pub rank: Rank,
}

/// Of two declarations for one property the higher wins, whatever their order (XSL 1.1, 5.2 and 5.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Unspecified,
    /// `border`.
    Broadest,
    Shorthand,
    /// `border-top`.
    OneSide,
    Whole,
    Component,
    /// `padding-top` and `margin-top`, against `padding-before` and `space-before`.
    Absolute,
    /// `min-height`, against `height`.
    Bound,
}

/// In the order top, right, bottom, left.
type Sides = [Property; 4];

const MARGINS: Sides = [MarginTop, MarginRight, MarginBottom, MarginLeft];
const PADDINGS: Sides = [PaddingBefore, PaddingEnd, PaddingAfter, PaddingStart];
const WIDTHS: Sides = [BorderBefore, BorderEnd, BorderAfter, BorderStart];
const STYLES: Sides = [BorderBeforeStyle, BorderEndStyle, BorderAfterStyle, BorderStartStyle];
const SIDE_NAMES: [&str; 4] = ["top", "right", "bottom", "left"];

const SHORTHANDS: &str = "border border-top border-right border-bottom border-left border-width border-style \
    border-spacing font margin padding page-break-before page-break-after page-break-inside position size \
    vertical-align white-space width height min-width max-width min-height max-height border-top-width \
    border-right-width border-bottom-width border-left-width border-top-style border-right-style \
    border-bottom-style border-left-style padding-top padding-right padding-bottom padding-left";

/// The properties under each name: one for a component, all of them for a compound.
static NAMED: LazyLock<FxHashMap<&str, Vec<Property>>> = LazyLock::new(|| {
    let mut named: FxHashMap<&str, Vec<Property>> =
        IGNORED.split(' ').map(|name| (name, Vec::new())).collect();
    for &property in ALL {
        let name = property.definition().name;
        for name in name.split_once('.').map(|(compound, _)| compound).into_iter().chain([name]) {
            named.entry(name).or_default().push(property);
        }
    }
    named
});

/// What `name="value"` declares, or why it declares nothing. `mirrored` is for right-to-left text.
pub fn expand<'a>(name: &str, value: &'a str, mirrored: bool) -> Result<Vec<Declaration<'a>>, String> {
    let mut expansion = Expansion { declarations: Vec::new(), value, mirrored };
    match NAMED.get(name) {
        Some(properties) => expansion.longhand(name, properties),
        None => expansion.shorthand(name)?,
    }
    Ok(expansion.declarations)
}

/// The properties that `name` stands for as the argument of a function such as `from-parent`.
pub fn properties_named(name: &str, mirrored: bool) -> Vec<Property> {
    expand(name, "inherit", mirrored)
        .unwrap_or_default()
        .iter()
        .map(|declaration| declaration.property)
        .collect()
}

struct Expansion<'a> {
    declarations: Vec<Declaration<'a>>,
    value: &'a str,
    mirrored: bool,
}

impl<'a> Expansion<'a> {
    fn set(&mut self, rank: Rank, properties: &[Property], text: &'a str) {
        self.declarations.extend(properties.iter().map(|&property| Declaration { property, text, rank }));
    }

    /// Whether the value takes every part from another object, as `inherit` does.
    fn is_borrowed(&self) -> bool {
        self.value == "inherit" || scope_call(self.value).is_some_and(|(_, property)| property.is_empty())
    }

    fn longhand(&mut self, name: &str, properties: &[Property]) {
        let rank = match properties {
            [MarginTop | MarginRight | MarginBottom | MarginLeft] => Rank::Absolute,
            _ if name.contains('.') => Rank::Component,
            _ => Rank::Whole,
        };
        let sets_all = self.is_borrowed() || rank == Rank::Component;
        for &property in properties {
            let component = property.definition().name;
            if sets_all || !(component.ends_with(".precedence") || component.ends_with(".conditionality")) {
                self.set(rank, &[property], self.value);
            }
        }
    }

    fn shorthand(&mut self, name: &str) -> Result<(), String> {
        let value = self.value;
        match name {
            "margin" => self.four_sides(MARGINS)?,
            "padding" => self.four_sides(self.mirror(PADDINGS))?,
            "border-width" => self.four_sides(self.mirror(WIDTHS))?,
            "border-style" => self.four_sides(self.mirror(STYLES))?,
            "border" => self.border(Rank::Broadest, &WIDTHS, &STYLES)?,
            "border-spacing" => self.pair([ColumnSpacing, RowSpacing])?,
            "size" => self.page_size()?,
            "font" => self.font()?,
            "width" | "height" if value == "auto" => {}
            "width" => self.set(Rank::Absolute, &[WidthOptimum, WidthMinimum, WidthMaximum], value),
            "height" => self.set(Rank::Absolute, &[HeightOptimum, HeightMinimum, HeightMaximum], value),
            "min-width" => self.set(Rank::Bound, &[WidthMinimum], value),
            "max-width" => self.set(Rank::Bound, &[WidthMaximum], value),
            "min-height" => self.set(Rank::Bound, &[HeightMinimum], value),
            "max-height" => self.set(Rank::Bound, &[HeightMaximum], value),
            "xml:lang" => self.set(Rank::Shorthand, &[Language], value),
            "vertical-align" => self.vertical_align(),
            _ => {
                return self
                    .keyword_shorthand(name)
                    .or_else(|| self.one_side(name))
                    .unwrap_or_else(|| Err(unknown(name)));
            }
        }
        Ok(())
    }

    /// The shorthands that are a table from a keyword to values.
    fn keyword_shorthand(&mut self, name: &str) -> Option<Result<(), String>> {
        // As in FOP, `avoid` keeps within a page alone: all three components would forbid line breaks.
        const PAGE_BREAK: &[(&str, &str)] = &[
            ("auto", "auto auto"),
            ("always", "page auto"),
            ("avoid", "auto always"),
            ("left", "even-page auto"),
            ("right", "odd-page auto"),
        ];
        const WHITE_SPACE: &[(&str, &str)] = &[
            ("normal", "treat-as-space true ignore-if-surrounding-linefeed wrap"),
            ("nowrap", "treat-as-space true ignore-if-surrounding-linefeed no-wrap"),
            ("pre", "preserve false preserve no-wrap"),
        ];
        const POSITION: &[(&str, &str)] =
            &[("static", "auto"), ("relative", "auto"), ("absolute", "absolute"), ("fixed", "fixed")];
        let (properties, table): (&[Property], &[(&str, &str)]) = match name {
            "page-break-before" => (&[BreakBefore, PreviousPage], PAGE_BREAK),
            "page-break-after" => (&[BreakAfter, NextPage], PAGE_BREAK),
            "page-break-inside" => (&[TogetherPage], &[("auto", "auto"), ("avoid", "always")]),
            "white-space" => (&[Linefeeds, Collapse, WhiteSpace, WrapOption], WHITE_SPACE),
            "position" => (&[Position], POSITION),
            _ => return None,
        };
        if self.is_borrowed() {
            self.set(Rank::Shorthand, properties, self.value);
            return Some(Ok(()));
        }
        let Some((_, values)) = table.iter().find(|(keyword, _)| *keyword == self.value) else {
            return Some(Err(suggest::expected(self.value, table.iter().map(|(keyword, _)| *keyword), None)));
        };
        for (property, value) in properties.iter().zip(values.split(' ')) {
            self.set(Rank::Shorthand, &[*property], value);
        }
        Some(Ok(()))
    }

    /// `padding-top`, `border-top`, `border-top-width` and the like.
    fn one_side(&mut self, name: &str) -> Option<Result<(), String>> {
        let (family, rest) = name.split_once('-')?;
        let (side, part) = rest.split_once('-').unwrap_or((rest, ""));
        let side = SIDE_NAMES.iter().position(|known| *known == side)?;
        let [padding, width, style] = [PADDINGS, WIDTHS, STYLES].map(|sides| [self.mirror(sides)[side]]);
        match (family, part) {
            ("padding", "") => self.set(Rank::Absolute, &padding, self.value),
            ("border", "width") => self.set(Rank::Absolute, &width, self.value),
            ("border", "style") => self.set(Rank::Absolute, &style, self.value),
            ("border", "") => return Some(self.border(Rank::OneSide, &width, &style)),
            _ => return None,
        }
        Some(Ok(()))
    }

    fn mirror(&self, [top, right, bottom, left]: Sides) -> Sides {
        if self.mirrored { [top, left, bottom, right] } else { [top, right, bottom, left] }
    }

    fn four_sides(&mut self, sides: Sides) -> Result<(), String> {
        let values = match split_values(self.value)[..] {
            [all] => [all; 4],
            [vertical, horizontal] => [vertical, horizontal, vertical, horizontal],
            [top, horizontal, bottom] => [top, horizontal, bottom, horizontal],
            [top, right, bottom, left] => [top, right, bottom, left],
            _ => return Err("expected one to four values".into()),
        };
        sides.into_iter().zip(values).for_each(|(side, value)| self.set(Rank::Shorthand, &[side], value));
        Ok(())
    }

    fn pair(&mut self, properties: [Property; 2]) -> Result<(), String> {
        let ([first @ second] | [first, second]) = split_values(self.value)[..] else {
            return Err("expected one or two lengths".into());
        };
        self.set(Rank::Shorthand, &properties[..1], first);
        self.set(Rank::Shorthand, &properties[1..], second);
        Ok(())
    }

    fn page_size(&mut self) -> Result<(), String> {
        self.value = match self.value {
            "portrait" => "auto",
            "landscape" => "11in 8.26in",
            lengths => lengths,
        };
        self.pair([PageWidth, PageHeight])
    }

    /// Whatever is no width and no style is the colour.
    fn border(&mut self, rank: Rank, widths: &[Property], styles: &[Property]) -> Result<(), String> {
        if self.is_borrowed() {
            self.set(rank, &[widths, styles].concat(), self.value);
            return Ok(());
        }
        let mut colours = 0;
        for part in split_values(self.value) {
            if is_listed(BORDER_STYLES, part) {
                self.set(rank, styles, part);
            } else if is_listed(BORDER_WIDTHS, part) || starts_number(part) {
                self.set(rank, widths, part);
            } else {
                colours += 1;
            }
        }
        if colours > 1 { Err("expected a width, a style and a colour".into()) } else { Ok(()) }
    }

    /// `[style || variant || weight] size [/ line-height] family`, where what is left out is reset.
    fn font(&mut self) -> Result<(), String> {
        let optional = [FontStyle, FontVariant, FontWeight, LineHeight];
        if self.is_borrowed() {
            self.set(Rank::Shorthand, &[&optional[..], &[FontSize, FontFamily]].concat(), self.value);
            return Ok(());
        }
        self.set(Rank::Broadest, &optional, "normal");
        let mut rest = self.value;
        let size = loop {
            let word = next_word(&mut rest);
            match optional[..3].iter().find(|property| is_listed(property.definition().keywords, word)) {
                Some(_) if word == "normal" => {}
                Some(&property) => self.set(Rank::Shorthand, &[property], word),
                None if word.len() == 3 && word.parse::<u16>().is_ok() => {
                    self.set(Rank::Shorthand, &[FontWeight], word)
                }
                None => break word,
            }
        };
        if let Some(after_slash) = rest.strip_prefix('/') {
            rest = after_slash.trim_start();
            self.set(Rank::Shorthand, &[LineHeight], next_word(&mut rest));
        }
        if rest.is_empty() || !(starts_number(size) || is_listed(FontSize.definition().keywords, size)) {
            return Err("expected a size and a family, as in `bold 10pt/12pt serif`".into());
        }
        self.set(Rank::Shorthand, &[FontSize], size);
        self.set(Rank::Shorthand, &[FontFamily], rest);
        Ok(())
    }

    fn vertical_align(&mut self) {
        let (property, value) = match self.value {
            "top" => (AlignmentBaseline, "before-edge"),
            "text-top" => (AlignmentBaseline, "text-before-edge"),
            "middle" => (AlignmentBaseline, "middle"),
            "bottom" => (AlignmentBaseline, "after-edge"),
            "text-bottom" => (AlignmentBaseline, "text-after-edge"),
            shift => (BaselineShift, shift),
        };
        self.set(Rank::Shorthand, &[property], value);
    }
}

fn unknown(name: &str) -> String {
    let unsupported = UNSUPPORTED.iter().map(|(name, _)| *name);
    let known = NAMED.keys().copied().chain(SHORTHANDS.split(' ')).chain(unsupported);
    format!("XSL has no such property{}", suggest::hint(name, known))
}

pub fn is_listed(keywords: &str, word: &str) -> bool {
    keywords.split(' ').any(|keyword| keyword == word)
}

fn starts_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || "+-.(".contains(c))
}

fn next_word<'a>(rest: &mut &'a str) -> &'a str {
    let (word, after) = rest.split_at(rest.find([' ', '/']).unwrap_or(rest.len()));
    *rest = after.trim_start();
    word
}

/// Splits a list at the spaces that are not inside an expression: `1pt + 2pt -3pt` is two values.
fn split_values(list: &str) -> Vec<&str> {
    const OPERATORS: [&str; 5] = ["+", "-", "*", "div", "mod"];
    let mut values: Vec<std::ops::Range<usize>> = Vec::new();
    let (mut open, mut awaits_operand) = (0_usize, false);
    for word in list.split_whitespace() {
        let start = word.as_ptr().addr() - list.as_ptr().addr();
        let is_operator = OPERATORS.contains(&word);
        match values.last_mut() {
            Some(last) if open > 0 || awaits_operand || is_operator || word.starts_with('*') => {
                last.end = start + word.len()
            }
            _ => values.push(start..start + word.len()),
        }
        open = (open + word.matches('(').count()).saturating_sub(word.matches(')').count());
        awaits_operand = is_operator || word.ends_with(['+', '-', '*']);
    }
    values.into_iter().map(|value| &list[value]).collect()
}
