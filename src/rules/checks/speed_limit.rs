//! The speed that holds for a permit, and when it must be said before all else.

use crate::rules::decision::Decision;
use crate::rules::speeds::{Figure, figures, maxima};
use crate::rules::{Arg, Permit, Phrase, Restriction, say};
use crate::site::Speed;

/// The lowest figure holds for the whole permit.
pub fn of_permit(decision: &Decision, permit: &Permit) -> Speed {
    match lowest_limit(decision) {
        Some(limit) => limit.min(permit.terms.speed),
        None => permit.terms.speed,
    }
}

pub fn lowest_limit(decision: &Decision) -> Option<Speed> {
    decision.here().restrictions.iter().filter_map(|restriction| restriction.speed).min()
}

/// Gives the figure that a holder reads back for a restriction, if that names one.
pub fn speed_under(decision: &Decision, permit: &Permit, restriction: u32) -> Option<Speed> {
    match decision.here().restriction(restriction) {
        Some(Restriction { speed: Some(_), .. }) => Some(of_permit(decision, permit)),
        _ => None,
    }
}

/// Gives the permit's limit where it must be said before `words`, since a higher speed beside a
/// lower one gets misread.
pub fn limit_before(decision: &Decision, permit: &Permit, words: &Arg) -> Option<Phrase> {
    let restrictions = &decision.here().restrictions;
    // Any figure here could be far above the one that was meant.
    if restrictions.iter().any(|restriction| restriction.lacks_figure) {
        return Some(say::limit_unsettled());
    }
    let (limit, site) = (of_permit(decision, permit), decision.site);
    let texts = words.written();
    let written: Vec<Figure> = texts.iter().flat_map(|text| figures(text, site)).collect();
    // A crossing's warning has its figure in the gateway's own words.
    let at_crossings = restrictions.iter().filter(|restriction| restriction.crossing.is_some());
    let crossing_speeds: Vec<Speed> = at_crossings.filter_map(|warning| warning.speed).collect();

    let is_harmless = |figure: &Figure| matches!(figure, Figure::Plain(speed) if *speed <= limit);
    let could_mislead = !written.iter().all(is_harmless)
        || texts.iter().flat_map(|text| maxima(text, site)).any(|speed| speed > limit)
        || crossing_speeds.iter().any(|&speed| speed > limit);
    let is_lowered = limit < permit.terms.speed;
    let is_said =
        written.first() == Some(&Figure::Plain(limit)) || crossing_speeds.contains(&limit);
    if could_mislead || (is_lowered && !is_said) {
        return Some(say::limit_first(site.show_speed(limit)));
    }
    None
}
