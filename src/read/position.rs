//! Turns byte offsets into lines and columns.

use crate::galley::Place;

/// Bytes between the index's checkpoints. An index of lines would not do: XSLT writes megabytes on one.
const STRIDE: usize = 256;

/// A position that moves forward through a text. A line ends at LF, CRLF or a lone CR.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    offset: usize,
    line: u32,
    column: u32,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { offset: 0, line: 1, column: 1 }
    }
}

impl Cursor {
    /// Moves to `offset`, or stays if that lies behind.
    pub fn advance(&mut self, text: &str, offset: usize) -> Place {
        let bytes = text.as_bytes();
        let end = offset.clamp(self.offset, bytes.len());
        let mut line_start = self.offset;
        for found in memchr::memchr2_iter(b'\n', b'\r', &bytes[self.offset..end]) {
            let at = self.offset + found;
            if bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n') {
                (self.line, self.column, line_start) = (self.line + 1, 1, at + 1);
            }
        }
        let rest = &bytes[line_start..end];
        let starts_character = |byte: &&u8| **byte & 0xC0 != 0x80;
        let characters =
            if rest.is_ascii() { rest.len() } else { rest.iter().filter(starts_character).count() };
        self.column += characters as u32;
        self.offset = end;
        Place::new(self.line, self.column)
    }
}

/// Checkpoints from which any offset is a short walk.
#[derive(Clone, Debug)]
pub struct PlaceIndex(Vec<Cursor>);

impl PlaceIndex {
    pub fn new(text: &str) -> Self {
        let mut cursor = Cursor::default();
        let checkpoint = |offset| {
            cursor.advance(text, offset);
            cursor
        };
        Self((0..=text.len()).step_by(STRIDE).map(checkpoint).collect())
    }

    pub fn place(&self, text: &str, offset: usize) -> Place {
        let mut cursor = self.0[offset.min(text.len()) / STRIDE];
        cursor.advance(text, offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_agrees_with_counting_characters() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = ["a", "é", "語", "\n", "\r\n", "\rx", "a longer run of text"];
        let text: String = (0..2000).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let index = PlaceIndex::new(&text);
        let (mut line, mut column) = (1, 1);
        for (offset, character) in text.char_indices() {
            assert_eq!(index.place(&text, offset), Place::new(line, column));
            let ends_line = character == '\n' || text[offset..].starts_with("\rx");
            (line, column) = if ends_line { (line + 1, 1) } else { (line, column + 1) };
        }
    }
}
