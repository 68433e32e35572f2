//! Where within a station a unit may be, when its record or its request names only the station.

use super::origin;
use crate::rules::checks::encounter::tracks_it_may_use;
use crate::rules::decision::Decision;
use crate::rules::procedures::outline;
use crate::rules::{Permit, Request, RequestDraft, Unit};
use crate::site::{Location, Person, PlaceId, SectionId, Site, Verb};

/// A shunter that is only known to be at the station may have to cross any of its sections.
pub fn sections_to_ask_about(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
) -> Option<Vec<SectionId>> {
    let station = decision.site.station_of(&draft.to)?;
    if draft.verb != Verb::Take || draft.from.as_ref().is_some_and(|from| from != station) {
        return None;
    }
    let is_vague =
        |unit: &Unit| unit.location() == Some(station) && area_entered(decision, unit).is_none();
    let last =
        origin::last_unit_of(decision, person).filter(|_| !draft.is_new).map(|(unit, _)| unit);
    let is_in_doubt = origin::record_for(decision, draft).or(last).is_some_and(is_vague)
        || (draft.from.is_some() && origin::may_be_in_another_area(decision, person, draft));
    let sections: Vec<_> = decision.site.sections_within(station).cloned().collect();
    (is_in_doubt && sections.len() > 1).then_some(sections)
}

/// For a unit at a place of several areas: the one that its trip there had kept clear for it.
pub fn area_entered<'d>(decision: &'d Decision, unit: &Unit) -> Option<&'d SectionId> {
    match areas_kept_for(decision, unit)?.as_slice() {
        [area] => Some(area),
        _ => None,
    }
}

/// The areas that a unit may stand in, where its record names only their station.
pub fn areas_around<'d>(decision: &'d Decision, unit: &Unit) -> Vec<&'d SectionId> {
    if let Some(areas) = areas_kept_for(decision, unit) {
        return areas;
    }
    let sections = decision.site.sections.iter().map(|section| &*section.id);
    sections
        .filter(|id| is_at_station_of(decision.site, unit, id))
        .filter(|id| has_kind(decision, id, id))
        .collect()
}

/// Those of its station that a trip kept clear for the unit. `None` if no trip brought it there.
fn areas_kept_for<'d>(decision: &'d Decision, unit: &Unit) -> Option<Vec<&'d SectionId>> {
    let (request, _) = decision.here().past(unit.left_by?)?.ran.as_ref()?;
    let mut trip = Permit { request: request.clone(), ..Permit::default() };
    if !outline::is_trip(decision.site, &trip) {
        return None;
    }
    trip.kind = outline::kind_for(decision, &trip)?.id.to_string();
    let mut areas = outline::kept_clear_by(decision, &trip);
    areas.retain(|area| is_at_station_of(decision.site, unit, area));
    Some(areas)
}

fn is_at_station_of(site: &Site, unit: &Unit, section: &SectionId) -> bool {
    site.station_of(section).is_some_and(|station| unit.location() == Some(station))
}

/// Whatever track a trip names, its unit must first get there from where it stands. Even a void
/// record may be right about that.
pub fn keep_clear_around(decision: &Decision, permit: &mut Permit) {
    let station = PlaceId::from(permit.request.from.as_ref());
    if !outline::is_trip(decision.site, permit) || decision.site.section(&station).is_some() {
        return;
    }
    let mut areas = Vec::new();
    let mut own: Vec<&Unit> = decision.here().units.iter().map(AsRef::as_ref).collect();
    own.retain(|unit| permit.is_for(&unit.name));
    if own.is_empty() && !permit.ties.is_new {
        // The crew may be giving its last unit a new number.
        let crew = decision.railway.people.named(&permit.holder);
        own.extend(
            crew.and_then(|crew| origin::last_unit_of(decision, crew)).map(|(unit, _)| unit),
        );
    }
    for unit in own {
        let around = areas_around(decision, unit).into_iter();
        areas.extend(around.filter(|area| decision.site.station_of(area) == Some(&station)));
        areas.extend(
            decision.site.sections_within(&station).filter(|id| unit.location() == Some(id)),
        );
    }
    for area in areas {
        if !permit.needs(area) && !permit.ties.may_be_in.includes(area) {
            permit.ties.keeps_clear.push(area.to_owned());
        }
    }
}

/// A permit that names no track of a place may use any. Where the site counts the tracks there,
/// that count is no assurance beside a crew that holds one of them.
pub fn keep_unassigned_tracks_clear(site: &Site, permit: &mut Permit) {
    for place in site.places.iter().filter(|place| place.tracks.is_some()) {
        for track in tracks_it_may_use(site, permit, place) {
            if !permit.needs(track) {
                permit.ties.keeps_clear.push(track.to_owned());
            }
        }
    }
}

pub fn has_kind(decision: &Decision, from: &Location, to: &Location) -> bool {
    let (from, to) = (from.to_owned(), to.to_owned());
    let request = Request { verb: Verb::Take, from, to, ..Request::default() };
    outline::kind_for(decision, &Permit { request, ..Permit::default() }).is_some()
}
