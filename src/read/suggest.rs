//! Finds the name that a misspelt one was meant to be.

/// The closest of `known`, if it is close enough to be a slip of the hand.
pub fn nearest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing takes quadratic time, and nobody types a name this long.
    let written = Some(written).filter(|name| name.len() <= 100)?.to_lowercase();
    let tolerance = (written.len() / 4).clamp(1, 3);
    let plausible = known.into_iter().filter(|name| name.len().abs_diff(written.len()) <= tolerance);
    let closest = plausible.map(|name| (strsim::osa_distance(&written, &name.to_lowercase()), name)).min()?;
    (closest.0 <= tolerance).then_some(closest.1)
}

/// The end of a message: "; did you mean `x`?", or nothing.
pub fn hint<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(written, known).map_or_else(String::new, |name| format!("; did you mean `{name}`?"))
}

/// Says which values would do in place of `written`.
pub fn expected<'a>(
    written: &str,
    keywords: impl Iterator<Item = &'a str> + Clone,
    other: Option<&'a str>,
) -> String {
    let choices: Vec<&str> = keywords.clone().chain(other).collect();
    let list = match choices.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => choices.concat(),
    };
    format!("expected {list}{}", hint(written, keywords))
}
