//! Tells a document's format from its content, and names what was given by mistake.

pub const FO_NAMESPACE: &str = "http://www.w3.org/1999/XSL/Format";
pub const XSLT_NAMESPACE: &str = "http://www.w3.org/1999/XSL/Transform";

const FORMATS: &str =
    "keepsat reads XSL-FO, HTML, the flow object trees of `openjade -t fot`, and galley JSON";
pub const XSLT: &str = "this is an XSLT stylesheet, not a document: apply it to its XML source first, as in \
    `xsltproc -o doc.fo style.xsl doc.xml`, and give keepsat the result";
const DOCBOOK: &str = "this is a DocBook source, which has no layout yet: turn it into XSL-FO first, as in \
    `xsltproc -o doc.fo docbook-xsl/fo/docbook.xsl doc.xml`, and give keepsat the result";
const DSSSL: &str = "this is a DSSSL stylesheet, not a flow object tree: apply it first, as in \
    `openjade -t fot -d style.dsl -o doc.fot doc.sgml`, and give keepsat the result";
const PAGINATED: &str =
    "whose pages are already broken: give keepsat the XSL-FO or HTML that it was made from";

const DOCBOOK_ROOTS: &str =
    "appendix article book chapter glossary part preface refentry reference sect1 section set";
const HTML_ELEMENTS: &str = "a address article aside b base blockquote body br center code dd details div dl dt \
    em fieldset figure font footer form h1 h2 h3 h4 h5 h6 head header hr html i img li link main meta nav \
    noscript ol p pre script section small span strong style table td title tr u ul";

/// The four kinds of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// XSL-FO.
    Fo,
    /// HTML or XHTML, with CSS.
    Html,
    /// A DSSSL flow object tree, as `openjade -t fot` writes it.
    Fot,
    /// A galley in JSON.
    Galley,
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(match self {
            Self::Fo => "XSL-FO",
            Self::Html => "HTML",
            Self::Fot => "a DSSSL flow object tree",
            Self::Galley => "galley JSON",
        })
    }
}

/// Refuses the files that their first bytes give away.
pub fn refuse_binary(bytes: &[u8]) -> Result<(), String> {
    let kind = match bytes {
        [b'%', b'P', b'D', b'F', ..] => return Err(format!("this is a PDF, {PAGINATED}")),
        [b'%', b'!', b'P', b'S', ..] => return Err(format!("this is PostScript, {PAGINATED}")),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
            return Err("the file is in UTF-32, which is not supported: save it as UTF-8".into());
        }
        [0x1F, 0x8B, ..] => {
            return Err("this is a gzip file: unpack it first, as in `zcat FILE | keepsat solve -`".into());
        }
        [b'P', b'K', 3, 4, ..] => "a ZIP archive, such as an EPUB, Word or OpenDocument file",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "a Microsoft Office file",
        [b'{', b'\\', b'r', b't', b'f', ..] => "an RTF file",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] | [b'G', b'I', b'F', b'8', ..] => "an image",
        _ => return Ok(()),
    };
    Err(format!("this is {kind}; {FORMATS}"))
}

pub fn detect(text: &str) -> Result<Format, String> {
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    if text.is_empty() {
        return Err(format!("the file is empty; {FORMATS}"));
    }
    if text.bytes().take(1024).any(|byte| byte == 0) {
        return Err(format!("this is a binary file; {FORMATS}"));
    }
    if text.starts_with('{') {
        return Ok(Format::Galley);
    }
    let (doctype, body) = skip_prolog(text);
    let doctype = doctype.to_ascii_lowercase();
    let tag = body.strip_prefix('<').map_or("", |rest| rest.split('>').next().unwrap_or(rest));
    let name = tag.split(|c: char| c.is_whitespace() || c == '/').next().unwrap_or(tag);
    if let Some(known) = by_first_element(name, tag, &doctype, body) {
        return known;
    }
    // Tag soup may start with bare text, or with an element of its own invention.
    if !text.starts_with("<?xml") && has_html_tag(body) {
        return Ok(Format::Html);
    }
    Err(match name {
        _ if body.is_empty() => format!("the file ends before its first element; {FORMATS}"),
        _ if body.starts_with('[') => "this is a JSON array, but a galley is one JSON object".into(),
        "" if body.contains("\"masters\"") => {
            "a galley must start with `{`: remove the comment or text before it".into()
        }
        "" => format!("this is plain text with no markup at its start; {FORMATS}"),
        _ => format!("this is XML whose root element is <{}>; {FORMATS}", super::excerpt(name)),
    })
}

