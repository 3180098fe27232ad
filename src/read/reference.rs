//! Resolves a document's references to local files. Nothing is fetched from the network.

use std::path::{Path, PathBuf};

use base64::Engine;
use percent_encoding::percent_decode_str;

use super::excerpt;
use crate::tree::ImageSource;

/// Where the picture at `uri` is, or else a warning that says why it cannot be had.
pub fn image_source(folder: &Path, uri: &str) -> Result<ImageSource, String> {
    let uri = uri.trim();
    if let Some(data) = strip_scheme(uri, "data") {
        return inline_data(data)
            .map(ImageSource::Bytes)
            .ok_or_else(|| "the image's `data:` URL is malformed".into());
    }
    if uri.is_empty() {
        return Err("the image names no file".into());
    }
    let remote = || format!("the image `{}` is not a local file, and keepsat fetches nothing", excerpt(uri));
    local_path(folder, uri).map(ImageSource::File).ok_or_else(remote)
}

/// The file that `uri` names, or `None` if it is on another machine.
pub fn local_path(folder: &Path, uri: &str) -> Option<PathBuf> {
    let path = match strip_scheme(uri, "file") {
        Some(rest) => rest
            .strip_prefix("//localhost")
            .or(rest.strip_prefix("//").filter(|path| path.starts_with('/')))
            .unwrap_or(rest),
        None if has_scheme(uri) => return None,
        None => uri,
    };
    if path.starts_with("//") || path.starts_with("\\\\") {
        return None;
    }
    // A name may really hold `%` or `#`, and people write it unescaped.
    let literal = folder.join(path);
    let escaped = path.split(['#', '?']).next().unwrap_or(path);
    let decoded = percent_decode_str(escaped).decode_utf8_lossy();
    Some(if decoded == path || literal.exists() { literal } else { folder.join(&*decoded) })
}

fn strip_scheme<'a>(uri: &'a str, scheme: &str) -> Option<&'a str> {
    uri.split_once(':').filter(|(found, _)| found.eq_ignore_ascii_case(scheme)).map(|(_, rest)| rest)
}

/// One letter before a colon is a Windows drive.
fn has_scheme(uri: &str) -> bool {
    let is_scheme =
        |name: &str| name.len() > 1 && name.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    uri.split_once(':').is_some_and(|(name, _)| is_scheme(name))
}

fn inline_data(data: &str) -> Option<Vec<u8>> {
    let (media_type, content) = data.split_once(',')?;
    let mut bytes: Vec<u8> = percent_decode_str(content).collect();
    if !media_type.trim_end().to_ascii_lowercase().ends_with("base64") {
        return Some(bytes);
    }
    bytes.retain(|byte| !byte.is_ascii_whitespace() && *byte != b'=');
    base64::engine::general_purpose::STANDARD_NO_PAD.decode(bytes).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_local_references_resolve() {
        let source = |uri| image_source(Path::new("doc"), uri).ok();
        assert_eq!(source("my%20caf%C3%A9.png#x"), Some(ImageSource::File("doc/my café.png".into())));
        assert_eq!(source("FILE:///pictures/a.png"), Some(ImageSource::File("/pictures/a.png".into())));
        assert_eq!(source("data:image/png;base64,YW Jj ZA=="), Some(ImageSource::Bytes(b"abcd".into())));
        for remote in ["https://example.org/a.png", "//example.org/a.png", "file://example.org/a.png"] {
            assert_eq!(source(remote), None);
        }
    }
}
