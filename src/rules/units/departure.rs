//! A request held against the record of its own unit, and what its read-back writes there.

use super::record::Writer;
use super::{arrival, namesake, origin, record, sighting, station};
use crate::rules::checks::encounter::starts_in;
use crate::rules::decision::Decision;
use crate::rules::procedures::outline;
use crate::rules::{Origin, Permit, Reach, Unit, Whereabouts};
use crate::site::{Location, Site, UnitId, Verb};

/// Makes the permit hold whatever track its unit may be on, and notes where its words are at
/// odds with the record.
pub fn follow_record(decision: &Decision, permit: &mut Permit) {
    if permit.request.verb == Verb::Cross {
        return;
    }
    // A slot's origin is only a plan, and a shunter's is only where it wants to be. Even a void
    // record casts doubt on those.
    let is_shunting = permit.request.verb == Verb::Take && !outline::is_trip(decision.site, permit);
    let is_unstated = permit.ties.slot.is_some() || is_shunting;
    // With `WAS`, the new number may be on record too, and that record is about to be replaced.
    for unit in decision.here().units.iter().filter(|unit| !unit.is_void || is_unstated) {
        if !permit.is_for(&unit.name) {
            continue;
        }
        match &unit.whereabouts {
            Whereabouts::Unplaced(reach) => follow_unplaced(decision, permit, unit, reach),
            Whereabouts::At(location) => compare_with_record(decision, permit, unit, location),
        }
        let is_another_unit = permit.ties.was.is_some() && unit.is_called(&permit.request.unit);
        if is_another_unit && !is_put_away(decision, unit) {
            let location = unit.location().map_or(decision.site.name.as_str(), Location::as_ref);
            permit.ties.contradicts = Some((unit.name.clone(), location.to_owned()));
        }
    }
    station::keep_clear_around(decision, permit);
    if let Some((unit, reach)) = own_unplaced_unit(decision, permit) {
        permit.ties.contradicts = Some((unit.name.clone(), reach.in_words()));
        cover(decision.site, permit, reach);
    }
    permit.ties.namesakes = namesake::namesakes_of(decision, permit);
    for reach in unplaced_under_another_number(decision, permit) {
        cover(decision.site, permit, &reach);
    }
}

/// A unit that another crew has left somewhere may still be there, and this one its stand-in.
fn follow_unplaced(decision: &Decision, permit: &mut Permit, unit: &Unit, reach: &Reach) {
    cover(decision.site, permit, reach);
    let past = unit.left_by.and_then(|number| decision.here().past(number));
    if permit.request.verb == Verb::Take && past.is_some_and(|it| it.holder != permit.holder) {
        permit.ties.contradicts = Some((unit.name.clone(), reach.in_words()));
    }
}

/// A unit that this crew left unplaced near the origin, where they ask under the number of one
/// that is on record there. They may be giving theirs that number.
pub fn own_unplaced_unit<'d>(
    decision: &'d Decision,
    permit: &Permit,
) -> Option<(&'d Unit, &'d Reach)> {
    if !outline::is_trip(decision.site, permit)
        || decision.here().unit(&permit.request.unit).is_none()
    {
        return None;
    }
    decision.here().idle_units().filter(|unit| !permit.is_for(&unit.name)).find_map(|unit| {
        let Whereabouts::Unplaced(reach) = &unit.whereabouts else { return None };
        let is_theirs = decision.here().past(unit.left_by?)?.holder == permit.holder;
        (is_theirs && arrival::lies_along(decision.site, reach, &permit.request.from))
            .then_some((unit, reach))
    })
}

/// The reach of each unplaced unit that this one may be. Between places a crew names the last
/// one passed, which may lie either side of the train.
fn unplaced_under_another_number(decision: &Decision, permit: &Permit) -> Vec<Reach> {
    let has_said = permit.ties.was.is_some() || permit.ties.is_new;
    if has_said || !outline::is_trip(decision.site, permit) || is_vouched_for(decision, permit) {
        return Vec::new();
    }
    let reaches = decision.here().idle_units().filter_map(|unit| match &unit.whereabouts {
        Whereabouts::Unplaced(reach) => Some(reach),
        Whereabouts::At(_) => None,
    });
    reaches
        .filter(|reach| arrival::lies_along(decision.site, reach, &permit.request.from))
        .cloned()
        .collect()
}

/// Whether a sound record has this unit, by this number, at its origin.
fn is_vouched_for(decision: &Decision, permit: &Permit) -> bool {
    is_known_at_origin(decision, permit)
        && decision.here().unit(&permit.request.unit).is_some_and(|own| !own.is_void)
}

fn compare_with_record(decision: &Decision, permit: &mut Permit, unit: &Unit, location: &Location) {
    let is_stabled_for_works =
        permit.request.verb == Verb::Work && decision.site.is_stabling(location);
    if sets_out_from(decision.site, permit, location)
        || is_put_away(decision, unit)
        || is_stabled_for_works
    {
        return;
    }
    permit.ties.contradicts = Some((unit.name.clone(), location.to_string()));
    if let Some(section) = decision.site.section(location)
        && permit.request.verb == Verb::Take
    {
        permit.ties.may_be_in.sections.push(section.id.cloned());
    }
}

