//! The speed that holds for a permit, and when it must be said before all else.

use crate::rules::decision::Decision;
use crate::rules::speeds::{Figure, figures, maxima};
use crate::rules::{Arg, Permit, Phrase, say};
use crate::site::Speed;

/// The lowest figure holds for the whole permit.
pub fn of_permit(decision: &Decision, permit: &Permit) -> Speed {
    lowest_limit(decision).map_or(permit.terms.speed, |limit| limit.min(permit.terms.speed))
}

pub fn lowest_limit(decision: &Decision) -> Option<Speed> {
    decision.here().restrictions.iter().filter_map(|restriction| restriction.speed).min()
}

/// The figure that a holder reads back for a restriction, if it names one.
pub fn speed_under(decision: &Decision, permit: &Permit, restriction: u32) -> Option<Speed> {
    decision.here().restriction(restriction)?.speed.map(|_| of_permit(decision, permit))
}

/// The permit's limit, to be said before `words` unless they begin with that very figure. A
/// higher speed beside a lower one gets misread.
pub fn limit_before(decision: &Decision, permit: &Permit, words: &Arg) -> Option<Phrase> {
    // Any figure here could be far above the one that was meant.
    if decision.here().restrictions.iter().any(|restriction| restriction.lacks_figure) {
        return Some(say::limit_unsettled());
    }
    let speed = of_permit(decision, permit);
    let line_speed = decision.site.line_speed();
    let written: Vec<_> =
        words.written().into_iter().flat_map(|text| figures(text, line_speed.kmh())).collect();
    let could_mislead =
        |figure: &Figure| !matches!(figure, Figure::Kmh(kmh) if *kmh <= speed.kmh());
    // A crossing's warning has its figure in the gateway's own words.
    let mut of_crossings = decision.here().restrictions.iter().filter(|r| r.crossing.is_some());
    let is_said = written.first() == Some(&Figure::Kmh(speed.kmh()))
        || of_crossings.clone().any(|crossing| crossing.speed == Some(speed));
    let is_needed = written.iter().any(could_mislead)
        || words.written().into_iter().flat_map(maxima).any(|kmh| kmh > speed.kmh())
        || of_crossings.any(|crossing| crossing.speed.is_some_and(|kmh| kmh > speed))
        || (speed < permit.terms.speed && !is_said);
    is_needed.then(|| say::limit_first(speed))
}
