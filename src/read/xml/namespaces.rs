//! The namespace prefixes in scope.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Attribute;

#[derive(Default)]
pub struct Namespaces<'a> {
    bound: FxHashMap<&'a str, Cow<'a, str>>,
    shadowed: Vec<Shadowed<'a>>,
}

/// What a prefix meant before the element at `depth` declared it.
struct Shadowed<'a> {
    depth: usize,
    prefix: &'a str,
    uri: Option<Cow<'a, str>>,
}

impl<'a> Namespaces<'a> {
    /// Takes the namespace declarations out of an element's attributes, and brings them into scope.
    pub fn open(&mut self, depth: usize, attributes: &mut Vec<Attribute<'a>>) {
        if !attributes.iter().any(|attribute| attribute.name.starts_with("xmlns")) {
            return;
        }
        attributes.retain_mut(|attribute| {
            let declared = attribute.name.strip_prefix("xmlns");
            let Some(prefix) =
                declared.and_then(|rest| rest.strip_prefix(':').or(rest.is_empty().then_some("")))
            else {
                return true;
            };
            let uri = match std::mem::take(&mut attribute.value) {
                Cow::Borrowed(uri) => uri.trim().into(),
                Cow::Owned(uri) => uri.trim().to_owned().into(),
            };
            let uri = self.bound.insert(prefix, uri);
            self.shadowed.push(Shadowed { depth, prefix, uri });
            false
        });
    }

    pub fn close(&mut self, depth: usize) {
        while let Some(Shadowed { prefix, uri, .. }) =
            self.shadowed.pop_if(|shadowed| shadowed.depth == depth)
        {
            match uri {
                Some(uri) => self.bound.insert(prefix, uri),
                None => self.bound.remove(prefix),
            };
        }
    }

    pub fn resolve(&self, prefix: &str) -> Option<&str> {
        self.bound.get(prefix).map(|uri| &**uri).or(prefix.is_empty().then_some(""))
    }
}
