//! The breaks of Unicode's line breaking algorithm (UAX #14), found quickly in Latin text.
//!
//! Nothing breaks between two ASCII letters or digits, and after one of those nothing earlier matters.
//! So only what stands between them needs the algorithm, and that is mostly one space.

use unicode_linebreak::linebreaks;

/// By byte. Looking it up takes half as long as testing for it.
const IS_ALPHANUMERIC: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric();
        byte += 1;
    }
    table
};

/// Visits the offset after each place where `text` may break, in order. Its end is one, unless it is empty.
pub fn for_each_break(text: &str, mut visit: impl FnMut(usize)) {
    let bytes = text.as_bytes();
    let next = |from: usize, is_alphanumeric: bool| {
        let found =
            bytes[from..].iter().position(|byte| IS_ALPHANUMERIC[usize::from(*byte)] == is_alphanumeric);
        found.map_or(bytes.len(), |offset| from + offset)
    };
    let mut start = next(0, false);
    while start < bytes.len() {
        let end = next(start, true);
        if start > 0 && end < bytes.len() && bytes[start..end] == *b" " {
            visit(end);
        } else {
            let around = start.saturating_sub(1)..bytes.len().min(end + 1);
            let inner = linebreaks(&text[around.clone()]).map(|(at, _)| around.start + at);
            inner.filter(|&at| at < around.end).for_each(&mut visit);
        }
        start = next(end, false);
    }
    if !text.is_empty() {
        visit(text.len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_the_whole_algorithm_finds() {
        let pieces: Vec<char> =
            "abZ19    -/.,;:!?()[]{}\"'$%+\\|\t\n\r\u{a0}\u{ad}\u{200b}\u{200d}\u{2060}\u{301}\u{fffc}é—…’語。א🇫🇷👍".chars().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: String = (0..rng.usize(..10)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let mut found = Vec::new();
            for_each_break(&text, |at| found.push(at));
            assert_eq!(found, linebreaks(&text).map(|(at, _)| at).collect::<Vec<_>>(), "{text:?}");
        }
    }
}
