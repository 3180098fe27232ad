//! Prints the best page breaks of a document: `cargo run --example solve -- corpus/manual.fo`.

use keepsat::{Document, InputOptions, Options};

fn main() -> keepsat::Result<()> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "corpus/manual.fo".into());
    let galley = Document::open(path, &InputOptions::default())?.typeset()?;
    let solution = keepsat::solve(&galley, &Options::default())?;
    println!("{} pages, {:?}", solution.pages, solution.status);
    for violation in &solution.violations {
        println!("{}: {} ({}) gives way", violation.source, violation.property, violation.strength);
    }
    Ok(())
}
