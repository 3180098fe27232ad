//! Every stored format, in every version that was released, still opens whole.

mod common;

use common::*;
use keepsat::{Galley, Rules, Solution};
use serde_json::{Value, json};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(project("tests/fixtures").join(name)).unwrap()
}

/// Whether every field of `old` is in `new` with the same value. Later releases may add fields.
fn is_kept(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => old.iter().all(|(key, value)| is_kept(value, &new[key])),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_kept(old, new))
        }
        _ => old == new,
    }
}

/// Those of the galley and the certificate. Each has a result too, whose format is 1.
const VERSIONS: [&str; 3] = ["1", "2", "2-choices"];

#[test]
fn each_galley_opens_whole() {
    for text in VERSIONS.map(|version| fixture(&format!("galley-{version}.json"))) {
        let mut written = Vec::new();
        Galley::from_json(&text, "fixture").unwrap().write_json(&mut written).unwrap();
        assert!(is_kept(&serde_json::from_str(&text).unwrap(), &serde_json::from_slice(&written).unwrap()));
    }
}

#[test]
fn each_result_opens_whole_and_is_still_the_answer() {
    for (galley, result) in [
        ("galley-1.json", "result-1.json"),
        ("galley-2.json", "result-1-lanes.json"),
        ("galley-2-choices.json", "result-1-choices.json"),
    ] {
        let mut stored: Value = serde_json::from_str(&fixture(result)).unwrap();
        let [galley, result] = [galley, result].map(|name| project("tests/fixtures").join(name));
        let read: Solution = serde_json::from_value(stored.clone()).unwrap();
        assert!(is_kept(&stored, &serde_json::to_value(read).unwrap()));
        stored.as_object_mut().unwrap().remove("size");
        assert!(is_kept(&stored, &solve(&galley, &[])));
        let audit = keepsat(&[&"audit", &galley, &"--pagination", &result, &"--json"]);
        assert_eq!(audit.exits(0).json()["verdict"], "optimal");
    }
}

#[test]
fn each_certificate_still_verifies() {
    for version in VERSIONS {
        let [galley, certificate] =
            ["galley", "certificate"].map(|name| project(&format!("tests/fixtures/{name}-{version}.json")));
        let run = keepsat(&[&"verify", &galley, &certificate, &"--json"]);
        let found = run.exits(0).json();
        assert!(found["proofs"].as_u64().unwrap() + found["labels"].as_u64().unwrap() > 0);
    }
}

#[test]
fn a_certificate_from_before_a_correction_is_told_so() {
    let certificate = project("tests/fixtures/certificate-1-cell-waits.json");
    let run = keepsat(&[&"verify", &case("galley/cell-waits.fo"), &certificate]).exits(1);
    assert!(run.stdout.contains("A correction has changed"), "{}", run.stdout);
}

#[test]
fn bad_rows_and_notes_are_refused_with_their_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (good, bad, cause) in [
        ("\"format\": 2", "\"format\": 1", "need \"format\": 2"),
        ("[7, 9]", "[8, 9]", "must follow one another"),
        ("\"rows\": 2", "\"rows\": 3", "spans more rows"),
        ("[11, 13]", "[11, 99]", "out of order"),
        ("[16, 19]", "[16, 18]", "is in none"),
        ("\"anchor\": 14", "\"anchor\": 17", "note 0 is out of order"),
        ("\"text\": \"b1\"", "\"break\": \"page\"", "start of a lane"),
    ] {
        let galley = write(&folder, "g.json", fixture("galley-2.json").replace(good, bad));
        keepsat(&[&"solve", &galley]).refuses(&[cause]);
    }
}

#[test]
fn rules_1_opens() {
    let rules = project("tests/fixtures/rules-1.toml");
    let result = solve(case("chain-that-fits.fo"), &["--rules", rules.to_str().unwrap()]);
    assert_eq!(
        (&result["tiers"][0]["strength"], &result["tiers"][1]["strength"]),
        (&json!(9), &json!("always"))
    );
}

#[test]
fn rules_2_opens_whole() {
    let path = project("tests/fixtures/rules-2.toml");
    let read = serde_json::to_value(Rules::load(path.to_str().unwrap()).unwrap()).unwrap();
    assert_eq!(read, toml::from_str::<Value>(&fixture("rules-2.toml")).unwrap());
    let flags = ["--rules", path.to_str().unwrap(), "--white-space", "10%"];
    assert_eq!(solve(case("chain-that-fits.fo"), &flags)["tiers"][0]["strength"], "white-space");
}

