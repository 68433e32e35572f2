//! Where a trip begins. The gateway asks rather than assume a place.

use super::namesake::namesakes_of_unit;
use super::{arrival, station};
use crate::rules::decision::Decision;
use crate::rules::{Origin, Past, Permit, RequestDraft, Stand, Unit, Whereabouts};
use crate::site::{Location, Person, PlaceId, SectionId, Site, Verb};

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

/// `own` is a permit that the asker holds for the same unit.
pub fn start_of(
    decision: &Decision,
    person: &Person,
    draft: &RequestDraft,
    own: Option<&Permit>,
) -> Start {
    if let Some(sections) =
        station::sections_to_ask_about(decision, person, draft).filter(|_| own.is_none())
    {
        return Start::InOneOf(sections);
    }
    // To a shunter, the station's name says nothing new.
    let is_shunting = draft.verb == Verb::Take && decision.site.section(&draft.to).is_some();
    let station =
        decision.site.station_of(&draft.to).map(PlaceId::location).filter(|_| is_shunting);
    if let Some(from) = draft.from.as_ref().filter(|from| Some(*from) != station) {
        return Start::Known(Origin::Stated, names_for_stated(decision.site, from, draft));
    }
    if draft.verb != Verb::Take {
        return Start::Known(Origin::Stated, vec![draft.to.clone()]);
    }
    if is_shunting && !comes_from_afar(decision, draft, own) {
        if own.is_none() && may_be_in_another_area(decision, person, draft) {
            return Start::Doubtful;
        }
        return start_of_shunting(decision, draft, own);
    }
    if let Some(own) = own {
        return start_under_permit(decision, draft, own);
    }
    let record = record_for(decision, draft);
    match record.map(|unit| (unit, &unit.whereabouts)) {
        Some((_, Whereabouts::Unplaced(_))) => Start::Unknown,
        Some((unit, Whereabouts::At(location)))
            if !unit.is_void && is_from_today(decision, unit) =>
        {
            let doubts = other_places_for(decision, person, draft, unit);
            if doubts.is_empty() {
                return Start::Known(
                    Origin::Recorded,
                    names_for(decision.site, location, &draft.to),
                );
            }
            Start::AnyOf(distinct_places(decision.site, [location].into_iter().chain(doubts)))
        }
        _ => Start::AnyOf(possible_origins(decision, record)),
    }
}

/// Where else the unit may be, though its record is sound. Its driver last came in on
/// another unit, and may be giving that one this number.
fn other_places_for<'s>(
    decision: &'s Decision,
    person: &Person,
    draft: &RequestDraft,
    record: &'s Unit,
) -> Vec<&'s Location> {
    let names = [std::slice::from_ref(&record.name), &namesakes_of_unit(&record.name)].concat();
    let mut places = Vec::new();
    for seen in &decision.here().sightings {
        places.extend(names.iter().any(|name| name.is_same_as(&seen.unit)).then_some(&seen.at));
    }
    if let Some((last, _)) = last_unit_of(decision, person)
        && draft.was.is_none()
        && last.name != record.name
        && is_from_today(decision, last)
        && (record.left_by.is_some() || last.since > record.since)
    {
        places.extend(last.locations());
    }
    places.retain(|place| Some(*place) != record.location());
    places
}

/// The unit that this person last gave back, and that permit, while the record is as it left it.
pub fn last_unit_of<'d>(decision: &'d Decision, person: &Person) -> Option<(&'d Unit, &'d Past)> {
    let mut ended = decision.here().past.iter().rev();
    let last = ended.find(|past| past.holder == person.name && past.ran.is_some())?;
    Some((arrival::left_by(decision, last.number)?, last))
}

/// The record of the unit that a draft is for, under its old number if it gives one.
pub fn record_for<'d>(decision: &'d Decision, draft: &RequestDraft) -> Option<&'d Unit> {
    decision.here().unit(draft.was.as_ref().unwrap_or(&draft.unit))
}

pub fn is_from_today(decision: &Decision, unit: &Unit) -> bool {
    decision.site.date_at(unit.since) == decision.site.date_at(decision.now.at)
}

/// Whether the unit is at another place, from which the site has a permit to this section.
fn comes_from_afar(decision: &Decision, draft: &RequestDraft, own: Option<&Permit>) -> bool {
    let known = match own {
        Some(own) => bound_for(decision, own),
        None => record_for(decision, draft).and_then(Unit::location),
    };
    let Some(place) = known.filter(|location| decision.site.place(location).is_some()) else {
        return false;
    };
    !decision.site.touches(&draft.to, place) && station::has_kind(decision, place, &draft.to)
}