/// A unit that was stabled on an earlier day may since have come by another network, or by road.
fn is_put_away(decision: &Decision, unit: &Unit) -> bool {
    unit.location().is_some_and(|place| decision.site.is_stabling(place))
        && !origin::is_from_today(decision, unit)
}

/// Has the permit hold all of `reach`, whatever its origin is said to be.
pub fn cover(site: &Site, permit: &mut Permit, reach: &Reach) {
    if !may_start_within(site, reach, &permit.request.from) && permit.request.verb == Verb::Take {
        permit.ties.contradicts = Some((permit.request.unit.clone(), reach.in_words()));
    }
    let mut beyond = reach.clone();
    beyond.sections.retain(|id| !permit.holds(id));
    beyond.places.retain(|place| !permit.way().contains(&place));
    permit.ties.may_be_in = std::mem::take(&mut permit.ties.may_be_in).widened_by(&beyond);
}

/// Whether an origin, which may be a section, is on `reach` or at one of its ends.
pub fn may_start_within(site: &Site, reach: &Reach, from: &Location) -> bool {
    reach.includes(from)
        || site.places_of(from).into_iter().any(|place| arrival::lies_along(site, reach, place))
}

/// Whether a unit at this place or in this section is where the permit begins.
pub fn sets_out_from(site: &Site, permit: &Permit, location: &Location) -> bool {
    let from = &permit.request.from;
    if location == from {
        return true;
    }
    let places = site.places_of(location);
    if permit.request.verb != Verb::Take {
        let along = permit.sections.iter().flat_map(|id| site.places_of(id));
        return along.into_iter().any(|place| places.contains(&place));
    }
    if site.section(location).is_some() {
        let is_on_route = permit.needs(location) && !permit.ties.may_be_in.includes(location);
        return is_on_route && site.touches(location, from);
    }
    site.touches(from, location)
}

/// Whether the gateway knew this unit, by this number, to be there or thereabouts.
pub fn is_known_at_origin(decision: &Decision, permit: &Permit) -> bool {
    let unit = &permit.request.unit;
    if decision.here().permits_of(unit).any(|own| own.number != permit.number) {
        return true;
    }
    decision.here().unit(unit).is_some_and(|unit| match unit.location() {
        Some(location) => sets_out_from(decision.site, permit, location),
        None => true,
    })
}

/// As the permit comes into force, its unit is where its crew has just read back that it is.
pub fn note_departure(decision: &mut Decision, permit: &Permit) {
    let name = &permit.request.unit;
    if !writes_record(decision, permit) {
        let origin = Whereabouts::At(permit.request.from.clone());
        return namesake::keep_namesakes(decision, name, &origin, Writer::Departure(permit));
    }
    let was = permit.ties.was.as_ref().and_then(|was| decision.here().unit(was)).cloned();
    if permit.request.verb == Verb::Take {
        for other in may_be_the_same(decision, permit) {
            record::doubt_unit(decision, &other);
        }
        let origin = origin_track(decision.site, permit);
        sighting::drop_own_sightings(decision, permit, &origin);
        record::record_unit(decision, name, Whereabouts::At(origin), Writer::Departure(permit));
    } else if let Some(old) = &was {
        namesake::keep_namesakes(decision, name, &old.whereabouts, Writer::Departure(permit));
        record::write_unit(decision, Unit { name: name.clone(), ..old.clone() }, None);
    }
    if let Some(old) = was {
        record::strike_unit(decision, &old.name, None);
    }
}

/// A unit that is out already has set out, and works only carry a record over to a new number.
pub fn writes_record(decision: &Decision, permit: &Permit) -> bool {
    let is_out =
        decision.here().permits_of(&permit.request.unit).any(|own| own.number != permit.number);
    !is_out && (permit.request.verb == Verb::Take || permit.ties.was.is_some())
}

/// Where the permit begins: on one of its tracks, if it is at a station.
pub fn origin_track(site: &Site, permit: &Permit) -> Location {
    let mut tracks = permit.sections.iter().filter_map(|id| site.section(id));
    let track =
        tracks.find(|section| starts_in(permit, section)).map(|section| section.id.location());
    track.unwrap_or(&permit.request.from).to_owned()
}

/// The units on record that this one may be, under a new number.
fn may_be_the_same(decision: &Decision, permit: &Permit) -> Vec<UnitId> {
    if permit.ties.was.is_some() || permit.ties.is_new {
        return Vec::new();
    }
    let is_vouched_for = is_vouched_for(decision, permit);
    let may_have_left = |location: &Location| match &permit.ties.origin {
        Origin::Assumed { or_from } if or_from.iter().any(|from| from == location) => true,
        _ => !is_vouched_for && sets_out_from(decision.site, permit, location),
    };
    let others = decision
        .here()
        .idle_units()
        .filter(|other| !permit.is_for(&other.name) && other.location().is_some_and(may_have_left));
    others.map(|other| other.name.clone()).collect()
}
