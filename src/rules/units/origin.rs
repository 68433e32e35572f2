//! Where a trip begins. The gateway asks rather than assume a place.

use super::{lookup, namesake, station};
use crate::rules::decision::Decision;
use crate::rules::{Origin, Permit, RequestDraft, Stand, Unit};
use crate::site::{Location, Person, SectionId, Site, UnitId, Verb};

/// What is known of where a request's unit is.
pub enum Start {
    /// These are all names for where it is. The first that the site has a permit from is taken.
    Known(Origin, Vec<Location>),
    /// It may be at any of these, the likeliest first.
    AnyOf(Vec<Location>),
    /// It may be a unit that is on record elsewhere, under another number.
    Doubtful,
    /// It is in one of these sections of a station, and only its crew can say which.
    InOneOf(Vec<SectionId>),
    /// Nobody knows, until its crew says.
    Unknown,
}

/// Finds where a request begins. `own` is a permit that the asker holds for the same unit.
pub fn start_of(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
    own: Option<&Permit>,
) -> Start {
    let site = decision.site;
    if own.is_none()
        && let Some(sections) = station::sections_to_ask_about(decision, person, draft)
    {
        return Start::InOneOf(sections);
    }
    if let Some(from) = stated_origin(site, draft) {
        return Start::Known(Origin::Stated, names_for_stated(site, from, draft));
    }
    // Works and crossings are where they say.
    if draft.verb != Verb::Take {
        return Start::Known(Origin::Stated, vec![draft.to.clone()]);
    }
    let is_shunting = site.section(&draft.to).is_some();
    if is_shunting && !comes_from_afar(decision, draft, own) {
        return start_of_shunting(decision, person, draft, own);
    }
    match own {
        Some(own) => start_under_permit(decision, draft, own),
        None => start_by_record(decision, person, draft),
    }
}

/// Returns the request's `FROM`. To a shunter, its station's name says nothing new.
fn stated_origin<'r>(site: &Site, draft: &'r RequestDraft) -> Option<&'r Location> {
    let from = draft.from.as_ref()?;
    let names_own_station = site.station_of(&draft.to).is_some_and(|station| station == from);
    if draft.verb == Verb::Take && names_own_station {
        return None;
    }
    Some(from)
}

/// A site need have no kind of permit from a station's section. The permit then begins at the
/// station, or for shunting in the section asked for, and holds the stated one too.
fn names_for_stated(site: &Site, from: &Location, draft: &RequestDraft) -> Vec<Location> {
    let mut names = vec![from.clone()];
    if draft.verb == Verb::Take
        && let Some(station) = site.station_of(from)
    {
        if site.station_of(&draft.to) == Some(station) {
            names.push(draft.to.clone());
        } else {
            names.push(station.location().clone());
        }
    }
    names
}

/// Tells whether the unit is at another place, from which the site has a permit to this section.
fn comes_from_afar(decision: &Decision, draft: &RequestDraft, own: Option<&Permit>) -> bool {
    let known = match own {
        Some(own) => lookup::bound_for(decision, own),
        None => lookup::record_for(decision, draft).and_then(Unit::location),
    };
    let Some(location) = known else { return false };
    decision.site.place(location).is_some()
        && !decision.site.touches(&draft.to, location)
        && station::has_kind_between(decision, location, &draft.to)
}

/// Shunting names its own place. From another section it is a crossing over.
fn start_of_shunting(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
    own: Option<&Permit>,
) -> Start {
    if own.is_none() && station::may_be_in_another_area(decision, person, draft) {
        return Start::Doubtful;
    }
    let names = match section_of_shunter(decision, draft, own) {
        Some(section) => vec![section.clone(), draft.to.clone()],
        None => vec![draft.to.clone()],
    };
    Start::Known(Origin::Stated, names)
}

/// Returns the section that a shunter is in, by its permit, its record or the trip that brought it.
fn section_of_shunter<'p>(
    decision: &'p Decision,
    draft: &RequestDraft,
    own: Option<&'p Permit>,
) -> Option<&'p Location> {
    let known = match own {
        Some(own) => Some(&own.request.to),
        None => lookup::record_for(decision, draft).and_then(Unit::location),
    };
    if let Some(location) = known
        && decision.site.section(location).is_some()
    {
        return Some(location);
    }
    let record = lookup::record_for(decision, draft)?;
    station::area_entered(decision, record).map(SectionId::location)
}

