//! Where within a station a unit may be, when its record or its request names only the station.

use super::{course, lookup};
use crate::rules::checks::kinds;
use crate::rules::decision::Decision;
use crate::rules::{Permit, Request, RequestDraft, Unit};
use crate::site::{Location, Person, PlaceId, SectionId, Site, Verb};

/// A shunter that is only known to be at the station may have to cross any of its sections. The
/// result is those sections, where its crew must say which of them it is in.
pub fn sections_to_ask_about(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
) -> Option<Vec<SectionId>> {
    let station = decision.site.station_of(&draft.to)?;
    let names_another_origin = draft.from.as_ref().is_some_and(|from| from != station);
    if draft.verb != Verb::Take || names_another_origin {
        return None;
    }
    let is_only_known_at_station = likely_record(decision, person, draft)
        .is_some_and(|unit| unit.is_at(station) && area_entered(decision, unit).is_none());
    let is_in_doubt = is_only_known_at_station
        || (draft.from.is_some() && may_be_in_another_area(decision, person, draft));
    if !is_in_doubt {
        return None;
    }
    let sections: Vec<_> = decision.site.sections_within(station).cloned().collect();
    if sections.len() > 1 { Some(sections) } else { None }
}

/// A number that is not on record may be a new one for the unit that this crew last had.
fn likely_record<'d>(
    decision: &'d Decision,
    person: &Person,
    draft: &RequestDraft,
) -> Option<&'d Unit> {
    let record = lookup::record_for(decision, draft);
    if record.is_some() || draft.is_new {
        return record;
    }
    let (last, _) = lookup::last_unit_of(decision, person)?;
    Some(last)
}

/// A new number must not hide that the locomotive which this crew last had is in another area.
pub fn may_be_in_another_area(decision: &Decision, person: &Person, draft: &RequestDraft) -> bool {
    let Some((last, _)) = lookup::last_unit_of(decision, person) else { return false };
    let has_said_which_unit = draft.was.is_some() || draft.is_new;
    if has_said_which_unit || last.is_called(&draft.unit) {
        return false;
    }
    let is_in_another_section =
        last.location().is_some_and(|at| decision.site.section(at).is_some() && at != draft.to);
    is_in_another_section || areas_around(decision, last).iter().any(|area| **area != draft.to)
}

/// Returns the area that a unit at a station came in to: the only one that its trip there had kept
/// clear for it.
pub fn area_entered<'d>(decision: &'d Decision, unit: &Unit) -> Option<&'d SectionId> {
    match areas_kept_for(decision, unit)?.as_slice() {
        [area] => Some(area),
        _ => None,
    }
}

/// Lists the areas that a unit may stand in, where its record names only their station.
fn areas_around<'d>(decision: &'d Decision, unit: &Unit) -> Vec<&'d SectionId> {
    if let Some(areas) = areas_kept_for(decision, unit) {
        return areas;
    }
    let mut areas = Vec::new();
    for section in &decision.site.sections {
        let id = &*section.id;
        // An area is a section that the site has a permit for shunting in.
        if is_at_station_of(decision.site, unit, id) && has_kind_between(decision, id, id) {
            areas.push(id);
        }
    }
    areas
}

/// Lists the areas of a unit's station that a trip kept clear for it. The result is `None` if no
/// trip brought it there.
fn areas_kept_for<'d>(decision: &'d Decision, unit: &Unit) -> Option<Vec<&'d SectionId>> {
    let request = lookup::last_request(decision.here(), unit)?;
    if !course::asks_for_trip(decision.site, request) {
        return None;
    }
    let mut trip = Permit { request: request.clone(), ..Permit::default() };
    trip.kind = kinds::for_request(decision, &trip)?.id.to_string();
    let mut areas = kinds::sections_kept_clear(decision, &trip);
    areas.retain(|area| is_at_station_of(decision.site, unit, area));
    Some(areas)
}

fn is_at_station_of(site: &Site, unit: &Unit, section: &SectionId) -> bool {
    site.station_of(section).is_some_and(|station| unit.is_at(station))
}

/// Whatever track a trip names, its unit must first get there from where it stands. Even a void
/// record may be right about that.
pub fn keep_clear_around(decision: &Decision, permit: &mut Permit) {
    let site = decision.site;
    if !course::is_trip(site, permit) || site.section(&permit.request.from).is_some() {
        return;
    }
    let station = PlaceId::from(permit.request.from.as_ref());
    for unit in records_it_may_have(decision, permit) {
        let mut areas = areas_around(decision, unit);
        areas.retain(|area| site.station_of(area) == Some(&station));
        areas.extend(site.sections_within(&station).filter(|id| unit.is_at(id)));
        for area in areas {
            if !permit.needs(area) && !permit.ties.may_be_in.includes(area) {
                permit.ties.keeps_clear.push(area.clone());
            }
        }
    }
}

/// Lists the records under the permit's numbers. With none, the crew may be giving its last unit a
/// new number.
fn records_it_may_have<'d>(decision: &'d Decision, permit: &Permit) -> Vec<&'d Unit> {
    let units = decision.here().units.iter().map(AsRef::as_ref);
    let mut records: Vec<&Unit> = units.filter(|unit: &&Unit| permit.is_for(&unit.name)).collect();
    if records.is_empty()
        && !permit.ties.is_new
        && let Some(crew) = decision.railway.people.named(&permit.holder)
        && let Some((last, _)) = lookup::last_unit_of(decision, crew)
    {
        records.push(last);
    }
    records
}

/// A permit that names no track of a place may use any. Where the site counts the tracks there,
/// that count is no assurance beside a crew that holds one of them.
pub fn keep_unassigned_tracks_clear(site: &Site, permit: &mut Permit) {
    for place in site.places.iter().filter(|place| place.tracks.is_some()) {
        for track in course::tracks_it_may_use(site, permit, place) {
            if !permit.needs(track) {
                permit.ties.keeps_clear.push(track.clone());
            }
        }
    }
}

/// Tells whether the site has a kind of permit for a `TAKE` between these two.
pub fn has_kind_between(decision: &Decision, from: &Location, to: &Location) -> bool {
    let (from, to) = (from.clone(), to.clone());
    let request = Request { verb: Verb::Take, from, to, ..Request::default() };
    kinds::for_request(decision, &Permit { request, ..Permit::default() }).is_some()
}
