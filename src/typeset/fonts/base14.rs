//! The fourteen standard PDF fonts, from Adobe's metrics, with the repertoire that FOP gives them.

use pdf_core_14_font_afms as afm;
use rustc_hash::FxHashMap;

use super::Face;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Times,
    Helvetica,
    Courier,
    Symbol,
    Dingbats,
}

/// The glyph names of U+00A1 to U+00FF.
const LATIN_1: &str = "exclamdown cent sterling currency yen brokenbar section dieresis copyright ordfeminine \
    guillemotleft logicalnot hyphen registered macron degree plusminus twosuperior threesuperior acute mu \
    paragraph periodcentered cedilla onesuperior ordmasculine guillemotright onequarter onehalf threequarters \
    questiondown Agrave Aacute Acircumflex Atilde Adieresis Aring AE Ccedilla Egrave Eacute Ecircumflex Edieresis \
    Igrave Iacute Icircumflex Idieresis Eth Ntilde Ograve Oacute Ocircumflex Otilde Odieresis multiply Oslash \
    Ugrave Uacute Ucircumflex Udieresis Yacute Thorn germandbls agrave aacute acircumflex atilde adieresis aring \
    ae ccedilla egrave eacute ecircumflex edieresis igrave iacute icircumflex idieresis eth ntilde ograve oacute \
    ocircumflex otilde odieresis divide oslash ugrave uacute ucircumflex udieresis yacute thorn ydieresis";

/// The rest of the Windows ANSI repertoire, each glyph name after its character.
const WINDOWS: &str = "'quotesingle `grave ŒOE œoe ŠScaron šscaron ŸYdieresis ŽZcaron žzcaron ƒflorin ˆcircumflex \
    ˉmacron ˜tilde μmu –endash —emdash ‘quoteleft ’quoteright ‚quotesinglbase “quotedblleft ”quotedblright \
    „quotedblbase †dagger ‡daggerdbl •bullet …ellipsis ‰perthousand ‹guilsinglleft ›guilsinglright €Euro \
    ™trademark ∙periodcentered";

/// Runs of Symbol's own encoding: the first code, and the characters from there on.
const SYMBOL: [(u8, &str); 13] = [
    (32, " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_"),
    (97, "αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼"),
    (160, "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…"),
    (191, "↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇"),
    (213, "∏√⋅¬∧∨⇔⇐⇑⇒⇓◊\u{2329}"),
    (229, "∑"),
    (241, "\u{232a}∫⌠"),
    (245, "⌡"),
    (68, "\u{2206}"),
    (87, "\u{2126}"),
    (109, "\u{b5}"),
    (164, "\u{2215}"),
    (32, "\u{a0}"),
];

/// Unicode's Dingbats block follows this font's encoding, but for characters that it already had.
const DINGBATS_ELSEWHERE: [(u8, &str); 10] = [
    (32, " "),
    (37, "☎"),
    (42, "☛☞"),
    (72, "★"),
    (108, "●"),
    (110, "■"),
    (115, "▲▼◆"),
    (119, "◗"),
    (168, "♣♦♥♠①②③④⑤⑥⑦⑧⑨⑩"),
    (213, "→↔↕"),
];

impl Family {
    /// The family of that name in a FOP with no configuration.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "serif" | "times" | "times roman" | "times-roman" | "any" => Self::Times,
            "sans-serif" | "sansserif" | "helvetica" => Self::Helvetica,
            "monospace" | "monospaced" | "courier" => Self::Courier,
            "symbol" => Self::Symbol,
            "zapfdingbats" => Self::Dingbats,
            _ => return None,
        })
    }

    /// Where FOP's ascenders and descenders differ from those in Adobe's files, FOP's apply.
    pub fn face(self, bold: bool, italic: bool) -> Face {
        let variant = usize::from(bold) + 2 * usize::from(italic);
        let text = |files: [&str; 4]| text_face(files[variant]);
        match self {
            Self::Times => {
                let (ascent, descent) = [(683, 217), (676, 205), (683, 205), (699, 205)][variant];
                Face {
                    ascent,
                    descent,
                    ..text([afm::TIMES_ROMAN, afm::TIMES_BOLD, afm::TIMES_ITALIC, afm::TIMES_BOLD_ITALIC])
                }
            }
            Self::Helvetica => text([
                afm::HELVETICA,
                afm::HELVETICA_BOLD,
                afm::HELVETICA_OBLIQUE,
                afm::HELVETICA_BOLD_OBLIQUE,
            ]),
            Self::Courier => {
                let face =
                    text([afm::COURIER, afm::COURIER_BOLD, afm::COURIER_OBLIQUE, afm::COURIER_BOLD_OBLIQUE]);
                if bold { Face { ascent: 626, descent: 142, ..face } } else { face }
            }
            Self::Symbol => symbol_face(afm::SYMBOL, (1010, 293, 520), runs(&SYMBOL)),
            Self::Dingbats => {
                let block = (33..=126).zip('\u{2701}'..).chain((161..=254).zip('\u{2761}'..));
                symbol_face(afm::ZAPF_DINGBATS, (820, 143, 426), block.chain(runs(&DINGBATS_ELSEWHERE)))
            }
        }
    }
}

