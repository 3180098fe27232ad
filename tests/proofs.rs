//! `explain`, `alternatives`, certificates and `verify`, as a user runs them.

mod common;

use std::path::Path;

use common::*;
use serde_json::{Value, json};

#[test]
fn a_chain_is_explained_with_its_height_and_its_cures() {
    let result = keepsat(&[&"explain", &case("weakest-gives-way.fo"), &"--json"]).exits(0).json();
    let explanation = &result["explanations"][0];
    assert_eq!(
        explanation["reason"],
        "It is chained to 2 other conditions, and together they need 40pt; the column has 30pt."
    );
    assert_eq!(explanation["markup"], r#"<fo:block keep-with-next.within-page="1">"#);
    assert_eq!(
        (&explanation["conflicts"][0]["text"], &explanation["conflicts"][1]["text"]),
        (&json!("L0"), &json!("L2"))
    );
    assert_eq!(
        (&explanation["taller_by"], explanation["give_up"].as_array().unwrap().len()),
        (&json!(10.0), 1)
    );
    assert!(
        keepsat(&[&"explain", &case("note-taller-than-page.fo")])
            .exits(0)
            .stdout
            .contains("needs 60pt; the column has 40pt")
    );
}

#[test]
fn a_cure_that_exceeds_the_shortfall_says_why() {
    let remedy = |document| {
        keepsat(&[&"explain", &document, &"--json"]).json()["explanations"][0]["remedy"].to_string()
    };
    let captioned = remedy(case("caption-and-long-table.fo"));
    assert!(
        captioned.contains("were 30pt taller. Columns only 20pt taller would not do, since keep-with-next"),
        "{captioned}"
    );
    assert!(!remedy(case("weakest-gives-way.fo")).contains("would not do"));

    let items = [30, 30, 30].map(|points| json!({"height": points * 1000}));
    let galley = json!({"format": 1, "masters": [{"height": 40000, "columns": 2}], "items": items,
        "conditions": [{"items": [0, 2], "context": "page", "strength": 1}]});
    let folder = tempfile::tempdir().unwrap();
    let uneven = remedy(write(&folder, "g.json", galley.to_string()));
    assert!(
        uneven.contains("20pt taller. Columns only 5pt taller would not do, since it could not use"),
        "{uneven}"
    );
}

#[test]
fn a_forced_break_is_named_as_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let explain = |items: Value| {
        let galley = json!({"format": 1, "masters": [{"height": 30}], "items": items, "conditions": [{"items": [1, 2], "strength": 1}]});
        keepsat(&[&"explain", &write(&folder, "g.json", galley.to_string()), &"--json"]).exits(0).json()
    };
    let (line, forced) = (
        json!({"height": 10}),
        json!({"height": 10, "break": "page", "break_source": "a.fo:3:1", "opening": 15}),
    );
    let inside = explain(json!([line, line, forced]));
    assert_eq!(inside["violations"][0]["cause"], "forced break: break at a.fo:3:1");
    assert_eq!(inside["explanations"][0]["breaks"], json!(["forced break: break at a.fo:3:1"]));
    // Here the break lies before the keep, and its opening cost is what leaves too little room.
    assert_eq!(
        explain(json!([line, forced, line]))["explanations"][0]["breaks"],
        json!(["forced break: break at a.fo:3:1"])
    );
}

#[test]
fn alternatives_mark_the_optimum_and_respect_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let keep = |first: u32| json!({"items": [first, first + 1], "strength": 1});
    let galley = json!({"format": 1, "masters": [{"height": 30}], "items": vec![json!({"height": 10}); 4], "conditions": [keep(0), keep(1), keep(1), keep(2), keep(2)]});
    let galley = write(&folder, "g.json", galley.to_string());
    let list = |limit: &str| {
        keepsat(&[&"alternatives", &galley, &"--json", &"--limit", &limit]).exits(0).json()["stretches"][0]
            .clone()
    };
    let marks = |stretch: &Value| {
        stretch["alternatives"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["optimal"] == true)
            .collect::<Vec<_>>()
    };
    assert_eq!((marks(&list("3")), &list("3")["complete"]), (vec![true, false, false], &json!(true)));
    assert_eq!((marks(&list("1")), &list("1")["complete"]), (vec![true], &json!(false)));
    assert_eq!(solve(&galley, &["--search", "maximal"])["status"], "feasible");
}

