//! Fonts at their sizes: the width of each character, and the room above and below the baseline.

mod base14;
mod face;
mod library;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use unicode_linebreak::{BreakClass, break_property};

use super::Options;
use crate::Result;
use crate::limits::MAX_MILLIPOINTS;
use crate::tree::{Dialect, Font, StyleId, Tree};
use face::Face;
use library::Library;

/// The size of a synthetic small capital, in hundredths of the font's.
const SMALL_CAPS: i64 = 70;

/// Stands for a character that the font lacks, or whose width takes more than a look at a table.
const UNCOMMON: i32 = -1;

/// The fonts of one document. Each is loaded when it is first used.
pub struct Fonts<'a> {
    dialect: Dialect,
    library: Library<'a>,
    of_style: Vec<u32>,
    fonts: Vec<(&'a Font, OnceLock<Box<Metrics>>)>,
}

/// A font at its size, in millipoints.
pub struct Metrics {
    pub size: i64,
    pub ascent: i64,
    pub descent: i64,
    pub x_height: i64,
    pub normal_line_height: i64,
    /// Whether none of the families was found.
    pub substituted: bool,
    font: Font,
    face: Arc<Face>,
    /// The other families of the list, for characters that the first lacks.
    others: OnceLock<Vec<Arc<Face>>>,
    /// By byte: the advance of that ASCII character, or `UNCOMMON`.
    ascii: [i32; 256],
}

pub struct Letters {
    pub count: usize,
    /// With kerning.
    pub width: i64,
}

impl<'a> Fonts<'a> {
    pub fn new(tree: &'a Tree, options: &Options) -> Result<Self> {
        let mut fonts = Vec::new();
        let mut known = FxHashMap::default();
        let number = |font: &'a Font| {
            *known.entry(font).or_insert_with(|| {
                fonts.push((font, OnceLock::new()));
                fonts.len() as u32 - 1
            })
        };
        let of_style = tree.styles().iter().map(|style| &style.text.font).map(number).collect();
        Ok(Self { dialect: tree.dialect, library: Library::new(tree, options)?, of_style, fonts })
    }

    #[inline]
    pub fn of(&self, style: StyleId) -> &Metrics {
        let (font, metrics) = &self.fonts[self.of_style[style.index()] as usize];
        metrics.get_or_init(|| Box::new(self.load(font)))
    }

    fn load(&self, font: &Font) -> Metrics {
        let named = font.families.iter().find_map(|name| self.library.find(name, font));
        let substituted = named.is_none() && !font.families.is_empty();
        let default = if self.dialect == Dialect::Xsl && !substituted { "sans-serif" } else { "serif" };
        let face =
            named.or_else(|| self.library.find(default, font)).expect("a generic family always has a face");
        let size = font.size.0.clamp(0, MAX_MILLIPOINTS);
        let scale = |length: i64| length * size / face.em;
        let plain = |code: usize| {
            let character = Some(code as u8 as char)
                .filter(|letter| letter.is_ascii() && !(font.small_caps && letter.is_lowercase()))?;
            i32::try_from(scale((*face.advances.get(&character)?).into())).ok()
        };
        Metrics {
            size,
            ascent: scale(face.ascent),
            descent: scale(face.descent),
            x_height: scale(face.x_height),
            normal_line_height: if self.dialect == Dialect::Css { scale(face.spacing) } else { size * 6 / 5 },
            substituted,
            font: font.clone(),
            ascii: std::array::from_fn(|code| plain(code).unwrap_or(UNCOMMON)),
            others: OnceLock::new(),
            face,
        }
    }

    /// The advance of `character`, or as an error the advance of what is shown when no font has it.
    #[inline]
    pub fn width(&self, metrics: &Metrics, character: char) -> Result<i64, i64> {
        match metrics.ascii.get(character as usize) {
            Some(&width) if width != UNCOMMON => Ok(width.into()),
            _ => self.uncommon_width(metrics, character),
        }
    }

    fn uncommon_width(&self, metrics: &Metrics, character: char) -> Result<i64, i64> {
        // FOP ignores `font-variant`.
        if metrics.font.small_caps && self.dialect != Dialect::Xsl && character.is_lowercase() {
            let capitals = character.to_uppercase().map(|capital| self.glyph_width(metrics, capital));
            return capitals.sum::<Result<i64, i64>>().map(|width| width * SMALL_CAPS / 100);
        }
        self.glyph_width(metrics, character)
    }

    fn glyph_width(&self, metrics: &Metrics, character: char) -> Result<i64, i64> {
        let advance =
            |face: &Face, glyph| Some(i64::from(*face.advances.get(&glyph)?) * metrics.size / face.em);
        let own = |glyph| advance(&metrics.face, glyph);
        let others = || {
            let all = || {
                {
                    // A DSSSL stylesheet names one family, and leaves symbols to the back end.
                    let symbols =
                        ["Symbol", "ZapfDingbats"].into_iter().filter(|_| self.dialect == Dialect::Dsssl);
                    let names = metrics.font.families.iter().map(String::as_str).chain(symbols);
                    names.filter_map(|name| self.library.find(name, &metrics.font)).collect()
                }
            };
            metrics.others.get_or_init(all).iter().find_map(|face| advance(face, character))
        };
        let class = break_property(character.into());
        let found = is_invisible(character)
            .then_some(0)
            .or_else(|| own(character))
            .or_else(|| fixed_space(character, metrics.size, own))
            .or_else(|| (class == BreakClass::CombiningMark).then_some(0))
            .or_else(others)
            .or_else(|| advance(&*self.library.rescue(character)?, character));
        let wide = class == BreakClass::Ideographic || character >= '\u{2e80}';
        found.ok_or_else(|| match self.dialect {
            Dialect::Css | Dialect::Dsssl if wide => metrics.size,
            _ => own('#').unwrap_or(metrics.size / 2),
        })
    }
}

