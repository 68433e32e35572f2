//! Figures that follow the keyword `MAX`, with or without a unit.

use super::figure::{
    Figure, MARKS, RANGE_SIGNS, begins_with_unit, is_digit, split_digits, words_of,
};
use crate::site::{Site, Speed, SpeedUnit};
use crate::vocabulary::SpeedWords;

/// Tells whether the words are `MAX` and a figure, and nothing else.
pub fn is_bare_limit(text: &str, site: &Site) -> bool {
    let lower = text.to_lowercase();
    let Some((_, rest)) = after_max(&lower, site) else { return false };
    let rest = rest.trim();
    rest.is_empty() || site.speeds_in.spellings(&site.words().speed).any(|unit| unit == rest)
}

/// Gives the figure of a text that begins with `MAX`.
pub fn opening_maximum(text: &str, site: &Site) -> Option<Figure> {
    after_max(&text.to_lowercase(), site).map(|(figure, _)| figure)
}

/// Finds each plain speed that follows `MAX`, anywhere in the text.
pub fn maxima(text: &str, site: &Site) -> Vec<Speed> {
    let lower = text.to_lowercase();
    let word_starts = lower.match_indices([' ', ',', '(']).map(|(at, _)| at + 1).chain([0]);
    let mut found = Vec::new();
    for start in word_starts {
        let rest = lower.get(start..).unwrap_or_default();
        if let Some((Figure::Plain(speed), _)) = after_max(rest, site) {
            found.push(speed);
        }
    }
    found
}

/// Reads `MAX` and its figure at the start of a text in small letters, and gives the rest too.
fn after_max<'t>(lower: &'t str, site: &Site) -> Option<(Figure, &'t str)> {
    let spellings = &site.words().speed.max;
    let after_keyword = spellings.iter().find_map(|max| lower.strip_prefix(max))?;
    let (digits, rest) = split_digits(after_keyword.trim_start_matches([' ', '.', ':', '-']));
    if digits.is_empty() {
        return None;
    }
    if casts_doubt(rest, site.speeds_in, &site.words().speed) {
        return Some((Figure::Unclear, rest));
    }
    Some((Figure::from_digits(digits, site.speeds_in), rest))
}

/// Tells whether what follows a figure shows that it may not be the speed.
fn casts_doubt(rest: &str, unit: SpeedUnit, known: &SpeedWords) -> bool {
    let is_range = rest.strip_prefix(RANGE_SIGNS).is_some_and(|to| to.starts_with(is_digit));

    let after_fraction = rest.trim_start_matches(MARKS).trim_start_matches(char::is_numeric);
    let next_word = words_of(after_fraction, &[' ', ',', '.']).next().unwrap_or_default();
    let ends_clause = rest.starts_with(", ") || rest.starts_with(". ");
    let measure = after_fraction.trim_start_matches([' ', '(', '-']);
    let is_other_measure =
        !ends_clause && known.other_units.has(next_word) && !begins_with_unit(measure, unit, known);
    let is_other_unit = begins_with_unit(measure, unit.other(), known)
        || (unit == SpeedUnit::Mph && !ends_clause && counts_kilometres(measure, known));

    // A letter may stand for a digit, as an O does for a zero.
    let is_misspelt = rest.starts_with(char::is_alphabetic) && !begins_with_unit(rest, unit, known);

    is_range || is_other_measure || is_other_unit || is_misspelt
}

/// Tells whether the words may be km/h in a spelling that no list has. To take such a figure for
/// mph would raise the limit. Before a figure, `km` begins a position.
fn counts_kilometres(words: &str, known: &SpeedWords) -> bool {
    let mut stems = known.kilometre_stems.iter();
    let rest = stems.find_map(|stem| words.strip_prefix(stem));
    rest.is_some_and(|rest| !rest.trim_start().starts_with(is_digit))
}
