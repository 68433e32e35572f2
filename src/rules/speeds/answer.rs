//! Whether a bare `MAX` can be the figure that an earlier warning left in doubt.

use super::doubt::{self, FASTEST_SLOW_WORD, WALKING_PACE};
use super::figure::{RANGE_SIGNS, is_digit, whole_number, words_of};
use crate::site::Speed;
use crate::vocabulary;

const KM_IN_100_MILES: u32 = 161;

/// Tells whether the words may call for less than `speed`. Where they have a limit of their own, the
/// figure that was in doubt is lower than that limit.
pub fn calls_for_less(text: &str, own_limit: Option<Speed>, speed: Speed) -> bool {
    let lower = doubt::with_figures_set_apart(text);
    let words: Vec<_> = words_of(&lower, &[' ', ',', ';', '(']).collect();
    if let Some(own_limit) = own_limit
        && (own_limit <= speed || doubt::has_lower_figure(&words, Some(speed), own_limit))
    {
        return true;
    }
    if doubt::calls_for_walking(&lower) && speed > WALKING_PACE {
        return true;
    }
    if doubt::has_slow_word(&words) && speed > FASTEST_SLOW_WORD {
        return true;
    }
    match speeds_named(&words).into_iter().min() {
        Some(lowest) if lowest < speed => true,
        // `speed` is none of those named, so the figure in doubt is a bare one.
        Some(lowest) if lowest > speed.max(WALKING_PACE) => {
            doubt::has_lower_figure(&words, Some(speed), speed)
        }
        None if doubt::speaks_of_speed(&words) => {
            doubt::has_lower_figure(&words, Some(speed), speed)
        }
        Some(_) | None => false,
    }
}

/// Finds each figure that follows a word for speed or stands before its unit, and the other end of
/// a range that it is one end of.
fn speeds_named(words: &[&str]) -> Vec<Speed> {
    let known = &vocabulary::words().speed;
    let pieces: Vec<_> = words.iter().flat_map(|word| digits_and_rest(word)).collect();
    let mut named = Vec::new();
    for at in 0..pieces.len() {
        let (before, rest) = pieces.split_at(at);
        let (figures, next) = match rest {
            [first, joiner, last, after @ ..] if is_range(first, joiner, last) => {
                (vec![*first, *last], after.first())
            }
            [only, after @ ..] => (vec![*only], after.first()),
            [] => break,
        };
        let next = next.copied().unwrap_or_default();
        let in_miles = known.mile_units.iter().any(|unit| next.starts_with(unit));
        let in_kmh = known.metric_units.iter().any(|unit| next.starts_with(unit));
        let is_called_speed =
            before.last().is_some_and(|word| known.names.has(word) || known.max.has(word));
        // The letter O may stand for a zero, and the figure before it then says nothing.
        let is_no_speed = known.other_units.has(next) || next == "o";
        if !in_miles && !in_kmh && (!is_called_speed || is_no_speed) {
            continue;
        }
        for figure in figures.into_iter().filter_map(whole_number) {
            named.push(match figure {
                // Zero is no speed to run at, and only a walking pace can answer it.
                0 => WALKING_PACE,
                miles if in_miles => Speed::from_kmh(miles * KM_IN_100_MILES / 100),
                kmh => Speed::from_kmh(kmh),
            });
        }
    }
    named
}

fn is_range(first: &str, joiner: &str, last: &str) -> bool {
    let joins = joiner.strip_prefix(RANGE_SIGNS) == Some("")
        || vocabulary::words().speed.range_joiners.has(joiner);
    joins && first.starts_with(is_digit) && last.starts_with(is_digit)
}

/// Parts `5-10km/h` into `5`, `-`, `10` and `km/h`.
fn digits_and_rest(mut word: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !word.is_empty() {
        let is_figure = word.starts_with(is_digit);
        let (piece, rest) =
            word.split_at(word.find(|c| is_digit(c) != is_figure).unwrap_or(word.len()));
        pieces.push(piece);
        word = rest;
    }
    pieces
}
