//! Presentational attributes, such as `width` and `cellpadding`, as the CSS that they stand for.

use crate::read::html::dom::ElementRef;

const FONT_SIZES: [&str; 7] = ["x-small", "small", "medium", "large", "x-large", "xx-large", "xxx-large"];

/// The declarations that the element's attributes, and those of its table, stand for.
pub fn of(element: ElementRef) -> String {
    let mut hints = Hints { element, css: String::new() };
    match element.html_name() {
        "td" | "th" => hints.cell(),
        _ if element.element.attributes.is_empty() => {}
        "table" => hints.table(),
        "tr" | "thead" | "tbody" | "tfoot" | "col" | "colgroup" => hints.table_part(),
        "img" | "object" | "embed" | "iframe" | "video" | "canvas" => hints.embedded(),
        "p" | "div" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => hints.text_alignment(),
        "ol" | "ul" | "li" => hints.list(),
        "font" => hints.font(),
        "body" => hints.body(),
        "caption" => hints.keyword("align", "caption-side", "top bottom"),
        "hr" => hints.add("height", element.integer("size").map(|size| format!("{}px", size.max(2) - 2))),
        "pre" => hints.add("white-space", element.attribute("wrap").and(Some("pre-wrap"))),
        "textarea" => hints.add("height", element.integer("rows").map(|rows| format!("{rows}lh"))),
        _ => {}
    }
    hints.css
}

struct Hints<'a> {
    element: ElementRef<'a>,
    css: String,
}

impl Hints<'_> {
    fn add(&mut self, property: &str, value: Option<impl std::fmt::Display>) {
        if let Some(value) = value {
            self.css += &format!("{property}:{value};");
        }
    }

    fn keyword(&mut self, attribute: &str, property: &str, keywords: &str) {
        let value = self.element.attribute(attribute).unwrap_or_default().trim();
        self.add(property, keywords.split(' ').find(|keyword| keyword.eq_ignore_ascii_case(value)));
    }

    /// A number of pixels or a percentage, after which anything may follow.
    fn dimension(&mut self, attribute: &str, property: &str) {
        let value = self.element.attribute(attribute).unwrap_or_default().trim_start();
        let rest = value.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let number = value[..value.len() - rest.len()].parse::<f64>().ok();
        self.add(
            property,
            number.map(|number| format!("{number}{}", if rest.starts_with('%') { "%" } else { "px" })),
        );
    }

    fn size(&mut self) {
        self.dimension("width", "width");
        self.dimension("height", "height");
    }

    fn text_alignment(&mut self) {
        self.keyword("align", "text-align", "left right center justify");
    }

    fn body(&mut self) {
        for attribute in ["topmargin", "marginheight"] {
            self.dimension(attribute, "margin-block");
        }
        for attribute in ["leftmargin", "marginwidth"] {
            self.dimension(attribute, "margin-inline");
        }
    }

    fn table(&mut self) {
        self.size();
        self.keyword("align", "float", "left right");
        self.dimension("cellspacing", "border-spacing");
        self.add("border", table_border(self.element).map(|width| format!("{width}px outset")));
        if table_rules(self.element).is_some() {
            self.add("border-collapse", Some("collapse"));
            self.add("border-style", table_border(self.element).is_none().then_some("hidden"));
        }
        let frame = self.element.attribute("frame").unwrap_or_default().to_ascii_lowercase();
        let styles = match frame.as_str() {
            "void" => "hidden",
            "above" => "outset hidden hidden",
            "below" => "hidden hidden outset",
            "hsides" => "outset hidden",
            "vsides" => "hidden outset",
            "lhs" => "hidden hidden hidden outset",
            "rhs" => "hidden outset hidden hidden",
            "box" | "border" => "outset",
            _ => return,
        };
        self.add("border-width", Some(format!("{}px", table_border(self.element).unwrap_or(1))));
        self.add("border-style", Some(styles));
    }

    fn table_part(&mut self) {
        self.size();
        self.text_alignment();
        self.keyword("valign", "vertical-align", "top middle bottom baseline");
    }

    fn cell(&mut self) {
        self.table_part();
        self.add("white-space", self.element.attribute("nowrap").and(Some("nowrap")));
        let Some(table) = self.element.ancestors().take(3).find(|outer| outer.html_name() == "table") else {
            return;
        };
        self.add("padding", table.integer("cellpadding").map(|padding| format!("{padding}px")));
        let ruled = match table_rules(table) {
            Some("all") => Some("border"),
            Some("rows") => Some("border-block"),
            Some("cols") => Some("border-inline"),
            Some(_) => None,
            None => table_border(table).and(Some("border")),
        };
        if let Some(sides) = ruled {
            self.add(sides, Some("1px solid"));
        }
    }

    fn embedded(&mut self) {
        self.size();
        self.dimension("hspace", "margin-inline");
        self.dimension("vspace", "margin-block");
        self.add("border", self.element.integer("border").map(|width| format!("{width}px solid")));
        self.keyword("align", "float", "left right");
        self.keyword("align", "vertical-align", "top middle");
    }

    fn list(&mut self) {
        let numbering = match self.element.attribute("type") {
            Some("1") => Some("decimal"),
            Some("a") => Some("lower-alpha"),
            Some("A") => Some("upper-alpha"),
            Some("i") => Some("lower-roman"),
            Some("I") => Some("upper-roman"),
            _ => None,
        };
        self.add("list-style-type", numbering);
        self.keyword("type", "list-style-type", "none disc circle square");
        self.add("counter-set", self.element.integer("value").map(|value| format!("list-item {value}")));
        let start = self.element.integer("start").map(i64::from);
        let before_first = match self.element.attribute("reversed") {
            Some(_) => Some(start.unwrap_or_else(|| self.element.children().count() as i64) + 1),
            None => start.map(|start| start - 1),
        };
        self.add("counter-reset", before_first.map(|number| format!("list-item {number}")));
    }

    fn font(&mut self) {
        self.add("font-family", self.element.attribute("face").filter(|face| !face.contains(';')));
        let is_relative =
            self.element.attribute("size").is_some_and(|size| size.trim_start().starts_with(['+', '-']));
        let size =
            self.element.integer("size").map(|size| size.saturating_add(if is_relative { 3 } else { 0 }));
        self.add("font-size", size.map(|size| FONT_SIZES[size.clamp(1, 7) as usize - 1]));
    }
}

fn table_border(table: ElementRef) -> Option<i32> {
    table.attribute("border")?;
    Some(table.integer("border").unwrap_or(1)).filter(|&width| width > 0)
}

fn table_rules(table: ElementRef) -> Option<&'static str> {
    let rules = table.attribute("rules")?;
    ["none", "groups", "rows", "cols", "all"].into_iter().find(|known| known.eq_ignore_ascii_case(rules))
}
