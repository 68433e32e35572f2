//! The reading of speeds in people's own words. Those words are never changed: where they hold
//! another figure, the one limit is stated before them.

mod answer;
mod doubt;
mod figure;
mod maximum;

pub use answer::calls_for_less;
pub use figure::{Figure, figures};
pub use maximum::{is_bare_limit, maxima};

use super::CUT;
use crate::site::Speed;
use doubt::may_hold_lower_speed;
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
        // A speed that is too high to be a limit must not hide a lower figure beside it.
        let lowest_named = written.iter().filter_map(|figure| figure.speed()).min();
        let ceiling = lowest_named.map(|named| named.min(line_speed));
        let lacks_figure =
            has_unclear_figure || is_cut_short || may_hold_lower_speed(text, ceiling, line_speed);
        Self { speed, lacks_figure }
    }
}