fn certificate_for(document: &Path, folder: &tempfile::TempDir, flags: &[&str]) -> Value {
    let path = folder.path().join("made.json");
    solve(document, &[&["--certificate", path.to_str().unwrap()], flags].concat());
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn verify(document: &Path, folder: &tempfile::TempDir, certificate: &Value) -> Run {
    keepsat(&[&"verify", &document, &write(folder, "tried.json", certificate.to_string())])
}

#[test]
fn verify_accepts_the_truth_and_rejects_each_kind_of_forgery() {
    let (folder, document) = (tempfile::tempdir().unwrap(), case("contested-100.fo"));
    let genuine = certificate_for(&document, &folder, &[]);
    let accepted = verify(&document, &folder, &genuine).exits(0).stdout;
    assert!(
        accepted.contains("no pagination has fewer violations") && accepted.contains("Not proved"),
        "{accepted}"
    );

    let rejects = |reason: &str, forge: &dyn Fn(&mut Value)| {
        let mut forged = genuine.clone();
        forge(&mut forged);
        let said = verify(&document, &folder, &forged).exits(1).stdout;
        assert!(said.contains(reason), "{said}");
    };
    let worse = solve(&document, &["--time-limit", "0"])["layout"].clone();
    rejects("bounds add up to", &|forged| forged["layout"] = worse.clone());
    rejects("overflows", &|forged| forged["layout"] = json!([{"page": 1, "column": 1, "items": 3402}]));
    rejects("bounds add up to", &|forged| drop(forged["stretches"].as_array_mut().unwrap().pop()));
    rejects("overlaps", &|forged| forged["stretches"][1] = forged["stretches"][0].clone());
    rejects("cannot be cut", &|forged| {
        forged["stretches"][0]["items"][0] = json!(forged["stretches"][0]["items"][0].as_u64().unwrap() + 1)
    });
    rejects("the proof for level", &|forged| {
        let proof = &mut forged["stretches"][0]["bounds"][0]["proof"];
        let text = proof.as_str().unwrap();
        *proof = json!(text[..text.len() / 2]);
    });

    let changed =
        std::fs::read_to_string(&document).unwrap().replacen("within-column=\"4\"", "within-column=\"3\"", 1);
    assert!(
        verify(&write(&folder, "changed.fo", changed), &folder, &genuine)
            .exits(1)
            .stdout
            .contains("not the one")
    );
    keepsat(&[&"verify", &document, &write(&folder, "cut.json", &genuine.to_string()[..500])])
        .refuses(&["cut.json:1:"]);
}

#[test]
fn a_certificate_carries_its_rules_and_side_constraints() {
    let (folder, document) = (tempfile::tempdir().unwrap(), project("corpus/manual.fo"));
    let certificate = certificate_for(&document, &folder, &["--rules", "css", "--on-page", "care=5"]);
    let said = verify(&document, &folder, &certificate).exits(0).stdout;
    assert!(said.contains("`css`") && said.contains("on-page care=5 (required)"), "{said}");
}

fn verify_json(document: &Path, folder: &tempfile::TempDir, certificate: &Value) -> Run {
    keepsat(&[&"verify", &document, &write(folder, "tried.json", certificate.to_string()), &"--json"])
}

#[test]
fn other_tiers_never_pass_under_a_built_in_name() {
    let (folder, document, swapped) =
        (tempfile::tempdir().unwrap(), case("galley/rules.fo"), case("galley/swapped.toml"));
    let flags = ["--rules", swapped.to_str().unwrap()];
    assert_eq!(solve(&document, &flags)["rules"], "xsl (modified)");
    let mut certificate = certificate_for(&document, &folder, &flags);
    for name in ["xsl (modified)", "xsl", "XSL", "xsl\u{200b}", "css"] {
        certificate["rules"]["name"] = json!(name);
        let said = verify(&document, &folder, &certificate).exits(0).stdout;
        assert!(said.contains(" (modified)`") && said.contains("not the document's default"), "{said}");
        assert!(said.contains("certified  integers, always, widows-orphans"), "{said}");
        let found = verify_json(&document, &folder, &certificate).exits(0).json();
        assert!(found["rules"].as_str().unwrap().ends_with(" (modified)"), "{found}");
        assert_eq!(found["default_rules"], false);
        assert_eq!(found["tier_order"], json!(["integers", "always", "widows-orphans"]));
    }
}

#[test]
fn the_default_rules_go_without_remark_wherever_they_were_read() {
    let (folder, document) = (tempfile::tempdir().unwrap(), case("galley/rules.fo"));
    let copy = project("models/rules/xsl.toml");
    let certificate = certificate_for(&document, &folder, &["--rules", copy.to_str().unwrap()]);
    let said = verify(&document, &folder, &certificate).exits(0).stdout;
    assert!(said.contains("under the rules `xsl`") && !said.contains("default"), "{said}");
    assert_eq!(verify_json(&document, &folder, &certificate).json()["default_rules"], true);
}

#[test]
fn a_certificate_that_violates_a_hard_side_constraint_is_a_negative_finding() {
    let (folder, document) = (tempfile::tempdir().unwrap(), case("galley/rules.fo"));
    let path = folder.path().join("made.json");
    keepsat(&[&"solve", &document, &"--max-pages", &"1", &"--certificate", &path]).exits(1);
    let said = keepsat(&[&"verify", &document, &path]).exits(1).stdout;
    assert!(said.contains("violates 1 hard side constraint") && !said.contains("every hard rule"), "{said}");
    assert_eq!(keepsat(&[&"verify", &document, &path, &"--json"]).exits(1).json()["unmet_constraints"], 1);

    let soft = certificate_for(&document, &folder, &["--max-pages", "1@5"]);
    assert_eq!(verify_json(&document, &folder, &soft).exits(0).json()["unmet_constraints"], 0);
}
