//! The declarations that apply to each element, as they are written: also those that bear on no layout.

use std::collections::BTreeMap;

use super::css::{self, Cascade, Verbatim};
use super::{markup, resource};
use crate::Result;
use crate::galley::Remarks;
use crate::read::{Options, Source};
use crate::threads::on_deep_stack;

/// By pseudo-element, such as `::before`, with the empty name for the element itself. Weakest first.
pub type Declared = BTreeMap<&'static str, Vec<Verbatim>>;

/// For each element that has a start tag, by the offset of that.
pub fn declared(source: &Source, options: &Options) -> Result<BTreeMap<usize, Declared>> {
    on_deep_stack(|| {
        let remarks = &mut Remarks::default();
        let dom = markup::parse(source, remarks)?;
        let base = resource::base(source, &dom);
        let rules = css::load(css::Rules::verbatim(), source, &dom, base.as_deref(), options, remarks)?;
        let mut cascade = Cascade::new(source, rules);
        let written = dom.elements().filter(|own| !own.element.tag.is_empty());
        Ok(written.map(|own| (own.element.tag.start, cascade.verbatim(own))).collect())
    })
}
