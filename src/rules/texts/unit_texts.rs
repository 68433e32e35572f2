//! What is said of units: those that a permit may meet, and the record itself.

use std::cmp::Reverse;

use crate::rules::checks::encounter;
use crate::rules::decision::Decision;
use crate::rules::{
    Arg, Encounter, Permit, Phrase, Presence, Room, Sighting, Unit, Whereabouts, say,
};
use crate::site::{Site, UnitId, Verb};

/// More names would bury the permit that carries them.
const MAX_UNITS_NAMED: usize = 8;

/// The other units that a permit's texts name, by where in the text they belong.
#[derive(Default)]
pub struct UnitsAhead {
    /// Those on its own track, or perhaps so. They come before all else.
    pub warnings: Vec<Phrase>,
    /// Those beside which it is not known whether there is room. They follow the trip.
    pub cautions: Vec<Phrase>,
    /// Those on a track of their own. Only the offer names them.
    pub notices: Vec<Phrase>,
}

impl UnitsAhead {
    pub fn gravest_first(self) -> Vec<Phrase> {
        [self.warnings, self.cautions, self.notices].concat()
    }
}

/// Names each unit that the permit may meet once, by the gravest encounter with it.
pub fn units_ahead(decision: &Decision, permit: &Permit) -> UnitsAhead {
    let mut encounters = encounter::ahead_of(decision, permit);
    encounters.sort_by_key(|met| Reverse((met.room, met.presence.is_certain())));
    let mut named: Vec<&UnitId> = Vec::new();
    let mut ahead = UnitsAhead::default();
    for met in &encounters {
        if named.contains(&&met.unit) {
            continue;
        }
        named.push(&met.unit);
        // To name one place would say that the unit is not at the others.
        let text = if is_scattered(&met.unit, &encounters) {
            say::meets_unplaced(&met.unit)
        } else {
            encounter_text(met)
        };
        match met.room {
            Room::Enough => ahead.notices.push(text),
            Room::Unknown => ahead.cautions.push(text),
            Room::Shared | Room::ByController | Room::Lacking => ahead.warnings.push(text),
        }
    }
    shorten(&mut ahead.warnings, say::meets_more);
    shorten(&mut ahead.cautions, say::meets_more);
    shorten(&mut ahead.notices, say::more_units);
    ahead
}

/// Tells whether a unit may be met at several places, one of them by a sighting.
fn is_scattered(unit: &UnitId, encounters: &[Encounter]) -> bool {
    let its_own = || encounters.iter().filter(|met| met.unit == unit);
    its_own().count() > 1 && its_own().any(|met| met.presence == Presence::Sighted)
}

/// Says where the record has a unit.
pub fn record_of(site: &Site, unit: &Unit) -> Phrase {
    let since = site.day_and_clock(unit.since);
    match &unit.whereabouts {
        Whereabouts::At(place) if unit.is_void => say::unit_may_have_left(&unit.name, place),
        Whereabouts::At(place) => say::unit_recorded(&unit.name, place, since),
        Whereabouts::Unplaced(reach) => say::unit_unplaced(&unit.name, Arg::list(&reach.sections)),
    }
}

/// Lists for `STATUS` the sightings, and then the units that no permit accounts for. The unplaced
/// come first among those, and the stabled last.
pub fn standing_units(decision: &Decision) -> Vec<Phrase> {
    let (site, here) = (decision.site, decision.here());
    let is_under_way = |unit: &Unit| {
        unit.left_by.is_none()
            && here.permits_of(&unit.name).any(|permit| permit.request.verb == Verb::Take)
    };
    let mut units: Vec<_> = here.units.iter().rev().filter(|unit| !is_under_way(unit)).collect();
    units.sort_by_key(|unit| unit.location().map(|place| site.is_stabling(place)));
    let mut texts: Vec<_> = here.sightings.iter().map(sighting_text).collect();
    texts.extend(units.iter().map(|unit| record_of(site, unit)));
    shorten(&mut texts, say::more_units);
    texts
}

pub fn sighting_text(sighting: &Sighting) -> Phrase {
    let Sighting { unit, at, by, .. } = sighting;
    if by.is_empty() { say::unit_was_recorded(unit, at) } else { say::unit_sighted(unit, at, by) }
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
        (Presence::Stands, Room::Shared | Room::ByController | Room::Lacking) => {
            say::occupied_by(unit, at)
        }
    }
}

/// Cuts a long list short, and ends it with the phrase `rest` for how many were left out.
fn shorten(texts: &mut Vec<Phrase>, rest: fn(usize) -> Phrase) {
    let more = texts.len().saturating_sub(MAX_UNITS_NAMED);
    if more > 0 {
        texts.truncate(MAX_UNITS_NAMED);
        texts.push(rest(more));
    }
}
