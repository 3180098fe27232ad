//! Tests of the XML walk, through a handler that writes down what it is given.

use super::*;

impl Handler for String {
    fn start(&mut self, element: &Element) -> Result<()> {
        let attributes = element.attributes.iter().map(|found| format!(" {}={}", found.name, found.value));
        *self += &format!("({}|{}{}:", element.namespace, element.name, attributes.collect::<String>());
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.push(')');
        Ok(())
    }

    fn text(&mut self, text: &str, _: usize) -> Result<()> {
        self.push_str(text);
        Ok(())
    }

    fn unread_entity(&mut self, name: &str, _: usize) {
        *self += &format!("[{name}]");
    }
}

fn events(xml: &str) -> String {
    let mut seen = String::new();
    let walked = Source::from_bytes("x", None, xml.into()).and_then(|source| walk(&source, &mut seen));
    walked.map_or_else(|error| error.to_string(), |()| seen)
}

#[test]
fn prefixes_keep_to_their_scope() {
    let xml = "<fot xmlns:a='1'><a:x xmlns:a='2' xmlns='3'><y/></a:x><a:x/><y/></fot>";
    assert_eq!(events(xml), "(|fot:(2|x:(3|y:))(1|x:)(|y:))");
}

#[test]
fn text_and_values_are_normalised() {
    let xml = "<fot a='x\r\n\ty&#10;&lt;'>1\r\n2<![CDATA[<&]]><!-- c --><?p i?>&#x41;&amp;</fot>\n\u{1A}";
    assert_eq!(events(xml), "(|fot a=x  y\n<:1\n2<&A&)");
}

#[test]
fn the_internal_subset_gives_entities_and_defaults() {
    let xml = r#"<!DOCTYPE fot [
        <!ENTITY size "1&#48;pt"> <!ENTITY size "ignored"> <!-- ]> -->
        <!ENTITY % more "<!ENTITY bold '<b s=&#34;&size;&#34;>&size;</b>'>"> %more;
        <!ATTLIST b k (x | y) "x" s CDATA #FIXED 'unused' n CDATA #IMPLIED>
    ]><fot>&bold;</fot>"#;
    assert_eq!(events(xml), "(|fot:(|b s=10pt k=x:10pt))");
}

#[test]
fn entities_in_other_files_are_reported_and_not_read() {
    let xml = "<!DOCTYPE fot SYSTEM 'f.dtd' [<!ENTITY a SYSTEM 'a.xml'>]><fot>&a;&mdash;&own;</fot>";
    assert_eq!(events(xml), "(|fot:[a]—[own])");
}

#[test]
fn faults_have_a_place_and_a_cause() {
    let faults = [
        ("<fot>\n<a></b>", "x:2:4: expected the end of <a>, opened at line 2, column 1, but found </b>"),
        ("<fot><a>", "x:1:9: the file ends inside <a>"),
        ("<fot>a & b</fot>", "x:1:8: this `&` starts no reference"),
        ("<fot>a < b</fot>", "x:1:8: this `<` starts no tag"),
        ("<fot>&nbsp;</fot>", "x:1:6: the entity `&nbsp;` is not declared: write `&#160;`"),
        ("<fot a='1' a='2'/>", "x:1:12: the attribute `a` is given twice"),
        ("<fot a=1/>", "x:1:8: an attribute's value must be in quotes"),
        ("<fot><q:a/></fot>", "x:1:6: the prefix `q` is not declared"),
        ("<fot/><fot/>", "x:1:7: <fot> follows the end of the root element"),
        ("<fot/> x", "x:1:8: there is text outside the root element"),
        ("<!DOCTYPE fot [<!ENTITY a '&a;'>]><fot>&a;</fot>", "x:1:40: the entity `a` contains itself"),
        ("<!DOCTYPE fot [<!ENTITY a '<b>'>]><fot>&a;</b></fot>", "x:1:40: the entity ends inside <b>"),
    ];
    for (xml, message) in faults {
        assert!(events(xml).starts_with(message), "{xml} gave {}", events(xml));
    }
}

#[test]
fn a_long_text_is_read_as_a_short_one_is() {
    let line = "<a k='&lt;'>b&amp;<c/></a>\n";
    let many = 2 * tokens::LONG_TEXT / line.len();
    let after = |lines: usize, end: &str| events(&format!("<fot>{}{end}", line.repeat(lines)));
    assert_eq!(after(many, "</fot>"), format!("(|fot:{})", "(|a k=<:b&(|c:))\n".repeat(many)));
    for fault in ["<a k=1/>", "a & b", "</b>", "<a", "&nbsp;"] {
        let expected = after(1, fault).replacen("x:2:", &format!("x:{}:", many + 1), 1);
        assert_eq!(after(many, fault), expected);
        // The thread that is cutting ahead must stop too.
        let early = events(&format!("<fot>{line}{fault}{}", line.repeat(many)));
        assert!(early.starts_with("x:2:"), "{early}");
    }
}
