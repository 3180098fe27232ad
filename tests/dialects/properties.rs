//! Tries each row of `docs/properties.md` that has an effect, and compares it with the galley.

use serde_json::Value;

use super::common::{keepsat, write};
use super::{Block, documents};

const MANUAL: &str = include_str!("../../docs/properties.md");

/// The words in backquotes.
fn quoted(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

/// The galley of three blocks, of which the second has the property. In CSS they stand in columns.
fn galley(dialect: usize, property: &str, value: &str) -> Value {
    let spelt_by_openjade = match value {
        "#t" => "true",
        "#f" => "false",
        other => other,
    };
    let declared = [
        format!("{property}: {value}"),
        format!("{property}='{value}'"),
        format!("{}='{spelt_by_openjade}'", property.trim_end_matches('?')),
    ];
    let blocks: [Block; 3] = [(1, Default::default()), (5, declared), (1, Default::default())];
    let document = documents(&blocks, 20)[dialect].replace("<body>", "<body style='columns: 2'>");
    let folder = tempfile::tempdir().unwrap();
    let run =
        keepsat(&[&"export", &write(&folder, "probe", document), &"--to", &"galley", &"-o", &"-"]).exits(0);
    assert!(!run.stderr.contains("warning") || value == "region", "{property}: {value}: {}", run.stderr);
    run.json()
}

fn list<'a>(galley: &'a Value, field: &str) -> &'a [Value] {
    galley[field].as_array().map_or(&[], Vec::as_slice)
}

/// What the galley has that `plain` has not, in the manual's words.
fn effect(galley: &Value, plain: &Value) -> String {
    let forced = list(galley, "items").iter().filter_map(|item| item["break"].as_str());
    let (counts, keeps): (Vec<&Value>, Vec<&Value>) =
        list(galley, "conditions").iter().partition(|condition| condition["strength"] == "widows-orphans");
    let mut effects: Vec<String> = forced.map(|kind| format!("{kind} break")).collect();
    let contexts = keeps.iter().map(|keep| keep["context"].as_str().unwrap_or("column"));
    // The linefeeds in the block break any keep within a line.
    effects.extend(contexts.map(|context| format!("{} keep", context.trim_start_matches("broken-"))));
    if list(galley, "approximations").len() > list(plain, "approximations").len() {
        effects.push("approximation".into());
    } else if counts.len() != list(plain, "conditions").len() {
        effects.push("line counts".into());
    }
    if effects.is_empty() { "nothing".into() } else { effects.join(", ") }
}

#[test]
fn each_keep_and_break_has_the_effect_that_the_manual_gives() {
    for (dialect, heading) in ["\n## CSS", "\n## XSL-FO", "\n## DSSSL"].into_iter().enumerate() {
        let section = MANUAL.split_once(heading).unwrap().1;
        let table = section.split_once("| Property | Value | Effect |").unwrap().1.lines().skip(2);
        let rows: Vec<Vec<&str>> =
            table.take_while(|line| !line.is_empty()).map(|line| line.split('|').collect()).collect();
        assert!(rows.len() >= 8, "{heading}");
        let plain = galley(dialect, "font-size", "10pt");
        for row in rows {
            for (property, value) in
                quoted(row[1]).flat_map(|property| quoted(row[2]).map(move |value| (property, value)))
            {
                assert_eq!(
                    effect(&galley(dialect, property, value), &plain),
                    row[3].trim(),
                    "{heading} {property}: {value}"
                );
            }
        }
    }
}
