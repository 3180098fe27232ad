//! The `size` of a page.

use super::numeric::{A4, MILLIMETRE, Units};
use super::term::Term;

const INCH: f64 = 25.4;

/// In millimetres, from CSS Paged Media 3.
const PAPERS: [(&str, f64, f64); 10] = [
    ("a3", 297.0, 420.0),
    ("a4", 210.0, 297.0),
    ("a5", 148.0, 210.0),
    ("b4", 250.0, 353.0),
    ("b5", 176.0, 250.0),
    ("jis-b4", 257.0, 364.0),
    ("jis-b5", 182.0, 257.0),
    ("letter", 8.5 * INCH, 11.0 * INCH),
    ("legal", 8.5 * INCH, 14.0 * INCH),
    ("ledger", 11.0 * INCH, 17.0 * INCH),
];

/// The width and height in points, or `None` if the value is invalid.
pub fn size(terms: &[Term], units: &Units) -> Option<(f64, f64)> {
    let side = |term| units.dimension(term).filter(|side| side.percent == 0.0 && side.points >= 0.0);
    let turned = |(short, long), orientation: &Term| match orientation.among("portrait landscape")? {
        "portrait" => Some((short, long)),
        _ => Some((long, short)),
    };
    match terms {
        [only] => named(only).or(turned(A4, only)).or(side(only).map(|side| (side.points, side.points))),
        [first, second] => match (named(first), named(second)) {
            (Some(paper), _) => turned(paper, second),
            (_, Some(paper)) => turned(paper, first),
            _ => Some((side(first)?.points, side(second)?.points)),
        },
        _ => None,
    }
}

/// Besides those of CSS, the rest of ISO's A series, which print formatters take.
fn named(term: &Term) -> Option<(f64, f64)> {
    let listed = PAPERS.iter().find(|(name, ..)| term.is(name)).map(|&(_, width, height)| (width, height));
    let halved = || {
        let halvings: u8 =
            term.ident()?.strip_prefix(['a', 'A'])?.parse().ok().filter(|&count| count <= 10)?;
        Some((0..halvings).fold((841.0, 1189.0_f64), |(width, height), _| ((height / 2.0).floor(), width)))
    };
    listed.or_else(halved).map(|(width, height)| (width * MILLIMETRE, height * MILLIMETRE))
}
