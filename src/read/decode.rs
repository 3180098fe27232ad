//! Finds a file's encoding, decodes it, and encodes edited text in the same way.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How far to look for a declaration. HTML asks for 1,024 bytes, but browsers honour later ones.
const DECLARATION_WINDOW: usize = 16 << 10;

/// How a file's characters are stored.
#[derive(Clone, Copy, Debug)]
pub struct Charset {
    pub encoding: &'static Encoding,
    byte_order_mark: bool,
}

pub struct Decoded {
    pub text: String,
    /// The bytes, unless they are `text` itself.
    pub original: Option<Vec<u8>>,
    pub charset: Charset,
    pub doubt: Option<Doubt>,
}

/// A reason to think that the text is not what its author saw.
pub struct Doubt {
    pub offset: usize,
    pub cause: String,
    /// Set if the bytes are malformed: what a lenient reader does about it.
    pub recovery: Option<&'static str>,
}

impl Charset {
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = if self.byte_order_mark { "\u{FEFF}" } else { "" };
        let units = mark.encode_utf16().chain(text.encode_utf16());
        // encoding_rs writes UTF-8 when asked for UTF-16.
        if self.encoding == UTF_16LE {
            units.flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            units.flat_map(u16::to_be_bytes).collect()
        } else {
            [mark.as_bytes(), &self.encoding.encode(text).0].concat()
        }
    }
}

/// A byte-order mark decides, then the zero bytes of UTF-16, then a declaration, then UTF-8.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, String> {
    if let Some((encoding, _)) = Encoding::for_bom(&bytes) {
        return Ok(decode_as(bytes, Charset { encoding, byte_order_mark: true }));
    }
    let unmarked = |encoding| Charset { encoding, byte_order_mark: false };
    match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => return Ok(decode_as(bytes, unmarked(UTF_16LE))),
        [0, 1..=255, 0, 1..=255, ..] => return Ok(decode_as(bytes, unmarked(UTF_16BE))),
        _ => {}
    }
    let Some(declared) = declared_encoding(&bytes[..bytes.len().min(DECLARATION_WINDOW)])? else {
        return Ok(decode_undeclared(bytes));
    };
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    let encoding = declared.output_encoding();
    let looks_like_utf8 = encoding.is_single_byte() && !bytes.is_ascii() && str::from_utf8(&bytes).is_ok();
    let mut decoded = decode_as(bytes, unmarked(encoding));
    if looks_like_utf8 && decoded.doubt.is_none() {
        decoded.doubt = Some(Doubt {
            offset: Encoding::ascii_valid_up_to(decoded.text.as_bytes()),
            cause: format!(
                "the file is read as {}, as it declares, but its bytes look like UTF-8; if they are, correct the declaration",
                encoding.name()
            ),
            recovery: None,
        });
    }
    Ok(decoded)
}

fn decode_undeclared(bytes: Vec<u8>) -> Decoded {
    let charset = |encoding| Charset { encoding, byte_order_mark: false };
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Decoded { text, original: None, charset: charset(UTF_8), doubt: None },
        Err(refused) => refused.into_bytes(),
    };
    let valid = Encoding::utf8_valid_up_to(&bytes);
    let doubt = Doubt {
        offset: WINDOWS_1252.decode_without_bom_handling(&bytes[..valid]).0.len(),
        cause: format!(
            "byte 0x{:02X} is not UTF-8, and the file declares no other encoding: save it as UTF-8, or declare its encoding",
            bytes[valid]
        ),
        recovery: Some("it is read as windows-1252, as browsers do"),
    };
    Decoded { doubt: Some(doubt), ..decode_as(bytes, charset(WINDOWS_1252)) }
}

