//! Certificates and their proofs, checked against `seeds/galleys/conflict.json`.

#![no_main]

use std::sync::LazyLock;

use keepsat::Document;

static DOCUMENT: LazyLock<Document> =
    LazyLock::new(|| keepsat_fuzz::read(include_bytes!("../../seeds/galleys/conflict.json")).unwrap());

libfuzzer_sys::fuzz_target!(|certificate: &str| {
    keepsat_fuzz::expect_no_fault(keepsat::verify(&DOCUMENT, certificate));
});