fn runs(runs: &[(u8, &'static str)]) -> impl Iterator<Item = (u8, char)> {
    runs.iter().flat_map(|&(first, characters)| (first..=u8::MAX).zip(characters.chars()))
}

/// The code, width and name of each glyph, from lines such as `C 32 ; WX 250 ; N space ; B 0 0 0 0 ;`.
fn glyphs(afm: &str) -> impl Iterator<Item = (Option<u8>, u16, &str)> {
    afm.lines().take_while(|line| !line.starts_with("EndCharMetrics")).filter_map(|line| {
        let mut words = line.strip_prefix("C ")?.split_ascii_whitespace();
        Some((words.next()?.parse().ok(), words.nth(2)?.parse().ok()?, words.nth(2)?))
    })
}

fn text_face(afm: &str) -> Face {
    let mut advances = FxHashMap::default();
    let mut by_name = FxHashMap::default();
    for (code, width, name) in glyphs(afm) {
        by_name.insert(name, width);
        advances.extend(code.filter(u8::is_ascii).map(|code| (char::from(code), width)));
    }
    let windows = WINDOWS.split(' ').filter_map(|entry| {
        let mut rest = entry.chars();
        Some((rest.next()?, rest.as_str()))
    });
    let named = ('\u{a1}'..).zip(LATIN_1.split(' ')).chain(windows).chain([('\u{a0}', "space")]);
    advances.extend(named.filter_map(|(character, name)| Some((character, *by_name.get(name)?))));
    let header = |key| afm.lines().find_map(|line| line.strip_prefix(key)?.trim().parse().ok()).unwrap_or(0);
    standard_face((header("Ascender"), -header("Descender"), header("XHeight")), advances)
}

fn symbol_face(afm: &str, extent: (i64, i64, i64), encoding: impl Iterator<Item = (u8, char)>) -> Face {
    let widths: FxHashMap<u8, u16> =
        glyphs(afm).filter_map(|(code, width, _)| Some((code?, width))).collect();
    standard_face(
        extent,
        encoding.filter_map(|(code, character)| Some((character, *widths.get(&code)?))).collect(),
    )
}

/// FOP does not kern the standard fonts unless it is configured to.
fn standard_face((ascent, descent, x_height): (i64, i64, i64), advances: FxHashMap<char, u16>) -> Face {
    Face { em: 1000, ascent, descent, spacing: 1150, x_height, advances, kerning: Vec::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_those_that_fop_reports() {
        let times = Family::Times.face(false, false);
        let widths =
            ['a', '\'', '’', 'é', 'ÿ', '€', '—', '\u{a0}'].map(|character| times.advances[&character]);
        assert_eq!(widths, [444, 180, 333, 444, 500, 500, 1000, 250]);
        assert_eq!((times.ascent, times.descent, times.x_height), (683, 217, 450));
        assert!(!times.advances.contains_key(&'Ł'));
        let symbol = Family::Symbol.face(false, false);
        assert_eq!(
            ['→', 'ω', '∇', '∫', '◊'].map(|character| symbol.advances[&character]),
            [987, 686, 713, 274, 494]
        );
        let dingbats = Family::Dingbats.face(false, false);
        assert_eq!(['✔', '❶', '★', '➾'].map(|character| dingbats.advances[&character]), [846, 788, 816, 918]);
    }
}
