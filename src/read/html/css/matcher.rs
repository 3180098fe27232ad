//! Matches selectors, remembering what `~` has found among each element's children.
//!
//! By itself `h1 ~ p` looks back from every paragraph, which is quadratic in a book with no sections.

use ego_tree::NodeId;
use rustc_hash::FxHashMap;
use selectors::matching::{
    CompoundSelectorMatchingResult, MatchingContext, MatchingForInvalidation, MatchingMode,
    NeedsSelectorFlags, QuirksMode, SelectorCaches, matches_compound_selector_from, matches_selector,
};
use selectors::parser::{Combinator, SelectorKey};

use super::selector::{Html, Selector};
use crate::read::html::dom::ElementRef;

/// Every selector must outlive this, since they are known by their addresses.
#[derive(Default)]
pub struct Matcher {
    caches: SelectorCaches,
    /// By selector, offset of the part before the `~`, and parent.
    searches: FxHashMap<(SelectorKey, usize, NodeId), Search>,
}

/// How far the search for the first child that matches has come.
#[derive(Clone, Copy)]
enum Search {
    /// No child before this node matches.
    Reached(NodeId),
    /// The number of the first that does.
    Found(u32),
}

impl Matcher {
    /// Whether the selector matches the element, or the pseudo-element of it that it names.
    pub fn matches(&mut self, selector: &Selector, element: ElementRef) -> bool {
        if selector.has_pseudo_element() {
            let mut context = self.context(MatchingMode::ForStatelessPseudoElement);
            return matches_selector(selector, 0, None, &element, &mut context);
        }
        self.matches_from(selector, 0, element)
    }

    fn context(&mut self, mode: MatchingMode) -> MatchingContext<'_, Html> {
        let (flags, invalidation) = (NeedsSelectorFlags::No, MatchingForInvalidation::No);
        MatchingContext::new(mode, None, &mut self.caches, QuirksMode::NoQuirks, flags, invalidation)
    }

    /// `offset` counts the selector's parts from its right-hand end.
    fn matches_from(&mut self, selector: &Selector, offset: usize, element: ElementRef) -> bool {
        let mut parts = selector.iter_raw_match_order().enumerate().skip(offset);
        let mut context = self.context(MatchingMode::Normal);
        let Some((at, Combinator::LaterSibling)) =
            parts.find_map(|(at, part)| Some((at, part.as_combinator()?)))
        else {
            return matches_selector(selector, offset, None, &element, &mut context);
        };
        let own = matches_compound_selector_from(selector, selector.len() - at, &mut context, &element);
        !matches!(own, CompoundSelectorMatchingResult::NotMatched)
            && self.follows_match(selector, at + 1, element)
    }

    fn follows_match(&mut self, selector: &Selector, offset: usize, element: ElementRef) -> bool {
        let Some(parent) = element.node.parent() else { return false };
        let (key, number) = ((SelectorKey::new(selector), offset, parent.id()), element.element.number);
        let start = match self.searches.get(&key) {
            Some(&Search::Found(first)) => return first < number,
            Some(&Search::Reached(node)) => parent.tree().get(node),
            None => parent.first_child(),
        };
        for sibling in
            std::iter::successors(start, |node| node.next_sibling()).filter_map(|node| element.relative(node))
        {
            if sibling.element.number >= number {
                self.searches.insert(key, Search::Reached(sibling.node.id()));
                break;
            }
            if self.matches_from(selector, offset, sibling) {
                self.searches.insert(key, Search::Found(sibling.element.number));
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Source;
    use crate::read::html::css::selector::Namespaces;

    #[test]
    fn remembering_changes_no_match() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
        let body: String = (0..150)
            .map(|_| pick(&["<i></i>", "<b></b>", "<u class=x></u>", "x", "<div>", "</div>"]))
            .collect();
        let dom = crate::read::html::soup::parse(
            &Source::from_bytes("test", None, format!("<html>{body}").into()).unwrap(),
        )
        .unwrap();
        let compounds = ["i", "b", "*", "u.x", "div:has(> i)", ":nth-child(odd)", ":not(i ~ *)"];
        let mut selector = || {
            let steps: String =
                (0..3).map(|_| [pick(&compounds), pick(&["~", "~", "+", ">", " "])].concat()).collect();
            Selector::parse(&Namespaces::default(), &mut cssparser::Parser::new(&(steps + pick(&compounds))))
                .unwrap()
        };
        let selectors: Vec<Selector> = (0..100).map(|_| selector()).collect();
        let (mut matcher, mut matched) = (Matcher::default(), 0);
        for (element, selector) in
            dom.elements().flat_map(|element| selectors.iter().map(move |selector| (element, selector)))
        {
            let plain = matches_selector(
                selector,
                0,
                None,
                &element,
                &mut Matcher::default().context(MatchingMode::Normal),
            );
            assert_eq!(matcher.matches(selector, element), plain, "{selector:?}");
            matched += usize::from(plain);
        }
        assert!(matched > 100, "{matched}");
    }
}
