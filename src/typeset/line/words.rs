//! How much of a text can be copied before its white space needs handling.

fn is_white_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\t' | b'\r')
}

/// The length of `text` up to its first white space.
pub fn first_word(text: &str) -> usize {
    text.bytes().position(is_white_space).unwrap_or(text.len())
}

/// The same, but it passes single spaces between words, which stay as they are.
pub fn first_words(text: &str) -> usize {
    let bytes = text.as_bytes();
    if bytes.first().is_none_or(|&byte| is_white_space(byte)) {
        return 0;
    }
    let ends = |pair: &[u8]| is_white_space(pair[0]) && (pair[0] != b' ' || is_white_space(pair[1]));
    let last = bytes.len() - usize::from(is_white_space(bytes[bytes.len() - 1]));
    let passed = plain_chunks(bytes);
    bytes[passed..].windows(2).position(|pair| pair[0] <= b' ' && ends(pair)).map_or(last, |at| passed + at)
}

/// The length of the chunks at the start that hold only words and single spaces. The compiler tests each chunk at once.
fn plain_chunks(bytes: &[u8]) -> usize {
    const CHUNK: usize = 16;
    let is_plain = |(own, next): &(&[u8; CHUNK], &[u8; CHUNK])| {
        own.iter()
            .zip(*next)
            .fold(true, |plain, (&byte, &next)| plain & (byte >= b' ') & (byte.max(next) > b' '))
    };
    let (own, next) = (bytes.as_chunks().0, bytes[1..].as_chunks().0);
    own.iter().zip(next).take_while(is_plain).count() * CHUNK
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_single_space_between_words_is_passed() {
        for (text, length) in
            [("", 0), (" a", 0), ("a b c", 5), ("a b ", 3), ("a  b", 1), ("a \nb", 1), ("a\tb", 1)]
        {
            assert_eq!(first_words(text), length, "{text:?}");
            for before in (1..40).filter(|_| length > 0) {
                let longer = format!("{}{text}", "x".repeat(before));
                assert_eq!(first_words(&longer), before + length, "{longer:?}");
            }
        }
    }
}
