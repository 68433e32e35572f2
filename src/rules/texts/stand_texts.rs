//! What is said of a unit that has been told not to move.

use crate::rules::checks::details;
use crate::rules::decision::Decision;
use crate::rules::texts::describe;
use crate::rules::{Arg, Permit, Phrase, Stand, say};
use crate::site::Site;

/// Says why a unit stands, and where if that is known.
pub fn stand_text(site: &Site, stand: &Stand) -> Phrase {
    match stand {
        Stand::Stopped { place, details } => {
            let mut parts = describe::detail_texts(site, details, true);
            if place.is_empty() {
                return say::stands_somewhere(Arg::list(parts));
            }
            parts.insert(0, place.into());
            say::stands_at(Arg::list(parts))
        }
        Stand::Ordered { unit } => say::stands_for(unit),
        Stand::Surrendered => say::stands_for_relief(),
    }
}

/// Asks for the words that would complete a stop report. Help is sent only to one that is complete.
pub fn stop_lacks(site: &Site, stand: &Stand) -> Option<Phrase> {
    let Stand::Stopped { place, details } = stand else { return None };
    let missing = details::words_for_missing(site, &site.stopped_needs, details);
    if place.is_empty() {
        return Some(say::stop_lacks_place(Arg::run(missing)));
    }
    if !missing.is_empty() {
        return Some(say::stop_lacks_details(Arg::run(missing)));
    }
    None
}

/// Names the partners on the permit's own sections, and those that stand in one that it keeps clear.
pub fn beside_partner(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let mut texts = Vec::new();
    for &number in &permit.ties.partners {
        let Some(partner) = decision.here().permit(number) else { continue };
        let place = match &partner.stand {
            Some(stop @ Stand::Stopped { .. }) => Some(stand_text(decision.site, stop)),
            _ => None,
        };
        if partner.overlaps(permit) {
            texts.push(say::beside(&partner.request.unit, number, place));
        } else {
            texts.push(say::meets_permit(
                &partner.request.unit,
                number,
                Arg::list(&partner.sections),
            ));
            texts.extend(place);
        }
    }
    if texts.is_empty() {
        return None;
    }
    Some(say::verbatim(Arg::run(texts)))
}
