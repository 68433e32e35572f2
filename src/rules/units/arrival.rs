//! Where the end of a permit leaves its unit, and what its crew is told of that.

use super::record::Writer;
use super::{correction, departure, record, sighting};
use crate::rules::decision::Decision;
use crate::rules::procedures::{alarm, outline};
use crate::rules::texts::unit_texts;
use crate::rules::{
    Cause, Code, Ending, Past, Permit, PermitNumber, Phase, Phrase, Reach, Stand, Unit,
    Whereabouts, say,
};
use crate::site::{Location, PersonId, SectionId, Site, UnitId, Verb};

/// What the return of a unit's other permit means for the one that comes back now.
enum OtherReturn {
    /// There was none, or it left the unit where this permit begins.
    None,
    /// It was for the next leg, so it is the later word.
    RanOn,
    /// It left the unit where this permit cannot have taken it from.
    AtOdds,
}

/// For a permit that was out and has just ended. `at` is where its crew says that the unit is.
pub fn note_arrival(
    decision: &mut Decision,
    permit: &Permit,
    ending: Ending,
    at: Option<&Location>,
) {
    let (name, number) = (&permit.request.unit, permit.number);
    let said = at.map(|place| track_at(decision.site, permit, place));
    let has_arrived = matches!(left_at(decision.site, permit, ending), Some(Whereabouts::At(_)));
    match (other_return(decision, permit), &said) {
        (OtherReturn::RanOn, None) if has_arrived => return,
        // It may be a late text, or the crew's word that they never went on.
        (OtherReturn::RanOn, Some(location)) if at == Some(&permit.request.to) => {
            if decision.here().unit(name).and_then(Unit::location) != Some(location) {
                sighting::believe(decision, &permit.holder, name, location);
            }
            return;
        }
        (OtherReturn::AtOdds, None) if has_arrived => {
            return unplace(decision, name, permit.reach(), Writer::Return(number));
        }
        (OtherReturn::RanOn, Some(location))
            if decision.here().unit(name).and_then(Unit::location) != Some(location) =>
        {
            let reach = permit.reach();
            let reach = reach_toward(decision.site, &reach, location).widened_by(&reach);
            return unplace(decision, name, reach, Writer::Return(number));
        }
        _ => {}
    }
    if let Some(location) = said {
        let reach = permit.reach();
        let is_allowed = permit.needs(&location) || lies_along(decision.site, &reach, &location);
        return take_crews_word(decision, name, number, &reach, &location, is_allowed);
    }
    match left_at(decision.site, permit, ending) {
        Some(Whereabouts::Unplaced(reach)) => {
            unplace(decision, name, reach, Writer::Return(number))
        }
        Some(whereabouts) => {
            record::record_unit(decision, name, whereabouts, Writer::Return(number))
        }
        None if ending == Ending::Clear => sighting::note_works_place(decision, permit),
        None => {}
    }
}

/// A unit may hold two permits, and they may come back in either order.
fn other_return(decision: &Decision, permit: &Permit) -> OtherReturn {
    let Some(unit) = decision.here().unit(&permit.request.unit) else { return OtherReturn::None };
    let Some(other) = unit.left_by else { return OtherReturn::None };
    let its_trip = decision.here().past(other).and_then(|past| past.ran.as_ref());
    let began_at_our_end = its_trip.is_some_and(|(trip, _)| {
        decision.site.touches(&trip.from, &permit.request.to) || trip.from == permit.request.to
    });
    // A locomotive that goes shunting may leave its train on the track.
    let may_have_left_train = its_trip.is_some_and(|(trip, _)| trip.stays_in_place())
        && track_at(decision.site, permit, &permit.request.to) != permit.request.to;
    if other > permit.number && began_at_our_end && !may_have_left_train {
        OtherReturn::RanOn
    } else if unit
        .location()
        .is_some_and(|location| departure::sets_out_from(decision.site, permit, location))
    {
        OtherReturn::None
    } else {
        OtherReturn::AtOdds
    }
}

/// Where a permit's end leaves its unit if nobody says. `None` where it records nothing.
pub fn left_at(site: &Site, permit: &Permit, ending: Ending) -> Option<Whereabouts> {
    let unplaced = Some(Whereabouts::Unplaced(permit.reach()));
    match ending {
        Ending::Blocked | Ending::Released => unplaced,
        Ending::Clear if may_have_stopped_short(permit) => unplaced,
        Ending::Clear if permit.request.verb != Verb::Take => None,
        Ending::Clear => Some(Whereabouts::At(track_at(site, permit, &permit.request.to))),
        Ending::Replaced | Ending::Cancelled | Ending::Refused | Ending::Lapsed => None,
    }
}

/// A shunter that was only told to stand for another unit is still in its one area.
pub fn may_have_stopped_short(permit: &Permit) -> bool {
    let only_stood_aside = matches!(permit.stand, Some(Stand::Ordered { .. }))
        && permit.phase == Phase::Held
        && !permit.is_blocked
        && permit.sections == [permit.request.to.clone()];
    permit.is_cut_short() && !only_stood_aside
}

/// Whatever else the record says of the unit may still be true, so that is kept in its reach.
pub fn unplace(decision: &mut Decision, name: &UnitId, reach: Reach, writer: Writer) {
    let before = match decision.here().unit(name).map(|unit| &unit.whereabouts) {
        Some(Whereabouts::Unplaced(before)) => before.clone(),
        Some(Whereabouts::At(location)) if lies_along(decision.site, &reach, location) => {
            reach_of(decision.site, location)
        }
        Some(Whereabouts::At(location)) => reach_toward(decision.site, &reach, location),
        None => Reach::default(),
    };
    let mut reach = reach.widened_by(&before);
    if let Writer::Return(number) = writer
        && let Some(past) = decision.here().past(number)
    {
        for seen in decision.here().sightings_of(name).filter(|seen| seen.by == past.holder) {
            reach = reach.widened_by(&reach_of(decision.site, &seen.at));
        }
    }
    record::record_unit(decision, name, Whereabouts::Unplaced(reach), writer);
}