/// A site need have no kind of permit from a station's section. The permit then begins at the
/// station, or for shunting in the section asked for, and holds the stated one too.
fn names_for_stated(site: &Site, from: &Location, draft: &RequestDraft) -> Vec<Location> {
    let mut names = vec![from.to_owned()];
    match site.station_of(from).filter(|_| draft.verb == Verb::Take) {
        Some(station) if site.station_of(&draft.to) == Some(station) => {
            names.push(draft.to.clone())
        }
        Some(station) => names.push(station.location().clone()),
        None => {}
    }
    names
}

/// A new number must not hide that the locomotive which this crew last had is in another area.
pub fn may_be_in_another_area(decision: &Decision, person: &Person, draft: &RequestDraft) -> bool {
    let Some((last, _)) = last_unit_of(decision, person) else { return false };
    let own_section = last.location().filter(|at| decision.site.section(at).is_some());
    let is_elsewhere = station::areas_around(decision, last)
        .into_iter()
        .map(SectionId::location)
        .chain(own_section)
        .any(|at| at != draft.to);
    is_elsewhere && draft.was.is_none() && !draft.is_new && !last.is_called(&draft.unit)
}

/// Shunting names its own place. From another section it is a crossing over.
fn start_of_shunting(decision: &Decision, draft: &RequestDraft, own: Option<&Permit>) -> Start {
    let known = match own {
        Some(own) => Some(&own.request.to),
        None => record_for(decision, draft).and_then(Unit::location),
    };
    let other_section = known.filter(|location| decision.site.section(location).is_some());
    let other_section = other_section.or_else(|| {
        station::area_entered(decision, record_for(decision, draft)?).map(SectionId::location)
    });
    let names = other_section.into_iter().chain([&draft.to]);
    Start::Known(Origin::Stated, names.cloned().collect())
}

fn start_under_permit(decision: &Decision, draft: &RequestDraft, own: &Permit) -> Start {
    let known = |location: &Location| {
        Start::Known(Origin::Recorded, names_for(decision.site, location, &draft.to))
    };
    let Some(stand) = &own.stand else {
        return bound_for(decision, own).map_or(Start::Unknown, known);
    };
    if let Stand::Stopped { place, .. } = stand
        && let Some(location) = decision.site.location(place)
    {
        return known(location);
    }
    // It is the same trip, carried on from wherever the unit stands.
    if draft.to == own.request.to && own.request.via.is_none() {
        return known(&own.request.from);
    }
    match own.sections.as_slice() {
        [only] => known(only),
        _ => Start::Unknown,
    }
}

/// Where a unit will be once this permit is done, unless a later one has come back first.
/// `None` if that has left it unplaced.
pub fn bound_for<'p>(decision: &'p Decision, own: &'p Permit) -> Option<&'p Location> {
    match decision.here().unit(&own.request.unit) {
        Some(unit) if unit.left_by > Some(own.number) => unit.location(),
        _ => Some(&own.request.to),
    }
}

/// A station's track also goes by the station's name.
fn names_for(site: &Site, location: &Location, destination: &Location) -> Vec<Location> {
    match site.station_of(location).map(PlaceId::location) {
        Some(place) if place == destination => vec![place.to_owned()],
        Some(place) => vec![location.to_owned(), place.to_owned()],
        None => vec![location.to_owned()],
    }
}

/// A unit with no sound record may be any that is on record, under a new number.
fn possible_origins(decision: &Decision, own: Option<&Unit>) -> Vec<Location> {
    let mut places: Vec<&Location> = own.and_then(Unit::location).into_iter().collect();
    match &decision.site.home {
        Some(home) => places.push(home),
        None => places.extend(decision.site.places.iter().map(|place| place.name.location())),
    }
    let here = decision.here();
    places.extend(here.idle_units().flat_map(Unit::locations));
    places.extend(here.sightings.iter().map(|sighting| &sighting.at));
    distinct_places(decision.site, places.into_iter())
}

/// A station's track counts as the station.
fn distinct_places<'l>(
    site: &Site,
    locations: impl Iterator<Item = &'l Location>,
) -> Vec<Location> {
    let mut distinct: Vec<Location> = Vec::new();
    for location in locations {
        let place = site.station_of(location).map_or(location, PlaceId::location);
        if !distinct.iter().any(|known| known == place) {
            distinct.push(place.to_owned());
        }
    }
    distinct
}
