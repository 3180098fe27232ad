//! What the objects without content put in a line: pictures, leaders and transformed text.

use std::borrow::Cow;

use super::expression::unquote;
use super::property::Property::*;
use super::refine::Computed;
use crate::read::assembly::Assembly;
use crate::read::reference::image_source;
use crate::read::xml::Element;
use crate::tree::{Image, ImageScale, ImageSource, Leader};

pub fn image(values: &Computed, source: ImageSource) -> Image {
    let fit = |property| match values[property].keyword() {
        "scale-to-fit" => ImageScale::ToFit,
        "scale-down-to-fit" => ImageScale::DownToFit,
        "scale-up-to-fit" => ImageScale::UpToFit,
        _ => values[property].size().map_or(ImageScale::Auto, ImageScale::Size),
    };
    Image {
        source,
        content_width: fit(ContentWidth),
        content_height: fit(ContentHeight),
        distort: values.is(Scaling, "non-uniform"),
    }
}

/// The picture of an `fo:external-graphic`.
pub fn external(element: &Element, assembly: &mut Assembly) -> ImageSource {
    let src = element.value("src").unwrap_or_default();
    let uri = src.strip_prefix("url(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(src);
    image_source(assembly.source.folder(), unquote(uri)).unwrap_or_else(|cause| {
        assembly.warn(element.offset, cause);
        ImageSource::Unknown
    })
}

/// The picture that `element` is, as the child of an `fo:instream-foreign-object`.
pub fn instream(element: &Element, assembly: &mut Assembly) -> ImageSource {
    if element.name == "svg" {
        let [width, height, view_box] =
            ["width", "height", "viewBox"].map(|name| element.value(name).map(str::to_owned));
        return ImageSource::Svg { width, height, view_box };
    }
    let detail =
        "MathML and other inline markup than SVG take only the size that their FO properties give them.";
    assembly.approximate("foreign-object", element.offset, detail);
    ImageSource::Unknown
}

pub fn leader(values: &Computed) -> Leader {
    Leader {
        minimum: values.size(LeaderMinimum),
        optimum: values.size(LeaderOptimum),
        maximum: values.size(LeaderMaximum),
        rule: values.is(LeaderPattern, "rule").then(|| values.length(RuleThickness)),
    }
}

/// Applies `text-transform`. `in_word` says whether the text before ended within a word.
pub fn transform<'a>(text: &'a str, values: &Computed, mut in_word: bool) -> Cow<'a, str> {
    match values[TextTransform].keyword() {
        "uppercase" => text.to_uppercase().into(),
        "lowercase" => text.to_lowercase().into(),
        "capitalize" => {
            let capitalize = |c: char| {
                let continues = std::mem::replace(&mut in_word, is_in_word(c));
                if continues { c } else { c.to_uppercase().next().unwrap_or(c) }
            };
            text.chars().map(capitalize).collect()
        }
        _ => text.into(),
    }
}

pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '\'' | '’')
}