/// A place that the permit gave no authority for is a slip or an overrun. The unit may then be
/// at either, or between.
pub fn take_crews_word(
    decision: &mut Decision,
    name: &UnitId,
    permit: PermitNumber,
    reach: &Reach,
    location: &Location,
    is_allowed: bool,
) {
    let before = correction::encounters_of_holders(decision);
    if is_allowed {
        record::record_unit(
            decision,
            name,
            Whereabouts::At(location.to_owned()),
            Writer::Return(permit),
        );
    } else {
        unplace(
            decision,
            name,
            reach.clone().widened_by(&reach_toward(decision.site, reach, location)),
            Writer::Return(permit),
        );
        alarm::raise(
            decision,
            Cause::Strayed(name.to_owned()),
            say::alarm_strayed(name, location, permit),
        );
    }
    correction::warn_holders_of(decision, name, &before);
}

/// Whether a place or a section is within `reach`, or on one of its sections.
pub fn lies_along(site: &Site, reach: &Reach, location: &Location) -> bool {
    reach.includes(location) || reach.sections.iter().any(|id| site.touches(id, location))
}

/// A location off `reach`, and the track between the two.
pub fn reach_toward(site: &Site, reach: &Reach, location: &Location) -> Reach {
    let stops = [reach.sections.first().map_or(location, SectionId::location), location];
    let between =
        Reach { sections: site.route(&stops).unwrap_or_default(), places: site.way(&stops) };
    between.widened_by(&reach_of(site, location))
}

fn reach_of(site: &Site, location: &Location) -> Reach {
    match site.section(location) {
        Some(section) => Reach { sections: vec![section.id.cloned()], places: Vec::new() },
        None => Reach { sections: Vec::new(), places: vec![location.as_ref().into()] },
    }
}

/// A trip that holds just one track of a station is on that track when it is at the station.
fn track_at(site: &Site, permit: &Permit, place: &Location) -> Location {
    if !outline::is_trip(site, permit) {
        return place.to_owned();
    }
    let mut sections = permit.sections.clone();
    let is_destination = place == permit.request.to;
    sections.retain(|id| !is_destination || !permit.ties.may_be_in.includes(id));
    sole_track(site, &sections, place)
}

pub fn sole_track(site: &Site, sections: &[SectionId], place: &Location) -> Location {
    let sections = sections.iter().filter_map(|id| site.section(id));
    let tracks: Vec<_> = sections
        .filter(|section| section.lies_within().is_some_and(|station| station == place))
        .collect();
    match tracks.as_slice() {
        [only] => only.id.location().clone(),
        _ => place.to_owned(),
    }
}

/// The unit's record, while it is still what this permit left it as.
pub fn left_by<'d>(decision: &'d Decision, number: PermitNumber) -> Option<&'d Unit> {
    decision.here().units.iter().map(AsRef::as_ref).find(|unit| unit.left_by == Some(number))
}

/// The text that ends a permit, with where its unit is recorded and how `reader` corrects that.
pub fn ending_for(decision: &Decision, reader: &PersonId, past: &Past, ending: Phrase) -> Phrase {
    let is_plain = ending == say::ended_clear(past.number, decision.site.clock(past.ended.at));
    let Some(unit) = left_by(decision, past.number) else {
        let unit = past.ran.as_ref().and_then(|(request, _)| decision.here().unit(&request.unit));
        if is_plain && unit.is_some_and(|unit| unit.location().is_none()) {
            return say::ended_unplaced(past.number, decision.site.clock(past.ended.at));
        }
        return ending_of_works(decision, reader, past, ending);
    };
    // "Line clear" is more than is known while the unit is unplaced.
    let ending = match unit.location() {
        None if is_plain => say::ended_unplaced(past.number, decision.site.clock(past.ended.at)),
        _ => ending,
    };
    match (spent_code_of(decision, reader, past.number), unit.location()) {
        (Some(code), Some(place)) if is_plain => {
            say::ended_at(past.number, decision.site.clock(past.ended.at), place, code)
        }
        (Some(code), Some(place)) => say::left_at(ending, &unit.name, place, code),
        (Some(code), None) => say::left_unplaced(ending, &unit.name, code),
        (None, _) => {
            say::left_for_controller(ending, unit_texts::record_of(decision.site, unit), &unit.name)
        }
    }
}

/// Works record nothing unless their crew says so, and must know that.
fn ending_of_works(decision: &Decision, reader: &PersonId, past: &Past, ending: Phrase) -> Phrase {
    let works = past
        .ran
        .as_ref()
        .filter(|(request, _)| request.verb == Verb::Work && past.ending == Ending::Clear);
    match works.zip(spent_code_of(decision, reader, past.number)) {
        Some(((request, _), code)) => say::left_by_works(ending, &request.unit, code),
        None => ending,
    }
}

fn spent_code_of(decision: &Decision, person: &PersonId, permit: PermitNumber) -> Option<Code> {
    let id = decision.here().past(permit)?.issued_code?;
    let mut spent = decision.here().spent.iter();
    spent
        .find(|issued_code| issued_code.id == id && issued_code.person == person)
        .map(|issued_code| issued_code.code)
}
