//! All that may be a speed in someone's words, whether or not it can be read plainly.

use super::figure::{
    MARKS, RANGE_SIGNS, begins_with_unit, is_digit, split_digits, whole_number, words_of,
};
use crate::site::{Site, Speed, SpeedUnit};
use crate::vocabulary::SpeedWords;

/// No higher speed can be what a call for a walking pace meant. It is 4 mph.
pub const WALKING_PACE: Speed = Speed::from_kmh(6);

pub struct Scan {
    /// The lowest figure that has a unit of speed or follows a word for speed. Both ends of a range count.
    pub lowest_named: Option<Speed>,
    /// The lowest of those that are not in the site's unit.
    pub lowest_in_other_unit: Option<Speed>,
    /// Each figure that its words do not show to be a place, a time or another measure.
    pub unexplained: Vec<Speed>,
    /// Such words may give the speed anywhere, as in `speed from 30 to 10`.
    pub speaks_of_speed: bool,
    pub calls_for_walking: bool,
    /// There is a word such as `half` or `ten`.
    pub has_slow_word: bool,
    /// There is a unit of speed with no figure before it, as in `seven km/h`.
    pub has_lone_unit: bool,
    /// A speed may be how much slower to go, as in `by 20 km/h`.
    pub has_difference: bool,
}

impl Scan {
    /// A figure with no unit of its own is in the site's.
    pub fn of(text: &str, site: &Site) -> Self {
        let (unit, known) = (site.speeds_in, &site.words().speed);
        let lower = with_figures_set_apart(text, known);
        let words: Vec<_> = words_of(&lower, &[' ', ';', '(']).collect();
        let named = speeds_named(&words, unit, known);
        let lowest_named = named.iter().map(|(speed, _)| *speed).min();
        let in_other_unit = named.iter().filter(|(_, written_in)| *written_in != unit);
        let is_speed_word = |word: &&str| known.names.has(word.trim_end_matches(MARKS));
        Self {
            lowest_named,
            lowest_in_other_unit: in_other_unit.map(|(speed, _)| *speed).min(),
            unexplained: unexplained_figures(&words, unit, known),
            speaks_of_speed: lowest_named.is_some()
                || words.iter().any(is_speed_word)
                || known.hints.occur_in(&lower),
            calls_for_walking: known.walking_pace.occur_in(&lower),
            has_slow_word: words.iter().any(|word| known.slow.has(word.trim_end_matches(MARKS))),
            has_lone_unit: words.windows(2).any(|pair| is_lone_unit(pair, known)),
            has_difference: words.windows(2).any(|pair| is_difference(pair, known)),
        }
    }

    pub fn has_figure_below(&self, speed: Speed) -> bool {
        self.unexplained.iter().any(|figure| *figure < speed)
    }
}

/// Gives the text in small letters, with a space before the figure of `Sn10`, `speed-10` or `bridge,10`.
fn with_figures_set_apart(text: &str, known: &SpeedWords) -> String {
    let mut lower = format!(" {text}").to_lowercase();
    for board in known.boards.iter() {
        lower = lower.replace(&format!(" {board}"), &format!(" {board} "));
    }
    let mut spaced = String::new();
    let mut chars = lower.chars().peekable();
    while let Some(c) = chars.next() {
        let follows_word = spaced.ends_with(char::is_alphabetic);
        let ends_word = chars.peek().is_none_or(|next| !next.is_alphabetic());
        match c {
            // The letter O may stand for a zero.
            'o' if spaced.ends_with(is_digit) && ends_word => spaced.push('0'),
            '-' | ':' | '=' if follows_word => spaced.push(' '),
            ',' if follows_word => spaced.push_str(", "),
            _ => spaced.push(c),
        }
    }
    spaced
}

fn is_lone_unit(pair: &[&str], known: &SpeedWords) -> bool {
    let [word, next] = pair else { return false };
    let mut units = known.metric_units.iter().chain(known.mile_units.iter());
    units.any(|unit| next.starts_with(unit)) && !word.ends_with(is_digit)
}

fn is_difference(pair: &[&str], known: &SpeedWords) -> bool {
    let [word, next] = pair else { return false };
    let is_before_figure =
        known.differences.has(word) && next.starts_with(is_digit) && !is_time_or_position(next);
    let mut units = known.metric_units.iter().chain(known.mile_units.iter());
    let is_after_unit = units.any(|unit| word.ends_with(unit)) && known.differences_after.has(next);
    is_before_figure || is_after_unit
}

