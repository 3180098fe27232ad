//! Whole files: encodings, telling the format, and XML with its entities.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| keepsat_fuzz::solve(bytes));
