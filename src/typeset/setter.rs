//! What every part of the typesetter shares: the tree, its fonts, and the remarks made so far.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::Options;
use super::fonts::{Fonts, Metrics};
use crate::Result;
use crate::galley::Remarks;
use crate::tree::{Hyphenation, NodeId, Tree};

/// The kind under which a warning is kept.
const WARNING: &str = "";

pub struct Setter<'a> {
    pub tree: &'a Tree,
    pub fonts: Fonts<'a>,
    hyphenate: bool,
    /// By node and kind, so that neither the order of threads nor measuring twice changes them.
    remarks: Mutex<BTreeMap<(NodeId, &'static str), String>>,
    targets: OnceLock<FxHashMap<Box<str>, NodeId>>,
}

impl<'a> Setter<'a> {
    pub fn new(tree: &'a Tree, options: &Options) -> Result<Self> {
        let (fonts, hyphenate) = (Fonts::new(tree, options)?, !options.no_hyphenation);
        Ok(Self { tree, fonts, hyphenate, remarks: Mutex::default(), targets: OnceLock::new() })
    }

    pub fn font(&self, node: NodeId) -> &Metrics {
        self.fonts.of(self.tree[node].style)
    }

    /// Reports a font that stands in for those that the text of `node` asks for.
    pub fn check_font(&self, node: NodeId) {
        if self.font(node).substituted {
            let names = self.tree.style(node).text.font.families.join(", ");
            self.approximate(node, "font", format!("no font was found for `{names}`, so the default serif stands in; name its file with --font"));
        }
    }

    /// Reports text whose width or order depends on shaping, which is not done.
    pub fn check_script(&self, node: NodeId) {
        // Hebrew to Myanmar, Khmer and Mongolian, and the Hebrew and Arabic presentation forms.
        let is_complex = |character| matches!(character, '\u{590}'..='\u{109f}' | '\u{1780}'..='\u{18af}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}');
        let text = self.tree.text(node);
        if !text.is_ascii() && text.chars().any(is_complex) {
            self.approximate(node, "complex-script", "text is measured letter by letter, with no shaping or reordering; --measure takes a formatter's lines");
        }
    }

    /// Reports a character that no font has, and passes on the width that it gets.
    #[cold]
    pub fn missing_glyph(&self, node: NodeId, character: char, width: i64) -> i64 {
        let code = u32::from(character);
        self.approximate(
            node,
            "glyph",
            format!("no font has U+{code:04X}, so it takes a placeholder's width; name one with --font"),
        );
        width
    }

    /// How the words of `node` are to be hyphenated, if at all.
    pub fn hyphenation(&self, node: NodeId) -> Option<Hyphenation> {
        let rule = self.tree.style(node).text.hyphenation.filter(|_| self.hyphenate)?;
        if hypher::Lang::from_iso(rule.language).is_none() {
            self.approximate(
                node,
                "hyphenation",
                "text in a language without built-in patterns is not hyphenated",
            );
        }
        Some(rule)
    }

    /// What stands in for a page number, which is not known until the breaks are.
    ///
    /// FOP, too, sets a citation of a later page at the width of `MMM`.
    pub fn page_number(&self, node: NodeId) -> &'static str {
        self.approximate(
            node,
            "page-number",
            "a page number in the text is set at a fixed width, before the pages are known",
        );
        let targets =
            self.targets.get_or_init(|| self.tree.ids().map(|(node, id)| (id.into(), node)).collect());
        match self.tree.text(node) {
            cited if cited.is_empty() || targets.get(cited).is_some_and(|&target| target < node) => "00",
            _ => "MMM",
        }
    }

    pub fn warn(&self, node: NodeId, message: String) {
        self.approximate(node, WARNING, message);
    }

    pub fn approximate(&self, node: NodeId, kind: &'static str, detail: impl Into<String>) {
        self.remarks
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry((node, kind))
            .or_insert_with(|| detail.into());
    }

    /// The reader's remarks, and then the typesetter's in document order.
    pub fn remarks(&self) -> Remarks {
        let mut remarks = self.tree.remarks.clone();
        for (&(node, kind), text) in self.remarks.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            match kind {
                WARNING => remarks.warn(&self.tree.place(node), text),
                _ => remarks.approximate(kind, &self.tree.place(node), text),
            }
        }
        remarks
    }
}
