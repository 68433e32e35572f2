//! The reading of speeds in people's own words. Those words are never changed: where they hold
//! another figure, the one limit is stated before them.

mod doubt;
mod figure;
mod maximum;

pub use figure::{Figure, figures};
pub use maximum::{is_bare_limit, maxima};

use super::CUT;
use crate::site::Speed;
use crate::vocabulary;
use doubt::{
    FASTEST_SLOW_WORD, WALKING_PACE, calls_for_walking, has_lower_figure, has_slow_word,
    may_hold_lower_speed, with_figures_set_apart,
};
use figure::{RANGE_SIGNS, is_digit, split_digits, words_of};
use maximum::opening_maximum;

/// What someone's words say of speed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limit {
    /// The lowest plain figure below the line's speed.
    pub speed: Option<Speed>,
    /// They may hold a lower speed, which could not be read.
    pub lacks_figure: bool,
}

impl Limit {
    pub fn read(text: &str, line_speed: Speed) -> Self {
        let opening = opening_maximum(text);
        let mut written = figures(text, line_speed);
        written.extend(opening);
        written.extend(maxima(text).into_iter().map(Figure::Plain));

        let plain_speeds = written.iter().filter_map(|figure| figure.speed());
        let speed = plain_speeds.filter(|speed| *speed < line_speed).min();

        // A text that begins with `MAX` and a plain figure has settled what its others mean.
        let is_settled = matches!(opening, Some(Figure::Plain(_)));
        let has_unclear_figure = !is_settled && written.contains(&Figure::Unclear);
        // The part that was left out may have held any speed.
        let is_cut_short = text.ends_with(CUT);
        let lacks_figure =
            has_unclear_figure || is_cut_short || may_hold_lower_speed(text, speed, line_speed);
        Self { speed, lacks_figure }
    }
}

/// Tells whether the words may call for less than `speed`, so that `speed` cannot be the figure that
/// was in doubt. Where they have a limit of their own, that figure is lower than the limit.
pub fn calls_for_less(text: &str, own_limit: Option<Speed>, speed: Speed) -> bool {
    if own_limit.is_some_and(|own_limit| own_limit <= speed) {
        return true;
    }
    let lower = with_figures_set_apart(text);
    let words: Vec<_> = words_of(&lower, &[' ', ',', ';', '(']).collect();
    if own_limit.is_some() && has_lower_figure(&words, Some(speed), speed) {
        return true;
    }
    if calls_for_walking(&lower) || words.windows(2).any(is_zero_speed) {
        return speed > WALKING_PACE;
    }
    if has_slow_word(&words) && speed > FASTEST_SLOW_WORD {
        return true;
    }
    // Either end of a range may be the speed that was meant.
    let first_ends: Vec<_> =
        words.iter().filter(|word| !is_misspelt_figure(word)).copied().collect();
    let last_ends: Vec<_> = first_ends.iter().map(|word| last_end_of_range(word)).collect();
    has_lower_figure(&first_ends, Some(speed), speed)
        || has_lower_figure(&last_ends, Some(speed), speed)
}

fn is_zero_speed(pair: &[&str]) -> bool {
    matches!(pair, ["0", unit] if vocabulary::words().speed.metric_units.has(unit))
}

/// The letter O may stand for a zero, and the figure before it then says nothing.
fn is_misspelt_figure(word: &str) -> bool {
    let (digits, rest) = split_digits(word);
    !digits.is_empty() && rest.starts_with('o')
}

/// Gives `10km/h` of `5-10km/h`, and any other word as it is.
fn last_end_of_range(word: &str) -> &str {
    match split_digits(word).1.strip_prefix(RANGE_SIGNS) {
        Some(end) if end.starts_with(is_digit) => end,
        _ => word,
    }
}
