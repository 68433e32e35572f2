//! Figures that follow the keyword `MAX`, with or without a unit.

use super::figure::{Figure, MARKS, RANGE_SIGNS, is_digit, split_digits, words_of};
use crate::site::Speed;
use crate::vocabulary;

/// Tells whether the words are `MAX` and a figure, and nothing else.
pub fn is_bare_limit(text: &str) -> bool {
    let lower = text.to_lowercase();
    let Some((_, rest)) = after_max(&lower) else { return false };
    let rest = rest.trim();
    rest.is_empty() || vocabulary::Vocabulary::standard().words().speed.metric_units.has(rest)
}

/// Gives the figure of a text that begins with `MAX`.
pub fn opening_maximum(text: &str) -> Option<Figure> {
    after_max(&text.to_lowercase()).map(|(figure, _)| figure)
}

/// Finds each plain speed that follows `MAX`, anywhere in the text.
pub fn maxima(text: &str) -> Vec<Speed> {
    let lower = text.to_lowercase();
    let word_starts = lower.match_indices([' ', ',', '(']).map(|(at, _)| at + 1).chain([0]);
    let mut found = Vec::new();
    for start in word_starts {
        if let Some((Figure::Plain(speed), _)) = lower.get(start..).and_then(after_max) {
            found.push(speed);
        }
    }
    found
}

/// Reads `MAX` and its figure at the start of a text in small letters, and gives the rest too.
fn after_max(lower: &str) -> Option<(Figure, &str)> {
    let spellings = &vocabulary::Vocabulary::standard().words().speed.max;
    let after_keyword = spellings.iter().find_map(|max| lower.strip_prefix(max))?;
    let (digits, rest) = split_digits(after_keyword.trim_start_matches([' ', '.', ':', '-']));
    if digits.is_empty() {
        return None;
    }
    if casts_doubt(rest) {
        return Some((Figure::Unclear, rest));
    }
    Some((Figure::from_digits(digits), rest))
}

/// Tells whether what follows a figure shows that it may not be the speed.
fn casts_doubt(rest: &str) -> bool {
    let known = &vocabulary::Vocabulary::standard().words().speed;
    let is_range = rest.strip_prefix(RANGE_SIGNS).is_some_and(|to| to.starts_with(is_digit));

    let after_fraction = rest.trim_start_matches(MARKS).trim_start_matches(char::is_numeric);
    let next_word = words_of(after_fraction, &[' ', ',', '.']).next().unwrap_or_default();
    let ends_clause = rest.starts_with(", ") || rest.starts_with(". ");
    let is_other_measure = !ends_clause && known.other_units.has(next_word);

    // A letter may stand for a digit, as an O does for a zero.
    let is_misspelt = rest.starts_with(char::is_alphabetic)
        && !known.metric_units.iter().any(|unit| rest.starts_with(unit));

    is_range || is_other_measure || is_misspelt
}
