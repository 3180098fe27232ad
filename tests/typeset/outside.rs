//! The typesetter against the real FOP, and with real font files.

use std::path::Path;

use super::*;

const FONTS: &str = "/usr/share/fonts/truetype/dejavu";

fn fidelity(document: &Path, flags: &[&str]) -> Value {
    Run::of(command().arg("fidelity").arg(document).args(["--formatter", "fop", "--json"]).args(flags))
        .exits(0)
        .json()
}

/// At least 97% of the blocks have FOP's line count, and the height is within 1% of FOP's.
#[track_caller]
fn assert_close(result: &Value) {
    let share = result["same_lines"].as_f64().unwrap() / result["blocks"].as_f64().unwrap();
    let height =
        result["height"]["built_in"].as_f64().unwrap() / result["height"]["formatter"].as_f64().unwrap();
    assert!(share >= 0.97 && (height - 1.0).abs() <= 0.01, "{share} of the blocks, {height} of the height");
}

#[test]
#[ignore = "needs FOP"]
fn fop_gives_the_shapes_their_stated_heights() {
    let folder = tempfile::tempdir().unwrap();
    let (document, areas) =
        (write(&folder, "shapes.fo", shapes::document()), folder.path().join("areas.xml"));
    Run::of(std::process::Command::new("fop").arg(document).args(["-at", "application/pdf"]).arg(&areas))
        .exits(0);
    let areas = std::fs::read_to_string(areas).unwrap();
    let height = |flow: &str| flow.split(" bpd=\"").nth(1)?.split('"').next()?.parse::<i64>().ok();
    let heights: Vec<_> = areas.split("<flow").skip(1).filter_map(height).collect();
    assert_eq!(heights.len(), shapes::all().len());
    for (height, (flow, stated)) in heights.into_iter().zip(shapes::all()) {
        assert!((height - stated).abs() < 10, "{height} for {stated}: {flow}");
    }
}

#[test]
#[ignore = "needs FOP and the outside documents"]
fn the_manuals_have_fop_s_lines() {
    for name in ["Disk-Encryption", "LDAP", "LVM", "Linux-i386-Boot-Code", "SCSI-2.4"] {
        assert_close(&fidelity(&common::sample(&format!("fo/{name}-HOWTO.fo")), &[]));
    }
}

#[test]
#[ignore = "needs FOP and the DejaVu fonts"]
fn a_font_file_sets_lines_as_it_does_in_fop() {
    let folder = tempfile::tempdir().unwrap();
    let fonts = format!("<fonts><directory>{FONTS}</directory></fonts>");
    let settings = format!(
        "<fop><use-cache>false</use-cache><renderers><renderer mime='application/pdf'>{fonts}</renderer></renderers></fop>"
    );
    let settings = write(&folder, "fop.xconf", settings);
    let block =
        |words| format!("<block font-family='DejaVu Serif'>{}</block>", "AVATAR Today, жук ".repeat(words));
    let document = fo_root(&master("m", 45, 80, ""), &sequence(&(1..40).map(block).collect::<String>()));
    let flags = ["--no-system-fonts", "--font", FONTS, "--formatter-config", settings.to_str().unwrap()];
    assert_close(&fidelity(&write(&folder, "fonts.fo", document), &flags));
}

#[test]
#[ignore = "needs the DejaVu fonts"]
fn installed_fonts_are_found_by_name_and_given_ones_fill_in() {
    let folder = tempfile::tempdir().unwrap();
    let kinds = |family: &str, flags: &[&str]| {
        let document =
            write(&folder, "fonts.fo", fo(5, &format!("<block font-family='{family}'>a жук</block>")));
        each(&common::solve(document, flags)["approximations"], "kind").join(" ")
    };
    assert_eq!(kinds("Courier", &[]), "glyph");
    assert_eq!(kinds("Courier", &["--font", FONTS]), "");
    assert_eq!(kinds("Courier, dejavu sans", &[]), "");
    assert_eq!(kinds("DejaVu Sans", &["--no-system-fonts"]), "font glyph");
}