fn by_first_element(name: &str, tag: &str, doctype: &str, body: &str) -> Option<Result<Format, String>> {
    let local = name.rsplit(':').next().unwrap_or(name).to_ascii_lowercase();
    let doctype_name = doctype.split(|c: char| c.is_whitespace() || c == '>').nth(1);
    let is_docbook = || tag.contains("docbook.org/ns") || has_tag(body, "para") || has_tag(body, "simpara");
    Some(match local.as_str() {
        "stylesheet" | "transform" | "package" if body.contains(XSLT_NAMESPACE) => Err(XSLT.into()),
        _ if tag.contains(XSLT_NAMESPACE) && tag.contains(":version") => Err(XSLT.into()),
        // With a wrong namespace too: the FO reader says what is wrong with it.
        "root" if name == "fo:root" || body.contains("layout-master-set") => Ok(Format::Fo),
        "fot" => Ok(Format::Fot),
        "html" => Ok(Format::Html),
        _ if doctype_name == Some("html") => Ok(Format::Html),
        "style-sheet" | "style-specification" => Err(DSSSL.into()),
        "areatree" => Err(format!("this is FOP's area tree, {PAGINATED}")),
        "svg" => Err(format!("this is an SVG image; {FORMATS}")),
        _ if doctype.contains("docbook") || (listed(DOCBOOK_ROOTS, &local) && is_docbook()) => {
            Err(DOCBOOK.into())
        }
        _ if listed(HTML_ELEMENTS, name) => Ok(Format::Html),
        _ if !name.is_empty() && body.contains(FO_NAMESPACE) => Ok(Format::Fo),
        _ => return None,
    })
}

fn listed(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

fn tag_names(text: &str) -> impl Iterator<Item = &str> {
    text.split('<').skip(1).filter_map(|tag| Some(&tag[..tag.find(['>', ' ', '/', '\t', '\r', '\n'])?]))
}

fn has_tag(text: &str, name: &str) -> bool {
    tag_names(text).any(|found| found.eq_ignore_ascii_case(name))
}

fn has_html_tag(text: &str) -> bool {
    tag_names(text).take(64).any(|name| listed("html head body p div h1 h2 br", name))
}

/// Returns the DOCTYPE up to its internal subset, and the text from the first element on.
fn skip_prolog(mut text: &str) -> (&str, &str) {
    let mut doctype = "";
    loop {
        text = text.trim_start();
        let after = |end| text.split_once(end).map_or("", |(_, rest)| rest);
        text = match text.as_bytes() {
            [b'<', b'!', b'-', b'-', ..] => after("-->"),
            [b'<', b'?', ..] => after(">"),
            // The declarations of an internal subset are skipped one by one, and then its end.
            [b'<', b'!', ..] => {
                let (declaration, rest) = split_declaration(text);
                doctype = if doctype.is_empty() { declaration } else { doctype };
                rest
            }
            [b']', ..] if !doctype.is_empty() => after(">"),
            [b'%', ..] if !doctype.is_empty() => after(";"),
            _ => return (doctype, text),
        };
    }
}

/// Splits `text` after its first `>` or `[` outside quotes.
pub fn split_declaration(text: &str) -> (&str, &str) {
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && matches!(byte, b'>' | b'[')
    });
    text.split_at(end.map_or(text.len(), |end| end + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_are_told_by_content() {
        let documents = [
            ("<!DOCTYPE r [<!ENTITY a '<p>]>'> %b; <!-- it's --> ]><fo:root>", Format::Fo),
            ("<root xmlns='http://www.w3.org/1999/XSL/Format'><layout-master-set>", Format::Fo),
            ("<case><x:root xmlns:x='http://www.w3.org/1999/XSL/Format'>", Format::Fo),
            ("<?xml version='1.0'?>\n<fot>", Format::Fot),
            ("<!doctype HTML>words", Format::Html),
            ("<P>soup", Format::Html),
            ("<article><p>a fragment", Format::Html),
            ("words, then<br>more", Format::Html),
            (" {\"format\": 1}", Format::Galley),
        ];
        for (text, format) in documents {
            assert_eq!(detect(text), Ok(format), "{text}");
        }
    }
}
