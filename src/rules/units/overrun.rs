//! A crew's own words may put its unit where no permit protects it: after an overrun, a roll back or
//! a wrongly set route. That is a sighting, and whoever is bound there is stopped.

use super::{lookup, reach, sighting, warning};
use crate::rules::decision::Decision;
use crate::rules::procedures::alarm;
use crate::rules::{Cause, Permit, PermitNumber, Reach, say};
use crate::site::{Location, PersonId, UnitId};

/// The permit that a crew speaks under, and all the track that its unit had leave to be on.
struct Leave<'a> {
    permit: PermitNumber,
    unit: &'a UnitId,
    crew: &'a PersonId,
    reach: Reach,
}

/// `own` are the crew's permits that are out.
pub fn note_under_permits(decision: &mut Decision, own: &[Permit], words: &str) {
    let (site, Some(latest)) = (decision.site, own.last()) else { return };
    let reach = own.iter().fold(latest.reach(), |all, held| all.widened_by(&held.reach()));
    let is_protected = |location: &Location| {
        own.iter().any(|held| {
            // A place that the crew has reported passed is given up, though a held section ends there.
            let is_given_up = held.ties.is_past_origin && !held.reach().includes(location);
            held.needs(location)
                || (reach::lies_along(site, &held.reach(), location) && !is_given_up)
        })
    };
    let leave =
        Leave { permit: latest.number, unit: &latest.request.unit, crew: &latest.holder, reach };
    note_beyond(decision, &leave, words, is_protected);
}

/// The same under whatever permits the crew has out, or else its last one.
pub fn note_from_crew(decision: &mut Decision, crew: &PersonId, words: &str) {
    let own = decision.permits(|permit| permit.holder == *crew && permit.is_out());
    if !own.is_empty() {
        note_under_permits(decision, &own, words);
        return;
    }
    let Some(past) = lookup::last_run_of(decision.here(), crew).cloned() else {
        return;
    };
    let Some((trip, _)) = &past.ran else { return };
    let leave = Leave { permit: past.number, unit: &trip.unit, crew, reach: past.reach.clone() };
    note_beyond(decision, &leave, words, |location| past.reach.includes(location));
}

fn note_beyond(
    decision: &mut Decision,
    leave: &Leave,
    words: &str,
    is_protected: impl Fn(&Location) -> bool,
) {
    let site = decision.site;
    let mut meant = site.locations_meant(words);
    // A distance that two branches share is on the crew's own, if either is.
    meant.retain(|either| !either.iter().any(|location| is_protected(location)));
    for location in meant.concat() {
        warning::change_and_warn(decision, leave.unit, |decision| {
            for at in reach::toward(site, &leave.reach, location).locations() {
                if !leave.reach.includes(at) && !site.is_stabling(at) {
                    sighting::sight(decision, leave.unit, at, leave.crew);
                }
            }
            let text = say::alarm_strayed(leave.unit, location, leave.permit);
            alarm::raise(decision, Cause::Strayed(leave.unit.clone()), text);
        });
    }
}
