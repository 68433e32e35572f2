//! Signs that someone's words hold a lower speed than any that could be read.

use super::figure::{MARKS, is_digit, split_digits, whole_number, words_of};
use crate::site::Speed;
use crate::vocabulary;

/// No higher speed can be what a call for a walking pace meant.
pub const WALKING_PACE: Speed = Speed::from_kmh(6);
/// No word in a language's list of `slow` ones stands for more.
pub const FASTEST_SLOW_WORD: Speed = Speed::from_kmh(15);

pub fn has_slow_word(words: &[&str]) -> bool {
    words.iter().any(|word| vocabulary::words().speed.slow.has(word.trim_end_matches(MARKS)))
}

pub fn calls_for_walking(text: &str) -> bool {
    vocabulary::words().speed.walking_pace.occur_in(text)
}

/// Tells whether the text may hold a speed below `limit`, which is the lowest that was read in it.
pub fn may_hold_lower_speed(text: &str, limit: Option<Speed>, line_speed: Speed) -> bool {
    let lower = with_figures_set_apart(text);
    if calls_for_walking(&lower) && limit.is_none_or(|limit| limit > WALKING_PACE) {
        return true;
    }
    let words: Vec<_> = words_of(&lower, &[' ', ';', '(']).collect();
    if limit.is_some() && has_speed_in_letters(&words) {
        return true;
    }
    // Words that speak of speed at all may give it anywhere, as in `speed from 30 to 10`.
    let ceiling = if limit.is_none() && speaks_of_speed(&words) { Some(line_speed) } else { limit };
    has_lower_figure(&words, ceiling, line_speed)
}

pub fn speaks_of_speed(words: &[&str]) -> bool {
    words.iter().any(|word| vocabulary::words().speed.names.has(word))
}

/// Gives the text in small letters, with a space before the figure of `Sn10` or `speed-10`.
pub fn with_figures_set_apart(text: &str) -> String {
    let mut lower = format!(" {text}").to_lowercase();
    for board in vocabulary::words().speed.boards.iter() {
        lower = lower.replace(&format!(" {board}"), &format!(" {board} "));
    }
    let mut spaced = String::new();
    for c in lower.chars() {
        let is_hyphen_after_word = c == '-' && spaced.ends_with(char::is_alphabetic);
        spaced.push(if is_hyphen_after_word { ' ' } else { c });
    }
    spaced
}

/// Tells whether there is a word such as `half`, or a unit of speed with no figure before it.
fn has_speed_in_letters(words: &[&str]) -> bool {
    let known = &vocabulary::words().speed;
    let is_unit = |word: &str| {
        let mut units = known.metric_units.iter().chain(known.mile_units.iter());
        units.any(|unit| word.starts_with(unit))
    };
    let lacks_figure =
        |pair: &[&str]| matches!(pair, [word, unit] if is_unit(unit) && !word.ends_with(is_digit));
    has_slow_word(words) || words.windows(2).any(lacks_figure)
}

/// Beside a limit, any lower figure may be another, as in `20 km/h, bridge 10`, unless its words
/// show it to be something else. With no limit, only one that is called a speed may be.
pub fn has_lower_figure(words: &[&str], limit: Option<Speed>, line_speed: Speed) -> bool {
    let known = &vocabulary::words().speed;
    // A label such as `km` or `track` says that the next figure is a place or a time.
    let mut is_label_open = false;
    let mut last_figure = 0;
    for (at, &word) in words.iter().enumerate() {
        let Some(figure) = whole_number(split_digits(word).0) else {
            // One label serves both figures of `km 3 to 4`.
            is_label_open = known.labels.has(word.trim_end_matches('.'))
                || (is_label_open && known.stretch_joiners.has(word));
            continue;
        };
        let before = words.iter().take(at).next_back().copied().unwrap_or_default();
        let next = words.get(at + 1).copied().unwrap_or_default().trim_end_matches(MARKS);

        // In `km 52 and 10 on the bridge`, the second figure ends no stretch.
        let ends_stretch = figure > last_figure
            && (next.is_empty() || known.labels.has(next) || word.ends_with(MARKS));
        let is_labelled = is_label_open && (ends_stretch || !known.stretch_joiners.has(before));
        let is_measure = known.other_units.has(next) && !known.mile_units.has(next);
        let may_be_speed = !is_labelled && !is_measure && !is_time_or_position(word);

        let is_called_speed = known.names.has(before) || known.max.has(before);
        let is_lower = match limit {
            Some(limit) => Speed::from_kmh(figure) < limit,
            None => is_called_speed && Speed::from_kmh(figure) < line_speed,
        };
        if may_be_speed && is_lower {
            return true;
        }

        last_figure = figure;
        if word.ends_with(',') || next.starts_with(is_digit) {
            is_label_open = false;
        }
    }
    false
}

/// Tells whether the word is like `10:30` or `52+300`.
fn is_time_or_position(word: &str) -> bool {
    word.split_once([':', '+']).is_some_and(|(_, rest)| rest.starts_with(is_digit))
}