fn decode_as(mut bytes: Vec<u8>, charset: Charset) -> Decoded {
    let encoding = charset.encoding;
    if encoding == UTF_8 && !charset.byte_order_mark {
        match String::from_utf8(bytes) {
            Ok(text) => return Decoded { text, original: None, charset, doubt: None },
            Err(refused) => bytes = refused.into_bytes(),
        }
    }
    let (text, malformed) = encoding.decode_with_bom_removal(&bytes);
    let text = text.into_owned();
    let doubt = malformed.then(|| Doubt {
        offset: well_formed_length(&bytes, encoding, text.len()),
        cause: format!(
            "the bytes here are not {}, which the file says it is in: correct its declaration, or save it again",
            encoding.name()
        ),
        recovery: Some("they are read as U+FFFD, as browsers do"),
    });
    Decoded { text, original: Some(bytes), charset, doubt }
}

/// The length of the text before the first malformed bytes.
fn well_formed_length(bytes: &[u8], encoding: &'static Encoding, whole_length: usize) -> usize {
    let mut text = String::with_capacity(whole_length + 4);
    let mut decoder = encoding.new_decoder_with_bom_removal();
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::Malformed(..) => text.len(),
        DecoderResult::InputEmpty | DecoderResult::OutputFull => 0,
    }
}

/// The encoding that an XML declaration names, or else an HTML `meta` element.
fn declared_encoding(head: &[u8]) -> Result<Option<&'static Encoding>, String> {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    let declaration = head.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split('>').next());
    if let Some(label) = declaration.and_then(|declaration| value_of("encoding", declaration)) {
        let unknown = || format!("the declared encoding `{label}` is not supported: save the file as UTF-8");
        return encoding_named(label).map(Some).ok_or_else(unknown);
    }
    if head.trim_start().starts_with('{') {
        return Ok(None);
    }
    let outside_comments = head.split("<!--").enumerate().map(|(index, part)| match index {
        0 => part,
        _ => part.split_once("-->").map_or("", |(_, after)| after),
    });
    let metas = outside_comments.flat_map(|part| part.split("<meta").skip(1));
    Ok(metas.filter_map(|meta| value_of("charset", meta.split('>').next()?)).find_map(encoding_named))
}

fn encoding_named(label: &str) -> Option<&'static Encoding> {
    // Java, and so FOP, also takes such spellings as `ISO8859_1`, `latin-1` and `UTF8`.
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    spellings.iter().find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes()))
}

fn value_of<'a>(name: &str, tag: &'a str) -> Option<&'a str> {
    let value = tag.split_once(name)?.1.trim_start().strip_prefix('=')?;
    value.split(['"', '\'', ';', '/', '?', ' ', '\t', '\r', '\n']).find(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decoding_then_encoding_gives_the_same_bytes() {
        let files: [(&[u8], &str); 7] = [
            (b"<a>\xC3\xA9", "<a>é"),
            (b"\xEF\xBB\xBF<a>\xC3\xA9", "<a>é"),
            (b"\xFF\xFE<\0\xE9\0", "<é"),
            (b"\0<\0a\0\xE9", "<aé"),
            (b"<?xml encoding = 'ISO8859_1'?>\xE9", "<?xml encoding = 'ISO8859_1'?>é"),
            (b"<?xml encoding='UTF-16'?>\xC3\xA9", "<?xml encoding='UTF-16'?>é"),
            (
                b"<!--<meta charset=gbk>--><META charset=koi8-r>\xC1",
                "<!--<meta charset=gbk>--><META charset=koi8-r>а",
            ),
        ];
        for (bytes, text) in files {
            let decoded = decode(bytes.to_vec()).unwrap();
            assert_eq!(decoded.text, text);
            assert!(decoded.doubt.is_none(), "{text}");
            assert_eq!(decoded.charset.encode(text), bytes);
        }
    }

    #[test]
    fn malformed_bytes_are_found() {
        assert_eq!(decode(b"<a>caf\xE9</a>".to_vec()).unwrap().doubt.unwrap().offset, 6);
        assert_eq!(decode(b"\xEF\xBB\xBF<a>\xFF".to_vec()).unwrap().doubt.unwrap().offset, 3);
    }
}
