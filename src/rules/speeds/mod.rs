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
use doubt::{WALKING_PACE, calls_for_walking, has_lower_figure, may_hold_lower_speed};
use figure::{RANGE_SIGNS, whole_number, words_of};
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

/// Tells whether the words call for less than `speed`. Where they have a limit of their own, the figure
/// that was in doubt is lower than that limit.
pub fn calls_for_less(text: &str, own_limit: Option<Speed>, speed: Speed) -> bool {
    let known = &vocabulary::words().speed;
    let lower = text.to_lowercase();
    let words: Vec<_> = words_of(&lower, &[' ', ',', ';']).collect();
    if let Some(own_limit) = own_limit
        && (own_limit <= speed || has_lower_figure(&words, Some(speed), own_limit))
    {
        return true;
    }
    let is_zero = |pair: &[&str]| matches!(pair, ["0", unit] if known.metric_units.has(unit));
    if calls_for_walking(&lower) || words.windows(2).any(is_zero) {
        return speed > WALKING_PACE;
    }
    words.windows(2).filter_map(speed_in_other_terms).any(|named| named < speed)
}

/// Reads two words such as `speed 10`, `10 mph`, or the upper end of `5-10 km/h`.
fn speed_in_other_terms(pair: &[&str]) -> Option<Speed> {
    const KM_IN_100_MILES: u32 = 161;
    let known = &vocabulary::words().speed;
    let kmh = match pair {
        [name, figure] if known.names.has(name) => whole_number(figure)?,
        [figure, unit] if known.mile_units.has(unit) => {
            whole_number(figure)? * KM_IN_100_MILES / 100
        }
        [range, unit] if known.metric_units.has(unit) => {
            whole_number(range.rsplit(RANGE_SIGNS).next()?)?
        }
        _ => return None,
    };
    Some(Speed::from_kmh(kmh))
}
