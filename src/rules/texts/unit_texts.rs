//! What is said of units: those that a permit may meet, and the record itself.

use std::cmp::Reverse;

use crate::rules::checks::encounter::encounters;
use crate::rules::decision::Decision;
use crate::rules::{
    Arg, Encounter, Permit, Phrase, Presence, Room, Sighting, Unit, Whereabouts, say,
};
use crate::site::{Site, UnitId, Verb};

/// More would bury the permit that carries them.
const MAX_UNITS_NAMED: usize = 8;

/// The other units that a permit's texts name, by where in the text they belong.
#[derive(Default)]
pub struct UnitsAhead {
    /// On its own track, or perhaps so. They come before all else.
    pub warnings: Vec<Phrase>,
    /// Where it is not known whether there is room. They follow the trip.
    pub cautions: Vec<Phrase>,
    /// On a track of their own. Only the offer names them.
    pub notices: Vec<Phrase>,
}

pub fn ahead_of(decision: &Decision, permit: &Permit) -> Vec<Encounter> {
    encounters(decision.site, decision.here(), permit)
}

pub fn units_ahead(decision: &Decision, permit: &Permit) -> UnitsAhead {
    let mut encounters = ahead_of(decision, permit);
    encounters.sort_by_key(|met| Reverse((met.room, met.presence.is_certain())));
    let mut named: Vec<&UnitId> = Vec::new();
    let mut ahead = UnitsAhead::default();
    for encounter in &encounters {
        let unit = &encounter.unit;
        if named.contains(&unit) {
            continue;
        }
        named.push(unit);
        let list = match encounter.room {
            Room::Enough => &mut ahead.notices,
            Room::Unknown => &mut ahead.cautions,
            Room::Shared | Room::ByController | Room::None => &mut ahead.warnings,
        };
        // To name one place would say that it is not at the others.
        let mut its_own = encounters.iter().filter(|other| other.unit == unit);
        let is_scattered =
            its_own.clone().count() > 1 && its_own.any(|other| other.presence == Presence::Sighted);
        list.push(match is_scattered {
            true => say::meets_unplaced(unit),
            false => encounter_text(encounter),
        });
    }
    shorten(&mut ahead.warnings, say::meets_more);
    shorten(&mut ahead.cautions, say::meets_more);
    shorten(&mut ahead.notices, say::more_units);
    ahead
}

/// Where the record has a unit, in words.
pub fn record_of(site: &Site, unit: &Unit) -> Phrase {
    let since = site.day_and_clock(unit.since);
    match &unit.whereabouts {
        Whereabouts::At(place) if unit.is_void => say::unit_may_have_left(&unit.name, place),
        Whereabouts::At(place) => say::unit_recorded(&unit.name, place, since),
        Whereabouts::Unplaced(reach) => say::unit_unplaced(&unit.name, Arg::list(&reach.sections)),
    }
}

/// For `STATUS`: the units that no permit accounts for, those on the running line first.
pub fn standing_units(decision: &Decision) -> Vec<Phrase> {
    let here = decision.here();
    let moves_it = |permit: &Permit| permit.request.verb == Verb::Take;
    let mut units: Vec<_> = here
        .units
        .iter()
        .rev()
        .filter(|unit| unit.left_by.is_some() || !here.permits_of(&unit.name).any(moves_it))
        .collect();
    units.sort_by_key(|unit| unit.location().map(|place| decision.site.is_stabling(place)));
    let mut texts: Vec<_> = units.iter().map(|unit| record_of(decision.site, unit)).collect();
    texts.splice(..0, here.sightings.iter().map(sighting_text));
    shorten(&mut texts, say::more_units);
    texts
}

pub fn sighting_text(sighting: &Sighting) -> Phrase {
    match &*sighting.by {
        "" => say::unit_was_recorded(&sighting.unit, &sighting.at),
        person => say::unit_sighted(&sighting.unit, &sighting.at, person),
    }
}

pub fn encounter_text(Encounter { unit, at, presence, room }: &Encounter) -> Phrase {
    match (presence, room) {
        (Presence::Sighted, _) => say::meets_sighted(unit, at),
        (Presence::MayBe, _) => say::meets_unplaced(unit),
        (Presence::MovesUnder(permit) | Presence::HaltedUnder(permit), _) => {
            say::meets_permit(unit, *permit, at)
        }
        (Presence::Stands, Room::Enough) => say::meets_with_room(unit, at),
        (Presence::Stands, Room::Unknown) => say::meets_standing(unit, at),
        (Presence::Stands, Room::Shared | Room::ByController | Room::None) => {
            say::occupied_by(unit, at)
        }
    }
}

fn shorten(texts: &mut Vec<Phrase>, rest: fn(usize) -> Phrase) {
    let more = texts.len().saturating_sub(MAX_UNITS_NAMED);
    if more > 0 {
        texts.truncate(MAX_UNITS_NAMED);
        texts.push(rest(more));
    }
}
