//! The reading of speeds in people's own words. Those words are never changed: where they hold
//! another figure, the one limit is stated before them.

mod figure;
mod maximum;
mod scan;

pub use figure::{Figure, figures};
pub use maximum::{is_bare_limit, maxima};

use super::{Arg, CUT, Phrase, Restriction, say};
use crate::site::{Site, Speed, SpeedUnit};
use figure::names_unit;
use maximum::opening_maximum;
use scan::{Scan, WALKING_PACE};

/// No word in a language's list of `slow` ones stands for a higher figure.
const FASTEST_SLOW_WORD: u32 = 15;

/// What someone's words say of speed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limit {
    /// The lowest plain figure below the line's speed.
    pub speed: Option<Speed>,
    /// They may hold a lower speed, which could not be read.
    pub lacks_figure: bool,
}

impl Limit {
    pub fn read(text: &str, site: &Site) -> Self {
        let line_speed = site.line_speed();
        let opening = opening_maximum(text, site);
        let mut written = figures(text, site);
        written.extend(opening);
        written.extend(maxima(text, site).into_iter().map(Figure::Plain));

        let lowest = written.iter().filter_map(|figure| figure.speed()).min();

        // A text that begins with `MAX` and a plain figure has settled what its others mean.
        let is_settled = matches!(opening, Some(Figure::Plain(_)));
        let has_unclear_figure = !is_settled && written.contains(&Figure::Unclear);
        // The part that was left out may have held any speed.
        let is_cut_short = text.ends_with(CUT);
        // A speed that is too high to be a limit must not hide a lower figure beside it.
        let ceiling = lowest.unwrap_or(line_speed).min(line_speed);
        Self {
            speed: lowest.filter(|lowest| *lowest < line_speed),
            lacks_figure: has_unclear_figure || is_cut_short || may_mean_less(text, ceiling, site),
        }
    }
}

/// Says which unit the site counts in, where a warning is in doubt and names the other.
pub fn note_on_unit(restriction: &Restriction, site: &Site) -> Option<Phrase> {
    let reason = Arg::from(restriction.reason.clone());
    let names_other = reason
        .written()
        .iter()
        .any(|text| names_unit(text, site.speeds_in.other(), &site.words().speed));
    if !restriction.lacks_figure || !names_other {
        return None;
    }
    Some(say::speeds_are_in(site.speeds_in.symbol()))
}

/// Tells whether the words may hold a speed below `ceiling`, which is the lowest that was read in them.
fn may_mean_less(text: &str, ceiling: Speed, site: &Site) -> bool {
    let scan = Scan::of(text, site);
    if scan.calls_for_walking && ceiling > WALKING_PACE {
        return true;
    }
    if scan.lowest_in_other_unit.is_some_and(|lowest| lowest < ceiling) {
        return true;
    }
    let has_unread_speed = scan.has_slow_word || scan.has_lone_unit || scan.has_difference;
    scan.speaks_of_speed && (scan.has_figure_below(ceiling) || has_unread_speed)
}

/// Gives the limit of words that are `MAX 10` or `10 km/h`, and nothing else.
pub fn sole_limit(text: &str, site: &Site) -> Option<Speed> {
    let is_sole = is_bare_limit(text, site) || is_bare_limit(&format!("max {text}"), site);
    let limit = Limit::read(text, site);
    if is_sole && !limit.lacks_figure { limit.speed } else { None }
}

/// Tells whether the words are such a limit, but in the unit that is not the site's.
pub fn is_limit_in_other_unit(text: &str, site: &Site) -> bool {
    let lower = text.to_lowercase();
    let mut spellings = site.speeds_in.other().spellings(&site.words().speed);
    let figure = spellings.find_map(|unit| lower.strip_suffix(unit));
    figure.is_some_and(|it| is_bare_limit(it, site) || is_bare_limit(&format!("max {it}"), site))
}

/// Tells whether words with no figure may still hold a speed. So may any that were cut short.
pub fn may_hold_speed_in_letters(text: &str, site: &Site) -> bool {
    let scan = Scan::of(text, site);
    scan.calls_for_walking || scan.has_slow_word || scan.has_lone_unit || text.ends_with(CUT)
}

/// Tells whether this is the very speed that the words name.
pub fn names_speed(text: &str, speed: Speed, site: &Site) -> bool {
    Scan::of(text, site).lowest_named == Some(speed)
}

/// Tells whether words that were in doubt may call for less than `answer`, which a bare `MAX` gives.
/// Where they have a limit of their own, the figure in doubt is lower than that.
pub fn calls_for_less(text: &str, own_limit: Option<Speed>, answer: Speed, site: &Site) -> bool {
    if own_limit.is_some_and(|own_limit| own_limit <= answer) {
        return true;
    }
    let scan = Scan::of(text, site);
    // Nobody can tell what speed stood in the part that was left out.
    if (scan.calls_for_walking || text.ends_with(CUT)) && answer > WALKING_PACE {
        return true;
    }
    let unit_of_words = if names_unit(text, SpeedUnit::Kmh, &site.words().speed) {
        SpeedUnit::Kmh
    } else {
        site.speeds_in
    };
    if scan.has_slow_word && answer > unit_of_words.speed(FASTEST_SLOW_WORD) {
        return true;
    }
    if scan.lowest_named.is_some_and(|lowest| lowest < answer) {
        return true;
    }
    // Zero is no speed to run at, and only a walking pace can answer it.
    let as_speed = |figure: &Speed| if *figure == Speed::STOP { WALKING_PACE } else { *figure };
    scan.unexplained.iter().any(|figure| as_speed(figure) < answer)
}
