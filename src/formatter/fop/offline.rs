//! Takes out of a document whatever would make FOP open a connection or read an external entity.

use crate::read::xml::Element;
use crate::rewrite::{Splices, attributes};

/// The attributes whose values FOP, its XML parser or its SVG library would fetch, without a prefix.
const FETCHED: [&str; 4] = ["src", "background-image", "href", "source-document"];

/// Points each remote reference of `element` at a file that does not exist. Returns whether it had any.
pub fn drop_remote_references(element: &Element, text: &str, splices: &mut Splices) -> bool {
    let Some(tag) = &element.span else { return false };
    let mut dropped = false;
    for (name, range) in attributes(text, tag) {
        // An SVG link is followed by the reader of the PDF, and not by FOP.
        let fetched =
            element.name != "a" && name.rsplit(':').next().is_some_and(|name| FETCHED.contains(&name));
        if fetched && element.value(name).is_some_and(is_remote) {
            splices.replace(range, "remote-file-not-fetched".into());
            dropped = true;
        }
    }
    dropped
}

fn is_remote(value: &str) -> bool {
    let value = value.to_ascii_lowercase();
    let uri = value.trim_start_matches("url(").trim_start_matches([' ', '\'', '"']);
    match uri.split_once(':') {
        // Java reaches a file on another host by FTP.
        Some(("file", path)) => {
            path.starts_with("//") && !path.starts_with("///") && !path.starts_with("//localhost/")
        }
        Some(("data", _)) => false,
        // One letter is a Windows drive.
        Some((scheme, _)) => {
            scheme.len() > 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
        }
        None => uri.starts_with("//"),
    }
}

/// Removes the DOCTYPE's external subset and empties external entities, which our reader skips too.
pub fn drop_external_declarations(prolog: &str, splices: &mut Splices) {
    let tokens = tokens(prolog);
    let word = |at: usize| tokens.get(at).map_or("", |&(_, word)| word);
    let mut declaration = "";
    for (at, &(start, token)) in tokens.iter().enumerate() {
        if token.starts_with("<!") {
            declaration = token;
        }
        let literals = (at + 1..).take_while(|&next| word(next).starts_with(['"', '\''])).take(2).count();
        let is_external =
            matches!(token, "SYSTEM" | "PUBLIC") && literals > 0 && word(at + literals + 1) != "NDATA";
        if is_external && matches!(declaration, "<!DOCTYPE" | "<!ENTITY") {
            let end = tokens[at + literals].0 + word(at + literals).len();
            // Keeping the line ends keeps FOP's line numbers true.
            let line_ends = "\n".repeat(prolog[start..end].matches('\n').count());
            splices.replace(start..end, line_ends + if declaration == "<!ENTITY" { "''" } else { "" });
        }
    }
}

/// Words, quoted literals and comments, each with its offset.
fn tokens(prolog: &str) -> Vec<(usize, &str)> {
    let is_separator = |c: char| c.is_whitespace() || "[]>".contains(c);
    let mut tokens = Vec::new();
    let mut rest = prolog.trim_start_matches(is_separator);
    while let Some(first) = rest.chars().next() {
        let through = |end: &str| rest[1..].find(end).map(|at| 1 + at + end.len());
        let length = match first {
            '"' | '\'' => through(&rest[..1]),
            _ if rest.starts_with("<!--") => through("-->"),
            _ if rest.starts_with("<?") => through("?>"),
            _ => rest
                .char_indices()
                .skip(1)
                .find(|&(_, c)| is_separator(c) || "\"'<".contains(c))
                .map(|(at, _)| at),
        };
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        tokens.push((prolog.len() - rest.len(), token));
        rest = after.trim_start_matches(is_separator);
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_references_to_other_hosts_are_remote() {
        for remote in
            ["http://a.invalid/x.png", "url( 'HTTPS://a.invalid' )", "//a.invalid/x", "file://a.invalid/x"]
        {
            assert!(is_remote(remote), "{remote}");
        }
        for local in
            ["x.png", "url(img/a:b.png)", "file:///x.png", "data:image/png;base64,AA", "C:/x.png", "#part"]
        {
            assert!(!is_remote(local), "{local}");
        }
    }

    #[test]
    fn external_declarations_go_and_internal_ones_stay() {
        let prolog = "<!-- it's SYSTEM 'x' --><!DOCTYPE r PUBLIC 'p'\n\"r.dtd\" [<!ENTITY a \"SYSTEM 'x'\"><!ENTITY % b SYSTEM 'b.ent'>%b;]>";
        let mut splices = Splices::new(prolog);
        drop_external_declarations(prolog, &mut splices);
        assert_eq!(
            splices.finish(),
            "<!-- it's SYSTEM 'x' --><!DOCTYPE r \n [<!ENTITY a \"SYSTEM 'x'\"><!ENTITY % b ''>%b;]>"
        );
    }
}
