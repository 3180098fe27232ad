//! `fix --formatter` on seeded documents. KEEPSAT_WEB_SEEDS sets how many.

use crate::common::{keepsat, violated};
use crate::engine::{printed, run};

fn reaches_the_optimum(engine: &str) {
    let seeds = std::env::var("KEEPSAT_WEB_SEEDS").map_or(2, |count| count.parse().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let (original, fixed) = (folder.path().join("original.html"), folder.path().join("fixed.html"));
    let letters = |pages: &[String]| pages.concat().split_whitespace().collect::<String>();
    let (mut improved, mut forced) = (0, 0);
    for seed in 1..=seeds {
        keepsat(&[
            &"generate",
            &"conflict",
            &"--pages",
            &"6",
            &"--seed",
            &seed.to_string(),
            &"-o",
            &original,
        ])
        .exits(0);
        let report = run("fix", &original, engine, &["-o", fixed.to_str().unwrap()]).exits(0).json();
        let (after, optimum) = (&report["after"], violated(&report["optimum"]));
        assert_eq!(
            (violated(after), &after["judged_pages"]),
            (optimum.clone(), &after["pages"]),
            "seed {seed}"
        );
        let pages = printed(&fixed, engine);
        assert_eq!(after["pages"], pages.len(), "seed {seed}");
        assert_eq!(letters(&pages), letters(&printed(&original, engine)), "seed {seed}");
        improved += u32::from(violated(&report["before"]) > optimum);
        forced += u32::from(report["breaks_forced"] != 0);
    }
    eprintln!("{engine}: {seeds} documents, {improved} improved, {forced} with forced breaks");
    assert!(improved > 0, "no document needed repair");
}

#[test]
#[ignore = "needs WeasyPrint"]
fn weasyprint_reaches_the_optimum() {
    reaches_the_optimum("weasyprint");
}

#[test]
#[ignore = "needs Chromium"]
fn chromium_reaches_the_optimum() {
    reaches_the_optimum("chromium");
}
