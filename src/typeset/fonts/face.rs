//! The metrics of one typeface, and reading them from a TrueType or OpenType file.

use rustc_hash::FxHashMap;
use ttf_parser::gpos::{PairAdjustment, PositioningSubtable};
use ttf_parser::{GlyphId, Tag};

use crate::tree::Dialect;

/// Kerning is kept for pairs of these characters only.
const ASCII: usize = 128;

/// All lengths are in units of which `em` make the font size.
#[derive(Debug, Default)]
pub struct Face {
    pub em: i64,
    pub ascent: i64,
    /// Positive below the baseline.
    pub descent: i64,
    /// The line height that CSS calls `normal`.
    pub spacing: i64,
    pub x_height: i64,
    pub advances: FxHashMap<char, u16>,
    /// `ASCII` rows of `ASCII` pairs, or empty.
    pub kerning: Vec<i16>,
}

impl Face {
    pub fn parse(data: &[u8], index: u32, dialect: Dialect) -> Option<Self> {
        let font = ttf_parser::Face::parse(data, index).ok()?;
        let units = i64::from(font.units_per_em());
        // FOP cuts every length to thousandths of an em.
        let em = if dialect == Dialect::Css { units } else { 1000 };
        let scale = |length: i64| length * em / units;
        let (ascent, descent) =
            if dialect == Dialect::Css { (font.ascender(), font.descender()) } else { fop_extent(&font) };
        let (ascent, descent) = (scale(ascent.into()), -scale(descent.into()));
        let mut advances = FxHashMap::default();
        for table in font.tables().cmap?.subtables.into_iter().filter(|table| table.is_unicode()) {
            table.codepoints(|code| {
                let glyph = table.glyph_index(code).filter(|glyph| glyph.0 != 0);
                let advance = glyph.and_then(|glyph| font.glyph_hor_advance(glyph));
                if let (Some(character), Some(advance)) = (char::from_u32(code), advance) {
                    advances.insert(character, scale(advance.into()) as u16);
                }
            });
        }
        let x_height =
            font.x_height().or_else(|| Some(font.glyph_bounding_box(font.glyph_index('x')?)?.y_max));
        Some(Self {
            em,
            ascent,
            descent,
            spacing: ascent + descent,
            x_height: x_height.map_or(em / 2, |height| scale(height.into())),
            advances,
            kerning: kerning(&font).into_iter().map(|pair| scale(pair.into()) as i16).collect(),
        })
    }

    pub fn kern(&self, left: char, right: char) -> i64 {
        if self.kerning.is_empty() || !left.is_ascii() || !right.is_ascii() {
            return 0;
        }
        self.kerning[left as usize * ASCII + right as usize].into()
    }
}

/// FOP takes the first ascender and descender that fit in an em, and else measures `d` and `p`.
fn fop_extent(font: &ttf_parser::Face) -> (i16, i16) {
    let typographic = font.typographic_ascender().zip(font.typographic_descender());
    let header = (font.tables().hhea.ascender, font.tables().hhea.descender);
    let fits =
        |&(up, down): &(i16, i16)| up > 0 && i32::from(up) - i32::from(down) <= font.units_per_em().into();
    let outline = |letter| font.glyph_bounding_box(font.glyph_index(letter)?);
    let measured = || Some((outline('d')?.y_max, outline('p')?.y_min));
    typographic.into_iter().chain([header]).find(fits).or_else(measured).or(typographic).unwrap_or(header)
}

fn kerning(font: &ttf_parser::Face) -> Vec<i16> {
    let lookups = kerning_lookups(font);
    let legacy =
        font.tables().kern.and_then(|kern| kern.subtables.into_iter().find(|table| table.horizontal));
    if lookups.is_empty() && legacy.is_none() {
        return Vec::new();
    }
    let pair = |left, right| match &legacy {
        Some(table) if lookups.is_empty() => table.glyphs_kerning(left, right),
        _ => lookups.iter().find_map(|table| pair_advance(table, left, right)),
    };
    let glyphs: Vec<_> = (0..ASCII as u8).map(|code| font.glyph_index(code.into())).collect();
    let pairs = glyphs.iter().flat_map(|&left| glyphs.iter().map(move |&right| left.zip(right)));
    pairs.map(|glyphs| glyphs.and_then(|(left, right)| pair(left, right)).unwrap_or(0)).collect()
}

/// The pair tables of the OpenType `kern` feature.
fn kerning_lookups<'a>(font: &ttf_parser::Face<'a>) -> Vec<PairAdjustment<'a>> {
    let Some(gpos) = font.tables().gpos else { return Vec::new() };
    let features = gpos.features.into_iter().filter(|feature| feature.tag == Tag::from_bytes(b"kern"));
    let mut indices: Vec<u16> = features.flat_map(|feature| feature.lookup_indices).collect();
    indices.sort_unstable();
    indices.dedup();
    let lookups = indices.into_iter().filter_map(|index| gpos.lookups.get(index));
    let tables = lookups.flat_map(|lookup| lookup.subtables.into_iter::<PositioningSubtable>());
    tables
        .filter_map(|table| if let PositioningSubtable::Pair(pairs) = table { Some(pairs) } else { None })
        .collect()
}

fn pair_advance(table: &PairAdjustment, left: GlyphId, right: GlyphId) -> Option<i16> {
    let covered = table.coverage().get(left)?;
    let (first, _) = match table {
        PairAdjustment::Format1 { sets, .. } => sets.get(covered)?.get(right)?,
        PairAdjustment::Format2 { classes, matrix, .. } => {
            matrix.get((classes.0.get(left), classes.1.get(right)))?
        }
    };
    Some(first.x_advance)
}
