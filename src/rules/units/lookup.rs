//! What the record says of a unit, and who left it so. Nothing here changes the state.

use super::{course, reach};
use crate::rules::decision::Decision;
use crate::rules::{
    Past, Permit, PermitNumber, Reach, Request, RequestDraft, Sighting, SiteState, Unit,
    Whereabouts,
};
use crate::site::{Location, Person, PersonId, Site, UnitId};

/// Returns the permit whose end wrote the unit's record, while the gateway remembers it.
pub fn last_permit<'h>(here: &'h SiteState, unit: &Unit) -> Option<&'h Past> {
    here.past(unit.left_by?)
}

/// Returns the holder of the permit that left the unit where it is.
pub fn last_crew<'h>(here: &'h SiteState, unit: &Unit) -> Option<&'h PersonId> {
    Some(&last_permit(here, unit)?.holder)
}

/// Returns what the permit that left the unit was for, if that permit came into force.
pub fn last_request<'h>(here: &'h SiteState, unit: &Unit) -> Option<&'h Request> {
    let (request, _) = last_permit(here, unit)?.ran.as_ref()?;
    Some(request)
}

/// Tells whether the unit was left by shunting or works in this section.
pub fn last_worked_in(here: &SiteState, unit: &Unit, section: &Location) -> bool {
    last_request(here, unit).is_some_and(|request| request.to == section)
}

/// Returns the record that this permit wrote, while it still stands. Works with `WAS` carry a record
/// over to a new number, so there may be two. One that is unplaced is then the graver.
pub fn unit_left_by<'d>(decision: &'d Decision, number: PermitNumber) -> Option<&'d Unit> {
    let records = decision.here().units.iter().filter(|unit| unit.left_by == Some(number));
    records.map(AsRef::as_ref).min_by_key(|unit: &&Unit| !unit.is_unplaced())
}

/// Returns the last of this person's ended permits that came into force.
pub fn last_run_of<'h>(here: &'h SiteState, person: &PersonId) -> Option<&'h Past> {
    here.past
        .iter()
        .map(AsRef::as_ref)
        .rfind(|past: &&Past| past.holder == *person && past.ran.is_some())
}

/// Returns the unit that this person last gave back, with that permit, while the record is as the
/// permit left it.
pub fn last_unit_of<'d>(decision: &'d Decision, person: &Person) -> Option<(&'d Unit, &'d Past)> {
    let last = last_run_of(decision.here(), &person.name)?;
    Some((unit_left_by(decision, last.number)?, last))
}

/// Returns the record of the unit that a draft is for, under its old number if it gives one.
pub fn record_for<'d>(decision: &'d Decision, draft: &RequestDraft) -> Option<&'d Unit> {
    decision.here().unit(draft.was.as_ref().unwrap_or(&draft.unit))
}

pub fn is_recorded_at(here: &SiteState, name: &UnitId, location: &Location) -> bool {
    here.unit(name).is_some_and(|unit| unit.is_at(location))
}

pub fn is_from_today(decision: &Decision, unit: &Unit) -> bool {
    decision.site.date_at(unit.since) == decision.site.date_at(decision.now.at)
}

pub fn is_stabled(site: &Site, unit: &Unit) -> bool {
    unit.location().is_some_and(|place| site.is_stabling(place))
}

/// Tells whether any permit is out for this unit.
pub fn is_out(here: &SiteState, name: &UnitId) -> bool {
    here.permits_of(name).next().is_some()
}

pub fn is_out_under_another(here: &SiteState, permit: &Permit) -> bool {
    here.permits_of(&permit.request.unit).any(|own| own.number != permit.number)
}

/// Tells whether the record has this unit placed where the permit begins.
pub fn stands_at_origin(site: &Site, permit: &Permit, unit: &Unit) -> bool {
    unit.location().is_some_and(|location| course::sets_out_from(site, permit, location))
}

/// Tells whether the gateway knew the permit's unit, by this number, to be at the origin or
/// thereabouts.
pub fn is_known_at_origin(decision: &Decision, permit: &Permit) -> bool {
    if is_out_under_another(decision.here(), permit) {
        return true;
    }
    let Some(unit) = decision.here().unit(&permit.request.unit) else { return false };
    unit.is_unplaced() || stands_at_origin(decision.site, permit, unit)
}

/// Tells whether a sound record has the permit's unit, by this number, at the origin.
pub fn is_vouched_for(decision: &Decision, permit: &Permit) -> bool {
    is_known_at_origin(decision, permit)
        && decision.here().unit(&permit.request.unit).is_some_and(|own| !own.is_void)
}

/// Returns where a unit will be once its permit `own` is done. If a later permit has come back
/// first, that one decides, and the result is `None` where it has left the unit unplaced.
pub fn bound_for<'p>(decision: &'p Decision, own: &'p Permit) -> Option<&'p Location> {
    match decision.here().unit(&own.request.unit) {
        Some(unit) if unit.left_by > Some(own.number) => unit.location(),
        _ => Some(&own.request.to),
    }
}

/// Finds a unit that this crew left unplaced near the origin of a trip, where they ask under the
/// number of another that is on record. They may be giving their own unit that number.
pub fn own_unplaced_unit<'d>(
    decision: &'d Decision,
    permit: &Permit,
) -> Option<(&'d Unit, &'d Reach)> {
    let (site, here) = (decision.site, decision.here());
    if !course::is_trip(site, permit) || here.unit(&permit.request.unit).is_none() {
        return None;
    }
    for unit in here.idle_units() {
        if let Whereabouts::Unplaced(its_reach) = &unit.whereabouts
            && !permit.is_for(&unit.name)
            && last_crew(here, unit) == Some(&permit.holder)
            && reach::lies_along(site, its_reach, &permit.request.from)
        {
            return Some((unit, its_reach));
        }
    }
    None
}

/// Returns a record as one sighting for each place and section that it covers.
pub fn as_sightings(here: &SiteState, unit: &Unit) -> Vec<Sighting> {
    let crew = last_crew(here, unit);
    let sighting_at = |location: &Location| Sighting {
        unit: unit.name.clone(),
        at: location.clone(),
        by: crew.cloned().unwrap_or_default(),
        since: unit.since,
    };
    unit.locations().into_iter().map(sighting_at).collect()
}