/// Finds where a unit that holds the permit `own` goes on from.
fn start_under_permit(decision: &Decision, draft: &RequestDraft, own: &Permit) -> Start {
    match location_under(decision, draft, own) {
        Some(location) => recorded_start(decision.site, location, &draft.to),
        None => Start::Unknown,
    }
}

fn location_under<'p>(
    decision: &'p Decision,
    draft: &RequestDraft,
    own: &'p Permit,
) -> Option<&'p Location> {
    let Some(stand) = &own.stand else { return lookup::bound_for(decision, own) };
    if let Stand::Stopped { place, .. } = stand
        && let Some(location) = decision.site.location(place)
    {
        return Some(location);
    }
    // This is the same trip, carried on from wherever the unit stands.
    if draft.to == own.request.to && own.request.via.is_none() {
        return Some(&own.request.from);
    }
    match own.sections.as_slice() {
        [only] => Some(only.location()),
        _ => None,
    }
}

/// Only a sound record from today, which nothing casts doubt on, gives an origin by itself.
fn start_by_record(decision: &Decision, person: &Person, draft: &RequestDraft) -> Start {
    let Some(unit) = lookup::record_for(decision, draft) else {
        return Start::AnyOf(possible_origins(decision, None));
    };
    let Some(location) = unit.location() else { return Start::Unknown };
    if unit.is_void || !lookup::is_from_today(decision, unit) {
        return Start::AnyOf(possible_origins(decision, Some(location)));
    }
    let elsewhere = other_places_for(decision, person, draft, unit);
    if elsewhere.is_empty() {
        return recorded_start(decision.site, location, &draft.to);
    }
    Start::AnyOf(distinct_places(decision.site, [location].into_iter().chain(elsewhere)))
}

/// A station's track also goes by the station's name.
fn recorded_start(site: &Site, location: &Location, destination: &Location) -> Start {
    let names = match site.station_of(location) {
        Some(station) if station == destination => vec![station.location().clone()],
        Some(station) => vec![location.clone(), station.location().clone()],
        None => vec![location.clone()],
    };
    Start::Known(Origin::Recorded, names)
}

/// Lists where else the unit may be, though its record is sound.
fn other_places_for<'d>(
    decision: &'d Decision,
    person: &Person,
    draft: &RequestDraft,
    record: &Unit,
) -> Vec<&'d Location> {
    let namesakes = namesake::names_for(&record.name);
    let has_this_number = |name: &UnitId| {
        record.is_called(name) || namesakes.iter().any(|namesake| namesake.is_same_as(name))
    };
    let mut places = Vec::new();
    for seen in &decision.here().sightings {
        if has_this_number(&seen.unit) {
            places.push(&seen.at);
        }
    }
    // A driver who last came in on another unit may be giving that one this number.
    if let Some((last, _)) = lookup::last_unit_of(decision, person)
        && draft.was.is_none()
        && last.name != record.name
        && lookup::is_from_today(decision, last)
        && (record.left_by.is_some() || last.since > record.since)
    {
        places.extend(last.locations());
    }
    places.retain(|place| !record.is_at(place));
    places
}

/// A unit with no sound record may be any that is on record, under a new number.
fn possible_origins(decision: &Decision, last_recorded: Option<&Location>) -> Vec<Location> {
    let (site, here) = (decision.site, decision.here());
    let mut places: Vec<&Location> = last_recorded.into_iter().collect();
    match &site.home {
        Some(home) => places.push(home),
        None => places.extend(site.places.iter().map(|place| place.name.location())),
    }
    places.extend(here.idle_units().flat_map(Unit::locations));
    places.extend(here.sightings.iter().map(|seen| &seen.at));
    distinct_places(site, places)
}

/// A station's track counts as the station.
fn distinct_places<'l>(
    site: &Site,
    locations: impl IntoIterator<Item = &'l Location>,
) -> Vec<Location> {
    let mut distinct = Vec::new();
    for location in locations {
        let place = match site.station_of(location) {
            Some(station) => station.location(),
            None => location,
        };
        if !distinct.contains(place) {
            distinct.push(place.clone());
        }
    }
    distinct
}