#[test]
fn later_rules_are_refused_by_their_version() {
    let folder = tempfile::tempdir().unwrap();
    let later = write(&folder, "rules.toml", "format = 3\nlater_key = 1");
    keepsat(&[&"solve", &case("chain-that-fits.fo"), &"--rules", &later]).refuses(&["rules format 3"]);
}

#[test]
fn a_result_opens_with_any_status_that_the_command_writes() {
    for status in ["optimal", "feasible", "infeasible", "unconfirmed"] {
        let stored = fixture("result-1.json").replace("optimal", status);
        assert_eq!(json!(serde_json::from_str::<Solution>(&stored).unwrap().status), status);
    }
}

#[test]
fn a_bad_galley_is_refused_with_its_place_and_cause() {
    let folder = tempfile::tempdir().unwrap();
    let refuses = |rest: &str, words: &[&str]| {
        keepsat(&[&"solve", &write(&folder, "g.json", format!("{{\"format\": {rest}}}"))]).refuses(words)
    };
    let one_line = r#"1, "masters": [{"height": 9}], "items": [{"height": 1}]"#;
    refuses(r#"3, "shelves": []"#, &["galley format 3 is not known"]);
    refuses("1,\n\"masters\": [{\"hieght\": 9}]", &["g.json:2:", "hieght"]);
    refuses(r#"1, "masters": [{"height": 9}], "items": []"#, &["no items"]);
    refuses(r#"1, "masters": [], "items": [{"height": 1}]"#, &["uses master 0"]);
    refuses(r#"1, "masters": [{"height": 9}], "items": [{"height": -1}]"#, &["item 0 is negative"]);
    refuses(&format!(r#"{one_line}, "conditions": [{{"items": [0, 1], "strength": 1}}]"#), &["condition 0"]);
    refuses(
        &format!(r#"{one_line}, "conditions": [{{"items": [0, 0], "strength": "high"}}]"#),
        &["no strength"],
    );
    refuses(&format!(r#"{one_line}, "flows": [{{}}, {{"start": 4}}]"#), &["flow 0"]);
}

#[test]
fn a_galley_may_have_numbers_as_python_writes_them() {
    let folder = tempfile::tempdir().unwrap();
    let galley = |height: &str| {
        let text = format!(
            r#"{{"format": 1.0, "masters": [{{"height": 20.00}}], "items": [{{"height": {height}, "text": "\" 1.0"}}]}}"#
        );
        write(&folder, "g.json", text)
    };
    assert_eq!(solve(galley("30.0"), &[])["overflows"][0]["text"], "\" 1.0");
    keepsat(&[&"solve", &galley("10.05")]).refuses(&["g.json:1:", "10.05", "whole number"]);
}

#[test]
#[ignore = "needs check-jsonschema"]
fn the_schema_accepts_what_is_written_and_refuses_what_is_not_read() {
    let folder = tempfile::tempdir().unwrap();
    let exported = folder.path().join("manual.json");
    keepsat(&[&"export", &project("corpus/manual.fo"), &"--to", &"galley", &"-o", &exported]).exits(0);
    let misspelt = write(&folder, "bad.json", fixture("galley-1.json").replace("shrink", "shrinks"));
    for (galley, code) in [
        (exported, 0),
        (project("tests/fixtures/galley-1.json"), 0),
        (project("tests/fixtures/galley-2.json"), 0),
        (project("tests/fixtures/galley-2-choices.json"), 0),
        (project("corpus/four-lines.json"), 0),
        (misspelt, 1),
    ] {
        Run::of(
            std::process::Command::new("check-jsonschema")
                .arg("--schemafile")
                .arg(project("models/galley.schema.json"))
                .arg(galley),
        )
        .exits(code);
    }
}

#[test]
fn a_galley_with_no_places_is_spoken_of_by_its_items() {
    let (galley, folder) = (project("corpus/four-lines.json"), tempfile::tempdir().unwrap());
    let explained = keepsat(&[&"explain", &galley]).exits(0).stdout;
    assert!(
        explained.contains("keep-with-next at item ") && explained.contains("\") were given up"),
        "{explained}"
    );
    let layout = r#"[{"page": 1, "column": 1, "items": 3}, {"page": 2, "column": 1, "items": 1}]"#;
    let audited = keepsat(&[&"audit", &galley, &"--pagination", &write(&folder, "layout.json", layout)])
        .exits(1)
        .stdout;
    assert!(audited.contains("before \"Figure\" (item 2)"), "{audited}");
}