/// A full stop after a short label, as in `km. 3`, abbreviates it. After a longer one it ends the sentence.
fn is_label(word: &str, known: &SpeedWords) -> bool {
    let labels = &known.labels;
    labels.has(word)
        || word.strip_suffix('.').is_some_and(|short| short.len() <= 2 && labels.has(short))
}

/// Lists each figure that is not shown to be something else than a speed.
fn unexplained_figures(words: &[&str], unit: SpeedUnit, known: &SpeedWords) -> Vec<Speed> {
    let mut found = Vec::new();
    // A label such as `km` or `track` says that the next figure is a place or a time.
    let mut is_label_open = false;
    let mut last_figure = 0;
    for (at, &word) in words.iter().enumerate() {
        let Some(figure) = whole_number(split_digits(word).0) else {
            // One label serves both figures of `km 3 to 4`.
            is_label_open =
                is_label(word, known) || (is_label_open && known.stretch_joiners.has(word));
            continue;
        };
        let before = words.iter().take(at).next_back().copied().unwrap_or_default();
        let next = words.get(at + 1).copied().unwrap_or_default().trim_end_matches(MARKS);

        // In `km 52 and 10 on the bridge`, the second figure ends no stretch.
        let ends_stretch = figure > last_figure
            && (next.is_empty() || known.labels.has(next) || word.ends_with(MARKS));
        let is_labelled = is_label_open && (ends_stretch || !known.stretch_joiners.has(before));
        let is_measure = known.other_units.has(next) && !known.mile_units.has(next);
        let is_position =
            is_time_or_position(word) || (unit == SpeedUnit::Mph && is_mileage(word, known));
        if !is_labelled && !is_measure && !is_position {
            found.push(unit.speed(figure));
        }

        last_figure = figure;
        if word.ends_with(',') || next.starts_with(is_digit) {
            is_label_open = false;
        }
    }
    found
}

/// Tells whether the word is like `10:30` or `52+300`.
fn is_time_or_position(word: &str) -> bool {
    word.split_once([':', '+']).is_some_and(|(_, rest)| rest.starts_with(is_digit))
}

/// Tells whether the word is like `2m`, `12ch` or `2m12ch`.
fn is_mileage(word: &str, known: &SpeedWords) -> bool {
    let marks = &known.mileage_marks;
    let (_, after_figure) = split_digits(word.trim_end_matches([',', '.', ')']));
    !after_figure.is_empty()
        && after_figure.split(is_digit).all(|it| it.is_empty() || marks.has(it))
}

/// Finds each figure that follows a word for speed or stands before its unit, and the other end of
/// a range that it is one end of. Each comes with the unit that it is in.
fn speeds_named(
    words: &[&str],
    sites_unit: SpeedUnit,
    known: &SpeedWords,
) -> Vec<(Speed, SpeedUnit)> {
    let pieces = words.iter().flat_map(|word| words_of(word, &[','])).flat_map(digits_and_rest);
    let pieces: Vec<_> = pieces.collect();
    let mut named = Vec::new();
    for at in 0..pieces.len() {
        let (before, rest) = pieces.split_at(at);
        let (figures, next) = match rest {
            [first, joiner, last, after @ ..] if is_range(first, joiner, last, known) => {
                (vec![*first, *last], after.first())
            }
            [only, after @ ..] => (vec![*only], after.first()),
            [] => break,
        };
        let next = next.copied().unwrap_or_default();
        let mut units = [SpeedUnit::Mph, SpeedUnit::Kmh].into_iter();
        let written_unit = units.find(|&unit| begins_with_unit(next, unit, known));
        let is_called_speed =
            before.last().is_some_and(|word| known.names.has(word) || known.max.has(word));
        let is_no_speed = known.other_units.has(next);
        if written_unit.is_none() && (!is_called_speed || is_no_speed) {
            continue;
        }
        let unit = written_unit.unwrap_or(sites_unit);
        for figure in figures.into_iter().filter_map(whole_number) {
            // Zero is no speed to run at, and only a walking pace can answer it.
            let speed = if figure == 0 { WALKING_PACE } else { unit.speed(figure) };
            named.push((speed, unit));
        }
    }
    named
}

fn is_range(first: &str, joiner: &str, last: &str, known: &SpeedWords) -> bool {
    let joins = joiner.strip_prefix(RANGE_SIGNS) == Some("") || known.range_joiners.has(joiner);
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
