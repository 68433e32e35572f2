//! The speed that holds for a permit, and when it must be said before all else.

use crate::rules::decision::Decision;
use crate::rules::speeds::{Figure, figures, maxima};
use crate::rules::{Arg, Permit, Restriction};
use crate::site::{Site, Speed};

/// Gives the lowest figure anywhere on the permit.
pub fn of_permit(decision: &Decision, permit: &Permit) -> Speed {
    let located = lower_stretches(decision, permit).into_iter().filter_map(|it| it.speed);
    located.fold(throughout(decision, permit), Speed::min)
}

/// Gives the speed that holds wherever no limit has a stretch of its own.
pub fn throughout(decision: &Decision, permit: &Permit) -> Speed {
    match on_whole_site(decision) {
        Some(limit) => limit.min(permit.terms.speed),
        None => permit.terms.speed,
    }
}

pub fn on_whole_site(decision: &Decision) -> Option<Speed> {
    let everywhere = decision.here().restrictions.iter().filter(|it| it.stretch.is_none());
    everywhere.filter_map(|restriction| restriction.speed).min()
}

/// Lists the stretches on which the permit must go slower than elsewhere, the slowest first.
pub fn lower_stretches<'d>(decision: &'d Decision, permit: &Permit) -> Vec<&'d Restriction> {
    let elsewhere = throughout(decision, permit);
    let is_lower = |restriction: &&Restriction| {
        restriction.stretch.is_some()
            && restriction.speed.is_some_and(|speed| speed < elsewhere)
            && touches(decision.site, restriction, permit)
    };
    decision.here().strictest_first().filter(is_lower).collect()
}

/// A stretch that the site file can no longer place touches every permit.
pub fn touches(site: &Site, restriction: &Restriction, permit: &Permit) -> bool {
    let Some(stretch) = &restriction.stretch else { return true };
    let Some(sections) = site.sections_under(stretch) else { return true };
    // A site may have a kind that does not hold all the track that it runs over.
    let route = site.route(&permit.request.stops()).unwrap_or_default();
    sections.iter().any(|id| permit.holds(id) || route.contains(id))
}

/// Gives the figure that a holder reads back for a restriction, if that names one.
pub fn speed_under(decision: &Decision, permit: &Permit, restriction: u32) -> Option<Speed> {
    match decision.here().restriction(restriction) {
        Some(Restriction { speed: Some(_), .. }) => Some(of_permit(decision, permit)),
        _ => None,
    }
}

/// Tells whether a warning's speed is still unknown. Any figure could then be far above the one that was meant.
pub fn is_unsettled(decision: &Decision) -> bool {
    decision.here().restrictions.iter().any(|restriction| restriction.lacks_figure)
}

/// Gives the speed [`throughout`] where it must be said before `words`, since a higher speed beside
/// a lower one gets misread.
pub fn limit_before(decision: &Decision, permit: &Permit, words: &Arg) -> Option<Speed> {
    let restrictions = &decision.here().restrictions;
    let (limit, site) = (throughout(decision, permit), decision.site);
    let texts = words.written();
    let written: Vec<Figure> = texts.iter().flat_map(|text| figures(text, site)).collect();
    // A crossing's warning has its figure in the gateway's own words, and so has a stretch's.
    let at_crossings = restrictions.iter().filter(|restriction| restriction.crossing.is_some());
    let crossing_speeds: Vec<Speed> = at_crossings.filter_map(|warning| warning.speed).collect();
    let has_faster_stretch = restrictions.iter().any(|it| {
        it.stretch.is_some() && it.speed > Some(limit) && touches(decision.site, it, permit)
    });

    let is_harmless = |figure: &Figure| matches!(figure, Figure::Plain(speed) if *speed <= limit);
    let could_mislead = !written.iter().all(is_harmless)
        || texts.iter().flat_map(|text| maxima(text, site)).any(|speed| speed > limit)
        || crossing_speeds.iter().any(|&speed| speed > limit)
        || has_faster_stretch;
    let is_lowered = limit < permit.terms.speed;
    let is_said =
        written.first() == Some(&Figure::Plain(limit)) || crossing_speeds.contains(&limit);
    if could_mislead || (is_lowered && !is_said) {
        return Some(limit);
    }
    None
}
