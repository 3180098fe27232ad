//! Flow object trees, with flow objects in any order and nesting.
//!
//! Each line of the input is a start tag without its brackets, or is empty to end the open element.
//! So the tags always match, and the fuzzer spends its time in the reader and not in XML errors.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut tree = "<fot>".to_owned();
    let mut open = vec!["fot"];
    for line in input.lines() {
        match line.split(' ').next().unwrap_or_default() {
            "text" => tree += &format!("<text>{}</text>", &line["text".len()..]),
            "" if open.len() > 1 => tree += &format!("</{}>", open.pop().unwrap_or_default()),
            "" => {}
            name => {
                tree += &format!("<{line}>");
                open.push(name);
            }
        }
    }
    tree.extend(open.iter().rev().map(|name| format!("</{name}>")));
    keepsat_fuzz::solve(tree.as_bytes());
});