impl Metrics {
    /// The visible ASCII characters that `text` starts with, as far as the font itself has them. They follow `last`.
    #[inline]
    pub fn letters(&self, last: char, text: &[u8]) -> Letters {
        let mut width = 0;
        let is_uncommon = |&byte: &u8| {
            let advance = self.ascii[usize::from(byte)];
            let stops = advance == UNCOMMON || byte <= b' ';
            if !stops {
                width += i64::from(advance);
            }
            stops
        };
        let count = text.iter().position(is_uncommon).unwrap_or(text.len());
        if !self.face.kerning.is_empty() {
            let mut left = last;
            let kern = |&byte: &u8| self.kern(std::mem::replace(&mut left, byte.into()), byte.into());
            width += text[..count].iter().map(kern).sum::<i64>();
        }
        Letters { count, width }
    }

    #[inline]
    pub fn kern(&self, left: char, right: char) -> i64 {
        match self.face.kern(left, right) {
            0 => 0,
            units => units * self.size / self.face.em,
        }
    }
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// The width of a typographic space that the font has no glyph for.
fn fixed_space(character: char, em: i64, own: impl Fn(char) -> Option<i64>) -> Option<i64> {
    match character {
        '\u{2000}' | '\u{2002}' => Some(em / 2),
        '\u{2001}' | '\u{2003}' | '\u{3000}' => Some(em),
        '\u{2004}' => Some(em / 3),
        '\u{2005}' => Some(em / 4),
        '\u{2006}' => Some(em / 6),
        '\u{2007}' => own('0'),
        '\u{2008}' => own('.'),
        '\u{2009}' => Some(em / 5),
        '\u{200a}' => Some(em / 10),
        '\u{202f}' => own(' ').map(|space| space / 2),
        '\u{a0}' | '\t' => own(' '),
        _ => None,
    }
}
